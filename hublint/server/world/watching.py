"""Knowing when a result is out of date, by noting whatever was looked at to reach it.

No list says which files matter. A rule that reads a new kind of file is followed like any other.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from pathlib import Path

from hublint.files.view import Content, Disk, FileView, Overlay
from hublint.server.world.stamps import file_stamp
from hublint.server.world.unsaved import Unsaved

Probe = Callable[[Path], object]


class Seen:
    """Questions about paths, and the answers that they had when they were first asked."""

    def __init__(self, unsaved: Unsaved | None = None) -> None:
        self.unsaved = unsaved or Unsaved()
        self._answers: dict[tuple[Probe, Path], object] = {}

    def note(self, probe: Probe, path: Path) -> None:
        """Call it before reading, so that a change during the reading counts."""
        if (probe, path) not in self._answers:
            self._answers[probe, path] = probe(path)

    def has_changed(self, reported: Collection[Path] = ()) -> bool:
        """A file that an editor has `reported` counts as changed, since stamps can be too coarse to show it."""
        answers = list(self._answers.items())  # Another thread may be adding to them.
        if any((self.version, path) in self._answers for path in reported):
            return True
        return any(probe(path) != answer for (probe, path), answer in answers)

    def watch(self, files: FileView) -> FileView:
        """`files` with the unsaved text laid over them. What is read through the result is noted here."""
        return _Watched(Overlay(self.unsaved, files), self)

    def version(self, path: Path) -> object:
        return file_stamp(path), self.unsaved.revision(path)

    def kind(self, path: Path) -> object:
        return os.path.isdir(path), os.path.exists(path) or self.unsaved.exists(path)

    def listing(self, folder: Path) -> object:
        """Hidden files are left out, as editors make and delete them all the time."""
        return {name for name in (*Disk().names(folder), *self.unsaved.names(folder)) if name[0] != "."}


class _Watched(FileView):
    def __init__(self, files: FileView, seen: Seen) -> None:
        self._files, self._seen = files, seen

    def content(self, path: Path) -> Content:
        self._seen.note(self._seen.version, path)
        return self._files.content(path)

    def names(self, folder: Path) -> list[str]:
        self._seen.note(self._seen.listing, folder)
        return self._files.names(folder)

    def is_file(self, path: Path) -> bool:
        self._seen.note(self._seen.kind, path)
        return self._files.is_file(path)

    def is_folder(self, path: Path) -> bool:
        self._seen.note(self._seen.kind, path)
        return self._files.is_folder(path)

    def is_within(self, path: Path, folder: Path) -> bool:
        return self._files.is_within(path, folder)

    def is_tracked(self, path: Path) -> bool:
        return self._files.is_tracked(path)
