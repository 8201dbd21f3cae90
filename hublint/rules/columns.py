"""A table's columns: which there are, their names and their types."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from hublint.base.phrases import listing, quote
from hublint.forecast.extra_columns import holds_whole_numbers, is_needed_to_tell_rows_apart
from hublint.forecast.forecast import Forecast
from hublint.forecast.submission import Submission
from hublint.rules.registry import STALE_CONFIG, Finding, Note, Scope, rule
from hublint.table.edits import DropColumns, Fix, RenameColumns, Retype
from hublint.table.table import VALUE, Flaw, Kind, Storage, Table, fold_name

_HOW_TO_CONVERT: dict[Kind, str] = {
    "text": 'astype("string") in pandas, as.character() in R',
    "integer": 'astype("Int32") in pandas, as.integer() in R',
    "double": "astype(float) in pandas, as.numeric() in R",
    "date": "pd.to_datetime(...).dt.date in pandas, as.Date() in R",
}


@rule(Scope.HEADER)
def missing_column(submission: Submission) -> Iterator[Finding]:
    """A column that the round needs is absent.

    A column that does not apply to your targets must still be there, with `NA` in it.

    ```csv
    reference_date,target,target_end_date,location,output_type,output_type_id,value
    2025-11-22,wk inc flu hosp,2025-11-22,01,quantile,0.5,12
    ```
    """
    missing = submission.header.missing
    if not (submission.source and missing):
        return
    help = f"the columns must be {', '.join(submission.round.columns)}, in any order"
    if submission.is_foreign:
        found = listing(map(quote, submission.names), most=4)
        note = Note(f"this is not a submission, or its header is missing: it starts with {found}", help)
    else:
        if unexplained := [_name(submission, i) for i in submission.extra_columns.other]:
            help = f"if the column {listing(unexplained, 'or')} holds {listing(missing, 'or')}, rename it; {help}"
        note = Note(f"the column{'s' * (len(missing) > 1)} {listing(missing)} {_is(missing)} missing", help)
    yield Finding(note, span=submission.header_span())


@rule(Scope.HEADER, fix="safe")
def column_name(submission: Submission) -> Iterator[Finding]:
    """A column's name is misspelt, is another hub's name for it, or is swapped with another column's.

    The fix is safe if only case, spaces or punctuation differ.

    ```csv
    reference_date,target,horizon,target_end_date,Location,output_type,output_type_id,value
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    names = submission.names
    header = submission.header
    wrong = sorted((i, name) for name, i in header.positions.items() if names[i] != name and name not in header.swapped)
    if submission.is_foreign:
        return
    if swaps := dict(sorted((position, name) for name, position in header.swapped.items())):
        holds = listing(f"{quote(names[position])} holds {name}" for position, name in swaps.items())
        yield Finding(
            Note(f"columns have each other's names: {holds}", "swap the names in the header, and leave the rows"),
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
                Note(
                    f"the column {quote(names[position])} should be named {quote(name)}{others}",
                    "names must match the hub's exactly, in case and spacing too",
                    f"expected {quote(name)}",
                ),
                span=submission.header_span(position),
                fix=Fix(f"rename to {listing(name for _, name in batch)}", RenameColumns(dict(batch)), safe),
            )


@rule(Scope.HEADER, fix="safe")
def index_column(submission: Submission) -> Iterator[Finding]:
    """The file has a column of row numbers, or an empty column with no name.

    pandas and R's `write.csv` both add row numbers unless told not to.

    ```python
    frame.to_csv(path)
    ```
    """
    if not submission.source or submission.is_foreign:
        return
    table, (blank, index, _) = submission.source.table, submission.extra_columns
    if blank:
        yield Finding(
            Note(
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
            Note(f"the column {_name(submission, index[0])} is a data frame's index of row numbers", help),
            span=submission.header_span(index[0]),
            fix=fix if _can_drop_columns(submission, table) and not is_needed else None,
        )


@rule(Scope.HEADER, fix="unsafe")
def extra_column(submission: Submission) -> Iterator[Finding]:
    """The file has a column that the round does not have, or has one column twice.

    The fix drops it, unless it alone tells some rows apart or a needed column is missing.

    ```csv
    model_id,reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value
    acme-arima,2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    if not submission.source or submission.is_foreign:
        return
    table, columns = submission.source.table, submission.round.columns
    extra = submission.extra_columns.other
    for position in [i for i in extra if table.names[i] in columns]:
        note = Note(f"the column {quote(table.names[position])} is there twice", "keep the right one")
        yield Finding(note, span=submission.header_span(position))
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
    help = f"drop {'it' if len(names) == 1 else 'them'} before writing; {reason}"
    if is_needed := is_needed_to_tell_rows_apart(table, submission.header, extra, are_labels=False):
        help = f"some rows differ in no other id: choose the rows that the hub should get, and then {help}"
    fix = Fix(f"drop {listing(map(quote, names))}", DropColumns(extra), safe=False)
    yield Finding(
        Note(f"the hub has no column {listing(map(quote, names), 'or')}", help),
        span=submission.header_span(extra[0]),
        fix=fix if _can_drop_columns(submission, table) and not is_needed else None,
    )


@rule(Scope.TABLE, fix="safe")
def column_type(forecast: Forecast) -> Iterator[Finding]:
    """A column of a parquet or Arrow file is stored with the wrong type.

    pandas stores dates as timestamps, and turns whole numbers into doubles as soon as one is missing.
    A pandas category or an R factor is stored as a dictionary, which hubverse hubs reject. A polars table that
    pyarrow writes has `string_view` columns, which R cannot read.

    ```python
    path.unlink()
    frame.astype({"horizon": float}).to_parquet(path.with_suffix(".parquet"))
    ```
    """
    storage, wanted_types = forecast.table.storage, forecast.round.written_types
    if storage is None:
        return
    faults = [
        (storage[position].name, wanted_types.get(name, "text"), verdict, name)
        for name, position in forecast.header.positions.items()
        if (verdict := type_verdict(forecast, name)) != "fine"
    ]
    previous = None
    for stored, wanted, verdict, name in sorted(faults, key=lambda fault: fault[:3]):
        how = _HOW_TO_CONVERT.get(wanted, "as the hub's config has it")
        if stored == "string_view":
            how = "write with polars' own write_parquet(), or cast to pa.string(); R cannot read a string view"
        shown = "a category (dictionary)" if stored == "dictionary" else stored
        yield Finding(
            Note(f"{name} is stored as {shown}, but the hub wants {wanted}", f"convert it: {how}"),
            column=name,
            severity="warning" if verdict == "tolerated" else None,
            fix=_retype(forecast, name, wanted),
            continues=previous == (stored, wanted),
        )
        previous = (stored, wanted)


def type_verdict(forecast: Forecast, name: str) -> str:
    """Whether a column's stored type is "fine", "tolerated" or "wrong"."""
    storage, position = forecast.table.storage, forecast.header.positions.get(name)
    if storage is None or position is None:
        return "fine"
    stored, round = storage[position], forecast.round
    if stored.name == "string_view":  # R cannot read it, whatever the hub.
        return "wrong"
    if name in round.sample_columns or (stored.kind == round.types.get(name, "text") and not stored.categorical):
        return "fine"
    if _listed(stored, name, round.conventions.accepted_types):
        return "fine"
    return "tolerated" if _listed(stored, name, round.conventions.tolerated_types) else "wrong"


def _listed(stored: Storage, name: str, kinds: Mapping[str, tuple[str, ...]]) -> bool:
    return ("categorical" if stored.categorical else stored.kind) in (
        *kinds.get(name, ()),
        *kinds.get("*", ()),
    )


def _retype(forecast: Forecast, name: str, wanted: Kind) -> Fix | None:
    """A fix only where every cell survives the conversion."""
    position, title = forecast.header.positions[name], f"store {name} as {wanted}"
    if name == VALUE:
        values = forecast.values[~np.isnan(forecast.values)]
        exact = (np.abs(values) < 2**31).all() and (values == np.rint(values)).all()
        fits = forecast.table.value_texts is None and (wanted == "double" or exact)
        return Fix(title, Retype(position, wanted, None)) if fits else None
    if wanted == "text" and forecast.table.storage and forecast.table.storage[position].kind == "text":
        return Fix(title, Retype(position, wanted, forecast.raw(name)))
    if name not in forecast.id_columns or forecast.told_apart_by_spelling(name).any():
        return None
    _, readings = forecast.read_column(name)
    if any(reading.guessed or not reading.known or reading.cause == "date" for reading in readings):
        return None
    return Fix(title, Retype(position, wanted, forecast.meanings(name)))


def _can_drop_columns(submission: Submission, table: Table) -> bool:
    """In a row of the wrong length, there is no telling which cell to drop."""
    misshapen = (Flaw.TOO_SHORT, Flaw.TOO_LONG, Flaw.OPEN_QUOTE)
    return submission.has_every_column and (table.flaws is None or not np.isin(table.flaws, misshapen).any())


def _name(submission: Submission, position: int) -> str:
    return quote(submission.names[position]) if submission.names[position] else "with no name"


def _is(names: list[str]) -> str:
    return "is" if len(names) == 1 else "are"
