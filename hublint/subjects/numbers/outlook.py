"""A forecast as a few numbers for each series and step: a centre, and the ends of an interval around it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hublint.base.derived import derived, lazy
from hublint.base.numbers import parse_number
from hublint.hub.model import HORIZON, LOCATION, SAMPLE, TARGET, step_of
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.timeline import day_numbers, end_date_column, timeline_of
from hublint.table.arrays import Codes, Floats, Key, Mask, fold, group_by, positions, spread
from hublint.table.column import Cell, Column

POINTS = ("median", "mean", "point")
_MOST_CELLS = 2_000_000
_HUGE = 1e150
"""Sums and ratios of anything smaller stay finite."""
_DAYS_OF_THIS_WEEK = 3
"""A week that ended so few days before the round has not been reported yet."""


@dataclass(eq=False)
class Outlook:
    """Each matrix has a row for each series and a column for each step, with NaN where the forecast is silent."""

    cells: dict[str, Column]
    """What names each series. A target loses its "3 wk ahead"."""
    steps: Floats
    ahead: Floats
    """The days from the round's date."""
    rows: NDArray[np.intp]
    """A row of the table to point at."""
    low: Floats
    centre: Floats
    high: Floats
    """The quantiles nearest to 2.5%, 50% and 97.5%; or the samples' least, mean and greatest."""

    def names(self, series: int) -> dict[str, Cell]:
        return self.all_names[series]

    @lazy
    def all_names(self) -> list[dict[str, Cell]]:
        columns = [column.cells() for column in self.cells.values()]
        return [dict(zip(self.cells, cells, strict=True)) for cells in zip(*columns, strict=True)] or [{}]

    @lazy
    def nearest(self) -> Codes:
        """For each series, its first step that is a real forecast and not a week already reported; or its last."""
        known = ~np.isnan(self.centre)
        coming = known & (self.ahead >= -_DAYS_OF_THIS_WEEK)
        last: Codes = known.shape[1] - 1 - known[:, ::-1].argmax(axis=1)
        return np.where(coming.any(axis=1), coming.argmax(axis=1), last)

    @lazy
    def panels(self) -> list[Codes]:
        """The series in sets that differ only in their location, each in the order of the file."""
        present = np.flatnonzero(~np.isnan(self.centre).all(axis=1))
        present = present[np.argsort(self.rows[present, self.nearest[present]])]
        keys = [column.take(present).key for name, column in self.cells.items() if name != LOCATION]
        grouping = group_by(keys, len(present))
        return [present[grouping.of == panel] for panel in np.argsort(grouping.first)]

    def filled_from(self, other: Outlook) -> Outlook:
        """A series that this lacks altogether is taken from the other."""
        lacking = np.isnan(self.centre).all(axis=1, keepdims=True)
        fields = ("ahead", "rows", "low", "centre", "high")
        return replace(self, **{name: np.where(lacking, getattr(other, name), getattr(self, name)) for name in fields})

    def target(self, series: int) -> Cell:
        return self.names(series).get(TARGET)

    def location(self, series: int) -> Cell:
        return self.names(series).get(LOCATION)


@derived
def outlook_of(forecast: Forecast) -> Outlook | None:
    """Each series by its quantiles, or else by its point forecast, or else by its samples."""
    best = None
    for output_type in ("quantile", *POINTS, SAMPLE):
        if best is not None and not np.isnan(best.centre).all(axis=1).any():
            break
        if own := outlook_by(forecast, output_type):
            best = own if best is None else best.filled_from(own)
    return best


@derived
def outlook_by(forecast: Forecast, output_type: str) -> Outlook | None:
    """The outlooks of one forecast all have the same series and steps."""
    grid = _grid(forecast)
    chosen = forecast.fit.of_type(output_type) & (grid.cell >= 0) if grid else None
    if grid is None or chosen is None or not chosen.any():
        return None
    if output_type == "quantile":
        places, rows, (low, centre, high) = _from_quantiles(forecast, grid, chosen)
    else:
        blocks = forecast.blocks
        places, rows, low, high = grid.cell[chosen], blocks.first[chosen], blocks.lowest[chosen], blocks.highest[chosen]
        sums, sizes = fold(np.add, blocks.key, forecast.values, 0), forecast.groups.block_sizes
        centre = np.clip(sums[chosen] / np.maximum(sizes[chosen], 1), low, high)
    # What is infinite or out of order has its own finding.
    is_sound = (low > -_HUGE) & (low <= centre) & (centre <= high) & (high < _HUGE)
    places, rows = places[is_sound], rows[is_sound]

    def matrix(values: NDArray[np.generic], empty: float = np.nan) -> Floats:
        result = np.full(grid.shape, empty)
        result.flat[places] = values
        return result

    ahead, pointed_at = matrix(grid.ahead[forecast.blocks.of[rows]]), matrix(rows, 0).astype(np.intp)
    return Outlook(grid.cells, grid.steps, ahead, pointed_at, *(matrix(one[is_sound]) for one in (low, centre, high)))


class _Grid(NamedTuple):
    cells: dict[str, Column]
    steps: Floats
    shape: tuple[int, int]
    cell: Codes
    """Each block's place in the flattened matrix, or -1."""
    ahead: Floats
    """Of each block."""


@derived
def _grid(forecast: Forecast) -> _Grid | None:
    timeline, round = timeline_of(forecast), forecast.round
    blocks = positions(forecast.fit.of_type("quantile", SAMPLE, *POINTS) & np.isfinite(timeline.step))
    if not (len(blocks) and forecast.header.has_values):
        return None
    # A retrospective round holds forecasts from many origins.
    origins = [name for name in round.date_columns if name in round.key_columns and name != end_date_column(forecast)]
    cells = timeline.cells | {name: forecast.blocks.cells[name] for name in origins}
    series = group_by([column.take(blocks).key for column in cells.values()], len(blocks))
    steps = np.array(sorted(set(timeline.step[blocks].tolist())))  # np.unique would import numpy.ma.
    if series.size * len(steps) > _MOST_CELLS:
        return None
    cell = np.full(forecast.blocks.size, -1, np.int32)
    cell[blocks] = series.of.astype(np.int32) * len(steps) + steps.searchsorted(timeline.step[blocks])
    named = {name: column.take(blocks[series.first]) for name, column in cells.items()}
    return _Grid(named, steps, (series.size, len(steps)), cell, _days_ahead(forecast))


def _days_ahead(forecast: Forecast) -> Floats:
    timeline, round, end = timeline_of(forecast), forecast.round, end_date_column(forecast)
    if end and round.date:
        days = day_numbers(forecast.blocks.cells[end]) - round.date.toordinal()
        if not np.isnan(days).all():
            return days
    if timeline.column == HORIZON:
        lengths = (target.step_days for task in round.tasks for target in task.targets if target.step_days)
        return timeline.step * next(lengths, 7)
    if timeline.column == TARGET:
        is_daily = forecast.blocks.cells[TARGET].where(lambda name: (step := step_of(name)) and step[1] == "day")
        return timeline.step * np.where(is_daily, 1, 7)
    return timeline.step - np.nanmin(timeline.step)


def _from_quantiles(forecast: Forecast, grid: _Grid, chosen: Mask) -> tuple[Codes, Codes, list[Floats]]:
    ids = forecast.ids.output_ids
    pairs = zip(ids.types, ids.readings, strict=True)
    levels = np.array([(kind == "quantile" and parse_number(reading.meaning or "")) or 0 for kind, reading in pairs])
    rows = positions(forecast.blocks.rows(chosen))
    place = Key(spread(grid.cell, spread(forecast.blocks.of, rows)), grid.shape[0] * grid.shape[1])
    level, found = spread(levels, spread(ids.of, rows)), []
    for wanted in (0.025, 0.5, 0.975):
        distance = np.abs(level - wanted)
        is_nearest = distance == spread(fold(np.fmin, place, distance, np.nan), place.codes)
        nearest = np.full(place.size, -1, np.int32)
        is_nearest &= (distance <= 0.1) | (wanted != 0.5)
        nearest[place.codes[is_nearest]] = rows[is_nearest]
        found.append(nearest)
    places = positions(found[1] >= 0)
    return places, found[1][places], [forecast.values[nearest[places]] for nearest in found]
