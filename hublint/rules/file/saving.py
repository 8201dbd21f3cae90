"""How a file was saved: its format, encoding and separator."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from hublint.base.diagnostics import Span
from hublint.base.phrases import listing, plural
from hublint.hub.layout import TABLE_FORMATS
from hublint.readers.code_pages import NAMES as CODE_PAGES
from hublint.readers.code_pages import WESTERN
from hublint.readers.csv_dialect import SEPARATORS
from hublint.readers.source import CsvSource
from hublint.readers.text import Text, line_text
from hublint.readers.unreadable import Unreadable
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.submission import Submission
from hublint.table.edits import Fix, ReplaceText, UseCommas, UseUtf8

if TYPE_CHECKING:
    from hublint.subjects.metadata import MetadataFile

_FORMAT_NAMES = {"csv": "CSV text", "gzip": "gzipped CSV", "zip": "a zip archive", "arrow": "an Arrow file"}


@rule(Scope.UNREADABLE, essential=True, timeless=True)
def unreadable_file(reason: Unreadable) -> Iterator[Finding]:
    """The file cannot be read at all: it is empty, damaged, a workbook, or a stand-in for the real file.

    ```text model-output/acme-arima/2025-11-22-acme-arima.csv
    version https://git-lfs.github.com/spec/v1
    ```
    """
    yield finding_of(reason)


@rule(Scope.UNREADABLE, essential=True, timeless=True)
def merge_conflict(reason: Unreadable) -> Iterator[Finding]:
    """The file holds the markers of a git merge conflict that was never resolved.

    ```csv
    <<<<<<< HEAD
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    =======
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,14
    >>>>>>> main
    ```
    """
    yield finding_of(reason)


@rule(Scope.UNREADABLE, essential=True, timeless=True)
def size_limit(reason: Unreadable) -> Iterator[Finding]:
    """The file is past one of hublint's limits, all of which lie far above real use.

    ```python
    path.write_text("x," * 500)
    ```
    """
    yield finding_of(reason)


def finding_of(reason: Unreadable) -> Finding:
    return Finding(Message(reason.message, reason.help), span=reason.span)


@rule(Scope.HEADER, timeless=True, for_target_data=True)
def format_mismatch(submission: Submission) -> Iterator[Finding]:
    """The file's content is not of the format that its extension names. Renaming a file does not convert it.

    ```python
    frame.to_parquet(path)
    ```
    """
    extension = submission.name.extension.lower()
    if TABLE_FORMATS.get(extension, submission.source.format) != submission.source.format:
        found = _FORMAT_NAMES.get(submission.source.format, "parquet")
        yield Finding(
            Message(
                f"the file is named .{extension}, but it is {found}",
                f"write it as {TABLE_FORMATS[extension]}, or give it the extension of what it is",
            )
        )


@rule(Scope.HEADER, fix="safe", timeless=True, for_target_data=True)
def encoding(subject: Submission | MetadataFile) -> Iterator[Finding]:
    """The file is not UTF-8.

    PowerShell's `>` and Excel's "Unicode Text" write UTF-16, and older Windows programs write a code page.
    A file does not say which code page, so the fix is safe only if its words make sense in Windows-1252 alone.

    ```python
    frame.to_csv(path, index=False, encoding="utf-16")
    ```
    """
    text = subject.text
    if text is None or text.encoding == "utf-8":
        return
    help = 'save it as UTF-8: encoding="utf-8" in pandas, fileEncoding = "UTF-8" in R, "CSV UTF-8" in Excel'
    if text.code_pages is None:
        message = Message(f"the file is {text.encoding[:6].upper()}, not UTF-8", help)
        yield Finding(message, fix=Fix("save as UTF-8", UseUtf8()))
        return
    likely = listing(map(CODE_PAGES.__getitem__, text.code_pages), "or")
    message = Message(
        f"the file is in a legacy code page{likely and f', probably {likely}'}, not UTF-8", help, "not UTF-8"
    )
    title = f"save as UTF-8, reading it as {CODE_PAGES[text.encoding]}"
    fix = Fix(title, UseUtf8(), safe=text.code_pages == (WESTERN,)) if text.code_pages else None
    yield Finding(message, span=_first_accent(text), fix=fix)


@rule(Scope.HEADER, fix="safe", timeless=True, for_target_data=True)
def separator(submission: Submission) -> Iterator[Finding]:
    """Cells are separated by something other than a bare comma.

    A spreadsheet in a European locale, and R's `write.csv2`, write semicolons and decimal commas.

    ```csv
    reference_date;target;horizon;target_end_date;location;output_type;output_type_id;value
    2025-11-22;wk inc flu hosp;0;2025-11-22;01;quantile;0,5;12,5
    ```
    """
    source = submission.source
    if not isinstance(source, CsvSource) or source.csv.dialect.standard:
        return
    dialect = source.csv.dialect
    if dialect.separator == ",":
        message = Message("a space follows each comma", 'write the file with "," as its separator, not ", "')
    else:
        decimals = ", and numbers have decimal commas" if dialect.decimal_comma else ""
        message = Message(
            f"cells are separated by {SEPARATORS[dialect.separator]}, not commas{decimals}",
            'use write.csv or readr::write_csv in R (not write.csv2), and sep="," in pandas',
        )
    # With commas for separators, a doubtful number such as 1.234 would pass for what it seems.
    doubtful = dialect.decimal_comma and source.table.value_texts is not None
    fix = None if doubtful else Fix("separate with commas", UseCommas())
    yield Finding(message, span=submission.header_span(), fix=fix)


@rule(Scope.HEADER, fix="unsafe", timeless=True, for_target_data=True)
def title_row(submission: Submission) -> Iterator[Finding]:
    """Something stands above the header, such as a title or a comment.

    ```csv
    Forecasts for this week
    reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    if not isinstance(submission.source, CsvSource):
        return
    csv = submission.source.csv
    above = [line_text(line) for line in csv.head[: csv.dialect.header_line]]
    if filled := [number for number, line in enumerate(above) if line]:
        says_nothing = all(re.fullmatch(r'[\s,;"]*|"?sep=.?"?', line) for line in above)
        edit = ReplaceText(Span(0, 0, len(above), 0), "")
        fix: Fix | None = Fix("delete the lines above the header", edit, safe=says_nothing)
        what, help = f"{plural(len(filled), 'line')} of other text", "delete what is above it"
        if any(map(csv.dialect.holds_a_row, above)):
            what, help, fix = "rows of the table", "move it up; sorting a file's lines takes the header along", None
        message = Message(
            f"the header is on line {len(above) + 1}, below {what}", f"the header must come first: {help}"
        )
        yield Finding(message, span=Span(filled[0], 0, filled[0], len(above[filled[0]])), fix=fix)


def _first_accent(text: Text) -> Span | None:
    for number, line in enumerate(text.data.splitlines()):
        if not line.isascii():
            start = next(index for index, character in enumerate(line.decode()) if not character.isascii())
            return Span(number, start, number, start + 1)
    return None
