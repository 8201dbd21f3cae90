"""Noticing files that change on disk. Not every editor reports them, so the server also looks for itself."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from hublint.engine.settings import SETTINGS_FILES
from hublint.hub.discovery import CONFIG_PATHS
from hublint.hub.hub import Hub
from hublint.hub.layout import TABLE_FORMATS

BINARY_ENDINGS = tuple(f".{extension}" for extension, format in TABLE_FORMATS.items() if format != "csv")
_CONFIG_NAMES = (*SETTINGS_FILES, *(Path(name).name for name in CONFIG_PATHS), "locations.csv", "model-metadata")
"""Of files, and of folders whose files all count."""
GLOBS = [
    f"**/*.{{{','.join(ending[1:] for ending in BINARY_ENDINGS)}}}",
    f"**/{{{','.join(_CONFIG_NAMES)}}}",
    f"**/{{{','.join(_CONFIG_NAMES)}}}/*",
]
Stamps = dict[Path, tuple[int, int]]


def is_config(path: Path) -> bool:
    """Whether a change to this file can change the verdict on others."""
    return path.name in _CONFIG_NAMES or path.parent.name in _CONFIG_NAMES


def config_stamps(folders: Iterable[Path], hubs: Iterable[Hub]) -> Stamps:
    """The state of everything that could configure files in these folders."""
    above = {parent for folder in folders for parent in (folder, *folder.parents)}
    paths = [parent / name for parent in above for name in (*SETTINGS_FILES, *CONFIG_PATHS)]
    paths += [path / name for path in list(paths) if path.is_dir() for name in _names(path)]
    for hub in hubs:
        # A folder's own stamp changes when a metadata file is added to it.
        paths += filter(None, (hub.locations_file, hub.root / (hub.layout.metadata_folder or "hub-config")))
    return dict(_stamps(paths))


def binary_stamps(hub: Hub) -> Stamps:
    folders = os.walk(hub.root / hub.layout.output_folder)
    return dict(
        _stamps(Path(top, name) for top, _, names in folders for name in names if name.endswith(BINARY_ENDINGS))
    )


def _names(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []


def _stamps(paths: Iterable[Path]) -> Iterator[tuple[Path, tuple[int, int]]]:
    for path in paths:
        try:
            status = path.stat()
        except OSError:
            continue
        yield path, (status.st_mtime_ns, status.st_size)
