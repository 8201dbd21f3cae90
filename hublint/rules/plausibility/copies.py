"""Values that were copied and not computed: from level to level, from last round, or from another model."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hublint.base.phrases import listing, plural, quote, roughly
from hublint.hub.model import SAMPLE, TARGET
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.timeline import timeline_of
from hublint.subjects.numbers.neighbours import copied_targets, note_fingerprints, previous_file, sibling_files
from hublint.subjects.numbers.outlook import POINTS
from hublint.table.arrays import count, group_by, mask_of
from hublint.table.table import VALUE


@rule(Scope.NUMBERS, "warning")
def zero_width(forecast: Forecast) -> Iterator[Finding]:
    """Every quantile, or every sample, is the same in each of a target's distributions.

    Such a forecast claims certainty, and is scored accordingly.

    ```python
    frame.loc[frame.output_type == "quantile", "value"] = 100
    frame.to_csv(path, index=False)
    ```
    """
    blocks = forecast.fit.of_type("quantile", "sample") & (forecast.groups.block_sizes > 1)
    if TARGET in forecast.blocks.cells:  # Once a season's peak has passed, it is certain.
        blocks &= forecast.blocks.cells[TARGET].where(lambda target: "peak" not in (target or ""))
    flat = blocks & (forecast.blocks.lowest == forecast.blocks.highest)
    if not flat.any():
        return
    flat &= count(forecast.blocks.key, np.isnan(forecast.values)) == 0

    def message_at(row: int) -> Message:
        output_type, value = forecast.cell(forecast.type_column, row), roughly(forecast.values[row])
        return Message(
            f"the intervals have zero width throughout: every {output_type} is {value} for {forecast.describe(row)}",
            "the point forecast seems to have been copied to every row: write the distribution",
        )

    targets = group_by(
        forecast.blocks.keys(c for c in (TARGET, forecast.type_column) if c in forecast.blocks.cells), len(blocks)
    )
    throughout = flat & ~mask_of(targets.of[blocks & ~flat], targets.size)[targets.of]
    yield Finding(message_at, forecast.blocks.first_rows(forecast.groups.key, throughout), VALUE, unit="group")


@rule(Scope.NUMBERS, "warning")
def same_as_last_round(forecast: Forecast) -> Iterator[Finding]:
    """A target's values are exactly those of the model's previous round, as when only the dates were updated.

    ```python
    frame.to_csv(path.with_name("2025-11-15-acme-arima.csv"), index=False)
    ```
    """
    note_fingerprints(forecast)
    if previous := previous_file(forecast):
        yield from _copies(forecast, previous, "check that the model was run again on this week's data")


@rule(Scope.NUMBERS, "warning")
def same_as_other_model(forecast: Forecast) -> Iterator[Finding]:
    """A target's values are exactly those that another of the team's models has for the round.

    ```python
    (hub / "model-metadata/acme-ets.yml").touch()
    (hub / "model-output/acme-ets").mkdir()
    frame.to_csv(hub / "model-output/acme-ets/2025-11-22-acme-ets.csv", index=False)
    ```
    """
    for sibling in sibling_files(forecast):
        yield from _copies(forecast, sibling, "check that each model's own output was saved under its name")


def _copies(forecast: Forecast, other: Path, help: str) -> Iterator[Finding]:
    """One finding for all the targets that were copied."""
    if not (copied := copied_targets(forecast, other)):
        return
    # Categories and seasonal targets may well stand still from one week to the next.
    blocks = forecast.fit.of_type("quantile", SAMPLE, *POINTS) & ~np.isnan(timeline_of(forecast).step)
    targets = forecast.blocks.written.get(TARGET)
    blocks &= targets.where(copied.__contains__) if targets else True
    if blocks.any():
        names = targets.take(np.flatnonzero(blocks)).used() if targets else [None]
        (same, of), row = copied[names[0]], int(forecast.blocks.first[blocks].min())
        what = f" of {listing(map(quote, names))}" if targets else ""
        where = f"{same} of {plural(of, 'location')}" if same < of else f"all {of} locations" if of > 1 else "every row"
        message = Message(f"the values{what} are the same as in {other.name}, in {where}", help)
        yield Finding(message, mask_of([row], len(forecast)), VALUE)
