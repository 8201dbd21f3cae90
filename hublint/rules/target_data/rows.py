"""Rows of target data taken together: repeats, and the distributions of oracle output."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial

import numpy as np

from hublint.base.paths import slashed
from hublint.base.phrases import amount, listing, quote
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.target_data.dataset import Overlap, dataset_of
from hublint.subjects.target_data.rows import TargetRows
from hublint.table.arrays import Codes, repeats
from hublint.table.edits import DropRows, Fix


@rule(Scope.TARGET_DATA, fix="safe")
def target_duplicate(rows: TargetRows) -> Iterator[Finding]:
    """Two rows of a dataset are for the same observation, in one file or in two parts.

    A time series may have a row for each `as_of`. Oracle output holds one version only. The fix deletes exact repeats.

    ```csv target-data/time-series.csv
    target_end_date,target,location,observation
    2025-11-22,wk inc flu hosp,01,12
    2025-11-22,wk inc flu hosp,01,12
    ```
    """
    file = rows.submission
    if (originals := rows.originals) is not None:
        repeated = repeats(originals) & rows.certain
        differing = repeated & np.logical_or.reduce(list(rows.differences.values()))
        fix = None if differing.any() or rows.header.extra else Fix("delete the duplicate", DropRows(repeated))
        yield Finding(partial(_repeat, rows, originals), repeated & ~differing, fix=fix)
        yield Finding(partial(_repeat, rows, originals), differing)
    for overlap in dataset_of(file.files, file.hub, rows.round.kind).overlaps(rows):
        yield Finding(partial(_overlap, rows, overlap), overlap.rows)


@rule(Scope.TARGET_DATA)
def oracle_missing_id(rows: TargetRows) -> Iterator[Finding]:
    """Oracle output has some of a unit's pmf categories or cdf ids, and not all.

    ```csv target-data/oracle-output.csv
    target_end_date,target,location,output_type,output_type_id,oracle_value
    2025-11-22,wk flu hosp trend,01,pmf,stable,1
    ```
    """

    def message_at(row: int) -> Message:
        output_type, absent = rows.cell(rows.type_column, row), listing(map(quote, rows.distributions.absent_ids(row)))
        help = "add a row with 0 for each category that was not observed"
        if output_type == "cdf":
            help = "add a row for each id: 0 below the observed value, and 1 from there on"
        return Message(f"the {output_type} lacks {absent}, for {_unit(rows, row)}", help)

    yield Finding(message_at, rows.distributions.incomplete, rows.round.id_column, unit="unit")


@rule(Scope.TARGET_DATA)
def oracle_value(rows: TargetRows) -> Iterator[Finding]:
    """In oracle output, a pmf or cdf value is not 0 or 1, a pmf has not exactly one 1, or a cdf falls.

    ```csv target-data/oracle-output.csv
    target_end_date,target,location,output_type,output_type_id,oracle_value
    2025-11-22,wk flu hosp trend,01,pmf,decrease,0
    2025-11-22,wk flu hosp trend,01,pmf,stable,1
    2025-11-22,wk flu hosp trend,01,pmf,increase,1
    ```
    """
    found, column = rows.distributions, rows.round.value_column

    def not_binary(row: int) -> Message:
        value = "no value" if np.isnan(rows.values[row]) else f"the value {amount(rows.values[row])}"
        help = "an oracle is certain: write 1 or 0, and leave out a unit that has not been observed"
        return Message(f"a {rows.cell(rows.type_column, row)} row has {value}, for {_unit(rows, row)}", help)

    def wrong_sum(row: int) -> Message:
        help = "write 1 for exactly one category, the one observed; leave out a unit that has not been observed"
        return Message(f"the pmf sums to {amount(found.sum_at(row))}, not 1, for {_unit(rows, row)}", help)

    def falls(row: int) -> Message:
        help = "write 0 below the observed value and 1 from there on, in the order of the ids in tasks.json"
        where = quote(rows.cell(rows.round.id_column, row))
        return Message(f"the cdf falls from 1 to 0 at {where}, for {_unit(rows, row)}", help)

    if column in rows.header.positions:
        yield Finding(not_binary, found.not_binary, column)
        yield Finding(wrong_sum, found.wrong_sums, column, unit="unit")
        yield Finding(falls, found.falls, column)


def _unit(rows: TargetRows, row: int) -> str:
    return rows.name_row(row, rows.round.key_columns)


def _repeat(rows: TargetRows, originals: Codes, row: int) -> Message:
    differing = [name for name, differs in rows.differences.items() if differs[row]]
    text = f"duplicate row for {rows.name_row(row, rows.round.layout.identity)}"
    help = "drop the repeats: drop_duplicates() in pandas, distinct() in R"
    if "as_of" in differing:
        help = "oracle output holds one version of each value: keep the latest as_of"
    elif differing:
        help = "keep one; if both are meant, the column that tells them apart must be in the observable unit, or as_of"
    text += f", with another {listing(differing)}" if differing else ""
    return Message(text, help, related=(int(originals[row]), "the first of the two"))


def _overlap(rows: TargetRows, overlap: Overlap, row: int) -> Message:
    other = slashed(os.path.relpath(overlap.other, rows.submission.path.parent))
    place = f"{'line' if overlap.is_text else 'row'} {overlap.places[row] + 1} of {other}"
    text = f"duplicate of {place}, for {rows.name_row(row, rows.round.layout.identity)}"
    return Message(text, "keep each observation in one part of the dataset")
