"""A table read against its round: what the rules on rows, groups and tables examine.

The architecture page explains spellings, meanings, blocks and groups, with an example.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hublint.base.derived import lazy
from hublint.base.phrases import quote_if_spaced
from hublint.hub.model import HORIZON, LOCATION, TARGET
from hublint.subjects.forecast.blocks import Blocks
from hublint.subjects.forecast.fit import Fit
from hublint.subjects.forecast.groups import Groups
from hublint.subjects.forecast.ids import Ids
from hublint.subjects.submission import Submission
from hublint.table.arrays import Floats, Mask
from hublint.table.column import Cell
from hublint.table.table import Flaw, Table


class Forecast:
    """A rule asks one of its four parts: `ids`, `blocks`, `fit` or `groups`."""

    def __init__(self, submission: Submission, table: Table) -> None:
        """`table` is the submission's or, in an editor, the part of it that an edit touched."""
        self.submission = submission
        self.round = submission.round
        self.header = submission.header
        self.table = table
        self.misshapen: Mask | None = None if table.flaws is None else table.flaws != Flaw.NONE
        """The rows whose cells may be under the wrong headings, if there are any."""
        self.values: Floats = table.values if self.misshapen is None else np.where(self.misshapen, np.nan, table.values)
        """Each row's number, or NaN."""
        self.ids = Ids(self.round, self.header, table)
        """How are the ids spelled, and what do they mean?"""
        self.type_column = self.ids.type_column
        self.blocks = Blocks(self.ids, table.flaws, self.values)
        """Which rows share their task ids?"""
        self.fit = Fit(self.ids, self.blocks)
        """Which blocks does the round take, and what is wrong with the others?"""
        if self.fit.mostly_unknown.any():
            rows = self.blocks.rows(self.fit.mostly_unknown)
            self.misshapen = rows if self.misshapen is None else self.misshapen | rows

    @lazy
    def groups(self) -> Groups:
        """Which rows make up one distribution, and which of them are repeats?"""
        return Groups(self.ids, self.blocks, self.fit)

    def __len__(self) -> int:
        return len(self.table)

    def cell(self, name: str, row: int) -> Cell:
        """What a row means in a task id, the output type or its id."""
        if name == self.round.id_column:
            return self.ids.output_ids.readings[int(self.ids.output_ids.of[row])].meaning
        return self.blocks.cells[name].at(self.blocks.at(row))

    def describe(self, row: int, without: Sequence[str] = ()) -> str:
        """A row's group in words: `location 56, horizon 1, target "wk inc hosp"`."""
        rank = {LOCATION: 0, HORIZON: 1, TARGET: 3}
        names = sorted(self.round.key_columns, key=lambda name: rank.get(name, 2))
        words = [
            name_cell(name, cell)
            for name in names
            if name not in without and (cell := self.cell(name, row)) is not None
        ]
        return ", ".join(words) or "this round"


def name_cell(name: str, cell: Cell) -> str:
    return f"{name} {quote_if_spaced(cell)}"
