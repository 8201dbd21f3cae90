"""Read-only views of files. Wherever a file really is, it goes by the path that it would have on disk."""

from __future__ import annotations

import errno
import os
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from hublint.files.git import Repository, working_tree_of

Content = bytes | Path
"""A file's bytes or, so that a large file need not be held in memory, the path on disk to read them from."""


class FileView(ABC):
    """A view may remember what it has seen, so make a new one to see changes."""

    @abstractmethod
    def content(self, path: Path) -> Content:
        """Raises `FileNotFoundError`, now or when the content is read, if there is no such file."""

    @abstractmethod
    def names(self, folder: Path) -> list[str]:
        """What a folder holds, sorted. Empty if there is no such folder."""

    @abstractmethod
    def is_file(self, path: Path) -> bool: ...

    def is_folder(self, path: Path) -> bool:
        return bool(self.names(path))

    def exists(self, path: Path) -> bool:
        return self.is_file(path) or self.is_folder(path)

    def has(self, path: Path) -> bool:
        """Unlike `exists`, this minds letter case on every system, as hubs do."""
        return path.name in self.names(path.parent)

    def is_within(self, path: Path, folder: Path) -> bool:
        """Whether a path stays in a folder, links and all."""
        return path.is_relative_to(folder)

    def is_tracked(self, path: Path) -> bool:
        """False for a file in a clone that git has not been told of, and that so will not reach the hub."""
        return True

    def read(self, path: Path, most: int = -1) -> bytes:
        """A file's bytes, or the first `most` of them."""
        content = self.content(path)
        if isinstance(content, bytes):
            return content if most < 0 else content[:most]
        with content.open("rb") as file:
            return file.read(most)

    def size(self, path: Path) -> int:
        content = self.content(path)
        return len(content) if isinstance(content, bytes) else content.stat().st_size

    def files_below(self, folder: Path) -> Iterator[Path]:
        """At any depth, but for hidden ones."""
        for path in (folder / name for name in self.names(folder) if name[0] != "."):
            yield from self.files_below(path) if self.is_folder(path) else [path]


class Disk(FileView):
    def __init__(self) -> None:
        self._listings: dict[Path, list[str]] = {}

    def content(self, path: Path) -> Content:
        return path

    def names(self, folder: Path) -> list[str]:
        if folder not in self._listings:
            try:
                self._listings[folder] = sorted(os.listdir(folder))
            except OSError:
                self._listings[folder] = []
        return self._listings[folder]

    def is_file(self, path: Path) -> bool:
        return self.exists(path) and not self.is_folder(path)

    def is_folder(self, path: Path) -> bool:
        return os.path.isdir(path)

    def exists(self, path: Path) -> bool:
        return os.path.exists(path)

    def is_within(self, path: Path, folder: Path) -> bool:
        # To resolve a path on another drive, Windows might ask a server.
        is_near = path.drive.lower() == folder.drive.lower()
        return is_near and Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))

    def is_tracked(self, path: Path) -> bool:
        root = working_tree_of(path.parent)
        return root is None or bool(Repository(root).ask("ls-files", "--", path.relative_to(root).as_posix()))


class GivenFiles(FileView):
    """Just these files, such as an editor's unsaved buffers."""

    def __init__(self, contents: Mapping[Path, Content]) -> None:
        self._contents = contents

    def content(self, path: Path) -> Content:
        if path not in self._contents:
            raise no_such_file(path)
        return self._contents[path]

    def names(self, folder: Path) -> list[str]:
        return sorted({path.relative_to(folder).parts[0] for path in self._contents if folder in path.parents})

    def is_file(self, path: Path) -> bool:
        return path in self._contents


class Overlay(FileView):
    """The files of `top`, and those of `bottom` that it lacks. Within the paths in `covering`, only those of `top`."""

    def __init__(self, top: FileView, bottom: FileView, covering: Collection[Path] = ()) -> None:
        self._top, self._bottom, self._covering = top, bottom, frozenset(covering)

    def content(self, path: Path) -> Content:
        return self._holder(path).content(path)

    def names(self, folder: Path) -> list[str]:
        own = self._top.names(folder)
        if self._is_covered(folder):
            return own
        hidden = {path.name for path in self._covering if path.parent == folder}
        return sorted({*own, *(name for name in self._bottom.names(folder) if name not in hidden)})

    def is_file(self, path: Path) -> bool:
        return self._top.is_file(path) or (not self._is_covered(path) and self._bottom.is_file(path))

    def is_folder(self, path: Path) -> bool:
        return self._top.is_folder(path) or (not self._is_covered(path) and self._bottom.is_folder(path))

    def is_within(self, path: Path, folder: Path) -> bool:
        return self._top.is_within(path, folder) and self._bottom.is_within(path, folder)

    def is_tracked(self, path: Path) -> bool:
        return self._holder(path).is_tracked(path)

    def _holder(self, path: Path) -> FileView:
        return self._top if self._is_covered(path) or self._top.is_file(path) else self._bottom

    def _is_covered(self, path: Path) -> bool:
        return bool(self._covering) and not self._covering.isdisjoint((path, *path.parents))


def no_such_file(path: Path) -> FileNotFoundError:
    return FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
