"""Columns that follow from others: an end date from its horizon, a scenario's name from its id."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta

from hublint.base.dates import iso_date, week_ahead_end
from hublint.base.numbers import parse_number
from hublint.hub.model import TARGET, Check, Round, Selection, matches, step_of
from hublint.table.column import Cell

_FARTHEST_DAYS = 100_000


def sources(check: Check, round: Round) -> list[str]:
    """The columns that `derive` reads."""
    selected = (column for selection in (*check.where, *check.unless) for column in selection)
    named = (check.by, check.start, check.horizon, *selected)
    return [column for column in dict.fromkeys(named) if column in round.task_columns and column != round.column]


def derive(check: Check, round: Round, cells: Mapping[str, Cell]) -> Cell:
    """What `check.column` must hold in a row with these cells, or None if they do not settle it."""
    if not selects(check, {round.column or "": round.id, **cells}):
        return None
    if check.rule == "paired-value":
        return check.pairs.get(cells.get(check.by) or "")
    start = round.date if check.start in ("", round.column) else iso_date(cells.get(check.start))
    if start is None:
        return None
    days: float | None = 0
    if check.horizon == TARGET:
        step = step_of(cells.get(TARGET))
        if step and step[1] == "wk":
            return str(week_ahead_end(start, step[0]))
        days = step[0] if step else None
    elif check.horizon:
        horizon = parse_number(cells.get(check.horizon) or "")
        days = None if horizon is None else horizon * check.days
    if days is None or not abs(days + check.offset) < _FARTHEST_DAYS:
        return None
    return str(start + timedelta(days + check.offset))


def selects(check: Check, cells: Mapping[str, Cell]) -> bool:
    """Whether a check applies to a row with these cells."""
    return (not check.where or _any_matches(check.where, cells)) and not _any_matches(check.unless, cells)


def _any_matches(selections: tuple[Selection, ...], cells: Mapping[str, Cell]) -> bool:
    return any(all(matches(cells.get(c), values) for c, values in one.items()) for one in selections)
