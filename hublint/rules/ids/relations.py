"""Columns that must agree with others."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hublint.base import dates
from hublint.base.phrases import plain, quote
from hublint.hub.model import HORIZON, Check
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.forecast.gaps import find_gaps, incomplete_blocks
from hublint.subjects.forecast.misdating import (
    disagreeing,
    find_misdated,
    is_shifted_throughout,
    parted_pmfs,
    split_by_date,
)
from hublint.table.arrays import Mask, group_by, mask_of, spread
from hublint.table.column import Cell, Column
from hublint.table.edits import Fix, SetCells

_FARTHEST_SHIFT = 10


@rule(Scope.TABLE, fix="unsafe", timeless=True)
def end_date(forecast: Forecast) -> Iterator[Finding]:
    """A target's end date is not the round's date plus its horizon.

    This is an error where the hub checks it, or where the date parts a row from others that the hub wants with it.
    Elsewhere it is a warning, if the hub's columns make the relation plain or a horizon has two end dates in one file.
    For "N wk ahead" targets, week 1 is the round's own epiweek if the round is a Sunday or
    Monday, and otherwise the next. The fix recomputes the date, but not where the horizon may be the wrong one.

    ```csv
    2025-11-22,wk inc flu hosp,1,2025-11-22,01,quantile,0.5,12
    ```
    """
    for misdated in find_misdated(forecast):
        if is_shifted_throughout(forecast, misdated):
            continue
        check, column, expected, blocks = misdated
        rows = forecast.blocks.rows(blocks)
        severity = "error" if _leaves_a_hole(forecast) else check.severity if check else "warning"
        message = (
            partial(_message, forecast, check, expected) if check else partial(_unusual, forecast, column, expected)
        )
        yield Finding(message, rows, column, fix=relation_fix(forecast, column, rows), severity=severity)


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
    for check, expected in forecast.fit.expectations:
        if check.rule == "paired-value" and (blocks := disagreeing(forecast, check.column, expected)).any():
            rows = forecast.blocks.rows(blocks)
            fix = relation_fix(forecast, check.column, rows)
            yield Finding(
                partial(_message, forecast, check, expected), rows, check.column, fix=fix, severity=check.severity
            )


def expected_at(forecast: Forecast, name: str, row: int) -> tuple[Check, str] | None:
    """The relation that settles a cell, and what it says."""
    for check, expected in forecast.fit.expectations:
        if check.column == name and (cell := expected.at(forecast.blocks.at(row))):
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
    """Recompute a column in those of `rows` that this makes valid, unless another column may be the wrong one."""
    for check, expected in forecast.fit.expectations:
        if check.column != name:
            continue
        allowed = forecast.ids.lexicon.columns[name].domain
        usable = expected.having([cell is not None and cell in allowed for cell in expected.spellings])
        usable &= ~forecast.fit.other_round & ~forecast.fit.guessed
        for other in forecast.fit.unknown.keys() - {name}:
            usable &= ~forecast.fit.unknown[other]
        if check.rule == "end-date":
            usable &= forecast.blocks.cells[name].where(lambda cell: cell is None or not cell[:1].isalpha())
            usable &= ~_may_be_shifted(forecast, check, expected)
        if (chosen := rows & forecast.blocks.rows(usable)).any():
            cells = Column(expected.spellings, spread(expected.codes, forecast.blocks.of))
            return Fix(f"recompute {name}", SetCells(forecast.header.positions[name], chosen, cells), safe=False)
    return None


def _steps_off(check: Check, actual: Cell, expected: Cell) -> int:
    """By how many whole horizons an end date is late, or 0 if it is not off by whole horizons."""
    actual_day, expected_day = dates.iso_date(actual), dates.iso_date(expected)
    if not (actual_day and expected_day and check.horizon and check.days):
        return 0
    steps, rest = divmod((actual_day - expected_day).days, check.days)
    return 0 if rest else steps


def _may_be_shifted(forecast: Forecast, check: Check, expected: Column) -> Mask:
    """The series in which the dates may be right and the horizons wrong: no other horizon has the date by right."""
    actual, size = forecast.blocks.cells[check.column], forecast.blocks.size
    pairs = group_by([actual.key, expected.key], size)
    cases = [(actual.at(block), expected.at(block)) for block in pairs.first.tolist()]
    is_right = np.array([has == wants for has, wants in cases], bool)[pairs.of]
    is_shifted = np.array([bool(_steps_off(check, *case)) for case in cases], bool)[pairs.of]
    names = [name for name in (*forecast.round.timeless_columns, forecast.type_column) if name != check.horizon]
    series = group_by(forecast.blocks.keys(names), size)
    dated = group_by([series.key, actual.key], size)
    unexplained = is_shifted & ~mask_of(dated.of[is_right], dated.size)[dated.of]
    return mask_of(series.of[unexplained], series.size)[series.of]


def _leaves_a_hole(forecast: Forecast) -> bool:
    """Whether the hub would find rows missing, or a pmf in two parts, for no reason but a wrong end date."""
    split = split_by_date(forecast)
    if not split.any():
        return False
    has_gap = any(split[gap.anchors].any() for gap in find_gaps(forecast))
    return has_gap or bool((split & (incomplete_blocks(forecast) | parted_pmfs(forecast))).any())


def _unusual(forecast: Forecast, column: str, usual: Column, row: int) -> Message:
    actual, expected = forecast.cell(column, row), usual.at(forecast.blocks.at(row))
    return Message(
        f"{name_cell(HORIZON, forecast.cell(HORIZON, row))} has two end dates: {actual} here, {expected} in other rows",
        "one horizon ends on one date: take it from the hub's instructions, and correct the rows that have the other",
        f"expected {expected}",
    )


def _message(forecast: Forecast, check: Check, expectation: Column, row: int) -> Message:
    actual, expected = forecast.cell(check.column, row), str(expectation.at(forecast.blocks.at(row)))
    source = check.by or check.horizon or check.start or forecast.round.column or check.column
    message = f"{check.column} {plain(actual)} does not fit {name_cell(source, forecast.cell(source, row))}"
    help = f"{explain_relation(forecast, check, row, expected)}; correct whichever of the two is wrong"
    if steps := _steps_off(check, actual, expected):
        causes = []
        if abs(steps) <= _FARTHEST_SHIFT:
            causes.append(f"the horizons may be {abs(steps)} too {'low' if steps > 0 else 'high'}")
        if steps < 0:
            causes.append("this may be an earlier round's forecast")
        if causes:
            help += f". If all are off alike, {', or '.join(causes)}"
    return Message(message, help, f"expected {expected}")
