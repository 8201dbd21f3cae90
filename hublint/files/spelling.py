"""How a path is spelled on disk. Windows and macOS find a file by other spellings too, but a hub goes by that one."""

from __future__ import annotations

import os
import unicodedata
from contextlib import suppress
from pathlib import Path


def as_on_disk(path: Path) -> Path:
    """An absolute path with each name as its folder lists it. Links, and what does not exist, stay as they are."""
    # Windows tells the spelling at once, where no link or mapped drive is on the way. Its paths are equal in any case.
    if os.name == "nt" and (real := Path(os.path.realpath(path))) == path:
        return real
    spelled = path.anchor
    for name in path.parts[1:]:
        is_lenient = name != name.swapcase() and os.path.lexists(os.path.join(spelled, name.swapcase()))
        spelled = os.path.join(spelled, _as_listed(spelled, name) if is_lenient else name)
    return Path(spelled)


def _as_listed(folder: str, name: str) -> str:
    with suppress(OSError):  # There is no such file, or its folder may not be listed.
        number, names = os.lstat(os.path.join(folder, name)).st_ino, os.listdir(folder)
        if name in names:
            return name
        if alike := [one for one in names if _folded(one) == _folded(name)]:
            return alike[0]
        # It may be a short name, such as MODEL-~1. Some network drives number no file.
        return next((one for one in names if number and os.lstat(os.path.join(folder, one)).st_ino == number), name)
    return name


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()
