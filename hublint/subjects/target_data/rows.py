"""The rows of a file of target data: what the rules on its content examine."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from hublint.base.derived import derived
from hublint.hub.target_form import TargetForm
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.target_data.distributions import Distributions
from hublint.subjects.target_data.file import TargetFile
from hublint.table.arrays import Codes, Key, Mask, first_with_same_keys
from hublint.table.column import Column


class TargetRows(Forecast):
    """A group is the rows of one observed unit and output type."""

    submission: TargetFile
    round: TargetForm

    def __init__(self, file: TargetFile) -> None:
        super().__init__(file, file.table)

    @derived
    def meant(self, name: str) -> Column:
        """Any column as it should be spelled, with one code for each meaning."""
        column = self.ids.meant(name) if name in self.ids.columns else self.ids.written(name)
        return column.respelled(column.spellings)

    def name_row(self, row: int, names: Iterable[str]) -> str:
        cells = ((name, self.meant(name).at(row)) for name in names)
        return ", ".join(name_cell(name, cell) for name, cell in cells if cell is not None) or "no ids"

    @cached_property
    def identity(self) -> dict[str, Column] | None:
        """The columns in which no two rows may agree. None if one is absent, or is too varied to have been kept."""
        positions, names = self.header.positions, self.round.layout.identity
        is_whole = all(name in positions and self.table.columns[positions[name]] for name in names)
        return {name: self.meant(name) for name in names} if is_whole else None

    @cached_property
    def certain(self) -> Mask:
        """The rows whose ids are beyond doubt. The others have their finding already."""
        rows = self.blocks.rows(self.fit.valid & ~self.fit.guessed)
        return rows if self.misshapen is None else rows & ~self.misshapen

    @cached_property
    def originals(self) -> Codes | None:
        """For each row, the first with its identity. None if no row repeats another."""
        if self.identity is None:
            return None
        keys = [*(column.key for column in self.identity.values()), Key(self.certain.view(np.uint8), 2)]
        return first_with_same_keys(keys, len(self))

    @cached_property
    def differences(self) -> dict[str, Mask]:
        """For each column outside the identity, the rows that differ in it from their originals."""
        originals, values = self.originals, self.values
        if originals is None:
            return {}
        found = {
            self.round.value_column: (values != values[originals]) & ~(np.isnan(values) & np.isnan(values[originals]))
        }
        if texts := self.table.value_texts:
            found[self.round.value_column] |= texts.codes != texts.codes[originals]
        for name in (name for name in self.round.layout.names if name not in self.round.layout.identity):
            codes = self.meant(name).codes
            found[name] = codes != codes[originals]
        return found

    @cached_property
    def distributions(self) -> Distributions:
        return Distributions(self)
