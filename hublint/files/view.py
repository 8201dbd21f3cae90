"""Where files come from: the disk, or something laid over it, such as git's index or an editor's buffer."""

from __future__ import annotations

import os
from pathlib import Path


class Tree:
    """The files on disk. Listings are kept, so use a new tree for each run."""

    def __init__(self) -> None:
        self._listings: dict[Path, list[str]] = {}

    def content(self, path: Path) -> bytes | Path:
        """A file's bytes, or the path to read them from."""
        return path

    def names(self, folder: Path) -> list[str]:
        """What a folder holds. Unlike `Path.exists`, this minds letter case on every system, as hubs do."""
        if folder not in self._listings:
            try:
                self._listings[folder] = sorted(os.listdir(folder))
            except OSError:
                self._listings[folder] = []
        return self._listings[folder]

    def has(self, path: Path) -> bool:
        return path.name in self.names(path.parent)

    def read(self, path: Path, most: int) -> bytes:
        """Up to `most` bytes of a file."""
        content = self.content(path)
        if isinstance(content, bytes):
            return content[:most]
        with content.open("rb") as file:
            return file.read(most)
