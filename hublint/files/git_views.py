"""The files of a commit, or of git's index, read without a working tree."""

from __future__ import annotations

import posixpath
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from hublint.files.git import Blob, Blobs, Repository
from hublint.files.view import Content, FileView, no_such_file


class GitView(FileView):
    def __init__(self, repository: Repository, blobs: Mapping[str, Blob]) -> None:
        self.repository = repository
        self.blobs = blobs
        """By their paths from the repository's root."""

    @classmethod
    def of_commit(cls, repository: Repository, commit: str) -> GitView:
        return cls(repository, repository.files(commit))

    def changed_by(self, changes: Blobs) -> GitView:
        return GitView(self.repository, {name: blob for name, blob in {**self.blobs, **changes}.items() if blob})

    def content(self, path: Path) -> Content:
        name = self.repository.name_of(path)
        if name not in self.blobs:
            raise no_such_file(path)
        content = self.repository.read(self.blobs[name], name)
        if self.blobs[name].is_link:
            # A checkout would follow it. A link that leads out of the repository is just its own text.
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), content.decode(errors="replace")))
            return self.repository.read(self.blobs[target], target) if target in self.blobs else content
        return content

    def names(self, folder: Path) -> list[str]:
        return sorted(self._folders.get(self.repository.name_of(folder), ()))

    def is_file(self, path: Path) -> bool:
        return self.repository.name_of(path) in self.blobs

    @cached_property
    def _folders(self) -> dict[str, set[str]]:
        folders: dict[str, set[str]] = {}
        for path in self.blobs:
            while path:
                path, _, name = path.rpartition("/")
                is_known = (path or ".") in folders
                folders.setdefault(path or ".", set()).add(name)
                if is_known:
                    break
        return folders
