"""Rows with a wrong end date, and the rows that seem incomplete only for that reason."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hublint.base.derived import derived
from hublint.base.numbers import parse_number
from hublint.hub.model import END_DATE, HORIZON, TARGET, Check
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.relations import derive
from hublint.table.arrays import Mask, group_by, mask_of
from hublint.table.column import Cell, Column


class Misdated(NamedTuple):
    """Each array has one entry for each block."""

    check: Check | None
    """None where the hub states no relation, and the file's other rows give the date."""
    column: str
    expected: Column
    blocks: Mask


def disagreeing(forecast: Forecast, column: str, expected: Column) -> Mask:
    """The blocks that hold a known value in a column, but not the one expected."""
    actual, fit = forecast.blocks.cells[column], forecast.fit
    both = Column.concat([actual, expected]).codes
    wrong: Mask = both[: forecast.blocks.size] != both[forecast.blocks.size :]
    wrong &= expected.where(bool) & actual.where(bool) & fit.tasks.any(axis=1)
    wrong &= ~fit.unknown[column] & ~fit.other_round
    return wrong


@derived
def find_misdated(forecast: Forecast) -> list[Misdated]:
    stated: list[tuple[Check | None, str, Column]] = [
        (check, check.column, expected) for check, expected in forecast.fit.expectations if check.rule == "end-date"
    ]
    dates = forecast.round.date_columns
    column = END_DATE if END_DATE in dates else dates[0] if len(dates) == 1 and "end" in dates[0] else None
    if not stated and column and HORIZON in forecast.blocks.cells and (usual := _usual_dates(forecast, column)):
        stated = [(None, column, usual)]
    found = (Misdated(*entry, disagreeing(forecast, *entry[1:])) for entry in stated)
    return [misdated for misdated in found if misdated.blocks.any()]


def horizon_shift(forecast: Forecast, block: int) -> int:
    """What must be added to a block's horizon to give a listed horizon that ends on the block's end date, or 0."""
    cells = {name: column.at(block) for name, column in forecast.blocks.cells.items()}
    written = parse_number(cells.get(HORIZON) or "")
    if written is None or not written.is_integer():
        return 0
    for check in (check for check in forecast.round.checks_of("end-date") if check.horizon == HORIZON):
        for shift in (1, -1, 2, -2):
            horizon = str(int(written) + shift)
            end = derive(check, forecast.round, cells | {HORIZON: horizon})
            if end and end == cells.get(check.column) and horizon in forecast.round.domain(HORIZON):
                return shift
    return 0


def is_shifted_throughout(forecast: Forecast, misdated: Misdated) -> bool:
    """Whether the dates are right, and the horizons all off alike. Those that fell out of range then say so."""
    cells, fit = forecast.blocks.cells, forecast.fit
    if HORIZON not in cells or not (unknown := fit.unknown[HORIZON] & ~fit.empty_or_header).any():
        return False
    suspects = np.flatnonzero(misdated.blocks | unknown)
    cases = group_by([cells[name].take(suspects).key for name in (HORIZON, misdated.column)], len(suspects))
    shifts = {horizon_shift(forecast, block) for block in suspects[cases.first].tolist()}
    return len(shifts) == 1 and shifts != {0}


@derived
def split_by_date(forecast: Forecast) -> Mask:
    """The blocks of one target, place and horizon that a wrong end date parts from each other."""
    split = np.zeros(forecast.blocks.size, bool)
    for _, column, _, wrong in find_misdated(forecast):
        names = [name for name in forecast.round.key_columns if name != column]
        alike = group_by(forecast.blocks.keys(names), forecast.blocks.size)
        right = forecast.fit.valid & ~wrong
        split |= (mask_of(alike.of[wrong], alike.size) & mask_of(alike.of[right], alike.size))[alike.of]
    return split


@derived
def parted_pmfs(forecast: Forecast) -> Mask:
    """The blocks of each pmf whose rows differ in a derived task id. The hub sums each part on its own."""
    pmfs, groups = forecast.fit.of_type("pmf"), forecast.groups
    if not (forecast.round.derived and pmfs.any()):
        return np.zeros(forecast.blocks.size, bool)
    derived_ids = [name for name in forecast.round.derived if name in forecast.blocks.cells]
    for name in derived_ids:
        pmfs = pmfs & ~forecast.fit.unknown[name]
    parts = group_by([groups.key, *forecast.blocks.keys(derived_ids)], forecast.blocks.size)
    counts = np.bincount(groups.of[parts.first[np.unique(parts.of[pmfs])]], minlength=groups.size)
    found: Mask = pmfs & (counts > 1)[groups.of]
    return found


def _usual_dates(forecast: Forecast, column: str) -> Column | None:
    """For each block, the date that most rows of its target and horizon have, or the latest of a tie."""
    blocks, round = forecast.blocks, forecast.round
    names = [name for name in (TARGET, HORIZON, *round.date_columns) if name != column and name in blocks.cells]
    horizons = group_by(blocks.keys(names), blocks.size)
    pairs = group_by([horizons.key, blocks.cells[column].key], blocks.size)
    if pairs.size == horizons.size:
        return None
    counted = forecast.fit.valid & ~forecast.fit.unknown[column] & blocks.cells[HORIZON].where(bool)
    sizes = np.bincount(pairs.of, forecast.groups.block_sizes * counted, pairs.size)
    dated = zip(sizes.tolist(), blocks.cells[column].take(pairs.first).cells(), horizons.of[pairs.first], strict=True)
    usual: list[Cell] = [None] * horizons.size
    for _, date, horizon in sorted(entry for entry in dated if entry[0] and entry[1]):
        usual[horizon] = date
    return Column(usual, horizons.of)
