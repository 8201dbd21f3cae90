"""End dates for a hub that does not say how they follow from the horizon."""

from __future__ import annotations

import re
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise

from hublint.base.dates import iso_date
from hublint.base.errors import NotDownloaded
from hublint.base.numbers import parse_number
from hublint.hub.hub import Hub
from hublint.hub.model import HORIZON, Check, Round
from hublint.readers.source import open_source
from hublint.readers.unreadable import Unreadable
from hublint.table.table import Table

_FILES_CONSULTED = 5
_SHORTEST_MONTH = 28
_FARTHEST = 1000
_END_WORDS = {"end", "target"}
_START_WORDS = {"origin", "reference", "forecast", "nowcast", "projection", "start", "issue"}


def inferred_relations(hub: Hub, round: Round) -> list[Check]:
    """Horizons count days or months from the origin. A round that has none takes the listed dates in order."""
    if (column := end_column(round)) is None:
        return []
    origins = [] if round.column and round.date else [c for c in round.date_columns if _is_origin(round, c)]
    origin = origins[0] if origins else ""
    starts = _dates(round, origin) if origin else [round.date] if round.date else []
    days = next((t.step_days for task in round.tasks for t in task.targets if t.step_days), None)
    ends = _dates(round, column)
    is_monthly = not days and len(ends) > 1 and all((b - a).days >= _SHORTEST_MONTH for a, b in pairwise(ends))
    horizons = {cell: int(cell) for cell in round.domain(HORIZON).listed if cell and re.fullmatch("-?[0-9]+", cell)}
    if starts and not is_monthly:
        check = Check("end-date", column=column, start=origin, horizon=HORIZON, days=days or 7)
        unshifted = [starts[0] + timedelta(step * check.days) for step in horizons.values() if abs(step) < _FARTHEST]
        return [check._replace(offset=_likely_offset(hub, round, check, unshifted))]

    def pairing(by_step: dict[int, date]) -> Check:
        pairs = {cell: str(by_step[step]) for cell, step in horizons.items() if step in by_step}
        return Check("paired-value", column=column, by=HORIZON, pairs=pairs)

    if not starts:
        return [pairing(dict(enumerate(ends, min(horizons.values(), default=0))))]
    return [
        pairing({12 * (end.year - start.year) + end.month - start.month: end for end in ends})._replace(
            where=({origin: (str(start),)},) if origin else ()
        )
        for start in starts
    ]


def end_column(round: Round) -> str | None:
    """The one date column that goes with the horizon, if there is one."""
    ends = [name for name in round.date_columns if not _is_origin(round, name)]
    return ends[0] if len(ends) == 1 and HORIZON in round.task_columns else None


def _is_origin(round: Round, column: str) -> bool:
    """A round that is not named by its origin, such as a retrospective one, keeps that in a column of its own."""
    words = set(re.split(r"[\W_]+", column.lower()))
    if column in round.derived or words & _END_WORDS:
        return False
    return bool(words & _START_WORDS) or len(_dates(round, column)) == 1


def _dates(round: Round, column: str) -> list[date]:
    return sorted(filter(None, map(iso_date, round.domain(column).listed)))


def _likely_offset(hub: Hub, round: Round, check: Check, unshifted: list[date]) -> int:
    """As the hub's latest submissions have it; without any, the least that leads to a listed date."""
    files, top = hub.files, hub.root / hub.layout.output_folder
    paths = (top / model / name for model in files.names(top) for name in files.names(top / model))
    latest = sorted((p for p in paths if p.name[0].isdigit() and p.suffix), key=lambda p: p.name)[-_FILES_CONSULTED:]
    offsets: Counter[int | None] = Counter()
    for path in latest:
        try:
            offsets[_offset(open_source(files.content(path)).table, round, check)] += 1
        except (Unreadable, OSError, NotDownloaded):
            continue
    candidates = [
        *(offset for offset, _ in offsets.most_common() if offset is not None),
        *sorted(range(-6, 7), key=abs),
    ]
    listed = round.domain(check.column)
    return next((o for o in candidates if any(str(day + timedelta(o)) in listed for day in unshifted)), 0)


def _offset(table: Table, round: Round, check: Check) -> int | None:
    cells = {
        name: column.at(0) for name, column in zip(table.names, table.columns, strict=True) if column and len(table)
    }
    start, end = iso_date(cells.get(check.start or round.column or "")), iso_date(cells.get(check.column))
    horizon = parse_number(cells.get(HORIZON) or "")
    if not (start and end and horizon is not None and abs(horizon) < _FARTHEST):
        return None
    return (end - start).days - int(horizon) * check.days
