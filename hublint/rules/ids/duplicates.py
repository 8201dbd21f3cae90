"""Rows that share all their ids."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hublint.base.derived import derived
from hublint.base.phrases import amount
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.table.arrays import Codes, Key, Mask, chunks, count, first_with_same_keys, group_by, repeats, spread
from hublint.table.edits import DropRows, Fix
from hublint.table.table import VALUE


class _Repeats(NamedTuple):
    originals: Codes
    identical: Mask
    conflicting: Mask


@rule(Scope.GROUP, fix="safe", timeless=True)
def duplicate_row(forecast: Forecast) -> Iterator[Finding]:
    """A row repeats an earlier one exactly.

    While other rows of the file conflict, there is no fix: these may be mislabelled rows that agree by chance.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    found = _find_repeats(forecast)
    if found is None or not found.identical.any():
        return

    def message_at(row: int) -> Message:
        return Message(
            f"duplicate row for {_identity(forecast, row)}",
            "drop the repeats: drop_duplicates() in pandas, distinct() in R; a join or an append often makes them",
            related=(int(found.originals[row]), "the first of the two"),
        )

    # An extra column, too, may show these to be different rows.
    is_certain = not (found.conflicting.any() or forecast.submission.extra_columns.other)
    fix = Fix("delete the duplicate", DropRows(found.identical)) if is_certain else None
    yield Finding(message_at, found.identical, fix=fix)


@rule(Scope.GROUP, timeless=True)
def conflicting_rows(forecast: Forecast) -> Iterator[Finding]:
    """Two rows have the same ids and different values.

    The hubverse validator misses this, but nobody can tell which value you meant.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,14
    ```
    """
    found = _find_repeats(forecast)
    if found is None:
        return

    def message_at(row: int) -> Message:
        first = int(found.originals[row])
        here, there = (amount(forecast.values[r]) for r in (row, first))
        values = f": {here} here, {there} before" if here != there else ", among others whose values differ"
        return Message(
            f"duplicate ids for {_identity(forecast, row)}{values}",
            "keep one; if both are meant, a column that tells them apart is wrong or was dropped",
            related=(first, "the first of the two"),
        )

    yield Finding(message_at, found.conflicting, VALUE)


@derived
def _find_repeats(forecast: Forecast) -> _Repeats | None:
    if forecast.groups.originals is None:
        return None
    round, size = forecast.round, forecast.blocks.size
    followers = forecast.blocks.keys(c for c in round.task_columns if c not in (*round.key_columns, round.column))
    # A row whose meaning is only guessed, or which is another round's, has its finding already.
    certain = forecast.fit.valid & ~forecast.fit.guessed & ~forecast.fit.other_round
    if forecast.misshapen is not None:
        certain &= ~forecast.misshapen[forecast.blocks.first]
    keys = [forecast.groups.key, Key(certain.view(np.uint8), 2), *(followers if round.derived_in_key else ())]
    identities = group_by(keys, size)
    originals: Codes | None = forecast.groups.originals
    if identities.size > forecast.groups.size:
        originals = first_with_same_keys(
            [Key(spread(identities.of, forecast.blocks.of), identities.size), forecast.groups.members], len(forecast)
        )
    if originals is None:
        return None
    repeated = repeats(originals) & forecast.blocks.rows(certain)
    whole_rows = group_by(followers, size).of
    differs = np.empty(len(forecast), bool)
    values, blocks = forecast.values, forecast.blocks.of
    for part in chunks(len(forecast)):
        here, there = values[part], values.take(originals[part])
        both_blank = np.isnan(here) & np.isnan(there)
        if texts := forecast.table.value_texts:
            both_blank &= texts.codes[part] == texts.codes.take(originals[part])
        differs[part] = (here != there) & ~both_blank
        if not round.derived_in_key:
            differs[part] |= whole_rows[blocks[part]] != whole_rows[blocks[originals[part]]]
    disputed = spread(count(forecast.groups.of_rows, repeated & differs) > 0, forecast.groups.of_rows.codes)
    return _Repeats(originals, repeated & ~disputed, repeated & disputed)


def _identity(forecast: Forecast, row: int) -> str:
    round = forecast.round
    output_type, id = forecast.cell(forecast.type_column, row), forecast.cell(round.id_column, row)
    member = name_cell(str(output_type), id) if id is not None else str(output_type)
    if round.sample_columns and forecast.blocks.is_sample[forecast.blocks.at(row)]:
        member = ", ".join(name_cell(name, forecast.ids.written(name).at(row)) for name in round.sample_columns)
    return f"{forecast.describe(row)}, {member}"
