"""All the files of a time series or of oracle output."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hublint.base import limits
from hublint.base.derived import derived
from hublint.base.errors import HublintError
from hublint.files.view import FileView
from hublint.hub.hub import Hub
from hublint.hub.target_data import Kind, Part, parts_in, places_of
from hublint.readers.unreadable import Unreadable
from hublint.subjects.target_data.file import open_target_file
from hublint.subjects.target_data.rows import TargetRows
from hublint.table.arrays import Codes, Key, Mask, group_by
from hublint.table.column import Cell, Column
from hublint.table.table import CsvTable


class _Keys(NamedTuple):
    """What is kept of a part, to compare it with the others."""

    identity: dict[str, Column]
    certain: Mask
    lines: Codes | None


class Overlap(NamedTuple):
    """The rows of one part that another part has too."""

    rows: Mask
    other: Path
    places: Codes
    """For each of those rows, its line in the other part if that is text, and else its row. Both count from 0."""
    is_text: bool


class Dataset:
    def __init__(self, files: FileView, hub: Hub, kind: Kind) -> None:
        self.files, self.hub, self.kind = files, hub, kind
        self.places = places_of(files, hub.root, kind)

    @cached_property
    def parts(self) -> list[Part]:
        """Empty while it is in several places."""
        return parts_in(self.files, self.hub.root, *self.places) if len(self.places) == 1 else []

    def overlaps(self, rows: TargetRows) -> Iterator[Overlap]:
        """Where two parts are both being checked, only the later is at fault."""
        file = rows.submission
        pool = _pools(self, rows.round.layout.identity).get(file.path)
        if pool is None or file.path not in pool.groups:
            return
        groups = pool.groups[file.path]
        left, is_later = rows.certain & pool.is_shared[groups], False
        for path, keys in pool.keys.items():
            is_later |= path == file.path
            is_checked = file.checked_within is not None and path.is_relative_to(file.checked_within)
            if left.any() and path != file.path and not (is_later and is_checked):
                places = np.full(len(pool.is_shared), -1, np.int32)
                places[pool.groups[path]] = np.arange(len(keys.certain)) if keys.lines is None else keys.lines
                if (found := left & (places[groups] >= 0)).any():
                    yield Overlap(found, path, places[groups], keys.lines is not None)
                    left = left & ~found


class _Pool:
    """Parts that could share a row. They are read once, when one of them is first checked."""

    def __init__(self, dataset: Dataset, identity: tuple[str, ...]) -> None:
        self._dataset, self._identity = dataset, identity
        self.parts: list[Part] = []

    @cached_property
    def keys(self) -> dict[Path, _Keys]:
        dataset, found, length = self._dataset, {}, 0
        for part in self.parts:
            with suppress(Unreadable):  # That is a finding on that part.
                rows = TargetRows(open_target_file(part, dataset.kind, dataset.hub, dataset.files))
                if rows.identity and rows.identity.keys() == set(self._identity):
                    lines = rows.table.lines if isinstance(rows.table, CsvTable) else None
                    found[part.path] = _Keys(rows.identity, rows.certain, lines)
                    length += len(rows)
            if length > limits.ROWS:
                message = f"the parts have more than {limits.ROWS:,} rows to compare, which is past hublint's limit"
                raise HublintError(message, "partition the dataset in hive folders, such as as_of=2025-11-22")
        return found

    @cached_property
    def groups(self) -> dict[Path, Codes]:
        """For each part, a number for each row that is the same for rows of one identity."""
        if not (parts := list(self.keys.values())):
            return {}
        certain = np.concatenate([part.certain for part in parts])
        keys = [Column.concat([part.identity[name] for part in parts]).key for name in self._identity]
        numbers = group_by([*keys, Key(certain.view(np.uint8), 2)], len(certain)).of
        ends = np.cumsum([len(part.certain) for part in parts])
        return dict(zip(self.keys, np.split(numbers, ends[:-1]), strict=True))

    @cached_property
    def is_shared(self) -> Mask:
        """For each of those numbers, whether several parts have it."""
        shared: Mask = np.bincount(np.concatenate([np.unique(numbers) for numbers in self.groups.values()])) > 1
        return shared


@derived
def dataset_of(files: FileView, hub: Hub, kind: Kind) -> Dataset:
    return Dataset(files, hub, kind)


@derived
def _pools(dataset: Dataset, identity: tuple[str, ...]) -> dict[Path, _Pool]:
    """The pool of each part that is not alone in one. Hive folders of a key column keep their parts apart."""
    keys = [name for name in identity if all(name in part.cells for part in dataset.parts)]
    pools: dict[tuple[Cell, ...], _Pool] = {}
    for part in dataset.parts:
        pools.setdefault(tuple(part.cells[name] for name in keys), _Pool(dataset, identity)).parts.append(part)
    return {part.path: pool for pool in pools.values() if pool.parts[1:] for part in pool.parts}
