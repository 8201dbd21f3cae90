"""A model output file in its place: what the rules on paths and headers examine."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from hublint.base.diagnostics import Span
from hublint.files.view import Tree
from hublint.hub.hub import Hub
from hublint.hub.layout import TABLE_FORMATS, FileName
from hublint.hub.model import Round
from hublint.readers.source import Source
from hublint.readers.text import Text
from hublint.readers.unreadable import Unreadable
from hublint.subjects.header.extra_columns import ExtraColumns, sort_extra_columns
from hublint.subjects.header.names import Header, match_header
from hublint.subjects.header.swaps import with_swaps
from hublint.subjects.spelling.lexicon import lexicon_of
from hublint.table.table import fold_name


@dataclass
class Submission:
    path: Path
    hub: Hub
    tree: Tree
    folder: str | None
    """Its folder, relative to the hub's root. None for a draft outside the hub."""
    name: FileName
    round: Round
    """The round to lint by, which is a stand-in if the file names none of the hub's."""
    round_from_rows: bool = False
    source: Source | None = None
    refusal: Unreadable | None = None
    parts: list[Path] = field(default_factory=list)
    """The files of a partitioned submission."""
    hub_in_doubt: bool = False
    """The hub was only assumed from the file's columns, and some of its ids do not fit. Then nothing is fixed."""

    @cached_property
    def header(self) -> Header:
        by_name = match_header(self.names, self.round)
        if self.source is None:
            return by_name
        table = self.source.table
        return with_swaps(by_name, table, lexicon_of(self.round, table.storage is not None))

    @property
    def names(self) -> list[str]:
        return self.source.table.names if self.source else []

    @property
    def text(self) -> Text | None:
        return self.source.csv.text if self.source and self.source.csv else None

    @property
    def model_folder(self) -> str | None:
        """The name of its folder, if that is directly in the hub's output folder."""
        parent, _, name = (self.folder or "").rpartition("/")
        return name if parent == self.hub.layout.output_folder else None

    @property
    def is_no_submission(self) -> bool:
        """Whether the table has so few of the round's columns that it is no submission at all."""
        return 2 * len(self.header.missing) > len(self.round.columns)

    @cached_property
    def is_stray(self) -> bool:
        """Whether it is in the hub with neither the name nor the content of a submission."""
        named_as_table = self.name.extension.lower() in TABLE_FORMATS
        if self.folder is None or (named_as_table and (self.name.round_id or not self.source)):
            return False
        return self.is_no_submission

    @cached_property
    def extra_columns(self) -> ExtraColumns:
        return sort_extra_columns(self.source.table, self.header) if self.source else ExtraColumns([], [], [])

    @property
    def has_every_column(self) -> bool:
        """Whether each of the round's columns is there beyond doubt. Until then, any other column may be one."""
        positions = self.header.positions.items()
        return not self.header.missing and all(fold_name(self.names[i]) == fold_name(name) for name, i in positions)

    def header_span(self, position: int | None = None) -> Span | None:
        return self.source.csv.header.span(position) if self.source and self.source.csv else None
