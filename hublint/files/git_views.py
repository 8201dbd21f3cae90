"""The files of a commit that is about to be made or merged, in place of those on disk."""

from __future__ import annotations

import errno
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from hublint.files.git import Repository
from hublint.files.view import Tree


class GitTree(Tree):
    def __init__(self, repository: Repository, blobs: Mapping[str, str]) -> None:
        super().__init__()
        self._repository = repository
        self._blobs = blobs
        self.on_disk: set[Path] = set()
        """Files to read from the working tree after all."""

    def content(self, path: Path) -> bytes | Path:
        name = self._name(path)
        if name is None or path in self.on_disk:
            return path
        if name not in self._blobs:
            raise FileNotFoundError(errno.ENOENT, "not in git", str(path))
        return self._repository.run("cat-file", "blob", self._blobs[name])

    def names(self, folder: Path) -> list[str]:
        name = self._name(folder)
        return super().names(folder) if name is None else sorted(self._folders.get(name, ()))

    @cached_property
    def _folders(self) -> dict[str, set[str]]:
        folders: dict[str, set[str]] = {}
        for path in self._blobs:
            while path:
                path, _, name = path.rpartition("/")
                folders.setdefault(path or ".", set()).add(name)
        return folders

    def _name(self, path: Path) -> str | None:
        root = self._repository.root
        return path.relative_to(root).as_posix() if path.is_relative_to(root) else None
