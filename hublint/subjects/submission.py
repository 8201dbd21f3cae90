"""A model output file: what the rules on paths and headers examine."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from hublint.base import limits
from hublint.base.dates import iso_date
from hublint.base.diagnostics import Span
from hublint.files.view import FileView
from hublint.hub.hub import Hub
from hublint.hub.layout import TABLE_FORMATS, FileName
from hublint.hub.model import Round
from hublint.readers.source import CsvSource, Source
from hublint.readers.text import Text
from hublint.readers.unreadable import Unreadable, over_limit
from hublint.subjects.header.extra_columns import ExtraColumns, sort_extra_columns
from hublint.subjects.header.names import Header, match_header
from hublint.subjects.header.swaps import with_swaps
from hublint.subjects.spelling.lexicon import lexicon_of
from hublint.table.table import VALUE, Table, fold_name


@dataclass(eq=False)
class OutputFile:
    """What is known of a file from its name and place, whether or not it can be read."""

    path: Path
    hub: Hub
    files: FileView
    folder: str | None
    """Its folder, relative to the hub's root. None for a draft outside the hub."""
    name: FileName
    round: Round
    """The round to lint by. If the file names none of the hub's, the nearest stands in for it."""
    meant_round: str | None = field(default=None, kw_only=True)
    """For a file that names none of the hub's rounds, the one that it is likely meant for."""

    @property
    def model_folder(self) -> str | None:
        """The name of its folder, if that is directly in the hub's output folder."""
        parent, _, name = (self.folder or "").rpartition("/")
        return name if parent == self.hub.layout.output_folder else None

    @property
    def is_named_as_table(self) -> bool:
        return self.name.extension.lower() in TABLE_FORMATS

    @property
    def is_stray(self) -> bool:
        """Whether it is in the hub with neither the name nor the content of a submission."""
        return self.folder is not None and not self.is_named_as_table

    @property
    def text(self) -> Text | None:
        return None

    def has_metadata(self, model: str) -> bool:
        return any(self.files.has(self.hub.root / path) for path in self.hub.layout.metadata_paths(model))


@dataclass(eq=False)
class UnreadableOutput(OutputFile):
    """Only the rules on names and places see it."""

    reason: Unreadable


@dataclass(eq=False)
class Submission(OutputFile):
    """A file that was read as a table."""

    source: Source
    round_from_rows: bool = False
    """Its name has none of the hub's rounds, so its rows were asked."""
    parts: list[Path] = field(default_factory=list)
    """The files of a partitioned submission."""
    hub_in_doubt: bool = False
    """The hub was only assumed from the file's columns, and some of its ids do not fit. Then nothing is fixed."""
    is_target_data: ClassVar[bool] = False

    @property
    def table(self) -> Table:
        return self.source.table

    @property
    def text(self) -> Text | None:
        return self.source.csv.text if isinstance(self.source, CsvSource) else None

    @cached_property
    def header(self) -> Header:
        lexicon = lexicon_of(self.round, self.table.storage is not None)
        return with_swaps(match_header(self.table.names, self.round), self.table, lexicon)

    @cached_property
    def extra_columns(self) -> ExtraColumns:
        return sort_extra_columns(self.table, self.header)

    @property
    def lacks_most_columns(self) -> bool:
        return 2 * len(self.header.missing) > len(self.round.columns)

    @property
    def has_rows_to_judge(self) -> bool:
        hub, round_id = self.hub, self.round.id
        has_usable_header = not self.lacks_most_columns and VALUE not in self.header.swapped
        return has_usable_header and bool(hub.forms(round_id) or hub.resembles_a_round(round_id))

    @property
    def has_every_column(self) -> bool:
        """Whether each of the round's columns is there beyond doubt. Until then, any other column may be one."""
        names, positions = self.table.names, self.header.positions.items()
        return not self.header.missing and all(fold_name(names[i]) == fold_name(name) for name, i in positions)

    @property
    def stored_columns(self) -> list[str]:
        """Those of the round's columns that the file itself must have."""
        return [name for name in self.round.columns if name not in self.round.sample_columns]

    @property
    def is_stray(self) -> bool:
        is_named_for_a_round = self.is_named_as_table and self.name.round_id
        return self.folder is not None and not is_named_for_a_round and self.lacks_most_columns

    @property
    def window_date(self) -> date | None:
        """The date in its rows from which the window is counted, where that is not the round's."""
        counted_from = self.round.window and self.round.window.counted_from
        position = self.header.positions.get(counted_from[0]) if counted_from else None
        column = None if position is None else self.table.columns[position]
        return min(filter(None, map(iso_date, column.spellings)), default=None) if column else None

    def header_span(self, position: int | None = None) -> Span | None:
        return self.source.csv.header.span(position) if isinstance(self.source, CsvSource) else None

    def refuse_too_many_ids(self, names: Container[str]) -> None:
        for name, position in self.header.positions.items():
            column = self.table.columns[position]
            if name in names and (column is None or len(column.spellings) > limits.DISTINCT_IDS):
                raise over_limit(f"more than {limits.DISTINCT_IDS:,} different ids in the column {name}")
