"""The cells of target data: that its ids are the hub's, and that the rest can be read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from hublint.base.dates import iso_date
from hublint.base.numbers import parse_number
from hublint.base.phrases import nearest, quote
from hublint.rules.file.column_types import type_verdict
from hublint.rules.ids.combinations import choices, combination_message
from hublint.rules.ids.spellings import likewise
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.gaps import blocks_of_no_task
from hublint.subjects.spelling.vocabulary import Reading
from hublint.subjects.target_data.cells import fits
from hublint.subjects.target_data.rows import TargetRows
from hublint.table.column import Column
from hublint.table.table import ColumnType

_SERIES = "step-ahead, and continuous, discrete, binary or compositional"
_EXPECTED: dict[ColumnType, tuple[str, str]] = {
    "double": ("a number", "write a plain number, such as 12 or 0.25, or NA where there is none"),
    "integer": ("an integer", "write a whole number below 2,147,483,648 with no decimal point, or NA"),
    "boolean": ("TRUE or FALSE", "write TRUE, FALSE or NA: R does not read True, yes or 1 here"),
}


@rule(Scope.TARGET_DATA)
def target_id(rows: TargetRows) -> Iterator[Finding]:
    """A row of target data has an id that no model task of any round has, or ids that none has together.

    A time series may have any dates. In oracle output, only cdf and pmf rows have an `output_type_id`.

    ```csv target-data/time-series.csv
    target_end_date,target,location,observation
    2025-11-22,wk inc flu hosp,78,12
    ```
    """
    for name in rows.ids.columns:
        column, readings = rows.ids.read(name)
        for is_missing in (False, True):
            flags = [_is_unknown(reading) and (reading.meaning is None) == is_missing for reading in readings]
            if any(flags) and type_verdict(rows, name) != "wrong":
                flagged = column.having(flags)
                summary = partial(likewise, column, flags, flagged)
                yield Finding(partial(_unknown, rows, name), flagged, name, summary=summary)
    for name, blocks in blocks_of_no_task(rows).items():
        yield Finding(partial(combination_message, rows, name), rows.blocks.rows(blocks), name)


@rule(Scope.TARGET_DATA)
def target_not_series(rows: TargetRows) -> Iterator[Finding]:
    """A time series has a target that is not a number observed step by step, such as a peak or a category.

    The target must be the `target_id` of a step-ahead target that is continuous, discrete, binary or compositional.

    ```csv target-data/time-series.csv
    target_end_date,target,location,observation
    2025-11-22,wk flu hosp trend,01,1
    ```
    """
    targets, columns = rows.round.hubs.targets, rows.round.hubs.target_columns
    series, header = {target.id for target in targets if target.is_series}, rows.submission.header_span()
    if rows.round.kind != "time-series" or not targets or columns[1:]:
        return
    if not columns and len(series) != 1:
        text = f"with null target_keys, a time series needs the hub to have just one target that is {_SERIES}"
        yield Finding(Message(text, "name the targets in a task id, or keep only oracle output"), span=header)
    elif columns and columns[0] not in rows.round.columns:
        text = f"a time series needs the column {columns[0]}, which target-data.json does not give it"
        yield Finding(Message(text, "add it to observable_unit there, and to this file"), span=header)
    elif columns and columns[0] in rows.ids.columns:
        yield _other_targets(rows, columns[0], series)


@rule(Scope.TARGET_DATA)
def target_cell_type(rows: TargetRows) -> Iterator[Finding]:
    """An observation, an oracle value or a cell of a time series' own column cannot be read as its column's type.

    A missing or negative observation is valid.

    ```csv target-data/time-series.csv
    target_end_date,target,location,observation
    2025-11-22,wk inc flu hosp,01,<5
    ```
    """
    form, is_text = rows.round, rows.table.storage is None
    for name, position in rows.header.positions.items():
        type, column = form.types[name], rows.table.columns[position]
        if type not in _EXPECTED or name in rows.ids.columns or not (is_text or position >= rows.submission.width):
            continue
        if column is None:  # Numbers, of which only those that are none were kept as text.
            column = rows.table.value_texts or Column.constant(None, len(rows))
            flags = [cell is not None for cell in column.spellings]
        else:
            # Whole numbers such as 12.0 are left to number-spelling, which can fix them.
            is_value = name == form.value_column
            flags = [not (fits(cell, type) or (is_value and _is_whole(str(cell)))) for cell in column.spellings]
        flagged = column.having(flags)
        summary = partial(likewise, column, flags, flagged)
        yield Finding(partial(_unreadable, name, type, column), flagged, name, summary=summary)


def _other_targets(rows: TargetRows, name: str, series: set[str]) -> Finding:
    column, readings = rows.ids.read(name)
    ids_by_name = {target.name: target.id for target in rows.round.hubs.targets if target.is_series}

    def message_at(row: int) -> Message:
        target = str(rows.cell(name, row))
        if target in ids_by_name:
            help = f"the hub's validator looks for it there: in tasks.json, make its target_id {quote(target)}"
            return Message(f"the target {quote(target)} has another target_id, {quote(ids_by_name[target])}", help)
        return Message(f"{quote(target)} cannot be in a time series", f"drop these rows: a target must be {_SERIES}")

    flags = [reading.known and not reading.guessed and reading.meaning not in series for reading in readings]
    flagged = column.having(flags)
    return Finding(message_at, flagged, name, summary=partial(likewise, column, flags, flagged))


def _is_unknown(reading: Reading) -> bool:
    """A date that could be two is left to date-spelling."""
    return reading.guessed or not (reading.known or (reading.cause == "date" and not iso_date(reading.meaning)))


def _unknown(rows: TargetRows, name: str, row: int) -> Message:
    column, readings = rows.ids.read(name)
    reading, lexicon = readings[column.codes[row]], rows.ids.lexicon
    cell = column.at(row) if reading.guessed else reading.meaning
    vocabulary = lexicon.columns.get(name, lexicon.types)
    if name == rows.round.id_column:
        output_type = str(rows.cell(rows.type_column, row))
        if not (vocabulary := lexicon.ids[output_type]).words:
            text = f"a {output_type} has no {name} in oracle output, but this row has {quote(cell)}"
            return Message(text, f"keep one {output_type} row for each unit, with NA here", "expected NA")
    if cell is None:
        return Message(f"the row has no {name}", choices(vocabulary.domain))
    if vocabulary.domain.pattern:
        return Message(f"{name} {quote(cell)} is not a date", "write a real date as YYYY-MM-DD")
    help = f"{choices(vocabulary.domain)}; or drop these rows, or list it in tasks.json"
    near = nearest(cell, vocabulary.words, cutoff=0.8) if parse_number(cell) is None else None
    if iso_date(cell):
        help = "drop the rows whose date no round asks for, or list the date in tasks.json"
    elif meant := reading.meaning if reading.guessed else near:
        help = f"did you mean {quote(meant)}? If not, drop these rows, or list it in tasks.json"
    return Message(f"{name} {quote(cell)} is in no round of the hub", help)


def _unreadable(name: str, type: ColumnType, column: Column, row: int) -> Message:
    expected, help = _EXPECTED[type]
    return Message(f"{name} {quote(column.at(row))} is not {expected}", help)


def _is_whole(text: str) -> bool:
    number = parse_number(text)
    return number is not None and number.is_integer() and abs(number) < 2**31
