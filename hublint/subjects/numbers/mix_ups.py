"""Forecasts that fit the observations of other locations much better than their own."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from hublint.hub.model import Round
from hublint.subjects.numbers.levels import Level
from hublint.table.arrays import Codes, Floats, Mask

_SWAPPED = np.log(4)
_FEWEST_FOR_SHIFT = 5


class MixUp(NamedTuple):
    off: Mask
    kind: Literal["shifted", "scrambled", "swapped"]
    partners: Codes
    """For each location, the one that it fits, or -1 if it fits none."""


def mix_up_in(round: Round, level: Level) -> MixUp | None:
    predicted, observed = (np.log(np.maximum(values, 0) + level.floor) for values in (level.predicted, level.observed))
    errors, places = np.abs(predicted - observed), np.arange(len(predicted))
    if len(errors) < 2 or errors.max() < np.log(2):
        return None
    is_off = errors >= np.log(2)
    if (partners := _shifted(round, level, predicted, observed)) is not None:
        return MixUp(is_off, "shifted", partners)
    if _is_scrambled(predicted, observed):
        return MixUp(is_off, "scrambled", np.full(len(errors), -1))
    partners = _swapped(predicted, observed)
    return None if partners is None else MixUp(partners != places, "swapped", partners)


def _shifted(round: Round, level: Level, predicted: Floats, observed: Floats) -> Codes | None:
    """For each location, the neighbour whose observations it fits, if one shift makes all fit far better."""
    count, own = len(predicted), _misfit(predicted, observed)
    if count < _FEWEST_FOR_SHIFT or own < 0.15:
        return None
    names = [round.places.label(location) or str(location) for location in level.locations]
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
