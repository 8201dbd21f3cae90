"""A submission's cells as they were read, before any hub has judged them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from hublint.table.arrays import Codes, Floats
from hublint.table.column import Column

VALUE = "value"
ColumnType = Literal["text", "integer", "double", "date", "timestamp", "boolean", "null", "other"]
SomeTable = TypeVar("SomeTable", bound="Table")

_FORECAST_NAMES = ("values", "val", "vaule", "valeu", "prediction", "forecast")
_OBSERVATION_NAMES = ("observation", "oraclevalue", VALUE, "observations", "observed", "obs")


class Flaw(IntEnum):
    """What is wrong with the shape of a CSV row."""

    NONE = 0
    TOO_SHORT = 1
    TOO_LONG = 2
    OPEN_QUOTE = 3
    EMPTY = 4
    HEADER = 5


class Storage(NamedTuple):
    """How a typed file stores a column."""

    type: ColumnType
    name: str
    categorical: bool = False


@dataclass(eq=False)
class Table:
    """Coded columns of ids, beside one column of numbers."""

    names: list[str]
    columns: list[Column | None]
    """By position. None for a column too varied to be an id and, unless its spellings matter, for the value column."""
    values: Floats
    """NaN where the value is missing or is no number."""
    value_texts: Column | None = None
    """The text of each value that is no number."""
    storage: list[Storage] | None = None
    """None for CSV, which has no types."""
    flaws: Codes | None = None
    value_name: str = VALUE
    """What the column of numbers should be called."""

    def __len__(self) -> int:
        return len(self.values)

    @property
    def value_position(self) -> int | None:
        return value_position(self.names, self.value_name)

    def take(self: SomeTable, rows: Codes | slice) -> SomeTable:
        return replace(
            self,
            columns=[column and column.take(rows) for column in self.columns],
            values=self.values[rows],
            value_texts=self.value_texts and self.value_texts.take(rows),
            flaws=None if self.flaws is None else self.flaws[rows],
        )

    def compacted(self: SomeTable) -> SomeTable:
        """Without what only rows that are gone had, so that it is just as if it had been read afresh."""
        texts = self.value_texts and self.value_texts.compacted()
        return replace(
            self,
            columns=[column and column.compacted() for column in self.columns],
            value_texts=texts if texts and any(text is not None for text in texts.spellings) else None,
            flaws=self.flaws if self.flaws is not None and self.flaws.any() else None,
        )


@dataclass(eq=False)
class CsvTable(Table):
    """A table that was read from text."""

    lines: Codes = field(default_factory=lambda: np.empty(0, np.int32))
    """The line, from 0, on which each row starts."""

    def take(self, rows: Codes | slice) -> CsvTable:
        return replace(super().take(rows), lines=self.lines[rows])


def concat(parts: Sequence[SomeTable]) -> SomeTable:
    """The rows of several tables with the same columns."""
    if len(parts) == 1:
        return parts[0]
    columns: list[Column | None] = []
    for pieces in zip(*(part.columns for part in parts), strict=True):
        coded = [piece for piece in pieces if piece]
        columns.append(Column.concat(coded) if len(coded) == len(parts) else None)
    table = replace(parts[0], columns=columns, values=np.concatenate([part.values for part in parts]))
    if any(part.value_texts for part in parts):
        table.value_texts = Column.concat([p.value_texts or Column.constant(None, len(p)) for p in parts])
    if any(part.flaws is not None for part in parts):
        flaws = [np.zeros(len(part), np.uint8) if part.flaws is None else part.flaws for part in parts]
        table.flaws = np.concatenate(flaws)
    if isinstance(table, CsvTable):
        table.lines = np.concatenate([part.lines for part in parts if isinstance(part, CsvTable)])
    return table


def fold_name(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def value_position(names: Sequence[str], wanted: str = VALUE) -> int | None:
    """Which column holds the table's numbers, even if its name is a little off."""
    if wanted in names:
        return names.index(wanted)
    folded = [fold_name(name) for name in names]
    aliases = (fold_name(wanted), *(_FORECAST_NAMES if wanted == VALUE else _OBSERVATION_NAMES))
    return next((folded.index(alias) for alias in aliases if alias in folded), None)
