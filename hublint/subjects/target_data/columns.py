"""Which columns a file of target data should have: as `target-data.json` says, or else as far as the file shows."""

from __future__ import annotations

from collections.abc import Iterable

from hublint.base.dates import Order, iso_date, possible_dates
from hublint.hub.dialects.hubverse import COLUMN_TYPES
from hublint.hub.target_data import AS_OF, VALUE_COLUMNS, Declaration, Kind
from hublint.hub.target_form import DISTRIBUTIONS, OUTPUT_ID, OUTPUT_TYPE, Columns, Tasks
from hublint.table.table import VALUE, Table, fold_name

_NOT_IN_A_SERIES = ("", VALUE, OUTPUT_TYPE, OUTPUT_ID, *VALUE_COLUMNS.values())
_CELLS_SAMPLED = 50


def declared_columns(declared: Declaration, kind: Kind) -> Columns:
    outputs = (OUTPUT_TYPE, OUTPUT_ID) * declared.has_output_types
    version = (AS_OF,) * declared.versioned
    own = tuple((name, COLUMN_TYPES.get(type)) for name, type in declared.own_columns.items())
    names = _distinct((declared.date_column, *declared.unit, *declared.own_columns, *outputs, *version))
    # Oracle output holds one version of each value.
    identity = (*declared.unit, *(version if kind == "time-series" else outputs))
    return Columns(names, identity, (declared.date_column,), own)


def inferred_columns(table: Table, tasks: Tasks, kind: Kind) -> Columns:
    return (_of_series if kind == "time-series" else _of_oracle)(table, tasks)


def date_order(table: Table, names: Iterable[str]) -> Order | None:
    """Whether the month or the day comes first in the file's dates, if just one of the two fits them all."""
    orders: set[Order] = {"month-first", "day-first"}
    for cell in (cell for name in names for cell in _cells(table, name) if not iso_date(cell)):
        if orders.intersection(readings := possible_dates(cell.strip())):
            orders.intersection_update(readings)
        elif readings.keys() & {"month-first", "day-first"}:
            return None
    return orders.pop() if len(orders) == 1 else None


def _of_series(table: Table, tasks: Tasks) -> Columns:
    ids = _distinct((*(name for name in table.names if name in tasks.ids), *tasks.target_columns))
    # A column that is nearly one that the file lacks is misnamed, and not the hub's own.
    misnamed = {fold_name(name) for name in ids if name not in table.names}
    others = (name for position, name in enumerate(table.names) if position != table.value_position)
    own = [name for name in others if name not in (*ids, AS_OF, *_NOT_IN_A_SERIES) and fold_name(name) not in misnamed]
    dates = _dates_among(ids, tasks) or _own_date(table, own) or _usual_date(tasks)
    names = _distinct((*dates, *ids, *own, *[AS_OF] * (AS_OF in table.names)))
    return Columns(names, names, dates, tuple((name, None) for name in own if name not in dates))


def _of_oracle(table: Table, tasks: Tasks) -> Columns:
    present = set(map(fold_name, table.names))
    ids = _distinct((*(name for name in tasks.ids if fold_name(name) in present), *tasks.target_columns))
    outputs: tuple[str, ...] = (OUTPUT_TYPE,) * (fold_name(OUTPUT_TYPE) in present)
    if fold_name(OUTPUT_ID) in present or not set(DISTRIBUTIONS).isdisjoint(_cells(table, OUTPUT_TYPE)):
        outputs = (OUTPUT_TYPE, OUTPUT_ID)
    dates = _dates_among(ids, tasks) or _usual_date(tasks)
    identity = _distinct((*dates, *ids, *outputs))
    return Columns((*identity, *[AS_OF] * (fold_name(AS_OF) in present)), identity, dates)


def _dates_among(ids: Iterable[str], tasks: Tasks) -> tuple[str, ...]:
    """The date of a round is not that of an observation, unless there is no other."""
    dates = [name for name in ids if tasks.types.get(name) == "date"]
    return tuple([name for name in dates if name not in tasks.round_ids] or dates)


def _usual_date(tasks: Tasks) -> tuple[str, ...]:
    return _dates_among(tasks.ids, tasks)[:1] or ("date",)


def _own_date(table: Table, own: list[str]) -> tuple[str, ...]:
    """The column that the hub will read as dates, or else one that is meant as such."""
    stored = {name: storage.type for name, storage in zip(table.names, table.storage or (), strict=False)}
    cells = {name: _cells(table, name) for name in own}
    read = [name for name in own if stored.get(name) == "date" or (not stored and _are_iso_dates(cells[name]))]
    meant = [
        name for name in own if _look_like_dates(cells[name][:_CELLS_SAMPLED]) or "date" in name.lower().split("_")
    ]
    return tuple((read or meant)[:1])


def _are_iso_dates(cells: list[str]) -> bool:
    return bool(cells) and all(map(iso_date, cells))


def _look_like_dates(cells: list[str]) -> bool:
    return 2 * sum(not cell.isdigit() and bool(possible_dates(cell).keys() - {"serial"}) for cell in cells) > len(cells)


def _cells(table: Table, name: str) -> list[str]:
    column = table.columns[table.names.index(name)] if name in table.names else None
    return [cell for cell in (column.spellings if column else ()) if cell and cell != "NA"]


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
