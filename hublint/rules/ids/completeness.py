"""Rows that should be there and are not."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hublint.base import dates
from hublint.base.phrases import listing, plain, quote, quote_if_spaced
from hublint.hub.model import LOCATION, TARGET, Check, Round, Task, step_base, step_of
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.forecast.gaps import (
    Gap,
    absent_ids,
    absent_outputs,
    cells_of,
    excused,
    find_gaps,
    incomplete_blocks,
)
from hublint.subjects.forecast.misdating import split_by_date
from hublint.table.arrays import group_by, mask_of
from hublint.table.column import Cell
from hublint.table.edits import Fix, InsertRows
from hublint.table.table import VALUE

_NOUNS = {"quantile": ("level", "levels"), "pmf": ("category", "categories")}


@rule(Scope.TABLE)
def missing_output_id(forecast: Forecast) -> Iterator[Finding]:
    """A distribution lacks a quantile level or a category that the hub requires.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    if not incomplete_blocks(forecast).any():
        return
    blocks = incomplete_blocks(forecast) & ~split_by_date(forecast)
    blocks[blocks] = ~excused(forecast, cells_of(forecast, np.flatnonzero(blocks)))

    def message_at(row: int) -> Message:
        output_type = str(forecast.cell(forecast.type_column, row))
        absent = absent_ids(forecast, row)
        one, many = _NOUNS.get(output_type, (f"{output_type} id", f"{output_type} ids"))
        subject = f"{one} {plain(absent[0])} is" if len(absent) == 1 else f"{many} {listing(map(plain, absent))} are"
        help = f"give every required {one}" + (", even with probability 0" if output_type == "pmf" else "")
        return Message(f"{subject} missing for {forecast.describe(row)}", f"{help}, or leave the whole group out")

    rows = forecast.blocks.first_rows(forecast.groups.key, blocks)
    fix = Fix("insert the missing rows", InsertRows(rows, partial(_rows_to_insert, forecast)), safe=False)
    yield Finding(message_at, rows, forecast.round.id_column, fix=fix, unit="group")


@rule(Scope.TABLE)
def missing_rows(forecast: Forecast) -> Iterator[Finding]:
    """A value that the round requires of a task id, such as a horizon, is absent where other rows call for it.

    If a row is present, so must be every row made from it by giving one column a required value. A task with
    required values in every column must be there in full.

    ```python
    config = hub / "hub-config" / "tasks.json"
    config.write_text(config.read_text().replace('null, "optional": [0, 1, 2]', '[3], "optional": [0, 1, 2]'))
    ```
    """
    round = forecast.round
    for gap in find_gaps(forecast):
        if not _is_tolerated(forecast, gap):
            yield _gap_finding(forecast, gap.subset(~split_by_date(forecast)[gap.anchors]))
    if not round.conventions.partial_submissions and not forecast.fit.empty_or_header.all():
        present = forecast.blocks.cells[forecast.type_column].used()
        absent = absent_outputs(forecast)
        for task, name in absent:
            called_for = not round.separate_types and any((task, other) not in absent for other in task.outputs)
            if round.owes(task, name, present) and not called_for:
                cells = (
                    f"{c} {listing(map(plain, task.domain(c).required))}"
                    for c in round.key_columns
                    if task.domain(c).required
                )
                yield Finding(Message(f"the required {name} rows are missing for {'; '.join(cells)}", "add them"))


@rule(Scope.TABLE, "warning")
def partial_submission(forecast: Forecast) -> Iterator[Finding]:
    """A target, location or output type that the hub asks for is absent, but the hub may take the file anyway.

    The hubverse validator passes a file without a required output type, and the scenario hubs merge partial
    submissions by hand.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,sample,s1,12
    ```
    """
    round = forecast.round
    for gap in find_gaps(forecast):
        if _is_tolerated(forecast, gap):
            yield _gap_finding(forecast, gap)
    if forecast.fit.empty_or_header.all() or not round.separate_types:
        return
    absent = absent_outputs(forecast)
    present = forecast.blocks.cells[forecast.type_column].used()
    wanted: dict[str, list[str]] = {}
    for task, name in absent:
        if round.conventions.partial_submissions:
            asked = task.outputs[name].required and bool(task.domain(TARGET).required)
        else:
            has_rows = any((task, other) not in absent for other in task.outputs)
            is_optional = TARGET in task.ids and not task.domain(TARGET).required
            asked = task.outputs[name].required and (has_rows or not (is_optional or name in present))
            asked &= not round.owes(task, name, present)
        if asked:
            wanted.setdefault(name, []).append(_name_task(task))
    for name, tasks in wanted.items():
        yield Finding(
            Message(
                f"there are no {name} rows for {listing(dict.fromkeys(tasks))}",
                "the hub asks for them: add them, or tell the maintainers why they are left out",
            )
        )


@rule(Scope.TABLE, "warning")
def incomplete_grid(forecast: Forecast) -> Iterator[Finding]:
    """The hub's instructions ask for every combination of some columns, and some are absent.

    Dates up to the round's own are not expected.

    ```toml
    [[checks]]
    rule = "incomplete-grid"
    columns = ["location", "horizon"]
    values.horizon = [0, 1, 2, 3]
    ```
    """
    if forecast.fit.invalid.any() or forecast.header.missing:
        return
    for check in forecast.round.checks_of("incomplete-grid"):
        blocks = np.flatnonzero(forecast.fit.selected(check))
        columns = [forecast.blocks.cells[name].take(blocks) for name in check.columns]
        first = group_by([column.key for column in columns], len(blocks)).first.tolist()
        present = {tuple(column.at(block) for column in columns) for block in first}
        if present and (absent := _absent_from_grid(forecast.round, check, present)):
            message = Message(f"there are no rows for {listing(absent, most=4)}", check.reason or "add them")
            yield Finding(message, severity=check.severity)


@rule(Scope.TABLE, "warning")
def age_coverage(forecast: Forecast) -> Iterator[Finding]:
    """Age groups are given beside the whole population, but together they leave some ages out.

    ```csv ../2022-12-04-acme-seir.csv
    model_projection_date,scenario_name,scenario_id,target,target_end_date,location,type,quantile,value,age_group
    2022-12-04,highVE_optImm,A-2022-12-04,1 wk ahead inc hosp,2022-12-10,US,quantile,0.5,900,0-130
    2022-12-04,highVE_optImm,A-2022-12-04,1 wk ahead inc hosp,2022-12-10,US,quantile,0.5,100,0-4
    ```
    """
    for check in forecast.round.checks_of("age-coverage"):
        groups = forecast.blocks.cells[check.column].take(np.flatnonzero(forecast.fit.selected(check))).used()
        bounds = [str(group).partition("-")[::2] for group in groups]
        spans = [set(range(int(a), min(int(b), 200) + 1)) for a, b in bounds if a.isdigit() and b.isdigit()]
        everyone = max(spans, key=len, default=set())
        if len(spans) > 1 and (left_out := everyone.difference(*(span for span in spans if span != everyone))):
            message = f"the age groups {listing(sorted(map(str, groups)))} give no breakdown for age {min(left_out)}"
            yield Finding(Message(message, "add the other age groups, or give only the whole"), severity=check.severity)


def _is_tolerated(forecast: Forecast, gap: Gap) -> bool:
    """Scenario hubs merge a file that lacks whole targets or locations, but not one with holes in a series."""
    whole = gap.column in (TARGET, LOCATION) and not any(map(step_of, gap.absent.spellings))
    return gap.waived or (forecast.round.conventions.partial_submissions and (whole or gap.optional))


def _name_task(task: Task) -> str:
    targets = task.domain(TARGET).required or task.domain(TARGET).listed
    names = dict.fromkeys(quote(step_base(name)) for name in targets if name)
    only = task.domain(LOCATION).required
    return (listing(names, "or") or "this round") + (f" in {only[0]}" if len(only) == 1 else "")


def _gap_finding(forecast: Forecast, gap: Gap) -> Finding:
    def message_at(row: int) -> Message:
        absent = gap.absent.take(np.flatnonzero(gap.anchors == forecast.blocks.at(row))).used()
        cells = listing(quote_if_spaced(cell) for cell in absent)
        output_type = "" if gap.column == forecast.type_column else f" ({forecast.cell(forecast.type_column, row)})"
        return Message(
            f"{gap.column} {cells} {'is' if len(absent) == 1 else 'are'} missing "
            f"for {forecast.describe(row, without=[gap.column])}{output_type}",
            f"the hub requires {'it' if len(absent) == 1 else 'them'} wherever the other ids appear: add these rows",
        )

    rows = mask_of(forecast.blocks.first[gap.anchors], len(forecast))
    return Finding(message_at, rows, gap.column, unit="group")


def _absent_from_grid(round: Round, check: Check, present: set[tuple[Cell, ...]]) -> list[str]:
    """Values that are absent altogether; or else, absent combinations."""
    from itertools import islice, product

    wanted = [
        [
            v
            for v in check.values.get(name) or round.domain(name).listed
            if v and not (dates.iso_date(v) and v <= round.id)
        ]
        for name in check.columns
    ]
    seen = [{row[place] for row in present} for place in range(len(wanted))]
    absent = [
        name_cell(n, v)
        for n, values, has in zip(check.columns, wanted, seen, strict=True)
        for v in values
        if v not in has
    ]
    grid = product(*([v for v in values if v in has] for values, has in zip(wanted, seen, strict=True)))
    holes = islice((row for row in grid if row not in present), 10_000)
    return absent + [" with ".join(map(name_cell, check.columns, row)) for row in holes]


def _rows_to_insert(forecast: Forecast, row: int) -> list[tuple[int, bool, dict[int, Cell]]]:
    """Each absent id goes beside its neighbour in the config's order, with the value left for the user."""
    round, positions = forecast.round, forecast.header.positions
    group = forecast.groups.of_rows.codes
    present = {forecast.cell(round.id_column, r): r for r in np.flatnonzero(group == group[row]).tolist()}
    order = list(round.id_domain(str(forecast.cell(forecast.type_column, row))).listed)
    additions = []
    for cell in absent_ids(forecast, row):
        earlier = [present[other] for other in order[: order.index(cell)] if other in present]
        changes: dict[int, Cell] = {positions[round.id_column]: cell, positions.get(VALUE, -1): ""}
        additions.append((earlier[-1] if earlier else row, bool(earlier), changes))
    return additions
