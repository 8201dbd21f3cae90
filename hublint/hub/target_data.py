"""Where a hub's time series and oracle output are, and what `target-data.json` says of them."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import unquote

from hublint.files.view import FileView
from hublint.hub.layout import HUB_CONFIG, TARGET_DATA, TARGET_FOLDER
from hublint.hub.reading import as_list, read_json, understanding, without_nulls
from hublint.table.column import Cell

Kind = Literal["time-series", "oracle-output"]

VALUE_COLUMNS: dict[Kind, str] = {"time-series": "observation", "oracle-output": "oracle_value"}
AS_OF = "as_of"
FORMATS = ("csv", "parquet")
_HIVE_MISSING = ("", "__HIVE_DEFAULT_PARTITION__")


class Part(NamedTuple):
    """One file of a dataset, which may be its only one."""

    path: Path
    cells: Mapping[str, Cell]
    """The columns that its `key=value` folders stand for."""

    @classmethod
    def at(cls, root: Path, path: Path) -> Part:
        pairs = (name.partition("=") for name in path.relative_to(root).parts[:-1] if "=" in name)
        return cls(path, {unquote(key): None if cell in _HIVE_MISSING else unquote(cell) for key, _, cell in pairs})

    @property
    def format(self) -> str:
        """By its extension. A hub reads only those in `FORMATS`."""
        return self.path.suffix[1:]


class Declaration(NamedTuple):
    """What `target-data.json` says of one dataset."""

    date_column: str
    unit: tuple[str, ...]
    """The columns that tell one observation from another."""
    versioned: bool
    """Whether it has an `as_of` column."""
    own_columns: Mapping[str, str]
    """A time series' columns that are no task ids, with their types as R names them."""
    has_output_types: bool
    """Whether oracle output has `output_type` and `output_type_id`."""


def kind_at(root: Path, path: Path) -> Kind | None:
    """The dataset that a file is, or is a part of."""
    if not path.is_relative_to(root / TARGET_FOLDER):
        return None
    first, *deeper = path.relative_to(root / TARGET_FOLDER).parts or ("",)
    name = first if deeper else Path(first).stem
    return next((kind for kind in VALUE_COLUMNS if kind == name), None)


def places_of(files: FileView, root: Path, kind: Kind) -> list[Path]:
    """The files and folders that have a dataset's name, whatever their extension. A hub may have one, or none."""
    return [root / TARGET_FOLDER / name for name in files.names(root / TARGET_FOLDER) if Path(name).stem == kind]


def parts_in(files: FileView, root: Path, place: Path) -> list[Part]:
    """The files of the dataset at one of its places, but for READMEs and hidden files."""
    paths = files.files_below(place) if files.is_folder(place) else [place]
    return [Part.at(root, path) for path in paths if "README" not in path.name]


def declaration_of(files: FileView, root: Path, kind: Kind) -> Declaration | None:
    """None for a hub with no `target-data.json`. Raises `ConfigError` if that file cannot be understood."""
    path = root / HUB_CONFIG / TARGET_DATA
    if not files.is_file(path):
        return None
    with understanding(path):
        both = without_nulls(read_json(files, path))
        own = both.get(kind, {})
        return Declaration(
            str(both["date_col"]),
            tuple(map(str, as_list(own.get("observable_unit", both["observable_unit"])))),
            bool(own.get("versioned", both.get("versioned"))),
            {name: str(type) for name, type in own.get("non_task_id_schema", {}).items() if kind == "time-series"},
            bool(own.get("has_output_type_ids")) and kind == "oracle-output",
        )
