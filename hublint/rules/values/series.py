"""How values run from one horizon to the next."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hublint.base.phrases import amount
from hublint.hub.model import HORIZON
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.rules.values.distributions import falling_steps, id_ranks
from hublint.rules.values.numbers import sound_values
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.forecast.timeline import timeline_of
from hublint.table.arrays import Codes, Key, fold, group_by, mask_of, positions, sort_by, spread
from hublint.table.table import VALUE


@rule(Scope.TABLE)
def cumulative_falls(forecast: Forecast) -> Iterator[Finding]:
    """A cumulative target is lower than it was a step before, at the same level or in the same sample.

    ```toml
    [[checks]]
    rule = "cumulative-falls"
    where = { target = "wk flu hosp trend" }
    ```
    """

    def message_at(fallen: Codes, before: Codes, row: int) -> Message:
        previous = int(before[np.flatnonzero(fallen == row)[0]])
        return Message(
            f"the cumulative value falls from {amount(forecast.values[previous])} to "
            f"{amount(forecast.values[row])} at {forecast.describe(row)}",
            "accumulate each trajectory over time first, and take quantiles after",
            related=(previous, "the step before"),
        )

    for check in forecast.round.checks_of("cumulative-falls"):
        if not (chosen := forecast.fit.selected(check)).any():
            continue
        timeline = timeline_of(forecast)
        rows = positions(sound_values(forecast, chosen & ~np.isnan(timeline.step)))
        blocks = forecast.blocks.of[rows]
        member = Key(forecast.groups.members.codes[rows], forecast.groups.members.size)
        paths = group_by([Key(spread(timeline.series.of, blocks), timeline.series.size), member], len(rows))
        steps, ranks = np.unique(timeline.step, return_inverse=True)
        order, _ = sort_by([paths.key, Key(spread(ranks.astype(np.int32), blocks), len(steps))], len(rows))
        rows = spread(rows, order)
        falls = falling_steps(spread(forecast.values, rows), spread(paths.of, order))
        fallen, before = rows[1:][falls], rows[:-1][falls]
        yield Finding(
            partial(message_at, fallen, before), mask_of(fallen, len(forecast)), VALUE, severity=check.severity
        )


@rule(Scope.TABLE, "warning")
def flat_series(forecast: Forecast) -> Iterator[Finding]:
    """A series holds one and the same value at every horizon, level and sample.

    ```toml
    [[checks]]
    rule = "flat-series"
    ```

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,0
    2025-11-22,wk inc flu hosp,1,2025-11-29,01,quantile,0.5,0
    ```
    """

    def message_at(row: int) -> Message:
        series = forecast.describe(row, without=[HORIZON])
        help = "check that the model ran here, and that a placeholder was not left in"
        return Message(f"every value is {amount(forecast.values[row])} throughout the series of {series}", help)

    for check in forecast.round.checks_of("flat-series"):
        timeline = timeline_of(forecast)
        chosen = forecast.fit.selected(check) & ~np.isnan(timeline.step)
        series = Key(timeline.series.of[chosen], timeline.series.size)
        flat = fold(np.fmin, series, forecast.blocks.lowest[chosen], np.nan) == fold(
            np.fmax, series, forecast.blocks.highest[chosen], np.nan
        )
        flat &= fold(np.fmin, series, timeline.step[chosen], np.nan) < fold(
            np.fmax, series, timeline.step[chosen], np.nan
        )
        if flat.any():
            rows = forecast.blocks.first_rows(timeline.series.key, chosen & flat[timeline.series.of])
            yield Finding(message_at, rows, VALUE, severity=check.severity, unit="series")


@rule(Scope.TABLE, "warning")
def final_probability(forecast: Forecast) -> Iterator[Finding]:
    """The cumulative probability of a peak's timing does not reach 1 in the last week.

    ```toml
    [[checks]]
    rule = "final-probability"
    where = { target = "wk flu hosp trend" }
    ```
    """

    def message_at(row: int) -> Message:
        id = forecast.cell(forecast.round.id_column, row)
        where = forecast.describe(row) + (f", {name_cell('id', id)}" if id else "")
        help = "the peak must fall within the projection: count a later one in the last week"
        return Message(f"the probability ends at {amount(forecast.values[row])}, not 1, for {where}", help)

    for check in forecast.round.checks_of("final-probability"):
        if not (chosen := forecast.fit.selected(check)).any():
            continue
        timeline = timeline_of(forecast)
        rows = positions(forecast.groups.distinct_rows(chosen))
        blocks = forecast.blocks.of[rows]
        place = timeline.step[blocks]
        if forecast.fit.of_type("cdf")[blocks].all():
            place = id_ranks(forecast, "cdf", rows).codes.astype(float)
        last = rows[place == place.max()]
        short = last[forecast.values[last] < 1 - 1e-4]
        yield Finding(message_at, mask_of(short, len(forecast)), VALUE, severity=check.severity, unit="series")
