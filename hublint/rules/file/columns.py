"""A table's columns: which there are, and their names."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hublint.base.phrases import listing, quote
from hublint.rules.registry import STALE_CONFIG, Finding, Message, Scope, rule
from hublint.subjects.header.extra_columns import holds_whole_numbers, is_needed_to_tell_rows_apart
from hublint.subjects.submission import Submission
from hublint.table.edits import DropColumns, Fix, RenameColumns
from hublint.table.table import Flaw, Table, fold_name


@rule(Scope.HEADER, for_target_data=True)
def missing_column(submission: Submission) -> Iterator[Finding]:
    """A column that the round needs is absent.

    A column that does not apply to your targets must still be there, with `NA` in it.

    ```csv
    reference_date,target,target_end_date,location,output_type,output_type_id,value
    2025-11-22,wk inc flu hosp,2025-11-22,01,quantile,0.5,12
    ```
    """
    missing = submission.header.missing
    if not missing:
        return
    help = f"the columns must be {', '.join(submission.round.columns)}, in any order"
    if submission.lacks_most_columns:
        found = listing(map(quote, submission.table.names), most=4)
        what = "target data" if submission.is_target_data else "a submission"
        message = Message(f"this is not {what}, or its header is missing: it starts with {found}", help)
    else:
        if unexplained := [_name(submission, i) for i in submission.extra_columns.other]:
            help = f"if the column {listing(unexplained, 'or')} holds {listing(missing, 'or')}, rename it; {help}"
        message = Message(f"the column{'s' * (len(missing) > 1)} {listing(missing)} {_is(missing)} missing", help)
    yield Finding(message, span=submission.header_span())


@rule(Scope.HEADER, fix="safe", for_target_data=True)
def column_name(submission: Submission) -> Iterator[Finding]:
    """A column's name is misspelt, is another hub's name for it, or is swapped with another column's.

    The fix is safe if only case, spaces or punctuation differ.

    ```csv
    reference_date,target,horizon,target_end_date,Location,output_type,output_type_id,value
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    names = submission.table.names
    header = submission.header
    wrong = sorted((i, name) for name, i in header.positions.items() if names[i] != name and name not in header.swapped)
    if submission.lacks_most_columns:
        return
    if swaps := dict(sorted((position, name) for name, position in header.swapped.items())):
        holds = listing(f"{quote(names[position])} holds {name}" for position, name in swaps.items())
        yield Finding(
            Message(f"columns have each other's names: {holds}", "swap the names in the header, and leave the rows"),
            span=submission.header_span(min(swaps)),
            fix=Fix(f"swap the names {listing(swaps.values())}", RenameColumns(swaps), safe=False),
        )
    for safe in (True, False):
        alike = [(i, name) for i, name in wrong if (fold_name(names[i]) == fold_name(name)) == safe]
        # Names that differ only in case have one cause; each other misnaming has its own.
        for batch in [alike] if safe and alike else [[pair] for pair in alike]:
            position, name = batch[0]
            others = f"; likewise {listing(quote(names[i]) for i, _ in batch[1:])}" if batch[1:] else ""
            yield Finding(
                Message(
                    f"the column {quote(names[position])} should be named {quote(name)}{others}",
                    "names must match the hub's exactly, in case and spacing too",
                    f"expected {quote(name)}",
                ),
                span=submission.header_span(position),
                fix=Fix(f"rename to {listing(name for _, name in batch)}", RenameColumns(dict(batch)), safe),
            )


@rule(Scope.HEADER, fix="safe", timeless=True, for_target_data=True)
def index_column(submission: Submission) -> Iterator[Finding]:
    """The file has a column of row numbers, or an empty column with no name.

    pandas and R's `write.csv` both add row numbers unless told not to.

    ```python
    frame.to_csv(path)
    ```
    """
    if submission.lacks_most_columns:
        return
    table, (blank, index, _) = submission.table, submission.extra_columns
    if blank:
        yield Finding(
            Message(
                "the lines have a comma too many, which makes an empty column with no name",
                "a spreadsheet does this for columns that once held something: delete them there",
            ),
            span=submission.header_span(blank[0]),
            fix=Fix("drop the empty column", DropColumns(blank)) if submission.has_every_column else None,
        )
    if index:
        help = "write with index=False in pandas, row.names = FALSE in R"
        fix = Fix("drop the index column", DropColumns(index), all(holds_whole_numbers(table, i) for i in index))
        if is_needed := is_needed_to_tell_rows_apart(table, submission.header, index, are_labels=fix.safe):
            help = f"some rows differ in no other id, so settle those first; then {help}"
        yield Finding(
            Message(f"the column {_name(submission, index[0])} is a data frame's index of row numbers", help),
            span=submission.header_span(index[0]),
            fix=fix if _can_drop_columns(submission, table) and not is_needed else None,
        )


@rule(Scope.HEADER, fix="unsafe", for_target_data=True)
def extra_column(submission: Submission) -> Iterator[Finding]:
    """The file has a column that the round does not have, or has one column twice.

    The fix drops it, unless it alone tells some rows apart, shows them to be of several models, or may be the column
    that you meant to submit.

    ```csv
    model_id,reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value
    acme-arima,2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    if submission.lacks_most_columns:
        return
    table, columns = submission.table, submission.round.columns
    extra = submission.extra_columns.other
    for position in [i for i in extra if table.names[i] in columns]:
        message = Message(f"the column {quote(table.names[position])} is there twice", "keep the right one")
        yield Finding(message, span=submission.header_span(position))
    hints = {
        "model_id": "the hub takes the model from the file's name",
        **submission.hub.profile.section("column-hints"),
    }
    # An unknown column may be the missing one, and is then named in that finding.
    extra = [
        i for i in extra if table.names[i] not in columns and (table.names[i] in hints or not submission.header.missing)
    ]
    if not extra:
        return
    names = [table.names[i] for i in extra]
    reason = next((hints[name] for name in names if name in hints), STALE_CONFIG)
    if submission.is_target_data:
        reason = "a time series may have columns of its own, if non_task_id_schema in target-data.json lists them"
    help = f"drop {'it' if len(names) == 1 else 'them'} before writing; {reason}"
    if is_needed := is_needed_to_tell_rows_apart(table, submission.header, extra, are_labels=False):
        help = f"some rows differ in no other id: choose the rows that the hub should get, and then {help}"
    elif rival := next((name for name in names if fold_name(name) in map(fold_name, columns)), None):
        is_needed, help = True, f"{quote(rival)} is nearly the name of another column: keep the one that you meant"
    elif any(table.names[i] == "model_id" and (cells := table.columns[i]) and cells.used()[1:] for i in extra):
        is_needed, help = True, f"the rows are of several models: keep this model's, and then {help}"
    fix = Fix(f"drop {listing(map(quote, names))}", DropColumns(extra), safe=False)
    yield Finding(
        Message(f"the hub has no column {listing(map(quote, names), 'or')}", help),
        span=submission.header_span(extra[0]),
        fix=fix if _can_drop_columns(submission, table) and not is_needed else None,
    )


def _can_drop_columns(submission: Submission, table: Table) -> bool:
    """In a row of the wrong length, there is no telling which cell to drop."""
    misshapen = (Flaw.TOO_SHORT, Flaw.TOO_LONG, Flaw.OPEN_QUOTE)
    return submission.has_every_column and (table.flaws is None or not np.isin(table.flaws, misshapen).any())


def _name(submission: Submission, position: int) -> str:
    return quote(submission.table.names[position]) if submission.table.names[position] else "with no name"


def _is(names: list[str]) -> str:
    return "is" if len(names) == 1 else "are"
