"""Keeping a report short: a finding that recurs over many files is said once."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from hublint.base.diagnostics import SEVERITIES, Diagnostic

_MOST_FILES_APART = 3
_PARTICULARS = r"""(?x)
    (?:;\ likewise|;\ the\ same\ goes|,?\ for\ |\ \([0-9,]+\ \w+\)$).*  # where else, and how often
    | (?<!")\b\w*(?:[0-9]|\w-\w)[\w.:-]*                                 # numbers, dates, models and files
    | \b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)\w*
"""


class Recurring(NamedTuple):
    first: Diagnostic
    other_paths: list[str]


def condense(diagnostics: Iterable[Diagnostic], most_apart: int = _MOST_FILES_APART) -> list[Recurring]:
    """Notes, then warnings, then errors, which so stand where the eye lands. Within each, the order is kept."""
    ordered = sorted(diagnostics, key=lambda diagnostic: -SEVERITIES.index(diagnostic.severity))
    causes = [(d.rule, d.severity, d.field, d.fix, re.sub(_PARTICULARS, "", d.message)) for d in ordered]
    paths: dict[object, dict[str, None]] = {}
    for diagnostic, cause in zip(ordered, causes, strict=True):
        paths.setdefault(cause, {})[diagnostic.path] = None
    said: set[object] = set()
    condensed = []
    for diagnostic, cause in zip(ordered, causes, strict=True):
        if len(paths[cause]) <= most_apart:
            condensed.append(Recurring(diagnostic, []))
        elif cause not in said:
            condensed.append(Recurring(diagnostic, list(paths[cause])[1:]))
            said.add(cause)
    return condensed
