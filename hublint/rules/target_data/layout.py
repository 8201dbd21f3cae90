"""Where a hub keeps its target data, and in which files."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.base.phrases import listing, nearest, quote
from hublint.readers.unreadable import Unreadable
from hublint.rules.file.saving import finding_of
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.target_data.cells import as_typed
from hublint.subjects.target_data.dataset import Dataset
from hublint.subjects.target_data.rows import TargetRows


@rule(Scope.DATASET)
def target_dataset(dataset: Dataset) -> Iterator[Finding]:
    """The time series or the oracle output is in two places, mixes formats, or is deleted by a change.

    Each is one `.csv` or `.parquet` file in `target-data`, or a folder of that name whose files have one format.

    ```text target-data/time-series.parquet
    ```
    """
    kind, by_format = dataset.kind, {part.format: part.path for part in reversed(dataset.parts)}
    if dataset.places[1:]:
        names = listing(place.name for place in dataset.places)
        yield Finding(Message(f"the hub has more than one {kind}: {names}", "keep one, and delete or rename the rest"))
    elif not dataset.parts:
        help = "restore it: the hub's validator refuses that, unless its workflow sets allow_target_type_deletion"
        yield Finding(Message(f"the change leaves the hub without its {kind}", help))
    elif len(by_format) > 1:
        names = listing(quote(path.name) for path in reversed(by_format.values()))
        help = "write all the parts as CSV or all as parquet, and move other files out of the folder"
        yield Finding(Message(f"the files of {kind} are of several formats, such as {names}", help))


@rule(Scope.UNREADABLE, essential=True)
def target_file_name(reason: Unreadable) -> Iterator[Finding]:
    """A file of target data is neither `.csv` nor `.parquet`, or its hive folder (`key=value`) is not as it must be.

    Under a hive folder, the hub reads only parquet.

    ```text target-data/oracle-output/location=01/part-0.csv
    ```
    """
    yield finding_of(reason)


@rule(Scope.TARGET_DATA, "warning")
def target_hive_column(rows: TargetRows) -> Iterator[Finding]:
    """A part has a column that its hive folder stands for too. It is an error if the two disagree.

    Readers of the dataset cope with that, but hubValidations adds the folder's column a second time, and then fails.

    ```python
    import pandas as pd

    series = pd.read_csv(hub / "target-data/time-series.csv", dtype={"location": str}).query("location == 'US'")
    (hub / "target-data/time-series/location=US").mkdir(parents=True)
    series.to_parquet(hub / "target-data/time-series/location=US/part-0.parquet")
    ```
    """
    file = rows.submission
    stored = [name for name in file.part.cells if rows.header.positions.get(name, file.width) < file.width]
    for name in stored:
        column, cell = rows.ids.written(name), file.part.cells[name]
        differs = column.having([own != as_typed(cell, rows.round.types[name]) for own in column.spellings])
        message = Message(f"{name} is not {quote(cell)}, as its folder says", "move the row to its own folder")
        yield Finding(message, differs, name, severity="error")
    if stored:
        help = "leave such columns out of the file, as arrow::write_dataset() does: hubValidations fails on them"
        yield Finding(Message(f"a column is both in the file and in a folder's name: {listing(stored)}", help))


@rule(Scope.RUN)
def target_config(faulty: list[str]) -> Iterator[Finding]:
    """Target data is checked while the hub's config has errors. The hub's validator then refuses any target data.

    ```python
    (hub / "hub-config/model-metadata-schema.json").unlink()
    ```
    """
    if faulty:
        text = f"the hub's validator takes no target data while there are errors in {listing(faulty)}"
        yield Finding(Message(text, "`hublint check hub-config` shows them"))


@rule(Scope.RUN, "note")
def no_target_data(names: list[str]) -> Iterator[Finding]:
    """The folder `target-data` was named, but has no time series and no oracle output. Its other files are not checked.

    ```python
    (hub / "target-data/time-series.csv").rename(hub / "target-data/timeseries.csv")
    ```
    """
    help = "the hubverse reads only those two, each as a .csv file, a .parquet file or a folder"
    if near := nearest("time-series.csv", names, cutoff=0.8) or nearest("oracle-output.csv", names, cutoff=0.8):
        help = f"{help}; if {quote(near)} is one of them, rename it"
    yield Finding(Message("nothing here is named time-series or oracle-output, so nothing was checked", help))
