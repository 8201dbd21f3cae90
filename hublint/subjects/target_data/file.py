"""One file of target data, read against the form that its hub gives it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from hublint.base.derived import derived
from hublint.base.phrases import quote
from hublint.files.view import FileView
from hublint.hub.hub import Hub
from hublint.hub.layout import FileName
from hublint.hub.target_data import FORMATS, VALUE_COLUMNS, Declaration, Kind, Part, declaration_of
from hublint.hub.target_form import TargetForm, target_form, tasks_of
from hublint.readers.source import CsvSource, open_source, with_constants
from hublint.readers.text import Text
from hublint.readers.typed_file import Progress
from hublint.readers.unreadable import Unreadable
from hublint.subjects.header.names import Header, match_header
from hublint.subjects.submission import Submission
from hublint.subjects.target_data.cells import as_typed
from hublint.subjects.target_data.columns import date_order, declared_columns, inferred_columns
from hublint.table.table import Storage


@dataclass
class UnreadableTarget:
    path: Path
    hub: Hub
    reason: Unreadable
    text: Text | None = None


@dataclass(kw_only=True)
class TargetFile(Submission):
    """Its table has the file's columns, and then those that its hive folders stand for."""

    round: TargetForm
    part: Part
    width: int
    """How many columns the file itself has."""
    checked_within: Path | None
    """The folder that is being checked, if other parts are checked along with this one."""
    is_target_data: ClassVar[bool] = True

    @cached_property
    def header(self) -> Header:
        return match_header(self.table.names, self.round)

    @property
    def is_stray(self) -> bool:
        return False

    @property
    def stored_columns(self) -> list[str]:
        return [name for name in self.round.columns if name not in self.table.names[self.width :]]


def open_target_file(
    part: Part,
    kind: Kind,
    hub: Hub,
    files: FileView,
    checked_within: Path | None = None,
    progress: Progress | None = None,
) -> TargetFile:
    """Raises `Unreadable`."""
    _refuse_name(part, hub.root)
    source = open_source(files.content(part.path), progress, VALUE_COLUMNS[kind])
    width, declared = len(source.table.names), _declaration(hub, kind)
    if source.table.storage:
        source.table = with_constants(source.table, part.cells)
    columns = declared_columns(declared, kind) if declared else inferred_columns(source.table, tasks_of(hub), kind)
    dated = [name for name, type in target_form(hub, kind, columns, None).types.items() if type == "date"]
    form = target_form(hub, kind, columns, date_order(source.table, dated))
    if isinstance(source, CsvSource) and form.reads_integers:
        source.keep_value_spellings()
    folder, name = part.path.parent.relative_to(hub.root).as_posix(), FileName(None, None, "", part.format, True)
    file = TargetFile(
        part.path,
        hub,
        files,
        folder,
        name,
        round=form,
        source=source,
        part=part,
        width=width,
        checked_within=checked_within,
    )
    _apply_types(file)
    return file


@derived
def _declaration(hub: Hub, kind: Kind) -> Declaration | None:
    return declaration_of(hub.files, hub.root, kind)


def _refuse_name(part: Part, root: Path) -> None:
    if nameless := next((name for name in part.path.relative_to(root).parts if name.startswith("=")), None):
        message, help = f"{quote(nameless)} has no column's name before its =", "name a hive folder as location=01"
    elif part.cells and part.format != "parquet":
        message = "a file under a hive folder (key=value) must be parquet"
        help = "write the parts as parquet, or put the folder's column in the file and rename the folder"
    elif part.format not in FORMATS:
        message = f"target data must be a .csv or .parquet file, and this is {quote(part.path.name)}"
        help = "convert it; if it is no data, give it another name or place"
    else:
        return
    raise Unreadable(message, help, rule="target-file-name")


def _apply_types(file: TargetFile) -> None:
    """An id that is text in the file, or in a folder's name, is compared only once it has its column's type."""
    table, form = file.table, file.round
    ids = (*form.task_columns, form.type_name, form.id_column)
    file.refuse_too_many_ids(ids)
    for name, position in file.header.positions.items():
        column, type, is_of_folder = table.columns[position], form.types[name], position >= file.width
        if table.storage and is_of_folder:
            table.storage[position] = Storage(type, type)
        if column and name in ids and (table.storage is None or is_of_folder):
            table.columns[position] = column.respelled([as_typed(cell, type) for cell in column.spellings])
