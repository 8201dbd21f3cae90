"""A hub's target data: what had been observed before a round."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import csv

from hublint.base.dates import iso_date
from hublint.base.derived import derived
from hublint.base.errors import ConfigError
from hublint.files.view import Content
from hublint.hub.hub import Hub
from hublint.hub.model import TARGET, Round
from hublint.hub.reading import read_json
from hublint.readers.arrow_arrays import CODED, arrow_input, coded, floats, nulls, numbers
from hublint.table.arrays import Codes, Floats, group_by
from hublint.table.column import Cell, Column

_WEEKS_KEPT = 20
_EPOCH = date(1970, 1, 1).toordinal()


class History(NamedTuple):
    days: Codes
    """Ordinals, rising."""
    values: Floats


class Observed(NamedTuple):
    columns: tuple[str, ...]
    """The task ids that name a history, such as target and location."""
    histories: Mapping[tuple[Cell, ...], History]


class _Records(NamedTuple):
    cells: dict[str, Column]
    days: Codes
    versions: Codes
    values: Floats


@derived
def observed_before(hub: Hub, round: Round) -> Observed | None:
    """Earlier weeks only, each in its last version published by the round's date. None without target data."""
    names, dates = tuple(round.timeless_columns), tuple(round.date_columns)
    records = _read_all(hub, names, dates) if hub.has_checkout and round.date else None
    if records is None or round.date is None:
        return None
    today = round.date.toordinal()
    recent = (records.days < today) & (records.days >= today - 7 * _WEEKS_KEPT)
    rows = np.flatnonzero(recent & (records.versions <= today) & ~np.isnan(records.values))
    series = group_by([column.take(rows).key for column in records.cells.values()], len(rows))
    order = np.lexsort((records.versions[rows], records.days[rows], series.of))
    rows, owners = rows[order], series.of[order]
    is_latest = np.ones(len(rows), bool)
    is_latest[:-1] = (owners[1:] != owners[:-1]) | (records.days[rows[1:]] != records.days[rows[:-1]])
    rows, owners = rows[is_latest], owners[is_latest]
    days, values = records.days[rows], records.values[rows]
    edges = np.searchsorted(owners, np.arange(series.size + 1)).tolist()
    histories = {
        tuple(column.at(rows[start]) for column in records.cells.values()): History(days[start:end], values[start:end])
        for start, end in pairwise(edges)
    }
    return Observed(tuple(records.cells), histories)


@derived
def _read_all(hub: Hub, names: tuple[str, ...], dates: tuple[str, ...]) -> _Records | None:
    try:
        parts = [part for source in _sources(hub, dates) if (part := _read(hub, *source, names))]
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        # Target data is no part of a verdict. It is often absent, or an LFS pointer, in a team's fork.
        return None
    if not parts or any(part.cells.keys() != parts[0].cells.keys() for part in parts):
        return None
    cells = {name: Column.concat([part.cells[name] for part in parts]) for name in parts[0].cells}
    days, versions, values = (np.concatenate([part[field] for part in parts]) for field in (1, 2, 3))
    return _Records(cells, days, versions, values)


def observation_files(hub: Hub) -> list[Path]:
    return [path for path, *_ in _sources(hub, ())]


def _sources(hub: Hub, dates: tuple[str, ...]) -> Iterator[tuple[Path, list[str], str, dict[str, str]]]:
    """Each file, the names that its date column may have, its value column, and the cells that it leaves out."""
    files = hub.files
    own = [entry for entry in hub.profile.document.get("observations", ()) if files.is_file(hub.path(entry["file"]))]
    for entry in own:
        yield (
            hub.path(entry["file"]),
            [entry.get("date", "date")],
            entry.get("value", "value"),
            {TARGET: entry["target"]},
        )
    folder = hub.root / "target-data"
    if own or not files.is_folder(folder):
        return
    try:
        declared = [read_json(files, hub.root / "hub-config" / "target-data.json")["date_col"]]
    except (ConfigError, KeyError):
        declared = []
    single = [folder / f"time-series.{extension}" for extension in ("parquet", "csv")]
    paths = [path for path in single if files.is_file(path)][:1] or files.files_below(folder / "time-series")
    for path in (path for path in paths if path.suffix in (".csv", ".parquet")):
        from urllib.parse import unquote

        relative = path.relative_to(hub.root)
        hive = dict(unquote(part).split("=", 1) for part in relative.parts[:-1] if "=" in part)
        yield hub.path(relative.as_posix()), [*declared, *dates, "date"], "observation", hive


def _read(
    hub: Hub, path: Path, date_names: list[str], value: str, given: dict[str, str], names: tuple[str, ...]
) -> _Records | None:
    table = _read_table(hub.files.content(path), path.suffix, [*names, *date_names, "as_of"], value)
    length = table.num_rows

    def column(name: str) -> Column | None:
        if name in table.column_names:
            return Column.concat([_text(chunk) for chunk in table[name].chunks])
        return Column.constant(given[name], length) if name in given else None

    def ordinals(name: str) -> Codes | None:
        if name in table.column_names and table[name].type == pa.date32():
            parts = [
                np.where(nulls(c), 0, numbers(c, np.int32)) if c.null_count else numbers(c, np.int32)
                for c in table[name].chunks
            ]
            return np.concatenate(parts) + _EPOCH
        if (texts := column(name)) is None:
            return None
        days = (iso_date((text or "")[:10]) for text in texts.spellings)
        return np.array([day.toordinal() if day else 0 for day in days])[texts.codes]

    days = next((found for found in map(ordinals, date_names) if found is not None), None) if length else None
    if days is None:
        return None
    versions = ordinals("as_of")
    values = table[value] if table[value].type == pa.float64() else table[value].cast(pa.float64())
    return _Records(
        {name: cells for name in names if (cells := column(name))},
        days,
        np.zeros(length, np.int32) if versions is None else versions,
        np.concatenate([floats(chunk) for chunk in values.chunks]),
    )


def _read_table(content: Content, extension: str, texts: list[str], value: str) -> Any:
    with arrow_input(content) as file:
        if extension == ".parquet":
            from pyarrow import parquet

            present = [name for name in parquet.read_schema(file).names if name in (*texts, value)]
            return parquet.ParquetFile(file, read_dictionary=[name for name in present if name != value]).read(present)
        first_line = file.read(1 << 16).partition(b"\n")[0].decode("utf-8-sig")
        header = [name.strip('"') for name in first_line.strip().split(",")]
        types = {name: CODED for name in header if name in texts} | {value: pa.float64()}
        options = csv.ConvertOptions(column_types=types, include_columns=list(types))
        file.seek(0)
        return csv.read_csv(file, csv.ReadOptions(use_threads=file.size() > 1 << 22), convert_options=options)


def _text(array: pa.Array) -> Column:
    return coded(array if array.type == CODED else array.cast(pa.string()).dictionary_encode())
