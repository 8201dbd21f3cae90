"""Ids that mean an allowed value but are not spelled as the hub spells it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial

from hublint.base.dates import Order, possible_dates
from hublint.base.diagnostics import Severity
from hublint.base.numbers import parse_number
from hublint.base.phrases import listing, quote
from hublint.rules.file.column_types import type_verdict
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.spelling.vocabulary import SPACES, Cause, Reading
from hublint.table.arrays import Mask
from hublint.table.column import Cell, Column
from hublint.table.edits import Fix, SetCells

Words = Callable[[str, str, Cell], tuple[str, str]]
"""From a column, a spelling and its meaning to what is wrong with it, and the help."""


@rule(Scope.ROW, fix="safe", timeless=True, for_target_data=True)
def location_spelling(forecast: Forecast) -> Iterator[Finding]:
    """A location code was treated as a number, and lost its leading zero or gained a decimal point.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,1,quantile,0.5,12
    ```
    """

    def words(column: str, spelling: str, meaning: Cell) -> tuple[str, str]:
        fault = "has lost its leading zero" if str(meaning).endswith(spelling) else "is written as a number"
        return fault, 'read FIPS codes as text: dtype={"location": str} in pandas, colClasses in R'

    return _misspelt(forecast, "zero", words)


@rule(Scope.ROW, fix="safe", timeless=True, for_target_data=True)
def location_name(forecast: Forecast) -> Iterator[Finding]:
    """A location is given by its name or abbreviation where the hub wants its code, or the reverse.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,Alabama,quantile,0.5,12
    ```
    """
    help = "join your table to the hub's locations file, and use its location column"
    return _misspelt(forecast, "place", lambda _, __, meant: (f"is {quote(meant)} in this hub", help))


@rule(Scope.ROW, fix="safe", timeless=True, for_target_data=True)
def number_spelling(forecast: Forecast) -> Iterator[Finding]:
    """A horizon or quantile level is the right number in the wrong spelling, such as `1.0` or `0.010`.

    Hubverse hubs compare ids as text, so floating-point noise such as `0.15000000000000002` fails too. Where
    all of a hub's values are integers, it cannot read a value written `10.0` or `1e+05` either.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.500,12
    ```
    """

    def words(column: str, spelling: str, meaning: Cell) -> tuple[str, str]:
        number = parse_number(spelling)
        if number is not None and number != parse_number(meaning or ""):
            help = "list the levels, or round them: np.arange() and seq() are not exact"
            return f"is {meaning} with floating-point noise", help
        help = "the hub compares ids as text, so write the plain number, with no padding or format"
        if spelling.endswith(".0"):
            help = 'pandas writes 1.0 once a column holds a missing value: use astype("Int64")'
        return f"must be written {quote(meaning)}", help

    yield from _misspelt(forecast, "number", words)
    yield from _misspelt_integers(forecast)


@rule(Scope.ROW, fix="safe", timeless=True, for_target_data=True)
def missing_spelling(forecast: Forecast) -> Iterator[Finding]:
    """A missing id is written `NaN`, `None`, `NULL` or the like, which the hub reads as text.

    ```csv
    2025-11-22,peak inc flu hosp,NaN,NA,01,quantile,0.5,12
    ```
    """
    help = "leave the cell empty or write NA: convert to text only after missing values are set aside"
    if forecast.table.storage:
        help = "store a real null: None in pandas, NA in R"
    return _misspelt(forecast, "missing", lambda *_: ("is not read as missing", help))


@rule(Scope.ROW, fix="safe", timeless=True, for_target_data=True)
def stray_space(forecast: Forecast) -> Iterator[Finding]:
    """An id has a space, or an invisible character, before or after it.

    ```csv
    2025-11-22,wk inc flu hosp ,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    help = "trim it: str.strip() in pandas, trimws() in R"
    return _misspelt(forecast, "space", lambda *_: ("has a stray space", help))


@rule(Scope.ROW, fix="safe", for_target_data=True)
def letter_case(forecast: Forecast) -> Iterator[Finding]:
    """An id differs from the hub's only in capitals, or in spaces for underscores.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,us,quantile,0.5,12
    ```
    """
    help = "ids must match the hub's exactly, in case and spacing too"
    return _misspelt(forecast, "case", lambda _, __, meant: (f"must be written {quote(meant)}", help))


@rule(Scope.ROW, fix="safe", timeless=True, for_target_data=True)
def date_spelling(forecast: Forecast) -> Iterator[Finding]:
    """A date is not written `YYYY-MM-DD`.

    Opening a CSV file in a spreadsheet and saving it rewrites every date. A date such as `1/3/2026` is fixed
    only if the file's other dates show which part is the month; it is never guessed.

    ```csv
    11/22/2025,wk inc flu hosp,0,11/22/2025,01,quantile,0.5,12
    ```
    """

    def words(column: str, spelling: str, meaning: Cell) -> tuple[str, str]:
        readings = possible_dates(spelling.strip(SPACES))
        if meaning == spelling.strip(SPACES):
            days = listing(dict.fromkeys(map(str, readings.values())), "or")
            return f"could be {days}", "write dates as YYYY-MM-DD"
        help = "write dates as YYYY-MM-DD; a spreadsheet rewrites them when it saves, so do not save from one"
        if "serial" in readings:
            help = "the date became a count of days, as with ifelse() in R: write it as YYYY-MM-DD"
        elif ":" in spelling:
            help = "drop the time to get YYYY-MM-DD: .dt.date in pandas, as.Date() in R"
        return f"must be written {meaning}", help

    columns = [forecast.ids.read(name) for name in forecast.ids.columns if "date" in forecast.ids.causes[name]]
    dated = [
        (possible_dates(str(spelling).strip(SPACES)), reading)
        for column, readings in columns
        for spelling, reading in zip(column.spellings, readings, strict=True)
        if reading.cause == "date"
    ]
    orders: set[Order] = {"month-first", "day-first", "year-first"}
    for readings, _ in dated:
        if orders.intersection(readings) or not readings.keys() & {"fixed", "serial"}:
            orders.intersection_update(readings)
    # Two-digit years first are rare enough not to stand against an order that fits as well.
    orders = orders - {"year-first"} or orders

    def is_certain(spelling: str, reading: Reading) -> bool:
        readings = possible_dates(spelling.strip(SPACES))
        days = {str(day) for order, day in readings.items() if order in (*orders, "fixed", "serial")}
        return days == {reading.meaning}

    def severity(name: str, spelling: str) -> Severity | None:
        unpadded = re.fullmatch(r"[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}", spelling)
        return "warning" if unpadded and name in forecast.round.conventions.unpadded_dates else None

    return _misspelt(forecast, "date", words, is_certain, severity) if dated else iter(())


def likewise(column: Column, flags: list[bool], rows: Mask, message: Message) -> Message:
    """Add the other spellings that share a cause to the message on the first."""
    flagged = dict.fromkeys(s for s, flag in zip(column.spellings, flags, strict=True) if flag)
    others = [quote(spelling) for spelling in flagged if spelling != column.at(int(rows.argmax()))]
    return message._replace(text=f"{message.text}; likewise {listing(others, most=4)}") if others else message


def _misspelt(
    forecast: Forecast,
    cause: Cause,
    words: Words,
    is_certain: Callable[[str, Reading], bool] = lambda *_: True,
    severity: Callable[[str, str], Severity | None] = lambda *_: None,
) -> Iterator[Finding]:
    for name in forecast.ids.columns:
        # Where the type is wrong, that is the cause, and its fix fixes the spelling too.
        if cause not in forecast.ids.causes[name] or (cause != "date" and type_verdict(forecast, name) == "wrong"):
            continue
        column, readings = forecast.ids.read(name)
        pairs = [(str(spelling), reading) for spelling, reading in zip(column.spellings, readings, strict=True)]
        for level in dict.fromkeys(severity(name, spelling) for spelling, r in pairs if r.cause == cause):
            flags = [reading.cause == cause and severity(name, spelling) == level for spelling, reading in pairs]
            certain = [flag and is_certain(*pair) for flag, pair in zip(flags, pairs, strict=True)]
            fixable = column.having(certain) & ~forecast.groups.told_apart_by(
                forecast.ids.written(name), forecast.values
            )
            edit = SetCells(forecast.header.positions[name], fixable, forecast.ids.meant(name))
            rows = column.having(flags)
            yield Finding(
                partial(_message, forecast, name, words),
                rows,
                name,
                fix=Fix(f"respell {name}", edit) if fixable.any() else None,
                severity=level,
                summary=partial(likewise, column, flags, rows),
                continues=cause in ("date", "missing", "space"),
            )


def _misspelt_integers(forecast: Forecast) -> Iterator[Finding]:
    if not forecast.round.reads_integers:
        return
    name = forecast.round.value_column
    written = forecast.ids.written(name)
    proper = Column([_as_integer(spelling or "") for spelling in written.spellings], written.codes)
    if (rows := proper.where(bool)).any():
        help = 'the hub reads the values as integers: use astype("int64") in pandas, as.integer() in R'
        yield Finding(
            lambda row: Message(f"{name} {quote(written.at(row))} must be written {quote(proper.at(row))}", help),
            rows,
            name,
            fix=Fix("write the values as integers", SetCells(forecast.header.positions[name], rows, proper)),
        )


def _as_integer(spelling: str) -> Cell:
    """The proper spelling of a whole number that has another."""
    number = None if re.fullmatch(r"[ \t]*-?[0-9]+[ \t]*", spelling) else parse_number(spelling)
    return str(int(number)) if number is not None and number.is_integer() and abs(number) < 2**53 else None


def _message(forecast: Forecast, name: str, words: Words, row: int) -> Message:
    spelling, meaning = str(forecast.ids.written(name).at(row)), forecast.cell(name, row)
    fault, help = words(name, spelling, meaning)
    label = f"expected {quote(meaning)}{forecast.round.places.label(meaning) if name == 'location' else ''}"
    if meaning is not None and meaning not in fault:
        help = f"write {quote(meaning)}; {help}"
    return Message(f"{name} {quote(spelling)} {fault}", help, "" if meaning == spelling else label)
