"""The ways in which hublint can fail to do its job. A fault in a submission is a finding, not an error."""

from __future__ import annotations

import errno
from pathlib import Path

from hublint.base.paths import slashed


class HublintError(Exception):
    """hublint could not do what was asked. The command line exits with 2."""

    def __init__(self, message: str, help: str = "") -> None:
        super().__init__(message, help)
        self.message = message
        self.help = help

    def __str__(self) -> str:
        return f"{self.message} ({self.help})" if self.help else self.message


class ConfigError(HublintError):
    """A hub's config or a `hublint.toml` cannot be used."""

    def __init__(self, path: Path, message: str, help: str = "", line: int | None = None) -> None:
        super().__init__(message, help)
        self.args = (path, message, help, line)
        self.path = path
        self.line = line

    def __str__(self) -> str:
        return f"{slashed(self.path)}: {super().__str__()}"


class UnsupportedHub(ConfigError):
    """A file has the name of a hub's config, but is of no kind that hublint knows. It may be no hub's at all."""


class NotDownloaded(HublintError):
    """A partial clone lists a file, but git has not downloaded it."""

    def __init__(self, name: str) -> None:
        help = f"hublint downloads nothing unasked: run `hublint status --fetch`, or check out {name}"
        super().__init__(f"{name} is in git's history, but not on this machine", help)
        self.args = (name,)
        self.name = name


def explain(error: BaseException) -> HublintError:
    """Put any failure into words for a user, who is never shown a traceback."""
    if isinstance(error, HublintError):
        return error
    # Windows calls a name that no file can have, such as one with a *, an invalid argument.
    is_misnamed = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename
    if isinstance(error, FileNotFoundError) or is_misnamed:
        return HublintError("no such file or folder", "check the spelling of the path")
    if isinstance(error, OSError):
        return HublintError(
            str(error.strerror or error).lower(),
            "check the file's permissions, the free disk space, and that no other program holds the file",
        )
    if isinstance(error, MemoryError):
        return HublintError("ran out of memory", "close other programs, or lint fewer files at once")
    return HublintError(
        f"internal error: {type(error).__name__}: {error}",
        "this is a bug in hublint; please report it, with the file if you can share it",
    )
