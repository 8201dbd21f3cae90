"""Matching a file's column names to the round's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hublint.base.phrases import nearest
from hublint.hub.model import Round
from hublint.table.table import VALUE, fold_name, value_position

# Names that hubs use for the same thing, which teams carry from one hub to the next.
_SYNONYMS = (
    {"reference_date", "origin_date", "forecast_date", "model_projection_date", "nowcast_date"},
    {"target_end_date", "target_date"},
    {"output_type", "type"},
    {"output_type_id", "quantile", "type_id"},
    {"location", "fips", "state"},
)


class Header(NamedTuple):
    positions: dict[str, int]
    """Where each of the round's columns is, even if it is misnamed."""
    missing: list[str]
    extra: list[int]
    swapped: dict[str, int] = {}
    """Where the cells of a column really are, for columns that stand under each other's names."""

    @property
    def has_values(self) -> bool:
        return VALUE in self.positions


def match_header(names: Sequence[str], round: Round) -> Header:
    positions = {column: names.index(column) for column in round.columns if column in names}
    if (value := value_position(names, round.value_column)) is not None:
        positions[round.value_column] = value
    for find in (_same_letters, _near_name):
        for column in round.columns:
            if column not in positions and column != round.value_column:
                free = {n: i for i, n in enumerate(names) if i not in positions.values() and n not in round.columns}
                if (name := find(column, list(free))) is not None:
                    positions[column] = free[name]
    missing = [c for c in round.columns if c not in positions and c not in round.sample_columns]
    return Header(positions, missing, [i for i in range(len(names)) if i not in positions.values()])


def misfit(names: Sequence[str], round: Round) -> int:
    """How many columns would have to be added, dropped or renamed."""
    return len(set(map(fold_name, names)) ^ set(map(fold_name, round.columns)))


def _same_letters(column: str, names: list[str]) -> str | None:
    return next((name for name in names if fold_name(name) == fold_name(column)), None)


def _near_name(column: str, names: list[str]) -> str | None:
    synonyms = next((group for group in _SYNONYMS if column in group), ())
    synonym = next((name for name in names if name.lower() in synonyms), None)
    return synonym or (nearest(column, names, cutoff=0.8) if names else None)
