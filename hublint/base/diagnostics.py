"""What hublint reports. A diagnostic is plain data, so it can cross processes and be printed in any format."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
"""The gravest first."""
Safety = Literal["safe", "unsafe"]


class Span(NamedTuple):
    """A stretch of text. Lines and characters count from 0, and the end is exclusive."""

    line: int
    start: int
    end_line: int
    end: int


class Related(NamedTuple):
    """Another place in the same file that explains a diagnostic."""

    message: str
    line: int | None
    row: int | None


@dataclass(frozen=True)
class Diagnostic:
    """One cause in one file, shown at its first place.

    Lines, columns and rows count from 1. Columns count characters, and `end_column` is exclusive.
    Text files have `line`; parquet files and data frames have `row`; the file as a whole has neither.
    """

    path: str
    rule: str
    severity: Severity
    message: str
    help: str = ""
    line: int | None = None
    column: int | None = None
    end_line: int | None = None
    end_column: int | None = None
    row: int | None = None
    field: str | None = None
    """The name of the table's column."""
    count: int = 1
    """How many places share this cause."""
    fix: Safety | None = None
    label: str = ""
    """A few words to print under the place, such as what was expected."""
    excerpt: str = ""
    """The source line, or the row's values."""
    elsewhere: str = ""
    """The other places, such as "lines 3-93"."""
    related: Related | None = None
