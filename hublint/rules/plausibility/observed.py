"""A forecast against what was just observed. These rules are silent where the hub has no observations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hublint.base.phrases import listing, quote, roughly
from hublint.hub.model import LOCATION
from hublint.hub.observations.histories import RECENT_POINTS
from hublint.hub.observations.labels import unit_of
from hublint.rules.plausibility.words import at_locations, place, step, subject
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.numbers.levels import Level, levels
from hublint.subjects.numbers.misfits import Strays, WrongScale, misfits
from hublint.subjects.numbers.mix_ups import MixUp
from hublint.subjects.numbers.neighbours import previous_outlook
from hublint.subjects.numbers.outlook import Outlook, outlook_by
from hublint.table.arrays import Codes, Floats

_MIX_UPS = {
    "shifted": (
        "the locations seem shifted by one",
        "join values to locations by their code, not by position: the two lists are in different orders",
    ),
    "scrambled": (
        "the forecasts bear no relation to their locations",
        "check how values were joined to locations, and that all are in the same unit",
    ),
    "swapped": ("two locations seem swapped", "check the codes of these two"),
}
_ABOVE_RECORD, _STANDS_OUT, _FEWEST_TO_STAND_OUT, _SHORTEST_RECORD = 8, 5, 5, 8


@rule(Scope.NUMBERS, "warning")
def implausible_scale(forecast: Forecast) -> Iterator[Finding]:
    """A target's forecasts are several times larger or smaller than what was just observed.

    The centres of the nearest horizon are summed over locations, and held against both the last observation and the
    mean of the last three. The rule speaks if they are about four times off, or 2.5 times off both those and the
    model's own previous forecast for that week. Most locations must agree. Below ten times, the rule is silent on a
    model that missed in the same way last round.

    ```python
    frame.loc[frame.output_type == "quantile", "value"] *= 100
    frame.to_csv(path, index=False)
    ```
    """

    def word(level: Level, misfit: WrongScale, index: int) -> Message:
        before = "" if misfit.before is None else f"; last round it was forecast at {roughly(misfit.before[index])}"
        opening = f"{subject(level.outlook.names(level.series[0]))} seems on the wrong scale"
        return Message(f"{opening}: {_compared(forecast, level, index)}{before}", _scale_help(forecast, level))

    def with_largest(level: Level, misfit: WrongScale, first: Message) -> Message:
        largest = int(np.where(misfit.off, level.observed, -np.inf).argmax())
        is_said = largest == misfit.off.argmax()
        return first if is_said else first._replace(text=f"{first.text}; {_compared(forecast, level, largest)}")

    for level, misfit in misfits(forecast):
        if isinstance(misfit, WrongScale):
            finding = at_locations(forecast, level.rows, misfit.off, partial(word, level, misfit))
            yield finding._replace(summary=partial(with_largest, level, misfit))


@rule(Scope.NUMBERS, "warning")
def mixed_up_locations(forecast: Forecast) -> Iterator[Finding]:
    """Forecasts fit the observations of other locations much better than their own.

    Values that were joined to locations by position slip by one when a place is added, dropped or sorted
    differently. The rule also finds two locations that are swapped.

    ```python
    frame["location"] = frame.location.replace({"06": "56", "56": "06"})
    frame.to_csv(path, index=False)
    ```
    """

    def word(level: Level, misfit: MixUp, index: int) -> Message:
        opening, help = _MIX_UPS[misfit.kind]
        text = f"{opening} in {subject(level.outlook.names(level.series[0]))}: {_compared(forecast, level, index)}"
        if (other := int(misfit.partners[index])) >= 0:
            text += f", while {place(forecast, level.locations[other])} was {roughly(level.observed[other])}"
        return Message(text, help)

    for level, misfit in misfits(forecast):
        if isinstance(misfit, MixUp):
            yield at_locations(forecast, level.rows, misfit.off, partial(word, level, misfit), LOCATION)


@rule(Scope.NUMBERS, "warning")
def implausible_location(forecast: Forecast) -> Iterator[Finding]:
    """One large place is forecast at next to nothing, or a place at many times what was just observed there.

    The whole 95% interval of the nearest horizon must lie ten times below the median of the last three observations,
    or ten times above the highest of them.

    ```python
    frame.loc[(frame.output_type == "quantile") & (frame.location == "06"), "value"] /= 100
    frame.to_csv(path, index=False)
    ```
    """

    def word(level: Level, index: int) -> Message:
        name, last = subject(level.outlook.names(level.series[index])), level.histories[index].values[-RECENT_POINTS:]
        is_low = level.predicted[index] < level.observed[index]
        bound = f"at most {roughly(level.high[index])}" if is_low else f"at least {roughly(level.low[index])}"
        text = f"{name} in {place(forecast, level.locations[index])} is forecast at {roughly(level.predicted[index])}"
        help = "check that the model ran for this place, and that its input was not missing or filled with 0"
        if abs(np.log(level.ratios(level.predicted[index], last[-1]))) < np.log(3):
            help = "the forecast follows the last observation, which may be a late or faulty report: check that first"
        return Message(f"{text} ({bound}), and its last observations were {listing(map(roughly, last))}", help)

    for level, misfit in misfits(forecast):
        if isinstance(misfit, Strays):
            yield at_locations(forecast, level.rows, misfit.off, partial(word, level))


@rule(Scope.NUMBERS, "warning")
def implausible_interval(forecast: Forecast) -> Iterator[Finding]:
    """One location's upper bound is many times anything ever observed there, unlike those of the other locations.

    At one of the two nearest horizons, the 97.5% quantile must be eight times the location's record, while the median
    is not far above it. The rule is silent if the model's previous file had such bounds too, as they are then a habit.

    ```python
    frame.loc[(frame.output_type_id == "0.975") & (frame.location == "01"), "value"] *= 50
    frame.to_csv(path, index=False)
    ```
    """

    def word(level: Level, steps: Codes, index: int) -> Message:
        series, at = level.series[index], (level.series[index], steps[index])
        where = f"{place(forecast, level.locations[index])}, {step(forecast, int(level.outlook.rows[at]))}"
        return Message(
            f"{subject(level.outlook.names(series))} has an upper bound of {roughly(level.outlook.high[at])} in {where}"
            f", and the most ever observed there is {roughly(level.records[index])}",
            "check this place's input for outliers, and that its fit converged",
        )

    quantiles = outlook_by(forecast, "quantile")
    explained = {id(level) for level, _ in misfits(forecast)}
    for level in levels(forecast):
        if quantiles is None or id(level) in explained or len(level.series) < _FEWEST_TO_STAND_OUT:
            continue
        highs, records = _early_highs(quantiles)[level.series], np.maximum(level.records, 0) + 10 * level.floor
        excess = highs.max(axis=1) / records
        off = (excess >= _ABOVE_RECORD * level.slack) & (excess >= _STANDS_OUT * np.sort(excess)[len(excess) // 2])
        if not off.any():
            continue
        off &= level.predicted <= 2 * records  # Else it is not the width that is off.
        off &= np.array([len(history.days) >= _SHORTEST_RECORD for history in level.histories])
        off &= highs.max(axis=1) < _populations(forecast, level)  # Beyond that, the hub's own check speaks.
        if off.any() and not _was_as_wide(forecast, level, records):
            steps = highs.argmax(axis=1)
            yield at_locations(forecast, quantiles.rows[level.series, steps], off, partial(word, level, steps))


def _early_highs(outlook: Outlook) -> Floats:
    """Further ahead, intervals fan out by design."""
    return np.where(np.arange(len(outlook.steps)) <= outlook.nearest[:, None] + 1, np.fmax(outlook.high, 0), 0)


def _was_as_wide(forecast: Forecast, level: Level, records: Floats) -> bool:
    earlier = previous_outlook(forecast)
    names = (tuple(level.outlook.names(series).items()) for series in level.series)
    bars = dict(zip(names, _ABOVE_RECORD * records, strict=True))
    return earlier is not None and any(
        (highs >= bars.get(tuple(names.items()), np.inf)).any()
        for names, highs in zip(earlier.all_names, _early_highs(earlier), strict=True)
    )


def _populations(forecast: Forecast, level: Level) -> Floats:
    """Infinite where unknown."""
    places = map(forecast.round.places.get, level.locations)
    return np.array([(place and place.population) or np.inf for place in places])


def _compared(forecast: Forecast, level: Level, index: int) -> str:
    predicted, observed = roughly(level.predicted[index]), roughly(level.observed[index])
    return f"{place(forecast, level.locations[index])} is forecast at {predicted}, and was lately {observed}"


def _scale_help(forecast: Forecast, level: Level) -> str:
    """A cause is named only if the target's unit allows it, and the ratio fits it."""
    unit, about = unit_of(forecast.round, level.target), forecast.round.target(level.target)
    largest = int(level.observed.argmax())
    if not (level.predicted[largest] > 0 and level.observed[largest] > 0):
        return "check that the model ran on this week's data, and that no missing value was filled with 0"
    ratio = level.predicted[largest] / level.observed[largest]
    per_100k = _populations(forecast, level)[largest] / 1e5
    causes = [
        ("count", 1 / per_100k, "this looks like a rate per 100,000"),
        ("rate", per_100k, "this looks like a count, and not a rate"),
        ("proportion", 100, "a factor of 100 suggests a percentage for a proportion"),
        ("percentage", 0.01, "a factor of 100 suggests a proportion for a percentage"),
    ]
    check = "check the unit" + (f": this target is in {quote(about.units)}" if about and about.units else "")
    for own, factor, cause in causes:
        if unit == own and factor / 2 < ratio < factor * 2 and not 1 / 8 < factor < 8:
            return f"{cause}; {check}"
    times = f"{roughly(ratio)} times the" if ratio > 1 else f"1/{roughly(1 / ratio)} of the"
    return f"that is about {times} recent level; check that the input is this week's and of this disease, and {check}"
