"""Arrow arrays as numpy arrays. pyarrow's own `to_numpy` would import pandas, which takes most of a second."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hublint.base.numbers import parse_value
from hublint.files.view import Content
from hublint.table.arrays import CHUNK, Floats, Key, Mask, Scalar, code_type, count, group_by, spread
from hublint.table.column import Cell, Column

CODED = pa.dictionary(pa.int32(), pa.string())
ARROW_TYPES = {
    "text": pa.string(),
    "integer": pa.int32(),
    "double": pa.float64(),
    "date": pa.date32(),
    "boolean": pa.bool_(),
}
_INTEGERS: dict[Any, type[np.integer[Any]]] = {
    pa.date32(): np.int32,
    pa.int32(): np.int32,
    pa.int64(): np.int64,
}
NARROW_FLOATS: dict[str, type[np.floating[Any]]] = {"float32": np.float32, "float16": np.float16}


def arrow_input(content: Content) -> pa.NativeFile:
    return pa.BufferReader(content) if isinstance(content, bytes) else pa.OSFile(str(content))


def numbers(array: pa.Array, dtype: type[Scalar]) -> NDArray[Scalar]:
    """A view of a fixed-width array. What it holds under a null is arbitrary."""
    if not len(array):
        return np.empty(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, len(array), array.offset * np.dtype(dtype).itemsize)


def nulls(array: pa.Array) -> Mask:
    bits = np.unpackbits(np.frombuffer(array.buffers()[0], np.uint8), bitorder="little")
    result: Mask = bits[array.offset : array.offset + len(array)] == 0
    return result


def floats(array: pa.Array) -> Floats:
    """A float64 array with NaN for null."""
    values = numbers(array, np.float64)
    return np.where(nulls(array), np.nan, values) if array.null_count else values


def as_doubles(array: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """The nearest doubles. A decimal goes by way of its digits, since Arrow's own cast may miss the nearest."""
    if pa.types.is_decimal(array.type):
        array = array.cast(pa.string())
    if isinstance(array, pa.Array) and array.type in (pa.int32(), pa.int64()):  # Without `pyarrow.compute`.
        whole = numbers(array, _INTEGERS[array.type])
        return from_numbers(whole.astype(float), nulls(array) if array.null_count else None)
    return array if array.type == pa.float64() else array.cast(pa.float64(), safe=False)


def coded(array: pa.DictionaryArray, spell: Callable[[Any], Cell] | None = None) -> Column:
    """A dictionary array with 32-bit indices as a column."""
    spellings = array.dictionary.to_pylist()
    if spell:
        spellings = [None if entry is None else spell(entry) for entry in spellings]
    codes = numbers(array.indices, np.int32).astype(code_type(len(spellings) + 1))
    if array.null_count:
        codes[nulls(array.indices)] = len(spellings)
        spellings.append(None)
    return Column(spellings, codes)


def dictionary_encode(array: pa.Array) -> pa.DictionaryArray:
    """Dates and small integers are coded by numpy. Arrow would import `pyarrow.compute`, which takes 70 ms."""
    if array.type not in _INTEGERS or array.null_count == len(array):
        return array.dictionary_encode()
    values, missing = numbers(array, _INTEGERS[array.type]), nulls(array) if array.null_count else None
    if missing is not None:
        values = np.where(missing, values[missing.argmin()], values)
    least = values.min()
    if (span := int(values.max()) - int(least) + 1) > CHUNK:
        return array.dictionary_encode()
    distinct = group_by([Key(values - least, span)], len(values))
    dictionary = from_numbers(values[distinct.first]).view(array.type)
    return pa.DictionaryArray.from_arrays(from_numbers(distinct.of.astype(np.int32), missing), dictionary, safe=False)


def without_views(array: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """polars keeps text as `string_view`, which few of Arrow's functions take and R cannot read."""
    is_coded = pa.types.is_dictionary(array.type)
    if not pa.types.is_string_view(array.type.value_type if is_coded else array.type):
        return array
    if isinstance(array, pa.ChunkedArray):
        return pa.chunked_array(map(without_views, array.chunks), CODED if is_coded else pa.string())
    if is_coded:
        return pa.DictionaryArray.from_arrays(array.indices.cast(pa.int32()), without_views(array.dictionary))
    try:
        return array.cast(pa.string())
    except pa.ArrowNotImplementedError:  # Before pyarrow 18.
        return from_column(Column.of(array.to_pylist()), pa.string())


def parse_values(texts: Column, parse: Callable[[str], float | None] = parse_value) -> tuple[Floats, Column | None]:
    """The numbers in a column of text, and the text of each cell that is neither a number nor missing."""
    parsed = [parse(text or "") for text in texts.spellings]
    values = spread(np.array([np.nan if number is None else number for number in parsed], float), texts.codes)
    if None not in parsed:
        return values, None
    odd = [text if number is None else None for text, number in zip(texts.spellings, parsed, strict=True)]
    return values, texts.respelled(odd)


def from_numbers(values: NDArray[Any], missing: Mask | None = None) -> pa.Array:
    """A numpy array as an Arrow array, in which NaN is null. `pa.array` would import pandas."""
    if missing is None and values.dtype.kind == "f":
        missing = np.isnan(values)
    validity = pa.py_buffer(np.packbits(~missing, bitorder="little")) if missing is not None and missing.any() else None
    buffers = [validity, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def from_column(column: Column, arrow_type: pa.DataType) -> pa.Array:
    """A coded column as an Arrow array, each spelling being parsed as `arrow_type`."""
    used = count(column.key) > 0
    texts = [(cell or "").encode() for cell in column.spellings]
    present = used & np.array([cell is not None for cell in column.spellings], bool)
    offsets = np.cumsum([0, *map(len, texts)], dtype=np.int32)
    buffers = [np.packbits(present, bitorder="little"), offsets, b"".join(texts)]
    spellings = pa.Array.from_buffers(pa.string(), len(texts), [pa.py_buffer(buffer) for buffer in buffers])
    if pa.types.is_dictionary(arrow_type):
        return from_column(column, arrow_type.value_type).dictionary_encode()
    if pa.types.is_timestamp(arrow_type):
        spellings = spellings.cast(pa.timestamp(arrow_type.unit))
    return spellings.cast(arrow_type).take(from_numbers(column.codes))
