"""A forecast's groups as series in time."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hublint.base.dates import iso_date
from hublint.base.derived import derived
from hublint.base.numbers import parse_number
from hublint.hub.model import HORIZON, TARGET, step_base, step_of
from hublint.subjects.forecast.forecast import Forecast
from hublint.table.arrays import Floats, Grouping, group_by
from hublint.table.column import Column


class Timeline(NamedTuple):
    column: str
    """The column along which time runs."""
    step: Floats
    """Each block's place in time, or NaN if it has none."""
    cells: dict[str, Column]
    """What names each block's series. A target loses its "3 wk ahead"."""
    series: Grouping


@derived
def timeline_of(forecast: Forecast) -> Timeline:
    round = forecast.round
    dates = [name for name in round.key_columns if round.types.get(name) == "date"]
    cells = {name: forecast.blocks.cells[name] for name in round.key_columns if name not in (HORIZON, *dates)}
    if HORIZON in round.key_columns:
        column, step = HORIZON, _numbers(forecast.blocks.cells[HORIZON], parse_number)
    elif TARGET in cells and any(map(step_of, cells[TARGET].spellings)):
        steps = [step_of(target) for target in cells[TARGET].spellings]
        column, step = (
            TARGET,
            np.array([found[0] if found else np.nan for found in steps])[cells[TARGET].codes],
        )
        cells[TARGET] = cells[TARGET].respelled(list(map(step_base, cells[TARGET].spellings)))
    elif column := end_date_column(forecast):
        step = day_numbers(forecast.blocks.cells[column])
    else:
        step = np.full(forecast.blocks.size, np.nan)
    keys = [*(cell.key for cell in cells.values()), forecast.blocks.cells[forecast.type_column].key]
    return Timeline(column, step, cells, group_by(keys, forecast.blocks.size))


def end_date_column(forecast: Forecast) -> str:
    """The column with the date that a row predicts, or "" if there is none."""
    dates = forecast.round.date_columns
    return next((name for name in dates if "target" in name or "end" in name), next(iter(dates), ""))


def day_numbers(dates: Column) -> Floats:
    return _numbers(dates, lambda text: day.toordinal() if (day := iso_date(text)) else None)


def _numbers(column: Column, parse: Callable[[str], float | None]) -> Floats:
    parsed = [parse(cell or "") for cell in column.spellings]
    return np.array([np.nan if number is None else number for number in parsed], float)[column.codes]
