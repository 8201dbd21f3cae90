"""The scenario hubs' pairing: one trajectory keeps its two ids across horizons, ages and scenarios."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hublint.base.derived import derived
from hublint.base.phrases import listing
from hublint.hub.model import SAMPLE, TARGET
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.forecast.samples import has_sound_samples
from hublint.table.arrays import Codes, Grouping, Key, Mask, chunks, count, group_by, mask_of, spread
from hublint.table.column import Column

_MANY_SAMPLES = 1_000_000
_LARGEST_MATRIX = 50_000_000


class _Pairing(NamedTuple):
    joint: list[str]
    """The columns that a trajectory must span, and that vary in this file."""
    units: Grouping
    """Blocks by the other columns, typically the location."""
    trajectories: Grouping | None
    """Rows by unit and sample. None if there are so many samples that most have a single row."""
    unpaired: list[str]
    """The joint columns that no id spans at all."""


@rule(Scope.TABLE)
def sample_pairing(forecast: Forecast) -> Iterator[Finding]:
    """Neither `run_grouping` nor `stochastic_run` ties rows together across horizons, ages or scenarios.

    ```csv ../2025-08-10-acme-seir.csv
    origin_date,scenario_id,target,horizon,location,age_group,output_type,output_type_id,run_grouping,stochastic_run,value
    2025-08-10,A-2025-07-29,inc hosp,1,US,0-130,sample,NA,1,1,900
    2025-08-10,A-2025-07-29,inc hosp,2,US,0-130,sample,NA,2,1,950
    ```
    """
    if not (forecast.round.sample_columns and has_sound_samples(forecast)):
        return
    ids = listing(forecast.round.sample_columns)
    first = forecast.blocks.first_rows(Key(np.zeros(forecast.blocks.size, np.uint8), 1), forecast.blocks.is_sample)
    column = forecast.round.sample_columns[0]
    if (pairing := _find_pairing(forecast)) and pairing.unpaired:
        spans = listing(pairing.unpaired)
        help = f"give a trajectory the same {ids} in every {spans}"
        yield Finding(Message(f"the samples are not paired across {spans}", help), first, column)
    elif forecast.groups.originals is None and not any(
        _varies(forecast, run.codes) for run in forecast.ids.sample_names
    ):
        yield Finding(Message(f"{ids} name only one sample", "number the trajectories in one of them"), first, column)


@rule(Scope.TABLE, "warning")
def incomplete_sample(forecast: Forecast) -> Iterator[Finding]:
    """A trajectory lacks a horizon, age group or scenario that the other samples of its location have.

    ```csv ../2025-08-10-acme-seir.csv
    origin_date,scenario_id,target,horizon,location,age_group,output_type,output_type_id,run_grouping,stochastic_run,value
    2025-08-10,A-2025-07-29,inc hosp,1,US,0-130,sample,NA,1,1,900
    2025-08-10,A-2025-07-29,inc hosp,2,US,0-130,sample,NA,1,1,950
    2025-08-10,A-2025-07-29,inc hosp,1,US,0-130,sample,NA,2,1,800
    ```
    """
    pairing = _find_pairing(forecast)
    if pairing is None or pairing.unpaired:
        return
    if pairing.trajectories is None:
        columns, samples = listing(forecast.round.sample_columns), forecast.groups.members.size
        message = f"{columns} together name {samples:,} samples, most of one row"
        yield Finding(Message(message, f"give a trajectory the same ids in every {listing(pairing.joint)}"))
        return
    for name in pairing.joint:
        if finding := _lacking(forecast, pairing, pairing.trajectories, name):
            yield finding
            return


@derived
def _find_pairing(forecast: Forecast) -> _Pairing | None:
    """None if every trajectory is whole, or if that cannot be judged."""
    round = forecast.round
    if not (round.sample_columns and has_sound_samples(forecast)) or forecast.groups.originals is not None:
        return None
    specs = [output.samples for _, output, _ in forecast.fit.outputs if output.samples]
    joint = [c for c in round.key_columns if any(s.compound is not None and c not in s.compound for s in specs)]
    others = [name for name in (*round.key_columns, forecast.type_column) if name not in joint]
    joint = [name for name in joint if np.ptp(forecast.blocks.cells[name].codes[forecast.blocks.is_sample])]
    if not joint:
        return None
    units = group_by(forecast.blocks.keys(others), forecast.blocks.size)
    trajectories = None
    if forecast.groups.members.size < max(len(forecast) // 2, _MANY_SAMPLES):
        keys = [Key(spread(units.of, forecast.blocks.of), units.size), forecast.groups.members]
        trajectories = group_by(keys, len(forecast))
        blocks = forecast.blocks.of[trajectories.first]
        whole = count(Key(units.of[forecast.groups.first], units.size))[units.of[blocks]]
        if ((count(trajectories.key) == whole) | ~forecast.blocks.is_sample[blocks]).all():
            return None
    runs = [run.key for run in forecast.ids.sample_names if _varies(forecast, run.codes)]
    unpaired = [name for name in joint if runs and not any(_spans(forecast, run, name) for run in runs)]
    return _Pairing(joint, units, trajectories, unpaired)


def _sample_chunks(forecast: Forecast) -> Iterator[tuple[slice, Mask]]:
    for part in chunks(len(forecast)):
        yield part, forecast.blocks.is_sample.take(forecast.blocks.of[part])


def _varies(forecast: Forecast, codes: Codes) -> bool:
    first = codes[forecast.blocks.first[forecast.blocks.is_sample][0]]
    return any(((codes[part] != first) & samples).any() for part, samples in _sample_chunks(forecast))


def _spans(forecast: Forecast, run: Key, name: str) -> bool:
    """Whether any one id of a sample column appears with two values of `name`."""
    seen = np.full(run.size, -1, np.int32)
    for part, samples in _sample_chunks(forecast):
        ids, cells = (
            run.codes[part][samples],
            forecast.blocks.cells[name].codes.take(forecast.blocks.of[part][samples]),
        )
        before = seen.take(ids)
        seen[ids] = cells
        if ((before >= 0) & (before != cells)).any() or (seen.take(ids) != cells).any():
            return True
    return False


def _lacking(forecast: Forecast, pairing: _Pairing, trajectories: Grouping, name: str) -> Finding | None:
    column = forecast.blocks.cells[name]
    real = np.array([cell is not None for cell in column.spellings])
    expected = np.zeros((pairing.units.size, len(real)), bool)
    expected[pairing.units.of, column.codes] = True
    expected &= real
    # Two tasks that each require their own half of the scenarios ask for pairing within a half only.
    required = {task.domain(name).required for task in forecast.round.tasks if SAMPLE in task.outputs}
    halves = [
        [cell in half for cell in column.spellings]
        for half in required
        if half and any(other and not set(other) & set(half) for other in required) and name != TARGET
    ]
    blocks = spread(forecast.blocks.of, trajectories.first)
    short = spread(forecast.blocks.is_sample, blocks)
    for batch, has in _cells_held(forecast, trajectories, column):
        short[batch] &= (expected[pairing.units.of[blocks[batch]]] & ~has).any(axis=1) & (has & real).any(axis=1)
        for half in halves:
            short[batch] &= ~has[:, half].all(axis=1)
    if not short.any():
        return None

    def message_at(row: int) -> Message:
        held = column.codes[forecast.blocks.of[trajectories.of == trajectories.of[row]]]
        lacks = expected[pairing.units.of[forecast.blocks.of[row]]] & ~mask_of(held, len(real))
        sample = ", ".join(name_cell(c, forecast.ids.written(c).at(row)) for c in forecast.round.sample_columns)
        return Message(
            f"the sample with {sample} lacks {name_cell(name, column.spellings[int(lacks.argmax())])}, "
            f"for {forecast.describe(row, without=pairing.joint)}",
            f"give a trajectory the same ids in every {listing(pairing.joint)}",
        )

    rows = mask_of(trajectories.first[short], len(forecast))
    return Finding(message_at, rows, forecast.round.sample_columns[0], unit="sample")


def _cells_held(forecast: Forecast, trajectories: Grouping, column: Column) -> Iterator[tuple[slice, Mask]]:
    """Which of a column's cells each trajectory has, for as many trajectories at a time as memory allows."""
    width = len(column.spellings)
    step = _LARGEST_MATRIX // width
    for start in range(0, trajectories.size, step):
        has = np.zeros((min(step, trajectories.size - start), width), bool)
        for part in chunks(len(forecast)):
            numbers = trajectories.of[part].astype(np.intp) - start
            inside = (numbers >= 0) & (numbers < step)
            has.ravel()[numbers[inside] * width + column.codes.take(forecast.blocks.of[part][inside])] = True
        yield slice(start, start + step), has
