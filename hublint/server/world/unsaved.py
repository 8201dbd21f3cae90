"""The editor's buffers that differ from the disk, as a view of files."""

from __future__ import annotations

from codecs import BOM_UTF8
from pathlib import Path

from hublint.base import limits
from hublint.files.view import Content, Disk, FileView, no_such_file
from hublint.readers.text import decode
from hublint.readers.unreadable import Unreadable
from hublint.server.buffer.lines import Lines
from hublint.server.world.stamps import file_stamp


class Unsaved(FileView):
    """A buffer that equals the disk is left out, so that it does not hide the hub's newer version of its file."""

    def __init__(self) -> None:
        self._texts: dict[Path, Lines] = {}
        self._compared: dict[Path, tuple[object, bool]] = {}

    def add(self, path: Path, text: Lines) -> None:
        self._texts[path] = text

    def remove(self, path: Path) -> None:
        self._texts.pop(path, None)
        self._compared.pop(path, None)

    def revision(self, path: Path) -> int | None:
        """None unless the file has unsaved text."""
        text = self._texts.get(path)
        if text is None:
            return None
        revision = text.revision
        state, compared = (revision, file_stamp(path)), self._compared.get(path)
        if compared is None or compared[0] != state:
            compared = self._compared[path] = state, _differs_from_disk(path, text)
        return revision if compared[1] else None

    def content(self, path: Path) -> Content:
        if (text := self._texts.get(path)) is None:
            raise no_such_file(path)
        return b"".join(text.lines)

    def names(self, folder: Path) -> list[str]:
        new = (path for path in list(self._texts) if folder in path.parents and not path.exists())
        return sorted({path.relative_to(folder).parts[0] for path in new})

    def is_file(self, path: Path) -> bool:
        return self.revision(path) is not None

    def is_tracked(self, path: Path) -> bool:
        return Disk().is_tracked(path)


def _differs_from_disk(path: Path, text: Lines) -> bool:
    """Editors drop the byte-order mark, and may change the line ends."""
    try:
        saved = decode(Disk().read(path, limits.BUFFER_BYTES)).data
    except (OSError, Unreadable):
        return True
    return saved.removeprefix(BOM_UTF8).splitlines() != b"".join(text.lines).removeprefix(BOM_UTF8).splitlines()
