"""Which required rows are absent, found without expanding the config's grid of combinations."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from hublint.base.derived import derived
from hublint.hub.model import TARGET, Task
from hublint.subjects.forecast.forecast import Forecast
from hublint.table.arrays import Codes, Key, Mask, group_by, mask_of
from hublint.table.column import Cell, Column


class Gap(NamedTuple):
    """Absent blocks: each is a present block, its anchor, with another value in one column."""

    column: str
    anchors: Codes
    absent: Column
    optional: bool = False
    """The anchors hold only optional output, which a lenient hub does not insist on completing."""
    waived: bool = False
    """No hub's validator insists on these, but a required value is nowhere in the task."""

    def subset(self, keep: Mask) -> Gap:
        return self._replace(anchors=self.anchors[keep], absent=self.absent.take(np.flatnonzero(keep)))


def blamed_column(forecast: Forecast, block: int) -> str:
    """The column to change in a block whose cells are each known, but belong to no one task together."""
    round = forecast.round
    takers = {
        name: forecast.ids.readings[name][column.codes[block]].tasks for name, column in forecast.blocks.written.items()
    }
    takers[round.id_column] = forecast.blocks.roles[forecast.blocks.role[block]].tasks
    left = np.ones(len(round.tasks), bool)
    # The target says best what the row was meant to be, so it is believed first.
    for name in sorted(takers, key=lambda name: (name != TARGET, name != forecast.type_column)):
        left &= takers[name]
        if not left.any():
            break
    return name


def blocks_of_no_task(forecast: Forecast) -> dict[str, Mask]:
    """The blocks that belong to no task, by the column to blame."""
    lost = ~forecast.fit.tasks.any(axis=1) & ~forecast.fit.empty_or_header
    if not lost.any():
        return {}
    keys = [Key(forecast.blocks.role, len(forecast.blocks.roles))]
    for name, column in forecast.blocks.written.items():
        alike = Column.of(str(reading.tasks) for reading in forecast.ids.readings[name])
        keys.append(Key(alike.codes[column.codes], len(alike.spellings)))
    cases = group_by(keys, forecast.blocks.size)
    blamed = [blamed_column(forecast, block) if lost[block] else None for block in cases.first.tolist()]
    column = Column(blamed, cases.of)
    return {name: lost & column.having([b == name for b in blamed]) for name in dict.fromkeys(blamed) if name}


def excused(forecast: Forecast, absent: Mapping[str, Column]) -> Mask:
    """Which absent rows may be in the file after all, as a row that already has a finding."""
    count = len(next(iter(absent.values())).codes)
    found = np.zeros(count, bool)
    invalid = forecast.fit.invalid
    if not invalid.any():
        return found
    blamed = blocks_of_no_task(forecast)
    suspect = {name: forecast.fit.unknown[name] | blamed.get(name, False) for name in absent}
    patterns = group_by([Key(mask.view(np.uint8), 2) for mask in suspect.values()], forecast.blocks.size)
    for pattern in np.unique(patterns.of[invalid]).tolist():
        blocks = np.flatnonzero(invalid & (patterns.of == pattern))
        trusted = [name for name in absent if not suspect[name][blocks[0]]]
        keys = [Column.concat([absent[name], forecast.blocks.cells[name].take(blocks)]).key for name in trusted]
        both = group_by(keys, count + len(blocks))
        found |= mask_of(both.of[count:], both.size)[both.of[:count]]
    return found


def cells_of(forecast: Forecast, blocks: Codes) -> dict[str, Column]:
    return {
        name: forecast.blocks.cells[name].take(blocks) for name in (*forecast.round.key_columns, forecast.type_column)
    }


@derived
def incomplete_blocks(forecast: Forecast) -> Mask:
    """The valid blocks whose group lacks an id that one of their tasks requires."""
    types = forecast.blocks.cells[forecast.type_column]
    required = np.array([role.required for role in forecast.blocks.roles], bool)[forecast.blocks.role]
    found = np.zeros(forecast.blocks.size, bool)
    for number, task in enumerate(forecast.round.tasks):
        blocks = forecast.fit.valid & forecast.fit.tasks[:, number]
        if blocks.any():
            outputs = (task.outputs.get(name or "") for name in types.spellings)
            needed = np.array([len(output.ids.required) if output else 0 for output in outputs])[types.codes]
            found |= blocks & (forecast.groups.sizes(blocks & required[:, number])[forecast.groups.of] < needed)
    return found


def absent_ids(forecast: Forecast, row: int) -> list[Cell]:
    """The required ids that a row's group lacks, in the config's order."""
    group = forecast.groups.of_rows.codes[row]
    pairs = np.unique(forecast.ids.output_ids.of[forecast.groups.of_rows.codes == group]).tolist()
    present = {forecast.ids.output_ids.readings[pair].meaning for pair in pairs}
    name = str(forecast.cell(forecast.type_column, row))
    tasks = np.flatnonzero(forecast.fit.tasks[forecast.fit.valid & (forecast.groups.of == group)].any(axis=0))
    required = (cell for task in tasks for cell in forecast.round.tasks[task].outputs[name].ids.required)
    return [cell for cell in dict.fromkeys(required) if cell not in present]


@derived
def find_gaps(forecast: Forecast) -> list[Gap]:
    """If a row is present, so must be each row made from it by giving one column a required value."""
    gaps = [gap for number in range(len(forecast.round.tasks)) for gap in _task_gaps(forecast, number)]
    if not gaps:
        return []
    # One absent block is a neighbour along several columns. The column that needs fewest words reports it.
    gaps.sort(key=lambda gap: (gap.waived, gap.optional, len(np.unique(gap.anchors))))
    parts = [cells_of(forecast, gap.anchors) | {gap.column: gap.absent} for gap in gaps]
    absent = {name: Column.concat([part[name] for part in parts]) for name in parts[0]}
    count = sum(len(gap.anchors) for gap in gaps)
    fresh = mask_of(group_by([column.key for column in absent.values()], count).first, count)
    keep = np.split(fresh & ~excused(forecast, absent), np.cumsum([len(gap.anchors) for gap in gaps])[:-1])
    merged: dict[tuple[str, bool, bool], list[Gap]] = {}
    for gap, kept in zip(gaps, keep, strict=True):
        if kept.any():
            merged.setdefault((gap.column, gap.optional, gap.waived), []).append(gap.subset(kept))
    return [
        Gap(
            column,
            np.concatenate([g.anchors for g in alike]),
            Column.concat([g.absent for g in alike]),
            optional,
            waived,
        )
        for (column, optional, waived), alike in merged.items()
    ]


@derived
def absent_outputs(forecast: Forecast) -> list[tuple[Task, str]]:
    """Each task and output type with no row at all, though no faulty row could be meant for it."""
    invalid = forecast.fit.invalid
    types = forecast.blocks.cells[forecast.type_column]
    lost = invalid & ~forecast.fit.tasks.any(axis=1)
    absent = []
    for number, task in enumerate(forecast.round.tasks):
        blocks = (forecast.fit.tasks[:, number] & ~forecast.fit.empty_or_header) | lost
        if (blocks & forecast.fit.unknown[forecast.type_column]).any():
            continue
        present = {types.spellings[code] for code in set(types.codes[blocks].tolist())}
        absent += [(task, name) for name in task.outputs if name not in present]
    return absent


def _task_gaps(forecast: Forecast, number: int) -> Iterator[Gap]:
    round, task = forecast.round, forecast.round.tasks[number]
    required = {name: task.domain(name).required for name in round.key_columns}
    if not round.separate_types:
        required[forecast.type_column] = tuple(name for name, output in task.outputs.items() if output.required)
    if not any(required.values()):
        return
    blocks = np.flatnonzero(forecast.fit.valid & forecast.fit.tasks[:, number])
    cells = cells_of(forecast, blocks)
    optional_ids = Column([role.optional_id for role in forecast.blocks.roles], forecast.blocks.role[blocks])
    optional_ids = optional_ids.respelled(optional_ids.spellings)
    bare = [name for name, output in task.outputs.items() if not output.required and None in output.ids]
    is_bare = cells[forecast.type_column].where(lambda name: name in bare)
    for column, values in required.items():
        if not (values and len(blocks)):
            continue
        others = [other.key for name, other in cells.items() if name != column]
        is_free = _is_free_of(forecast, task, column, blocks)
        anchors, absent = _absent_values(cells[column], values, others, is_free)
        optional = is_bare[anchors] & (column != forecast.type_column)
        if not len(anchors) and column != forecast.type_column and len(optional_ids.spellings) > 1:
            anchors, absent = _absent_values(cells[column], values, [*others, optional_ids.key], is_free)
            optional = np.ones(len(anchors), bool)
        gap = Gap(column, blocks[anchors], absent)
        if (excepted := is_free[anchors]).any():
            present = set(cells[column].used())
            if (waived := excepted & absent.having([cell not in present for cell in absent.spellings])).any():
                yield gap.subset(waived)._replace(waived=True)
            gap, optional = gap.subset(~excepted), optional[~excepted]
        parts = (gap.subset(~optional), gap.subset(optional)._replace(optional=True))
        yield from (part for part in parts if len(part.anchors))


def _is_free_of(forecast: Forecast, task: Task, column: str, blocks: Codes) -> Mask:
    """Before v4, a row of an optional type calls for no other value of its only optional task id."""
    round, cells = forecast.round, forecast.blocks.cells
    if round.separate_types or column == forecast.type_column:
        return np.zeros(len(blocks), bool)
    types = cells[forecast.type_column].take(blocks)
    free = types.where(lambda name: name in task.outputs and not task.outputs[str(name)].required)
    for name in round.task_columns:
        if name not in (column, round.column) and not (domain := task.domain(name)).is_missing_only:
            required = [cell in domain.required and name not in round.derived for cell in cells[name].spellings]
            free &= cells[name].take(blocks).having(required)
    return free & cells[column].take(blocks).where(lambda cell: cell not in task.domain(column).required)


def _absent_values(
    column: Column, required: tuple[Cell, ...], others: list[Key], is_free: Mask
) -> tuple[Codes, Column]:
    """For each combination of the other columns, the required values that it lacks, and a block that has it.

    That block is a free one only if all are.
    """
    parents = group_by(others, len(column.codes))
    place = {cell: index for index, cell in enumerate(required)}
    index = np.array([place.get(cell, len(required)) for cell in column.spellings])[column.codes]
    present = np.zeros((parents.size, len(required) + 1), bool)
    present[parents.of, index] = True
    lacking, value = np.nonzero(~present[:, :-1])
    anchors = parents.first.copy()
    bound = np.flatnonzero(~is_free & is_free[parents.first][parents.of])
    anchors[parents.of[bound]] = bound
    return anchors[lacking], Column(list(required), value)
