"""A file of observations as records: which of its columns is the date, the value and each id."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hublint.base.dates import Order, iso_date, possible_dates
from hublint.base.derived import derived
from hublint.base.errors import ConfigError
from hublint.base.phrases import listing
from hublint.hub.hub import Hub
from hublint.hub.model import END_DATE, LOCATION, TARGET, Round, step_base
from hublint.hub.observations.labels import is_everyone, names_a_disease, series_targets, target_named
from hublint.hub.observations.sources import Source
from hublint.hub.observations.tables import Numbers, TableFile
from hublint.hub.target_data import AS_OF, Part, declaration_of
from hublint.readers.unreadable import Unreadable
from hublint.table.arrays import Codes, Mask, spread
from hublint.table.column import Cell, Column
from hublint.table.table import fold_name

_DATES = (END_DATE, "date", "target_date", "truth_date", "time_value", "week_end", "week_ending_date", "time")
_VALUES = ("observation", "value", "observed", "observations", "obs", "count")
_PLACES = (LOCATION, "fips", "geo_value", "location_code", "abbreviation", "state", "region", "location_name")
_VERSIONS = (AS_OF, "issue", "issue_date", "version")
_PART_OF_POPULATION = r"(?i)(?<![a-z])(age|race|sex|ethnicity)"


class Records(NamedTuple):
    """Each array has an entry for each row of the file."""

    cells: dict[str, Column]
    """The round's task ids that it has, spelled as in a forecast. The target is always among them."""
    days: Codes
    """As ordinals; 0 for a cell that is no date."""
    versions: Codes | None
    values: Numbers
    is_whole: Mask | None
    """Where it splits a population in a way that the round does not: the rows that are of everyone."""


def records_of(hub: Hub, round: Round, source: Source, part: Part) -> list[Records]:
    """One for each column of values. Raises `Unreadable` with the reason if the columns are not evident."""
    names = [*_file(hub, part.path).names, *part.cells]
    dates = [source.date_column] if source.date_column else [*_declared_date(hub), *round.date_columns, *_DATES]
    if not (date := _first(dates, names) or _only_date(names, round)):
        raise Unreadable(f"no column is plainly the date, among {listing(names)}", "")
    ids = {
        name: own for name in round.timeless_columns if (own := _first(_PLACES if name == LOCATION else [name], names))
    }
    ids |= {TARGET: own} if TARGET in round.task_columns and (own := _first([TARGET], names)) else {}
    values = _value_columns(round, source, names, has_target=TARGET in ids)
    version = _first(_VERSIONS, names)
    splits = [name for name in names if re.search(_PART_OF_POPULATION, name) and name not in (*ids.values(), *values)]
    texts = [name for name in (date, version, *ids.values(), *splits) if name and name not in part.cells]
    cells, numbers = _read(hub, part.path, tuple(dict.fromkeys(texts)), tuple(values))
    length = len(next(iter(numbers.values())))
    cells = {name: Column.constant(cell, length) for name, cell in part.cells.items()} | cells
    meant = {name: _as_in_forecasts(round, name, cells[own]) for name, own in ids.items()}
    days, versions = _days(cells[date]), _days(cells[version]) if version else None
    whole = np.logical_and.reduce([cells[name].where(is_everyone) for name in splits]) if splits else None
    return [
        Records({TARGET: Column.constant(target, length)} | meant, days, versions, numbers[name], whole)
        for name, target in values.items()
    ]


def _value_columns(round: Round, source: Source, names: list[str], has_target: bool) -> dict[str, Cell]:
    """Each with its target, where no column gives that."""
    targets, label = series_targets(round), source.path.stem
    if value := _first([source.value_column] if source.value_column else _VALUES, names):
        if has_target:
            return {value: None}
        if named := target_named(label, round, targets):
            return {value: named[0]}
        raise Unreadable("it has no target column, and its name does not show which target it holds", "")
    # A wide table has a column for each target.
    is_target = {fold_name(target or "") for target in targets}.__contains__
    candidates = (name for name in names if is_target(fold_name(name)) or names_a_disease(name))
    wide = {name: named[0] for name in candidates if (named := target_named(name, round, targets))}
    wide = {name: target for name, target in wide.items() if list(wide.values()).count(target) == 1}
    if has_target or not wide:
        raise Unreadable(f"no column is plainly the observation, among {listing(names)}", "")
    return wide


def _as_in_forecasts(round: Round, name: str, column: Column) -> Column:
    """Target data loses leading zeros, gives places by name, and has its own words for targets."""
    listed = {step_base(cell) for cell in round.domain(name).listed}
    targets = series_targets(round)

    def meaning(cell: Cell) -> Cell:
        if cell is None or cell in listed:
            return cell
        if name == TARGET:
            return next((target for target in targets if fold_name(target or "") == fold_name(cell)), cell)
        near = [cell.zfill(2), cell.zfill(5), cell.upper(), cell.lower()]
        near += filter(None, [round.places.location_named(cell)] if name == LOCATION else [])
        return next((one for one in near if one in listed), cell)

    return column.respelled(list(map(meaning, column.spellings)))


def _days(column: Column) -> Codes:
    days = [iso_date((text or "")[:10]) for text in column.spellings]
    if not any(days):  # As a spreadsheet saves them. Only all of them together show their order.
        readings = [possible_dates(text or "") for text in column.spellings]
        orders: list[Order] = ["fixed", "month-first", "day-first", "serial"]
        order = max(orders, key=lambda order: sum(order in reading for reading in readings))
        days = [reading.get(order) for reading in readings]
    return spread(np.array([day.toordinal() if day else 0 for day in days], np.int32), column.codes)


def _first(wanted: Iterable[str], names: Sequence[str]) -> str | None:
    folded = {fold_name(name): name for name in reversed(names)}
    return next((folded[key] for key in map(fold_name, wanted) if key in folded), None)


def _only_date(names: list[str], round: Round) -> str | None:
    dates = [name for name in names if "date" in name.lower() and name not in (*_VERSIONS, round.column)]
    return dates[0] if len(dates) == 1 else None


@derived
def _declared_date(hub: Hub) -> list[str]:
    with suppress(ConfigError):  # That is the maintainers' to mend.
        if declared := declaration_of(hub.files, hub.root, "time-series"):
            return [declared.date_column]
    return []


@derived
def _file(hub: Hub, path: Path) -> TableFile:
    return TableFile(hub.files.content(path))


@derived
def _read(
    hub: Hub, path: Path, texts: tuple[str, ...], numbers: tuple[str, ...]
) -> tuple[dict[str, Column], dict[str, Numbers]]:
    return _file(hub, path).read(texts, numbers)
