"""Grouping and sorting rows by small integer codes.

Work on long arrays goes a chunk at a time: numpy widens an index to 64 bits before it uses it, which
for 25 million rows would cost 200 MB a step.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Codes = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Scalar = TypeVar("Scalar", bound=np.generic)

CHUNK = 1 << 16
_LONG_RUN = 64


class Key(NamedTuple):
    """A code for each row, each below `size`."""

    codes: Codes
    size: int


class Grouping(NamedTuple):
    of: Codes
    """The group of each row."""
    first: Codes
    """The first row of each group."""

    @property
    def size(self) -> int:
        return len(self.first)

    @property
    def key(self) -> Key:
        return Key(self.of, len(self.first))


def chunks(length: int) -> Iterator[slice]:
    return (slice(start, min(start + CHUNK, length)) for start in range(0, length, CHUNK))


def code_type(size: int) -> type[np.integer[Any]]:
    """The narrowest integer type for codes below `size`."""
    if size <= 1 << 8:
        return np.uint8
    return np.uint16 if size <= 1 << 16 else np.int32 if size < 1 << 31 else np.int64


def spread(per_code: NDArray[Scalar], codes: Codes) -> NDArray[Scalar]:
    """`per_code[codes]`."""
    if len(codes) <= CHUNK:
        return per_code.take(codes)
    result = np.empty(len(codes), per_code.dtype)
    for part in chunks(len(codes)):
        per_code.take(codes[part], out=result[part], mode="clip")
    return result


def positions(mask: Mask) -> Codes:
    """Where `mask` is true, in 32 bits."""
    result = np.empty(np.count_nonzero(mask), np.int32)
    filled = 0
    for part in chunks(len(mask)):
        found = mask[part].nonzero()[0]
        result[filled : filled + len(found)] = found + part.start
        filled += len(found)
    return result


def mask_of(rows: Codes | Sequence[int], length: int) -> Mask:
    mask = np.zeros(length, bool)
    mask[rows] = True
    return mask


def count(key: Key, where: Mask | None = None) -> NDArray[np.int64]:
    """The number of rows with each code."""
    if len(key.codes) <= CHUNK:
        return np.bincount(key.codes if where is None else key.codes[where], minlength=key.size)
    counts = np.zeros(key.size, np.int64)
    for part in chunks(len(key.codes)):
        np.add.at(counts, key.codes[part] if where is None else key.codes[part][where[part]], 1)
    return counts


def fold(operation: np.ufunc, key: Key, values: Floats, start: float) -> Floats:
    """Reduce the values of each code, for example with `np.add` or `np.fmax`."""
    result = np.full(key.size, start, float)
    with np.errstate(invalid="ignore", over="ignore"):
        for part in chunks(len(values)):
            codes, folded = key.codes[part], values[part]
            changes = codes[1:] != codes[:-1]
            if np.count_nonzero(changes) * _LONG_RUN < len(codes):  # Files mostly keep a distribution's rows together.
                starts = np.append(0, changes.nonzero()[0] + 1)
                codes, folded = codes[starts], operation.reduceat(folded, starts)
            operation.at(result, codes.astype(np.intp), folded)
    return result


def group_by(keys: Sequence[Key], length: int) -> Grouping:
    """Number the distinct combinations of `keys`, in the order of their codes."""
    keys = _fitted(keys, length, spare_bits=length.bit_length())
    size = _combinations(keys)
    if size > max(length, CHUNK):
        order, starts = sort_by(keys, length)
        first = order[starts]
        of = np.empty(length, code_type(len(first)))
        seen = -1
        for part in chunks(length):
            numbers = np.cumsum(starts[part]) + seen
            of[order[part]] = numbers
            seen = int(numbers[-1])
        return Grouping(of, first)
    if not keys:
        return Grouping(np.zeros(length, np.uint8), np.zeros(min(length, 1), np.int32))
    combined = keys[0].codes if len(keys) == 1 else _combine(keys, length, code_type(size))
    first_rows = np.full(size, -1, np.int32)
    # Backwards, because the last of several writes to one place stands.
    for part in reversed(list(chunks(length))):
        first_rows[combined[part][::-1].astype(np.intp)] = np.arange(part.stop - 1, part.start - 1, -1)
    present = positions(first_rows >= 0)
    if len(present) == size:
        return Grouping(combined, first_rows)
    numbering = np.zeros(size, code_type(len(present)))
    numbering[present] = np.arange(len(present), dtype=numbering.dtype)
    return Grouping(spread(numbering, combined), spread(first_rows, present))


def sort_by(keys: Sequence[Key], length: int) -> tuple[Codes, Mask]:
    """A stable order of the rows by `keys`, and where in that order each new combination starts."""
    # With the row number in the low bits, a plain sort is a stable argsort, and several times as fast.
    bits = length.bit_length()
    packed = _combine(_fitted(keys, length, spare_bits=bits), length, np.int64)
    for part in chunks(length):
        packed[part] = packed[part] << bits | np.arange(part.start, part.stop)
    packed.sort()
    order = np.empty(length, np.int32)
    for part in chunks(length):
        order[part] = packed[part] & ((1 << bits) - 1)
    packed >>= bits
    starts = np.ones(length, bool)
    np.not_equal(packed[1:], packed[:-1], out=starts[1:])
    return order, starts


def first_with_same_keys(keys: Sequence[Key], length: int) -> Codes | None:
    """For each row the first row with the same keys, or None if all rows differ."""
    keys = _fitted(keys, length, spare_bits=0)
    if _all_differ(keys, length):
        return None
    groups = group_by(keys, length)
    return spread(groups.first, groups.of)


def repeats(originals: Codes) -> Mask:
    """The rows that are not the first with their keys."""
    result = np.empty(len(originals), bool)
    for part in chunks(len(originals)):
        result[part] = originals[part] != np.arange(part.start, part.stop)
    return result


def _all_differ(keys: Sequence[Key], length: int) -> bool:
    size = _combinations(keys)
    if size > 4 * max(length, CHUNK):
        combined = _combine(keys, length, np.int32 if size < 1 << 31 else np.int64)
        combined.sort()
        return not (combined[1:] == combined[:-1]).any()
    # Where most combinations occur, ticking them off is quicker than sorting, and takes less memory.
    seen = np.zeros(size, bool)
    for part in chunks(length):
        seen[_combine([Key(key.codes[part], key.size) for key in keys], part.stop - part.start, np.intp)] = True
    return int(np.count_nonzero(seen)) == length


def _combinations(keys: Sequence[Key]) -> int:
    size = 1
    for key in keys:
        size *= key.size
    return size


def _fitted(keys: Sequence[Key], length: int, spare_bits: int) -> list[Key]:
    """Equivalent keys whose combination fits in 63 bits with some to spare."""
    room = 1 << (63 - spare_bits)
    fitted: list[Key] = []
    for key in keys:
        if key.size < 2:
            continue
        if _combinations(fitted) * key.size >= room:
            fitted = [_densified([_densified(fitted, length), key], length)]
        else:
            fitted.append(key)
    return fitted


def _densified(keys: Sequence[Key], length: int) -> Key:
    distinct, codes = np.unique(_combine(keys, length, np.int64), return_inverse=True)
    return Key(codes, len(distinct))


def _combine(keys: Sequence[Key], length: int, dtype: type[np.integer[Any]]) -> Codes:
    combined = np.zeros(length, dtype)
    for part in chunks(length):
        view = combined[part]
        for key in keys:
            view *= key.size
            np.add(view, key.codes[part], out=view, casting="unsafe")
    return combined
