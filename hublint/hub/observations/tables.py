"""Reading some columns of a CSV or parquet file, a batch of rows at a time, into little memory."""

from __future__ import annotations

import re
from codecs import BOM_UTF8
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv

from hublint.base import limits
from hublint.base.numbers import parse_number
from hublint.files.view import Content
from hublint.readers.arrow_arrays import CODED, arrow_input, as_doubles, coded, dictionary_encode, floats, without_views
from hublint.readers.csv_dialect import GROUPED_BY_POINTS, find_dialect
from hublint.readers.text import decode, refuse_conflicts, refuse_stand_ins, sniff
from hublint.readers.unreadable import Unreadable, over_limit
from hublint.table.arrays import spread
from hublint.table.column import Column

_DECODED_BYTES = 8 * limits.MIB
"""A larger file is a program's, and is taken to be UTF-8."""
_BATCH_ROWS, _HEAD_LINES = 1 << 20, 20
Numbers = NDArray[np.float32]


class TableFile:
    def __init__(self, content: Content) -> None:
        with arrow_input(content) as file:
            size, start = file.size(), file.read(1 << 16)
            self._is_parquet = sniff(start) == "parquet"
            if self._is_parquet:
                from pyarrow import parquet

                self._content, self.names = content, list(parquet.read_schema(file).names)
                return
            if size > limits.OBSERVATION_CSV_BYTES:
                raise over_limit(f"more than {limits.OBSERVATION_CSV_BYTES // limits.MIB} MiB of text")
            if size <= _DECODED_BYTES:
                content = start = decode(start + file.read()).data
                refuse_conflicts(content)
        refuse_stand_ins(start)
        head = start[: 1 << 16].removeprefix(BOM_UTF8).splitlines(keepends=True)[:_HEAD_LINES]
        self._content, self._dialect = content, find_dialect(head, b"")
        self.names = [name.strip() for name in self._dialect.names]

    @property
    def _points_may_group(self) -> bool:
        """As in 1.234 for a thousand and more."""
        return not self._is_parquet and self._dialect.separator == ";"

    def read(self, texts: Collection[str], numbers: Collection[str]) -> tuple[dict[str, Column], dict[str, Numbers]]:
        """A cell that is no number, such as "<5", is read as missing. A row of the wrong length is left out."""
        if not self._points_may_group:
            with suppress(pa.ArrowInvalid):
                return self._gather(self._batches(texts, numbers), texts, numbers)
        return self._gather(self._batches([*texts, *numbers], ()), texts, numbers)

    def _gather(
        self, batches: Iterator[Any], texts: Collection[str], numbers: Collection[str]
    ) -> tuple[dict[str, Column], dict[str, Numbers]]:
        cells: dict[str, list[Column]] = {name: [] for name in texts}
        values: dict[str, list[Numbers]] = {name: [] for name in numbers}
        rows = 0
        for batch in batches:
            if (rows := rows + batch.num_rows) > limits.OBSERVATION_ROWS:
                raise over_limit(f"more than {limits.OBSERVATION_ROWS:,} rows")
            for name, columns in cells.items():
                columns.append(_cells(batch.column(name)))
            for name, arrays in values.items():
                arrays.append(_numbers(batch.column(name), self._points_may_group))
        if not rows:
            raise Unreadable("it has no rows", "")
        return (
            {name: Column.concat(cells.pop(name)) for name in texts},
            {name: np.concatenate(values.pop(name)) for name in numbers},
        )

    def _batches(self, texts: Collection[str], numbers: Collection[str]) -> Iterator[Any]:
        with arrow_input(self._content) as file:
            if self._is_parquet:
                from pyarrow import parquet

                reader = parquet.ParquetFile(file, read_dictionary=list(texts))
                yield from reader.iter_batches(_BATCH_ROWS, columns=[*texts, *numbers])
                return
            types = dict.fromkeys(texts, CODED) | dict.fromkeys(numbers, pa.float64())
            first, is_large = self._dialect.header_line + 1, file.size() > _DECODED_BYTES // 2
            table = csv.read_csv(
                file,
                csv.ReadOptions(column_names=self.names, skip_rows=first, use_threads=is_large),
                csv.ParseOptions(delimiter=self._dialect.separator, invalid_row_handler=lambda _: "skip"),
                csv.ConvertOptions(column_types=types, include_columns=list(types)),
            )
            yield from table.to_batches()


def _cells(array: pa.Array) -> Column:
    array = without_views(array)
    if not pa.types.is_dictionary(array.type):
        array = dictionary_encode(array)
    elif array.type.index_type != pa.int32():
        array = dictionary_encode(array.dictionary_decode())
    if array.type == CODED or array.type.value_type == pa.date32():
        return coded(array, str)
    return coded(pa.DictionaryArray.from_arrays(array.indices, array.dictionary.cast(pa.string())))


def _numbers(array: pa.Array, points_may_group: bool) -> Numbers:
    with np.errstate(over="ignore"):
        if pa.types.is_integer(array.type) or pa.types.is_floating(array.type):
            return floats(as_doubles(array)).astype(np.float32)
        texts = _cells(array)
        pointed = [text for text in texts.spellings if text and "." in text] if points_may_group else []
        if pointed and all(re.fullmatch(GROUPED_BY_POINTS, text.strip()) for text in pointed):
            raise Unreadable(f"its number {pointed[0].strip()} may be a thousand times what it seems", "")
        return spread(np.array([_number(text or "") for text in texts.spellings], np.float32), texts.codes)


def _number(text: str) -> float:
    """Spreadsheets write 1,234 or 1 234 for a thousand and more, and in much of Europe 1,5 for one and a half."""
    whole, *groups = re.sub(r"[\s']", "", text).split(",")
    is_grouped = whole != "0" and all(len(group.partition(".")[0]) == 3 for group in groups)
    number = parse_number(("" if is_grouped else ".").join([whole, *groups]))
    return np.nan if number is None else number
