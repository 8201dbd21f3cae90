"""Each predicted distribution as the few numbers that a chart shows."""

from __future__ import annotations

import numpy as np

from hublint.base.numbers import parse_number
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.numbers.outlook import POINTS
from hublint.table.arrays import Floats, Key, positions, sort_by, spread
from hublint.table.column import Cell

LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)


def bands(forecast: Forecast) -> Floats:
    """A row for each group and a column for each of `LEVELS`, from quantiles, samples or a point.

    NaN where a group does not say.
    """
    result = np.full((forecast.groups.size, len(LEVELS)), np.nan)
    ids = forecast.ids.output_ids
    columns = np.full(len(ids.types), -1, np.int8)
    for pair, (output_type, reading) in enumerate(zip(ids.types, ids.readings, strict=True)):
        level = parse_number(reading.meaning or "") if output_type == "quantile" else None
        level = 0.5 if output_type in POINTS else level
        if level in LEVELS:
            columns[pair] = LEVELS.index(level)
    column = spread(columns, ids.of)
    finite = np.isfinite(forecast.values)
    rows = positions((column >= 0) & finite)
    result[forecast.groups.of_rows.codes[rows], column[rows]] = forecast.values[rows]

    rows = positions(forecast.blocks.rows(forecast.blocks.is_sample) & finite)
    order, starts = sort_by([Key(spread(forecast.groups.of_rows.codes, rows), forecast.groups.size)], len(rows))
    rows = spread(rows, order)
    for members in np.split(rows, positions(starts)[1:]) if len(rows) else ():
        values = np.sort(forecast.values[members])
        places = np.multiply(LEVELS, len(values) - 1)
        result[forecast.groups.of_rows.codes[members[0]]] = np.interp(places, np.arange(len(values)), values)
    return result


def probabilities(forecast: Forecast) -> dict[int, dict[Cell, float]]:
    """For each pmf or cdf group, its values by id, in the config's order."""
    types = forecast.blocks.cells[forecast.type_column]
    rows = positions(
        forecast.blocks.rows(types.where(lambda output_type: output_type in ("pmf", "cdf")))
        & np.isfinite(forecast.values)
    )
    ids = forecast.ids.meant(forecast.round.id_column)
    listed = (cell for output_type in ("pmf", "cdf") for cell in forecast.round.id_domain(output_type).listed)
    places = {cell: place for place, cell in enumerate(listed)}
    ranked = sorted(
        range(len(ids.spellings)), key=lambda s: (places.get(ids.spellings[s], len(places)), str(ids.spellings[s]))
    )
    rows = rows[np.argsort(np.argsort(ranked)[ids.codes[rows]], kind="stable")]
    result: dict[int, dict[Cell, float]] = {}
    for group, code, value in zip(
        *(a[rows].tolist() for a in (forecast.groups.of_rows.codes, ids.codes, forecast.values)), strict=True
    ):
        result.setdefault(group, {})[ids.spellings[code]] = value
    return result
