"""hublint gives a modelling hub's verdict on a submission. The names below are its whole Python API."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from hublint.api import (
        Diagnostic,
        HublintError,
        Result,
        SubmissionError,
        __version__,
        check,
        check_frame,
        template,
    )

__all__ = [
    "Diagnostic",
    "HublintError",
    "Result",
    "SubmissionError",
    "__version__",
    "check",
    "check_frame",
    "template",
]


def __getattr__(name: str) -> object:
    # On first use, so that the command line can choose what to import, and when.
    if name not in __all__:
        raise AttributeError(f"module 'hublint' has no attribute {name!r}")
    from hublint import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
