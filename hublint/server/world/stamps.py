"""Cheap stand-ins for the state of files and of git: each changes whenever the real thing does."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from hublint.files.git import working_tree_of

Stamp = tuple[int, int, int] | None
"""None where there is no file."""
Stamps = dict[str, Stamp]

_OF_WORKING_TREE = ("HEAD", "index", "info/sparse-checkout")
_OF_REPOSITORY = ("config", "packed-refs", "reftable/tables.list", "info/exclude", "objects/pack")


def file_stamp(path: str | Path) -> Stamp:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def stamps_below(folders: Iterable[Path], deep: bool = True) -> Stamps:
    """Of all files but hidden ones. They go by text, as there may be tens of thousands."""
    return {name: file_stamp(name) for folder in folders for name in _files(str(folder), deep)}


def git_stamps(folder: Path) -> Stamps:
    """They change with a commit, a fetch, a checkout or `git add`. No git is run."""
    top = working_tree_of(folder)
    if top is None:
        return {}
    # In a linked working tree or a submodule, files point to the real folders.
    own = _followed(top / ".git", "gitdir:") or top / ".git"
    shared = _followed(own / "commondir") or own
    paths = [*(own / name for name in _OF_WORKING_TREE), *(shared / name for name in _OF_REPOSITORY)]
    branches = stamps_below([shared / "refs/heads", shared / "refs/remotes"])
    return {str(path): file_stamp(path) for path in paths} | branches


def _followed(pointer: Path, prefix: str = "") -> Path | None:
    with suppress(OSError):
        return pointer.parent / os.fsdecode(pointer.read_bytes()).removeprefix(prefix).strip()
    return None


def _files(folder: str, deep: bool) -> Iterator[str]:
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.name[0] == ".":
                continue
            if not entry.is_dir(follow_symlinks=False):
                yield entry.path
            elif deep:
                yield from _files(entry.path, deep)
