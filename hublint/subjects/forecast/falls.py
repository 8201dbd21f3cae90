"""Why the values of a distribution fall. Sorting cures only one of the causes, and would hide the others."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from hublint.table.arrays import Codes, Floats, Key, count, fold


class Fall(IntEnum):
    SLIGHT = 0
    NOT_ACCUMULATED = 1
    BACKWARDS = 2
    FAR = 3


def causes_of_falls(output_type: str, values: Floats, ordered: Floats, groups: Key) -> Codes:
    """A `Fall` for each group. `values` run group by group along the ids, and `ordered` are the same, sorted."""
    with np.errstate(invalid="ignore", over="ignore"):
        lowest, highest = (fold(extreme, groups, values, np.nan) for extreme in (np.fmin, np.fmax))
        farthest = fold(np.fmax, groups, np.abs(ordered - values), 0)
        steps = np.where(groups.codes[1:] == groups.codes[:-1], np.diff(values), 0)
        rises, falls = (count(Key(groups.codes[1:], groups.size), flags) for flags in (steps > 0, steps < 0))
        is_whole = count(groups, values != np.rint(values)) == 0
        is_noise = farthest <= np.maximum(0.02 * np.abs(highest), np.where(is_whole & (output_type != "cdf"), 1, 1e-9))
        # Two neighbours in each other's place, and not a digit too many in one of them.
        is_one_exchange = (count(groups, ordered != values) == 2) & (falls == 1)
        is_one_exchange &= count(groups, np.abs(ordered) > 3 * np.abs(values)) == 0
        causes = np.where(is_noise | is_one_exchange | (farthest <= (highest - lowest) / 2), Fall.SLIGHT, Fall.FAR)
        causes[(rises == 0) & (falls > 1) & ~is_noise] = Fall.BACKWARDS
        if output_type == "cdf":
            causes[(np.abs(fold(np.add, groups, values, 0) - 1) < 0.02) & (highest < 0.98)] = Fall.NOT_ACCUMULATED
    return causes
