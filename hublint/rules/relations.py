"""Columns that must agree with others."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from hublint.base import dates
from hublint.base.phrases import plain, quote
from hublint.forecast.forecast import Forecast, name_cell
from hublint.hub.model import Check
from hublint.rules.registry import Finding, Note, Scope, rule
from hublint.table.arrays import Mask, spread
from hublint.table.column import Column
from hublint.table.edits import Fix, SetCells


@rule(Scope.ROW, fix="unsafe")
def end_date(forecast: Forecast) -> Iterator[Finding]:
    """A target's end date is not the round's date plus its horizon.

    This is an error where the hub checks it, and a warning where it does not but its columns make the
    relation plain. For "N wk ahead" targets, week 1 is the round's own epiweek if the round is a Sunday or
    Monday, and otherwise the next.

    ```csv
    2025-11-22,wk inc flu hosp,1,2025-11-22,01,quantile,0.5,12
    ```
    """
    return _broken(forecast, "end-date")


@rule(Scope.ROW, fix="unsafe")
def paired_value(forecast: Forecast) -> Iterator[Finding]:
    """Two columns that go together do not, such as a scenario's name and its id.

    ```toml
    [[checks]]
    rule = "paired-value"
    column = "target_end_date"
    by = "horizon"
    pairs = { 0 = 2025-11-29 }
    ```
    """
    return _broken(forecast, "paired-value")


def expected_at(forecast: Forecast, name: str, row: int) -> tuple[Check, str] | None:
    """The relation that settles a cell, and what it says."""
    for check, expected in forecast.expectations:
        if check.column == name and (cell := expected.at(forecast.block_at(row))):
            return check, cell
    return None


def explain_relation(forecast: Forecast, check: Check, row: int, expected: str) -> str:
    if check.rule == "paired-value":
        return f"{name_cell(check.by, forecast.cell(check.by, row))} goes with {quote(expected)}"
    start = forecast.cell(check.start, row) if check.start else forecast.round.id
    step = name_cell(check.horizon, forecast.cell(check.horizon, row)) if check.horizon else f"{check.offset} days"
    day = dates.iso_date(expected)
    return f"{step} from {start} ends on {dates.describe(day) if day else expected}"


def relation_fix(forecast: Forecast, name: str, rows: Mask) -> Fix | None:
    """Recompute a column in those of `rows` where that gives a value that the round allows."""
    for check, expected in forecast.expectations:
        if check.column == name:
            allowed = forecast.lexicon.columns[name].domain
            usable = expected.having([cell is not None and cell in allowed for cell in expected.spellings])
            if (chosen := rows & forecast.rows(usable & ~forecast.off_round)).any():
                cells = Column(expected.spellings, spread(expected.codes, forecast.blocks.of))
                return Fix(f"recompute {name}", SetCells(forecast.header.positions[name], chosen, cells), safe=False)
    return None


def _broken(forecast: Forecast, name: str) -> Iterator[Finding]:
    for check, expected in forecast.expectations:
        if check.rule != name:
            continue
        actual = forecast.cells[check.column]
        both = Column.concat([actual, expected]).codes
        wrong = both[: forecast.blocks.size] != both[forecast.blocks.size :]
        wrong &= expected.where(bool) & actual.where(bool) & forecast.admits.any(axis=1)
        wrong &= ~forecast.unknown[check.column] & ~forecast.off_round
        if wrong.any():
            rows = forecast.rows(wrong)
            note = partial(_note, forecast, check, expected)
            fix = relation_fix(forecast, check.column, rows)
            yield Finding(note, rows, check.column, fix=fix, severity=check.severity)


def _note(forecast: Forecast, check: Check, expectation: Column, row: int) -> Note:
    actual, expected = forecast.cell(check.column, row), str(expectation.at(forecast.block_at(row)))
    source = check.by or check.horizon or check.start or forecast.round.column or check.column
    message = f"{check.column} {plain(actual)} does not fit {name_cell(source, forecast.cell(source, row))}"
    help = f"{explain_relation(forecast, check, row, expected)}; correct whichever of the two is wrong"
    return Note(message, help, f"expected {expected}")
