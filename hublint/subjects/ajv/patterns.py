"""JavaScript's regular expressions."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from regress import Regex


def matches(pattern: str, text: str) -> bool:
    """Whether the pattern is found anywhere in the text."""
    return _compiled(pattern).find(text.encode(errors="replace").decode()) is not None


def is_pattern(text: str) -> bool:
    from regress import RegressError

    try:
        _compiled(text)
    except (RegressError, UnicodeError):
        return False
    return True


@lru_cache(maxsize=256)
def _compiled(pattern: str) -> Regex:
    from regress import Regex, RegressError

    # Unicode mode refuses common slips such as [\w-.], so it is kept for the escapes that mean nothing without it.
    if re.search(r"\\[pPu]\{", pattern):
        with suppress(RegressError):
            return Regex(pattern, "u")
    return Regex(pattern)
