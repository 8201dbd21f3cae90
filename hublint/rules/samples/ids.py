"""The ids that name samples."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from hublint.base.numbers import parse_number
from hublint.base.phrases import listing, quote
from hublint.hub.model import SAMPLE, Samples
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast
from hublint.table.column import Cell


@rule(Scope.ROW)
def sample_id(forecast: Forecast) -> Iterator[Finding]:
    """A sample row has no id, or an id that is not the whole number that the hub wants.

    The scenario hubs name a sample by two columns, `run_grouping` and `stochastic_run`.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,sample,NA,12
    ```
    """
    round = forecast.round
    if not (forecast.blocks.is_sample.any() and round.has_free_samples):
        return

    def message_at(name: str, row: int) -> Message:
        spelling = forecast.ids.written(name).at(row)
        if spelling in (None, *round.conventions.missing):
            return Message(f"the sample has no {name}", "give all the rows of one trajectory the same id")
        return Message(f"{name} {quote(spelling)} is not a whole number", "number the samples 1, 2, 3 and so on")

    if absent := [name for name in round.sample_columns if name not in forecast.header.positions]:
        help = "add them, with whole numbers that together name each trajectory; one of them may be constant"
        yield Finding(
            Message(f"sample rows need the column {listing(absent)}", help),
            forecast.blocks.rows(forecast.blocks.is_sample),
        )
        return
    for name in round.sample_columns:
        column = forecast.ids.written(name)
        if any(
            unknown := [not forecast.ids.lexicon.sample_names.read(spelling).known for spelling in column.spellings]
        ):
            yield Finding(
                partial(message_at, name),
                column.having(unknown) & forecast.blocks.rows(forecast.blocks.is_sample),
                name,
            )
    if not round.sample_columns and round.id_column in forecast.header.positions:
        blocks = forecast.blocks.is_sample & forecast.fit.unknown[round.id_column]
        if blocks.any():
            yield Finding(partial(message_at, round.id_column), forecast.blocks.rows(blocks), round.id_column)


@rule(Scope.ROW, "warning")
def sample_id_limit(forecast: Forecast) -> Iterator[Finding]:
    """A sample's id is longer than the hub's config allows, or outside its range of numbers.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,sample,alabama_trajectory_001,12
    ```
    """
    name = forecast.round.id_column

    def message_at(spec: Samples, row: int) -> Message:
        id = quote(forecast.cell(name, row))
        if spec.highest_id:
            return Message(f"sample id {id} is outside 1 to {spec.highest_id}", "number the samples from 1")
        return Message(f"sample id {id} is longer than {spec.longest_id} characters", 'use short ids, such as "MA07"')

    for output_type, output, blocks in forecast.fit.outputs:
        if output_type == SAMPLE and (spec := output.samples) and (spec.longest_id or spec.highest_id):
            ids = forecast.ids.meant(name)
            output_types = forecast.ids.output_ids.types
            flags = [k == SAMPLE and _exceeds(id, spec) for k, id in zip(output_types, ids.spellings, strict=True)]
            if any(flags) and not forecast.round.sample_columns:
                yield Finding(partial(message_at, spec), ids.having(flags) & forecast.blocks.rows(blocks), name)


def _exceeds(id: Cell, spec: Samples) -> bool:
    if spec.highest_id:
        return not 1 <= (parse_number(id or "") or 0) <= spec.highest_id
    return len(id or "") > (spec.longest_id or 0)
