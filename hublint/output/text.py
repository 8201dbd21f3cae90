"""Diagnostics for people: annotated source, or one line each."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterator, Sequence
from typing import TextIO

from hublint.base.diagnostics import Diagnostic
from hublint.base.phrases import listing, plural, printable
from hublint.engine.batch import RunResult

_COLOURS = {
    "error": "1;31",
    "warning": "1;33",
    "note": "1;36",
    "frame": "1;34",
    "bold": "1",
    "good": "1;32",
    "removed": "31",
    "added": "32",
}
_WIDEST_EXCERPT = 130


class Painter:
    def __init__(self, stream: TextIO | None) -> None:
        wanted = stream and ((stream.isatty() and os.environ.get("TERM") != "dumb") or os.environ.get("FORCE_COLOR"))
        self.enabled = bool(wanted) and not os.environ.get("NO_COLOR")
        if self.enabled and os.name == "nt":
            os.system("")  # Switches an older Windows console to understanding colour codes.

    def __call__(self, style: str, text: str) -> str:
        return f"\x1b[{_COLOURS[style]}m{text}\x1b[0m" if self.enabled else text


def annotated(diagnostic: Diagnostic, paint: Painter, other_paths: Sequence[str] = ()) -> str:
    d = diagnostic
    number = str(d.line or "")
    margin = " " * len(number or " ")
    bar, equals = paint("frame", "|"), paint("frame", "=")
    lines = [
        paint(d.severity, f"{d.severity}[{d.rule}]") + paint("bold", f": {printable(d.message)}"),
        f"{margin} {paint('frame', '-->')} {location(d)}",
    ]
    if d.line and d.column and d.excerpt:
        excerpt, indent, width = marked_excerpt(d)
        carets = paint(d.severity, f"{'^' * width} {printable(d.label)}".rstrip())
        lines += [
            f"{margin}  {bar}",
            f" {paint('frame', number)} {bar} {excerpt}",
            f"{margin}  {bar} {' ' * indent}{carets}",
        ]
    elif d.excerpt:
        lines.append(f"{margin}  {bar} {printable(d.excerpt)}")
    notes = list(other_places(d))
    if other_paths:
        names = listing((printable(os.path.basename(path)) for path in other_paths), most=3)
        notes.append(f"likewise in {plural(len(other_paths), 'more file')}: {names}")
    if d.help:
        notes.append(f"{paint('bold', 'help')}: {printable(d.help)}")
    if d.fix:
        notes.append(
            "fixable with --fix" if d.fix == "safe" else "--unsafe-fixes can correct this; preview with --diff"
        )
    return "\n".join([*lines, *(f"{margin}  {equals} {note}" for note in notes), ""])


def concise(diagnostic: Diagnostic, paint: Painter, other_paths: Sequence[str] = ()) -> str:
    label = paint(diagnostic.severity, f"{diagnostic.severity}[{diagnostic.rule}]")
    others = f"; likewise in {plural(len(other_paths), 'more file')}" if other_paths else ""
    return f"{location(diagnostic)}: {label} {printable(diagnostic.message)}{others}"


def location(diagnostic: Diagnostic) -> str:
    path = printable(diagnostic.path)
    if diagnostic.line:
        return ":".join(str(part) for part in (path, diagnostic.line, diagnostic.column) if part)
    return f"{path} (row {diagnostic.row})" if diagnostic.row else path


def other_places(diagnostic: Diagnostic) -> Iterator[str]:
    if related := diagnostic.related:
        place = f"line {related.line}" if related.line else f"row {related.row}"
        yield f"{place} is {related.message}"
    if diagnostic.elsewhere:
        yield f"also on {diagnostic.elsewhere}"


def with_row(diagnostic: Diagnostic) -> str:
    """The message, for a reader who can be pointed at a line but not at a row of parquet."""
    row = f"row {diagnostic.row}: " if diagnostic.row and not diagnostic.line else ""
    return row + diagnostic.message


def summary(run: RunResult, paint: Painter) -> str:
    counts = [paint(kind, plural(run.count(kind), kind)) for kind in ("error", "warning") if run.count(kind)]
    line = f"Checked {plural(run.checked, 'file')}: {', '.join(counts) or paint('good', 'no problems')}."
    if not (run.checked or counts):
        line = "No submissions to check."
    if fixable := sum(diagnostic.fix == "safe" for diagnostic in run.diagnostics):
        line += f" {fixable:,} fixable with --fix."
    if run.passed_over:
        line += f" Passed over as excluded or no submission: {listing(map(printable, run.passed_over), most=3)}."
    return line


def marked_excerpt(diagnostic: Diagnostic) -> tuple[str, int, int]:
    """The source line, cut to fit, with the offset and width of its carets in terminal cells."""
    text, start = diagnostic.excerpt, (diagnostic.column or 1) - 1
    end = (diagnostic.end_column or 0) - 1 if diagnostic.end_line == diagnostic.line else len(text)
    before, marked, after = (printable(part) for part in (text[:start], text[start:end], text[end:]))
    if len(before) + len(marked) + len(after) > _WIDEST_EXCERPT:
        before = before if len(before) <= 90 else "..." + before[-60:]
        room = _WIDEST_EXCERPT - len(before)
        marked, after = (marked[: room - 3] + "...", "") if len(marked) > room else (marked, after)
        room -= len(marked)
        after = after if len(after) <= room else after[: max(room - 3, 0)] + "..."
    return before + marked + after, _width(before), max(_width(marked), 1)


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
