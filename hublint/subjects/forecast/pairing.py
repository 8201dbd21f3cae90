"""How a file's samples are in fact paired, whatever the hub asks for."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hublint.hub.model import TARGET
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.samples import sample_sets
from hublint.table.arrays import Codes, Key, Mask, count, mask_of, spread


class Reach(NamedTuple):
    """Some ids, and the columns in which the rows that share one differ. Columns with one value are in no list."""

    ids: int
    always: list[str]
    sometimes: list[str]
    never: list[str]


class Pairing(NamedTuple):
    targets: list[str]
    fewest: int
    most: int
    """The samples of one predicted distribution."""
    samples: Reach
    columns: dict[str, Reach]
    """For each column that helps to name a sample, and is filled in, the same of its ids alone."""


def pairings(forecast: Forecast) -> list[Pairing]:
    """One for each task where tasks number their samples apart, or else one for the file. None without samples."""
    by_task = [mask_of(found.blocks, forecast.blocks.size) for found in sample_sets(forecast)]
    return [_pairing(forecast, blocks) for blocks in by_task or [forecast.blocks.is_sample] if blocks.any()]


def _pairing(forecast: Forecast, blocks: Mask) -> Pairing:
    rows, cells = forecast.blocks.rows(blocks), forecast.blocks.cells
    of_rows = forecast.blocks.of[rows]
    varying = {
        name: spread(cells[name].codes, of_rows)
        for name in forecast.round.key_columns
        if np.ptp(cells[name].codes[blocks])
    }

    def reach(key: Key) -> Reach:
        return _reach(Key(key.codes[rows], key.size), varying)

    names = zip(forecast.round.sample_columns, forecast.ids.sample_names, strict=True)
    columns = {name: reach(ids.key) for name, ids in names if (ids.where(lambda cell: cell is not None) & rows).any()}
    sizes = forecast.groups.sizes(blocks)[forecast.groups.having(blocks)]
    targets = cells[TARGET].take(np.flatnonzero(blocks)).used() if TARGET in cells else []
    samples = reach(forecast.groups.members)
    return Pairing(list(filter(None, targets)), int(sizes.min()), int(sizes.max()), samples, columns)


def _reach(ids: Key, varying: dict[str, Codes]) -> Reach:
    reach = Reach(int(np.count_nonzero(count(ids))), [], [], [])
    for name, cells in varying.items():
        one_of_each = np.zeros(ids.size, cells.dtype)
        one_of_each[ids.codes] = cells
        spanning = np.count_nonzero(mask_of(ids.codes[cells != spread(one_of_each, ids.codes)], ids.size))
        (reach.always if spanning == reach.ids else reach.sometimes if spanning else reach.never).append(name)
    return reach
