"""Forecasts that are well formed and very likely wrong. All are skipped where the hub has no target data."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hublint.base.phrases import listing, quote, roughly
from hublint.hub.model import LOCATION, TARGET
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.comparison import Level, levels, observations, unchanged_targets
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.forecast.timeline import timeline_of
from hublint.table.arrays import Codes, Floats, group_by, mask_of
from hublint.table.column import Cell
from hublint.table.table import VALUE

_WRONG_SCALE = np.log(8)
_SWAPPED = np.log(4)
_FEWEST_FOR_SHIFT = 5


@rule(Scope.TABLE, "warning")
def implausible_scale(forecast: Forecast) -> Iterator[Finding]:
    """A target's forecasts are many times larger or smaller than what was just observed.

    The medians of the nearest horizon, or the means of its samples, are held against the mean of the last
    three observations before the round. The rule speaks if they differ eightfold in total and most locations
    agree: the mark of a percentage for a proportion, or a rate for a count.

    ```python
    frame.loc[frame.output_type == "quantile", "value"] *= 100
    frame.to_csv(path, index=False)
    ```
    """
    for level in levels(forecast):
        if direction := _scale_error(level):
            off = direction * _log_ratios(level) > _WRONG_SCALE / 2
            largest = int(np.where(off, level.observed, -1).argmax())
            message = partial(_scale_message, forecast, level)
            summary = partial(_scale_summary, forecast, level, largest)
            yield Finding(message, mask_of(level.rows[off], len(forecast)), VALUE, summary=summary, unit="location")


@rule(Scope.TABLE, "warning")
def mixed_up_locations(forecast: Forecast) -> Iterator[Finding]:
    """Forecasts fit the observations of other locations much better than their own.

    Values that were joined to locations by position slip by one when a place is added, dropped or sorted
    differently. The rule also finds two locations that are swapped.

    ```python
    frame["location"] = frame.location.replace({"06": "56", "56": "06"})
    frame.to_csv(path, index=False)
    ```
    """
    for level in levels(forecast):
        predicted, observed = _logs(level)
        errors = np.abs(predicted - observed)
        if len(errors) < 2 or errors.max() < np.log(2) or _scale_error(level):
            continue
        if (found := _shifted(forecast, level)) is not None:
            help = "join values to locations by their code, not by position: the two lists are in different orders"
            yield _mix_up(forecast, level, found, "the locations seem shifted by one", help)
        elif _is_scrambled(predicted, observed):
            help = "check how values were joined to locations, and that all are in the same unit"
            opening = "the forecasts bear no relation to their locations"
            yield _mix_up(forecast, level, np.where(errors > np.log(2), -1, np.arange(len(errors))), opening, help)
        elif (found := _swapped(predicted, observed)) is not None:
            yield _mix_up(forecast, level, found, "two locations seem swapped", "check the codes of these two")


@rule(Scope.TABLE, "warning")
def zero_width(forecast: Forecast) -> Iterator[Finding]:
    """Every quantile, or every sample, is the same in each of a target's distributions.

    Such a forecast claims certainty, and is scored accordingly.

    ```python
    frame.loc[frame.output_type == "quantile", "value"] = 100
    frame.to_csv(path, index=False)
    ```
    """
    if observations(forecast) is None:
        return
    blocks = forecast.fit.of_type("quantile", "sample") & (forecast.groups.block_sizes > 1)
    flat = blocks & (forecast.blocks.lowest == forecast.blocks.highest)
    if not flat.any():
        return

    def message_at(row: int) -> Message:
        output_type, value = forecast.cell(forecast.type_column, row), roughly(forecast.values[row])
        return Message(
            f"the intervals have zero width throughout: every {output_type} is {value} for {forecast.describe(row)}",
            "the point forecast seems to have been copied to every row: write the distribution",
        )

    targets = group_by(
        forecast.blocks.keys(c for c in (TARGET, forecast.type_column) if c in forecast.blocks.cells), len(blocks)
    )
    throughout = flat & ~mask_of(targets.of[blocks & ~flat], targets.size)[targets.of]
    yield Finding(message_at, forecast.blocks.first_rows(forecast.groups.key, throughout), VALUE, unit="group")


@rule(Scope.TABLE, "warning")
def same_as_last_round(forecast: Forecast) -> Iterator[Finding]:
    """A target's values are exactly those of the model's previous round, as when only the dates were updated.

    ```python
    frame.to_csv(path.with_name("2025-11-15-acme-arima.csv"), index=False)
    ```
    """
    found = unchanged_targets(forecast) if observations(forecast) else None
    if not found or not found[1]:
        return
    previous, targets = found
    # Categories and seasonal targets may well stand still from one week to the next.
    blocks = forecast.fit.of_type("quantile", "sample", "mean", "median") & (forecast.blocks.highest > 0)
    blocks &= ~np.isnan(timeline_of(forecast).step)
    if TARGET in forecast.blocks.cells:
        blocks &= forecast.blocks.written[TARGET].where(lambda target: target in targets)
        targets = forecast.blocks.cells[TARGET].take(np.flatnonzero(blocks)).used()
    if blocks.any():
        what = f" of {listing(map(quote, targets))}" if TARGET in forecast.blocks.cells else ""
        message = f"all {forecast.groups.block_sizes[blocks].sum():,} values{what} are the same as in {previous}"
        yield Finding(Message(message, "check that the model was run again on this week's data"))


def _logs(level: Level) -> tuple[Floats, Floats]:
    floor = level.floor or 1e-12
    return np.log(np.maximum(level.predicted, 0) + floor), np.log(np.maximum(level.observed, 0) + floor)


def _log_ratios(level: Level) -> Floats:
    predicted, observed = _logs(level)
    return predicted - observed


def _scale_error(level: Level) -> int:
    """1 if the forecasts are far too high, -1 if far too low, and else 0."""
    floor = level.floor or 1e-12
    total = np.log((max(level.predicted.sum(), 0) + floor) / (max(level.observed.sum(), 0) + floor))
    if abs(total) < _WRONG_SCALE:
        return 0
    direction = 1 if total > 0 else -1
    # Where next to nothing was observed, a forecast cannot be seen to be too low.
    telling = level.observed >= 3 * floor if direction < 0 else level.predicted >= 3 * floor
    agree = direction * _log_ratios(level)[telling] > _WRONG_SCALE / 2
    return direction if telling.any() and agree.mean() > 0.5 else 0


def _place(forecast: Forecast, location: Cell) -> str:
    return name_cell(LOCATION, location) + forecast.round.places.label(location) if location else "this target"


def _compared(forecast: Forecast, level: Level, index: int) -> str:
    predicted, observed = roughly(level.predicted[index]), roughly(level.observed[index])
    return f"{_place(forecast, level.locations[index])} is forecast at {predicted}, and was lately {observed}"


def _scale_message(forecast: Forecast, level: Level, row: int) -> Message:
    index = int(np.flatnonzero(level.rows == row)[0])
    target = forecast.round.target(level.target)
    place = forecast.round.places.get(level.locations[index])
    ratio = level.predicted[index] / level.observed[index] if level.observed[index] else np.inf
    help = "check the unit" + (f": this target is in {quote(target.units)}" if target and target.units else "")
    if place and place.population and 0.3 < ratio * place.population / 1e5 < 3:
        help = f"this looks like a rate per 100,000; {help}"
    elif 30 < ratio < 300:
        help = f"a factor of 100 suggests a percentage for a proportion; {help}"
    elif 30 < 1 / (ratio or np.nan) < 300:
        help = f"a factor of 100 suggests a proportion for a percentage; {help}"
    subject = "the forecast" if level.target is None else quote(level.target)
    return Message(f"{subject} seems on the wrong scale: {_compared(forecast, level, index)}", help)


def _scale_summary(forecast: Forecast, level: Level, index: int, first: Message) -> Message:
    """The first location's numbers, with the help of the largest, where the cause shows most clearly."""
    return first._replace(help=_scale_message(forecast, level, int(level.rows[index])).help)


def _shifted(forecast: Forecast, level: Level) -> Codes | None:
    """For each location, the neighbour whose observations it fits, if one shift makes all fit far better."""
    predicted, observed = _logs(level)
    count, own = len(predicted), _misfit(predicted, observed)
    if count < _FEWEST_FOR_SHIFT or own < 0.15:
        return None
    names = [forecast.round.places.label(location) or str(location) for location in level.locations]
    orders = (np.argsort(level.rows), np.argsort([str(location) for location in level.locations]), np.argsort(names))
    shifts = []
    for order in orders:
        for step in (1, -1):
            partners = np.empty(count, np.intp)
            partners[order] = np.roll(order, step)
            shifts.append(partners)
    best = min(shifts, key=lambda partners: _misfit(predicted, observed[partners]))
    return best if _misfit(predicted, observed[best]) < (0.6 if count >= 20 else 0.35) * own else None


def _misfit(predicted: Floats, observed: Floats) -> float:
    """How far the logs differ, once a rise or fall common to all locations is set aside."""
    differences = predicted - observed
    return float(np.abs(differences - differences.mean()).mean())


def _is_scrambled(predicted: Floats, observed: Floats) -> bool:
    """Large and small places are so far apart that any sound forecast tells them from each other."""
    if len(observed) < 20 or min(observed.std(), predicted.std()) < 0.8:
        return False
    return bool(np.corrcoef(predicted, observed)[0, 1] < 0.4)


def _swapped(predicted: Floats, observed: Floats) -> Codes | None:
    errors = predicted - observed
    high, low = int(errors.argmax()), int(errors.argmin())
    if min(errors[high], -errors[low]) < _SWAPPED:
        return None
    others = np.abs(np.delete(errors, [high, low]))
    crossed = max(abs(predicted[high] - observed[low]), abs(predicted[low] - observed[high]))
    # The pair must stand out from the model's ordinary misses, and fit well the other way round.
    if crossed > np.log(2) or (len(others) and others.max() > 0.8 * min(errors[high], -errors[low])):
        return None
    partners = np.arange(len(errors))
    partners[[high, low]] = low, high
    return partners


def _mix_up(forecast: Forecast, level: Level, partners: Codes, opening: str, help: str) -> Finding:
    """`partners` holds, for each location, the one that it fits, or -1 if it fits none."""

    def message_at(row: int) -> Message:
        index = int(np.flatnonzero(level.rows == row)[0])
        message = f"{opening} in {quote(level.target)}: {_compared(forecast, level, index)}"
        if (other := int(partners[index])) >= 0:
            message += f", while {_place(forecast, level.locations[other])} was {roughly(level.observed[other])}"
        return Message(message, help)

    errors = np.abs(_log_ratios(level))
    flagged = (partners != np.arange(len(partners))) & (errors >= min(np.log(2), errors.max()))
    return Finding(message_at, mask_of(level.rows[flagged], len(forecast)), LOCATION, unit="location")
