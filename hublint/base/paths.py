"""Paths as they are shown: alike on every system, and fit to be pasted into any shell."""

from __future__ import annotations

import os
import re
from pathlib import Path


def slashed(path: str | os.PathLike[str]) -> str:
    """With forward slashes. Windows takes them too, while Git Bash and R take a backslash for an escape."""
    return os.fspath(path).replace(os.sep, "/")


def show_path(path: Path, like: str) -> str:
    """A path in the manner of one that the user gave."""
    try:
        return slashed(path if os.path.isabs(like) else os.path.relpath(path))
    except ValueError:  # On another drive.
        return slashed(path)


def shell_word(path: str) -> str:
    """For a command in advice. Double quotes are the only ones that sh, cmd and PowerShell share."""
    if re.fullmatch(r"[\w./:+-]+", path):
        return path
    if re.search(r'["$`\\!]', path):  # Within double quotes, sh would act on these.
        return "'" + path.replace("'", "'\\''") + "'"
    return f'"{path}"'
