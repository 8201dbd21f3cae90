"""A model output file in its place: what the rules on paths and headers examine."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from hublint.base.diagnostics import Span
from hublint.forecast.header import Header, match_header
from hublint.hub.hub import Hub
from hublint.hub.layout import TABLE_FORMATS, FileName
from hublint.hub.model import Round
from hublint.readers.refusal import Unreadable
from hublint.readers.source import Source
from hublint.readers.text import Text
from hublint.readers.tree import Tree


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

    @cached_property
    def header(self) -> Header:
        return match_header(self.names, self.round)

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
    def is_foreign(self) -> bool:
        """Whether the table has so few of the round's columns that it is no submission at all."""
        return 2 * len(self.header.missing) > len(self.round.columns)

    @cached_property
    def is_stray(self) -> bool:
        """Whether it is in the hub with neither the name nor the content of a submission."""
        named_as_table = self.name.extension.lower() in TABLE_FORMATS
        if self.folder is None or (named_as_table and (self.name.round_id or not self.source)):
            return False
        return self.is_foreign

    def header_span(self, position: int | None = None) -> Span | None:
        return self.source.csv.header.span(position) if self.source and self.source.csv else None
