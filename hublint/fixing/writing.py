"""Writing files so that an interruption, a full disk or another program's edit loses nothing."""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.base.paths import slashed

_HELD = (5, 32, 33)
"""What Windows says of a file that another program has open: access denied, a sharing violation or a lock."""
_PAUSES = (0.05, 0.15, 0.3, 0.5)


def replace_file(path: Path, expected: bytes, new: bytes) -> None:
    """Swap in `new` at one stroke, unless the file no longer holds `expected`."""
    path = Path(os.path.realpath(path))
    if not path.stat().st_mode & 0o200:
        raise HublintError("the file is read-only, so it was not fixed", "make it writable, and run hublint again")
    # On Windows, tempfile would try name after name for hours in a folder that may not be written to.
    temporary = path.with_name(f".hublint-{os.urandom(6).hex()}.tmp")

    def swap() -> None:
        if path.read_bytes() != expected:
            raise HublintError("the file changed while it was being fixed, and was left alone", "run hublint again")
        os.replace(temporary, path)

    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(new)
            file.flush()
            os.fsync(file.fileno())
        shutil.copymode(path, temporary)
        if not _once_let_go(swap):
            help = "close it in Excel, or whichever program has it, and run hublint again"
            raise HublintError("the file is open in another program, so it was not fixed", help)
    finally:
        if os.path.lexists(temporary):
            _once_let_go(temporary.unlink)


def create_file(path: Path, content: bytes) -> None:
    """Write a new file, and never over an old one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = path.open("xb")
    except FileExistsError:
        help = "hublint never overwrites it: move it, or use -o"
        raise HublintError(f"{slashed(path)} already exists", help) from None
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise


def _once_let_go(action: Callable[[], None]) -> bool:
    """False if a file stays held. A virus scanner or OneDrive holds a new one only for a moment."""
    for pause in (*_PAUSES, 0):
        try:
            action()
            return True
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _HELD:
                raise
        time.sleep(pause)
    return False
