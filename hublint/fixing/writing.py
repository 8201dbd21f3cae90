"""Writing files so that an interruption, a full disk or another program's edit loses nothing."""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
from pathlib import Path

from hublint.base.errors import HublintError


def replace_file(path: Path, expected: bytes, new: bytes) -> None:
    """Swap in `new` at one stroke, unless the file no longer holds `expected`."""
    path = Path(os.path.realpath(path))
    if not path.stat().st_mode & 0o200:
        raise HublintError("the file is read-only, so it was not fixed", "make it writable, and run hublint again")
    descriptor, temporary = tempfile.mkstemp(prefix=".hublint-", suffix=".tmp", dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(new)
            file.flush()
            os.fsync(file.fileno())
        shutil.copymode(path, temporary)
        if path.read_bytes() != expected:
            raise HublintError("the file changed while it was being fixed, and was left alone", "run hublint again")
        os.replace(temporary, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)


def create_file(path: Path, content: bytes) -> None:
    """Write a new file, and never over an old one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = path.open("xb")
    except FileExistsError:
        raise HublintError(f"{path} already exists", "hublint never overwrites it: move it, or use -o") from None
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise
