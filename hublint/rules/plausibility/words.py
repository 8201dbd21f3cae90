"""Naming a series and its numbers in a message."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from hublint.base.phrases import quote
from hublint.hub.model import LOCATION, TARGET
from hublint.rules.registry import Finding, Message
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.forecast.timeline import timeline_of
from hublint.table.arrays import Codes, Mask, mask_of, positions
from hublint.table.column import Cell
from hublint.table.table import VALUE


def place(forecast: Forecast, location: Cell) -> str:
    return name_cell(LOCATION, location) + forecast.round.places.label(location) if location else "it"


def subject(names: Mapping[str, Cell]) -> str:
    """A series but for its location."""
    others = [name_cell(name, cell) for name, cell in names.items() if cell and name not in (TARGET, LOCATION)]
    target = quote(names[TARGET]) if names.get(TARGET) else "the forecast"
    return f"{target} ({', '.join(others)})" if others else target


def step(forecast: Forecast, row: int) -> str:
    column = timeline_of(forecast).column
    return name_cell(column, forecast.cell(column, row))


def at_locations(
    forecast: Forecast, rows: Codes, off: Mask, word: Callable[[int], Message], column: str = VALUE
) -> Finding:
    """`rows` has a row for each location, and `word` is given a location's index."""
    indices = dict(zip(rows[off].tolist(), positions(off).tolist(), strict=True))
    message = partial(_at_row, word, indices)
    return Finding(message, mask_of(rows[off], len(forecast)), column, unit="location")


def _at_row(word: Callable[[int], Message], indices: Mapping[int, int], row: int) -> Message:
    return word(indices[row])
