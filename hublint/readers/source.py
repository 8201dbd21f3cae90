"""Opening a submission of any format by what its bytes are, whatever its name says."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyarrow as pa

from hublint.base import limits
from hublint.files.view import Content
from hublint.readers.csv_file import CsvFile
from hublint.readers.text import Text, decode, sniff
from hublint.readers.typed_file import Progress, read_arrow, read_parquet, refuse_near_misses
from hublint.readers.unreadable import Unreadable, over_limit
from hublint.table.column import Cell, Column
from hublint.table.table import VALUE, CsvTable, Storage, Table, concat


@dataclass(eq=False)
class Source:
    """A table, and what it was read from."""

    table: Table
    format: str
    """What the bytes are: csv, parquet, arrow, gzip or zip."""
    part_sizes: Sequence[int] = field(default=(), kw_only=True)
    """The rows in each file of a partitioned submission."""


@dataclass(eq=False)
class CsvSource(Source):
    """It keeps its text, to point into and to edit."""

    table: CsvTable
    csv: CsvFile

    def keep_value_spellings(self) -> None:
        """Read again, for a hub that parses the values as integers."""
        if self.table.value_name in self.table.names:
            self.csv.dialect = self.csv.dialect._replace(keeps_value_spellings=True)
            self.table = self.csv.read()


def open_source(content: Content, progress: Progress | None = None, value_name: str = VALUE) -> Source:
    if isinstance(content, Path):
        with content.open("rb") as file:
            found = sniff(file.read(512))
            if found in ("parquet", "arrow"):
                with pa.OSFile(str(content)) as native:
                    return _open_typed(native, found, progress, value_name)
            if file.seek(0, 2) > limits.CSV_BYTES:
                raise over_limit(f"more than {limits.CSV_BYTES // limits.MIB:,} MiB of text")
            file.seek(0)
            content = file.read()
    found = sniff(content[:512])
    if found in ("parquet", "arrow"):
        return _open_typed(pa.BufferReader(content), found, progress, value_name)
    if found == "excel":
        raise Unreadable("the file is an Excel workbook", 'renaming does not convert it: use Save As, "CSV UTF-8"')
    if found != "text":
        from hublint.readers.archives import unpack

        content = unpack(content, found)
        if (inner := sniff(content[:512])) != "text":
            raise Unreadable(
                f"the {found} archive holds a {inner} file, not CSV",
                "submit that file itself; a .gz.parquet file is plain parquet written with compression='gzip'",
            )
    csv = CsvFile(_as_text(content), value_name)
    return CsvSource(csv.read(), "csv" if found == "text" else found, csv)


def join_parts(parts: Sequence[tuple[Source, Mapping[str, str]]]) -> Source:
    """One table from the files of a partitioned submission and the cells that their folders stand for."""
    tables = [with_constants(source.table, constants) for source, constants in parts]
    names = tables[0].names
    if any(sorted(table.names) != sorted(names) or table.storage is None for table in tables):
        raise Unreadable(
            "the parts of this submission are not all parquet files with the same columns",
            "write all the parts in one call, such as arrow::write_dataset()",
        )
    aligned = [replace(t, columns=[t.columns[t.names.index(name)] for name in names]) for t in tables]
    return Source(concat(aligned), parts[0][0].format, part_sizes=[len(table) for table in tables])


def with_constants(table: Table, constants: Mapping[str, Cell]) -> Table:
    """With a column of text for each cell that a folder stands for, unless the file has that column."""
    absent = {name: cell for name, cell in constants.items() if name not in table.names}
    return replace(
        table,
        names=[*table.names, *absent],
        columns=[*table.columns, *(Column.constant(cell, len(table)) for cell in absent.values())],
        storage=table.storage and [*table.storage, *[Storage("text", "string")] * len(absent)],
    )


def _as_text(content: bytes) -> Text:
    refuse_near_misses(content)
    try:
        return decode(content)
    except Unreadable:
        # Nothing shows that text was meant, so the advice must suit any format.
        raise Unreadable(
            "the file is not text, parquet or Arrow: it is damaged, or other data under the wrong name",
            "write it again in the format that its name says, and check that the copy or upload finished",
        ) from None


def _open_typed(file: pa.NativeFile, found: str, progress: Progress | None, value_name: str) -> Source:
    return Source((read_parquet if found == "parquet" else read_arrow)(file, progress, value_name), found)
