"""The hubs around and below the folders that an editor has open."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace

_DEPTH, _MOST_FOLDERS = 3, 2000


def hubs_around(folders: Iterable[Path], options: Options) -> set[Path]:
    return set(_roots(folders, Workspace(options)))


def hubs_below(top: Path, options: Options) -> set[Path]:
    """The search is short, as `top` may be a home folder. A deeper hub is found when one of its files is opened."""
    finder, level, room = Workspace(options), [top], _MOST_FOLDERS
    found: set[Path] = set()
    for _ in range(_DEPTH):
        found |= set(_roots(level, finder))
        outside = (folder for folder in level if found.isdisjoint((folder, *folder.parents)))
        level = [inner for folder in outside for inner in _subfolders(folder)][:room]
        room -= len(level)
    return found | set(_roots(level, finder))


def _roots(folders: Iterable[Path], finder: Workspace) -> Iterator[Path]:
    for folder in folders:
        with suppress(HublintError, OSError):  # Broken settings are reported with the first file that they judge.
            if root := finder.root_above(folder):
                yield root


def _subfolders(folder: Path) -> list[Path]:
    with suppress(OSError), os.scandir(folder) as entries:
        names = (entry.name for entry in entries if entry.is_dir(follow_symlinks=False))
        return [folder / name for name in sorted(names) if name[0] != "." and name != "node_modules"]
    return []
