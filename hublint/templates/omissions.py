"""What a template leaves out, in words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from hublint.base.phrases import listing, quote_if_spaced
from hublint.hub.model import LOCATION, TARGET, Round, step_base
from hublint.table.column import Cell
from hublint.templates.choice import Choice
from hublint.templates.combinations import Cells, Combinations, Obstacle, Part

_MOST_NAMED = 12
_FLAGS = {TARGET: "--target", LOCATION: "--location"}


def obstructed(round: Round, left_out: list[tuple[Obstacle, Part, Cells]]) -> Iterator[str]:
    """The rows that were asked for, but that the hub would not take."""
    by_cause: dict[Obstacle, list[tuple[Cell, Part, Cells]]] = defaultdict(list)
    for obstacle, part, cells in left_out:
        by_cause[obstacle._replace(unlisted=None)].append((obstacle.unlisted, part, cells))
    for (columns, reason, _), cases in by_cause.items():
        named = {name: [cells[name] for _, _, cells in cases] for name in columns}
        what = ", with ".join(f"{name} {_some(values)}" for name, values in named.items())
        types = _some(part.output_type for _, part, _ in cases)
        text = f"the {types} rows{f' of {what}' if what else ''}: {reason}"
        if unlisted := [cell for cell, _, _ in cases if cell]:
            text += f" ({_some(unlisted)})"
        is_required = any(cells[c] in part.task.domain(c).required for _, part, cells in cases for c in columns)
        if unlisted and is_required and not round.conventions.partial_submissions:
            text += "; yet its config requires them, so tell its maintainers"
        yield text


def not_chosen(round: Round, choice: Choice, parts: list[Part], combinations: Combinations) -> Iterator[str]:
    """What the hub would take as well, in the columns of which the user said nothing; and what it asks for."""
    held: dict[tuple[Cell, str], dict[str, set[Cell]]] = defaultdict(lambda: defaultdict(set))
    for part in parts:
        for target in dict.fromkeys(map(step_base, part.values.get(TARGET, [None]))):
            for column, cells in (*part.values.items(), (round.id_column, part.ids)):
                held[target, part.output_type][column].update(cells)
    targets, types = {target for target, _ in held}, {name for _, name in held}
    type_column = round.type_name
    optional: dict[str, list[Cell]] = defaultdict(list)
    asked: dict[str, list[Cell]] = defaultdict(list)
    for task in round.tasks:
        for target in dict.fromkeys(map(step_base, task.domain(TARGET).listed)):
            for name, output in task.outputs.items():
                if output.required and name not in types and not round.conventions.partial_submissions:
                    asked[name].append(target)
                elif target not in targets:
                    optional[TARGET].append(target)
                elif (target, name) not in held:
                    optional[type_column].append(name)
                else:
                    offered = {c: d.listed for c, d in task.ids.items() if not combinations.follows(task, c)}
                    for column, listed in (*offered.items(), (round.id_column, output.ids.listed)):
                        absent = (cell for cell in listed if cell not in held[target, name][column])
                        optional[column] += (cell for cell in absent if column != TARGET or step_base(cell) == target)
    for name, wanted in asked.items():
        of = f" of {_some(wanted)}" if any(wanted) else ""
        yield f"the {name} rows{of}: the hub asks for them, but your choice rules them out"
    decided = {round.column, *choice.ids, *([type_column] if choice.output_types else [])}
    for column, cells in optional.items():
        if column not in decided and any(cells):
            flag = "--output-type" if column == type_column else _FLAGS.get(column, f"--id {column}=A,B")
            yield f"{column} {_some(filter(None, cells))}: optional; choose with {flag}"


def _some(cells: Iterable[Cell]) -> str:
    return listing((quote_if_spaced(c) for c in dict.fromkeys(cells)), most=_MOST_NAMED)
