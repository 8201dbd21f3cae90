"""How a level misses its observations, if it does. The broadest cause that fits is the only one given."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from hublint.base.derived import derived
from hublint.hub.observations.histories import RECENT_POINTS
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.numbers.levels import Level, levels
from hublint.subjects.numbers.mix_ups import MixUp, mix_up_in
from hublint.subjects.numbers.neighbours import earlier_by, previous_forecast, previous_outlook
from hublint.table.arrays import Floats, Mask

_SUDDEN, _WRONG_BY_BOTH, _WRONG_SCALE, _GROSS = 2.5, 3, 4, 10
_STRAY_PLACE = 10
_LARGE = 30
"""So many times the noise floor: about 100 admissions."""


class WrongScale(NamedTuple):
    off: Mask
    """The locations that show it."""
    before: Floats | None = None
    """What the model's previous file forecast for the same days, if that was needed to be sure."""


class Strays(NamedTuple):
    """Single locations whose whole interval is far from their recent observations."""

    off: Mask


Misfit = WrongScale | MixUp | Strays


@derived
def misfits(forecast: Forecast) -> list[tuple[Level, Misfit]]:
    found: list[tuple[Level, Misfit | None]] = [
        (level, _wrong_scale(forecast, level) or mix_up_in(forecast.round, level) or _strays(level))
        for level in levels(forecast)
    ]
    return [(level, misfit) for level, misfit in found if misfit]


def _wrong_scale(forecast: Forecast, level: Level) -> WrongScale | None:
    totals = _totals(level)
    direction: Literal[1, -1] = 1 if totals[0] > 1 else -1
    least, most = np.sort(totals**direction / level.slack)
    if least < _SUDDEN:
        return None
    # Where next to nothing was observed, a forecast cannot be seen to be too low.
    telling = (level.predicted if direction > 0 else level.observed) >= 3 * level.floor
    off = level.ratios(level.predicted, level.observed) ** direction > np.sqrt(min(least, 8) * level.slack)
    if not telling.any() or off[telling].mean() <= 0.5:
        return None
    if least >= _WRONG_BY_BOTH and most >= _WRONG_SCALE:
        return WrongScale(off) if least >= _GROSS or not _was_as_far_off(forecast, level, direction) else None
    before = _forecast_before(forecast, level)
    known = ~np.isnan(before)
    now, then = level.predicted[known].sum(), before[known].sum()
    is_sudden = known.mean() > 0.5 and max(now, then) > 3 * _LARGE * level.floor
    return WrongScale(off & known, before) if is_sudden and level.ratios(now, then) ** direction >= _SUDDEN else None


def _totals(level: Level) -> Floats:
    """Against the last observation, which may be a glitch; and against the mean of three, which lags behind a wave."""
    return level.ratios(level.predicted.sum(), np.array([level.recent[:, -1].sum(), level.observed.sum()]))


def _was_as_far_off(forecast: Forecast, level: Level, direction: int) -> bool:
    """A model that ignores this season, such as a historical baseline, misses week after week. That is no news."""
    earlier = previous_forecast(forecast)
    alike = (one for one in ([] if earlier is None else levels(earlier)) if one.target == level.target)
    return any((_totals(one) ** direction).min() >= _SUDDEN for one in alike)


def _forecast_before(forecast: Forecast, level: Level) -> Floats:
    """NaN where the previous file has nothing for the same day."""
    found, earlier = np.full(len(level.series), np.nan), previous_outlook(forecast)
    if earlier is None or not (shift := earlier_by(forecast)):
        return found
    numbering = {tuple(names.items()): series for series, names in enumerate(earlier.all_names)}
    for index, own in enumerate(level.series.tolist()):
        if (series := numbering.get(tuple(level.outlook.names(own).items()))) is not None:
            found[index] = next(
                iter(earlier.centre[series, earlier.ahead[series] == level.ahead[index] + shift]), np.nan
            )
    return found


def _strays(level: Level) -> Strays | None:
    usual, bar = np.sort(level.recent)[:, RECENT_POINTS // 2], _STRAY_PLACE * level.slack
    # A forecast that follows one low report is less to blame, and revised data no longer shows such reports.
    is_following = level.ratios(level.recent[:, -1], level.high) < _WRONG_BY_BOTH
    is_large = usual >= _LARGE * level.floor * (10 if level.slack > 1 else np.where(is_following, 4, 1))
    is_large |= (level.slack == 1) & (level.recent.min(axis=1) >= max(usual.mean(), 10 * level.floor))
    too_low = is_large & (level.ratios(usual, level.high) >= bar)
    too_high = (level.low >= _LARGE * level.floor) & (level.ratios(level.low, level.recent.max(axis=1)) >= bar)
    return Strays(too_low | too_high) if (too_low | too_high).any() else None
