"""Finding a program by its name."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator


def programs_named(name: str, folders: Iterable[str]) -> Iterator[str]:
    """Never from the current folder, which is the hub's. Left to itself, Windows would look there first."""
    for folder in folders:
        path = os.path.join(folder.strip('"'), f"{name}.exe" if os.name == "nt" else name)
        if os.path.isabs(path) and os.path.isfile(path) and os.access(path, os.X_OK):
            yield path
