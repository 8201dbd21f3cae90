"""Arrow arrays as numpy arrays. pyarrow's own `to_numpy` would import pandas, which takes most of a second."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hublint.base.numbers import parse_number
from hublint.table.arrays import Floats, Mask, Scalar, code_type, spread
from hublint.table.column import Cell, Column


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


def parse_values(texts: Column) -> tuple[Floats, Column | None]:
    """The numbers in a column of text, and the text of each cell that is neither a number nor missing."""
    parsed = [np.nan if text in (None, "", "NA") else parse_number(str(text)) for text in texts.spellings]
    values = spread(np.array([np.nan if number is None else number for number in parsed], float), texts.codes)
    if None not in parsed:
        return values, None
    odd = [text if number is None else None for text, number in zip(texts.spellings, parsed, strict=True)]
    return values, texts.respelled(odd)
