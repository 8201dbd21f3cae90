"""The rows of a template. This is the one place that expands a config's grid, so it measures it first."""

from __future__ import annotations

import io
import math
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import csv

from hublint.base import limits
from hublint.base.errors import HublintError
from hublint.hub.hub import Hub
from hublint.hub.model import Round, Task
from hublint.readers.arrow_arrays import ARROW_TYPES, from_column
from hublint.table.column import Cell, Column
from hublint.table.table import VALUE
from hublint.templates.choice import Choice, choose_outputs
from hublint.templates.combinations import Cells, Combinations, Part
from hublint.templates.omissions import not_chosen, obstructed

_USUAL_SAMPLES = 100


class Template(NamedTuple):
    columns: dict[str, Column]
    obstructed: list[str]
    """In words, the rows that were asked for and that the hub would not take."""
    not_chosen: list[str]
    """In words, what else the hub would take."""


def build_template(hub: Hub, round: Round, choice: Choice) -> Template:
    combinations = Combinations(hub, round, choice)
    outputs = choose_outputs(round, choice)
    specs = [task.outputs[name].samples for task, name in outputs]
    samples = max(
        (spec.fewest or min(spec.most or _USUAL_SAMPLES, _USUAL_SAMPLES) for spec in specs if spec), default=0
    )
    parts = [_plan(round, choice, task, name, combinations, samples) for task, name in outputs]
    if (size := sum(map(_size, parts))) > limits.TEMPLATE_ROWS:
        raise HublintError(
            f"the template would have {size:,} rows, and the most is {limits.TEMPLATE_ROWS:,}",
            "choose fewer targets, locations or output types",
        )
    pieces = []
    seen: set[tuple[object, ...]] = set()
    numbered = 0
    for part in parts:
        keyed = {(part.output_type, part.ids[0], *cells.values()): cells for cells in combinations.of(part)}
        # Tasks may overlap, and a row belongs in the file once.
        if fresh := [cells for key, cells in keyed.items() if key not in seen]:
            seen.update(keyed)
            piece, numbered = _rows(round, part, fresh, numbered)
            pieces.append(piece)
    reasons = list(obstructed(round, combinations.left_out))
    if not pieces:
        help = "; ".join(f"it leaves out {reason}" for reason in reasons) or "`hublint show` lists the tasks"
        raise HublintError("the hub takes no rows for this choice in this round", help)
    columns = {name: Column.concat([piece[name] for piece in pieces]) for name in round.columns}
    return Template(columns, reasons, list(not_chosen(round, choice, parts, combinations)))


def as_arrow(round: Round, columns: dict[str, Column]) -> pa.Table:
    types = round.written_types
    arrays = [from_column(column, ARROW_TYPES[types.get(name, "text")]) for name, column in columns.items()]
    return pa.Table.from_arrays(arrays, list(columns))


def as_csv(columns: dict[str, Column]) -> bytes:
    spelled = [
        c if name == VALUE else c.respelled([cell or "NA" for cell in c.spellings]) for name, c in columns.items()
    ]
    table = pa.Table.from_arrays([from_column(column, pa.string()) for column in spelled], list(columns))
    needs_quotes = any(set(cell or "") & set(',"\r\n') for column in spelled for cell in column.spellings)
    text = io.BytesIO()
    text.write((",".join(columns) + "\n").encode())
    csv.write_csv(
        table, text, csv.WriteOptions(include_header=False, quoting_style="needed" if needs_quotes else "none")
    )
    return text.getvalue()


def _plan(round: Round, choice: Choice, task: Task, name: str, combinations: Combinations, samples: int) -> Part:
    values: dict[str, list[Cell]] = {}
    for column in round.task_columns:
        if column == round.column:
            values[column] = [round.id]
        elif combinations.follows(task, column):
            values[column] = [None]
        else:
            values[column] = choice.values(round, task, column) or list(task.domain(column).required)
    output = task.outputs[name]
    ids: list[Cell] = [str(number + 1) for number in range(samples)]
    if not output.samples:
        chosen = [cell for cell in choice.ids.get(round.id_column, ()) if cell in output.ids]
        ids = list(dict.fromkeys([*output.ids.required, *chosen]) or output.ids.listed)
    for column, cells in (*values.items(), (round.id_column, ids)):
        if not cells:
            raise HublintError(f"the hub does not list the values of {column}", f"give them: --id {column}=A,B,C")
    return Part(task, name, values, ids)


def _size(part: Part) -> int:
    return math.prod(map(len, part.values.values())) * len(part.ids)


def _rows(round: Round, part: Part, cells: list[Cells], numbered: int) -> tuple[dict[str, Column], int]:
    """A row for each of `cells` and each id, and how many samples have been numbered so far."""
    per_cell, length = len(part.ids), len(cells) * len(part.ids)
    columns = {name: Column.constant(None, length) for name in round.columns}
    for name in part.values:
        column = Column.of(one[name] for one in cells)
        columns[name] = Column(column.spellings, np.repeat(column.codes, per_cell))
    if round.type_column:
        columns[round.type_column] = Column.constant(part.output_type, length)
    ids = Column(part.ids, np.tile(Column.of(part.ids).codes, len(cells)))
    spec = part.task.outputs[part.output_type].samples
    if spec and round.sample_columns:
        columns |= {name: Column.constant("1", length) for name in round.sample_columns}
        return columns | {round.sample_columns[0]: ids}, numbered
    if spec and not spec.highest_id:
        # Each unit, typically a location, gets ids of its own: sharing them would claim a joint draw.
        named = round.timeless_columns if spec.compound is None else spec.compound
        compound = [c for c in named if c in round.key_columns]
        units = Column.of(repr([one[name] for name in compound]) for one in cells)
        count = len(units.spellings) * per_cell
        codes = np.repeat(units.codes.astype(np.int32), per_cell) * per_cell + ids.codes
        ids = Column([str(numbered + number + 1) for number in range(count)], codes)
        numbered += count
    return columns | {round.id_column: ids}, numbered
