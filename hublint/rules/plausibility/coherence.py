"""Parts of one forecast that disagree with each other. These rules need no observations."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from hublint.base.errors import NotDownloaded
from hublint.base.phrases import plural, quote, roughly
from hublint.hub.model import SAMPLE, TARGET
from hublint.hub.observations.labels import unit_of
from hublint.hub.places import NATION, us_places
from hublint.rules.plausibility.words import at_locations, place, step, subject
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.numbers.levels import history_of, levels, noise_floor
from hublint.subjects.numbers.misfits import misfits
from hublint.subjects.numbers.outlook import Outlook, outlook_by, outlook_of
from hublint.table.arrays import Codes, Floats, mask_of
from hublint.table.table import VALUE

_NATION_OFF, _NATION_OFF_LATER, _MOST_OF_THE_NATION, _ENOUGH = 3, 10, 0.8, 30
_GROWTH, _COLLAPSE, _WITHIN_DAYS = 6, 30, 28
_SAMPLES_OFF, _CUMULATIVE_OFF = 3, 1.5
_CUMULATIVE = r"\bcum(ulative)?\b"


@rule(Scope.NUMBERS, "warning")
def runaway_horizon(forecast: Forecast) -> Iterator[Finding]:
    """Within four weeks, the forecast grows to many times its first horizon, or falls to next to nothing.

    The centres are summed over locations. The rule speaks at six times the first horizon, unless the observations
    have risen as fast before, and at a thirtieth of it.

    ```python
    frame.loc[(frame.output_type == "quantile") & (frame.horizon == 2), "value"] *= 20
    frame.to_csv(path, index=False)
    ```
    """

    def word(outlook: Outlook, series: Codes, steps: list[int], index: int) -> Message:
        own = series[index]
        first, last = (f"{roughly(outlook.centre[own, s])} at {step(forecast, outlook.rows[own, s])}" for s in steps)
        where = place(forecast, outlook.location(own))
        help = "check the growth rate, and that no step is compounded, accumulated or left on a log scale"
        if outlook.centre[own, steps[1]] < outlook.centre[own, steps[0]]:
            help = "check that the model ran for this horizon, and that no missing value was filled with 0"
        text = f"{subject(outlook.names(own))} runs away: {where} goes from {first} to {last}"
        before, after = outlook.centre[series][:, steps].sum(axis=0)
        if len(series) > 1 and after > before > 0:
            text += f", and all locations together grow {roughly(after / before)}-fold"
        return Message(text, help)

    outlook = outlook_of(forecast)
    if outlook is None or forecast.round.checks_of("sum-to-one"):  # A new share may well grow manyfold.
        return
    for panel in _unexplained_panels(forecast, outlook):
        first, target = int(outlook.nearest[panel[0]]), outlook.target(panel[0])
        days = outlook.ahead[panel[0]] - outlook.ahead[panel[0], first]
        later = np.flatnonzero((days > 0) & (days <= _WITHIN_DAYS))
        series = panel[~np.isnan(outlook.centre[panel][:, [first, *later]]).any(axis=1)]
        if not (len(later) and len(series)) or _is_cumulative(target):
            continue
        centres = np.maximum(outlook.centre[series], 0)
        floor = _floor(forecast, outlook, series, centres[:, first])
        growth = (centres[:, later].sum(axis=0) + floor * len(series)) / (centres[:, first].sum() + floor * len(series))
        each = (centres + floor) / (centres[:, [first]] + floor)
        last = int(later[growth.argmax()])
        is_large = centres[:, last].sum() >= _ENOUGH * floor
        if is_large and growth.max() >= _GROWTH and growth.max() > _fastest_rise(forecast, outlook, series, days[last]):
            off = each[:, last] >= _GROWTH / 2
        elif centres[:, later].sum(axis=0).min() + floor <= centres[:, first].sum() / _COLLAPSE:
            last = int(later[growth.argmin()])
            off = each[:, last] <= 1 / _GROWTH
        else:
            continue
        if off[each[:, last] != 1].mean() > 0.3:  # Else it is the fault of a few locations, or of one cell.
            yield at_locations(forecast, outlook.rows[series, last], off, partial(word, outlook, series, [first, last]))


@rule(Scope.NUMBERS, "warning")
def national_total(forecast: Forecast) -> Iterator[Finding]:
    """A count for the United States is far from the sum of its states.

    The rule speaks if the states add up to three times the nation, or if they hold 80% of its people and add up to
    a third of their share of it. Medians need not add up, least of all far ahead: after the nearest horizon, the
    factor is ten.

    ```python
    (hub / "target-data/time-series.csv").unlink()
    frame.loc[(frame.output_type == "quantile") & (frame.location == "US"), "value"] /= 20
    frame.to_csv(path, index=False)
    ```
    """
    outlook, places = outlook_of(forecast), forecast.round.places
    if outlook is None or places.get(NATION) is None:
        return
    people = {place.code: place.population or 0 for place in us_places()}
    for panel in _unexplained_panels(forecast, outlook):
        if unit_of(forecast.round, outlook.target(panel[0])) != "count":
            continue
        codes = {series: own.code for series in panel.tolist() if (own := places.get(outlook.location(series)))}
        whole = next((series for series, code in codes.items() if code == NATION), None)
        states = [series for series, code in codes.items() if code != NATION and code in people]
        if whole is None or not states:
            continue
        own, parts = outlook.centre[whole], outlook.centre[states]
        summed = np.nansum(parts, axis=0)
        share = np.array([people[codes[series]] for series in states]) @ ~np.isnan(parts) / people[NATION]
        # With few cases, most states' medians are 0 while the nation's is not.
        slack = _ENOUGH + len(states)
        days = outlook.ahead[whole] - outlook.ahead[whole, outlook.nearest[whole]]
        bar = np.where(days == 0, _NATION_OFF, np.where(days <= _WITHIN_DAYS, _NATION_OFF_LATER, np.inf))
        is_off = summed >= bar * (own + slack)
        is_off |= (share >= _MOST_OF_THE_NATION) & (own * np.minimum(share, 1) >= bar * (summed + slack))
        if is_off.any():
            at = int(is_off.argmax())
            row = int(outlook.rows[whole, at])
            message = Message(
                f"{subject(outlook.names(whole))} is {roughly(own[at])} for the nation at {step(forecast, row)}, "
                f"but its {plural(len(states), 'state')} add up to {roughly(summed[at])}",
                "check how the national forecast was made: it is a total, in the same unit as the states",
            )
            yield Finding(message, mask_of([row], len(forecast)), VALUE)


@rule(Scope.NUMBERS, "warning")
def samples_off_quantiles(forecast: Forecast) -> Iterator[Finding]:
    """A target's samples are far from the quantiles of the same tasks.

    The samples' mean must be three times off the median and outside the 95% interval, in most of the locations.

    ```python
    import pandas as pd
    samples = frame[frame.output_type == "quantile"].assign(output_type="sample", value=lambda f: f.value * 20)
    samples["output_type_id"] = samples.location + "_" + samples.output_type_id
    pd.concat([frame, samples]).to_csv(path, index=False)
    ```
    """

    def word(samples: Outlook, quantiles: Outlook, series: Codes, index: int) -> Message:
        own = series[index]
        at = own, samples.nearest[own]
        where = f"{place(forecast, samples.location(own))}, {step(forecast, samples.rows[at])}"
        return Message(
            f"the samples of {subject(samples.names(own))} average {roughly(samples.centre[at])} in {where}, "
            f"but its median is {roughly(quantiles.centre[at])}",
            "write both from the same draws, and in the same unit",
            related=(int(quantiles.rows[at]), "the median"),
        )

    quantiles = outlook_by(forecast, "quantile")
    if not (quantiles and (samples := outlook_by(forecast, SAMPLE))):
        return
    for panel in samples.panels:
        series = panel[~np.isnan(quantiles.centre[panel, samples.nearest[panel]])]
        if not len(series):
            continue
        at = series, samples.nearest[series]
        mean, median = samples.centre[at], quantiles.centre[at]
        floor = _floor(forecast, samples, series, median)
        off = (mean > quantiles.high[at]) & (mean >= _SAMPLES_OFF * (median + floor))
        off |= (mean < quantiles.low[at]) & (median >= _SAMPLES_OFF * (mean + floor))
        if 2 * off.sum() > np.count_nonzero(np.maximum(mean, median) >= _SAMPLES_OFF * floor):
            yield at_locations(forecast, samples.rows[at], off, partial(word, samples, quantiles, series))


@rule(Scope.NUMBERS, "warning")
def cumulative_mismatch(forecast: Forecast) -> Iterator[Finding]:
    """A cumulative target does not grow by what its incident target adds up to.

    Over all steps, its centre must rise by half as much again as the incident upper bounds add up to, or by two thirds
    of the lower bounds at most. For samples, the means take the place of both bounds. Most locations must agree.

    ```python
    import pandas as pd
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"wk inc flu hosp"]', '"wk inc flu hosp", "wk cum flu hosp"]'))
    weekly = frame[frame.output_type == "quantile"]
    pd.concat([frame, weekly.assign(target="wk cum flu hosp")]).to_csv(path, index=False)
    ```
    """

    def word(outlook: Outlook, pairs: Codes, risen: Floats, added: Floats, index: int) -> Message:
        own, other = pairs[index]
        where = place(forecast, outlook.location(own))
        return Message(
            f"{subject(outlook.names(own))} rises by {roughly(risen[index])} in {where}, "
            f"while {quote(outlook.target(other))} adds up to {roughly(added[index])} over the same steps",
            "accumulate each incident trajectory over time, and summarise after",
        )

    outlook = outlook_of(forecast)
    if not (outlook and TARGET in outlook.cells and outlook.cells[TARGET].where(_is_cumulative).any()):
        return
    numbering = {tuple(names.items()): series for series, names in enumerate(outlook.all_names)}
    is_sample = forecast.blocks.is_sample[forecast.blocks.of[outlook.rows]]
    lows, highs = (np.where(is_sample, outlook.centre, bound) for bound in (outlook.low, outlook.high))
    for panel in (panel for panel in outlook.panels if _is_cumulative(outlook.target(panel[0]))):
        incident = {TARGET: re.sub(_CUMULATIVE, "inc", str(outlook.target(panel[0])))}
        partners = ((own, numbering.get(tuple((outlook.names(own) | incident).items()))) for own in panel.tolist())
        pairs = np.array([pair for pair in partners if pair[1] is not None], int).reshape(-1, 2)
        steps = np.flatnonzero(~np.isnan(outlook.centre[panel[0]]))
        if len(steps) < 2 or not len(pairs) or outlook.steps[steps[-1]] - outlook.steps[steps[0]] != len(steps) - 1:
            continue
        own, other = pairs.T
        risen = outlook.centre[own, steps[-1]] - outlook.centre[own, steps[0]]
        least, added, most = (bound[other][:, steps[1:]].sum(axis=1) for bound in (lows, outlook.centre, highs))
        off = (risen >= _CUMULATIVE_OFF * most + _ENOUGH) | (least >= _CUMULATIVE_OFF * np.maximum(risen, 0) + _ENOUGH)
        off &= (risen >= 0) | (not forecast.round.checks_of("cumulative-falls"))
        if 2 * off.sum() > np.count_nonzero(np.maximum(risen, added) >= _ENOUGH):
            yield at_locations(forecast, outlook.rows[own, steps[-1]], off, partial(word, outlook, pairs, risen, added))


def _is_cumulative(target: str | None) -> bool:
    return bool(re.search(_CUMULATIVE, target or ""))


def _unexplained_panels(forecast: Forecast, outlook: Outlook) -> list[Codes]:
    """A series that misses its observations has that finding, from which others would only follow."""
    explained = np.zeros(len(outlook.centre), bool)
    with suppress(NotDownloaded):  # The rules on observations say so.
        for level, misfit in misfits(forecast):
            explained[level.series[misfit.off]] = True
    return [panel for panel in outlook.panels if not explained[panel].any()]


def _floor(forecast: Forecast, outlook: Outlook, series: Codes, amounts: Floats) -> float:
    """The observations show best what is next to nothing."""
    with suppress(NotDownloaded):
        for level in levels(forecast):
            if series[0] in level.series:
                return level.floor
    return noise_floor(forecast.round, outlook.target(series[0]), float(amounts.mean()))


def _fastest_rise(forecast: Forecast, outlook: Outlook, series: Codes, days: float) -> float:
    """The most that the largest of some series has ever been seen to grow in so many days, from no mere handful."""
    largest = outlook.names(int(series[np.nanmax(outlook.centre[series], axis=1).argmax()]))
    history = history_of(forecast.submission.hub, forecast.round, largest)
    if history is None:
        return 0
    then = np.searchsorted(history.days, history.days - days)
    floor = _ENOUGH / 3 * noise_floor(forecast.round, largest.get(TARGET), float(history.values.mean()))
    return float(((history.values + floor) / (np.maximum(history.values[then], 0) + floor)).max())
