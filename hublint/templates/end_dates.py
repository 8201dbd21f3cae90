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


def inferred_relations(hub: Hub, round: Round) -> list[Check]:
    """Horizons count days or months from the round's date. A round that has none takes the listed dates in order."""
    stated = {check.column for check in round.relations}
    dates = [column for column in round.date_columns if column not in stated]
    if not (len(dates) == 1 and HORIZON in round.task_columns):
        return []
    days = next((t.step_days for task in round.tasks for t in task.targets if t.step_days), None)
    ends = sorted(filter(None, map(iso_date, round.domain(dates[0]).listed)))
    is_monthly = not days and len(ends) > 1 and all((b - a).days >= _SHORTEST_MONTH for a, b in pairwise(ends))
    if round.date and not is_monthly:
        return [_by_days(hub, round, round.date, dates[0], days or 7)]
    horizons = {cell: int(cell) for cell in round.domain(HORIZON).listed if cell and re.fullmatch("-?[0-9]+", cell)}
    if not (horizons and ends):
        return []
    if start := round.date:
        by_step = {12 * (end.year - start.year) + end.month - start.month: end for end in ends}
    else:
        by_step = dict(enumerate(ends, min(horizons.values())))
    pairs = {cell: str(by_step[step]) for cell, step in horizons.items() if step in by_step}
    return [Check("paired-value", column=dates[0], by=HORIZON, pairs=pairs)]


def _by_days(hub: Hub, round: Round, start: date, column: str, days: int) -> Check:
    """As the hub's latest submissions have it; without any, the listed date nearest to the round."""
    files, top = hub.files, hub.root / hub.layout.output_folder
    paths = (top / model / name for model in files.names(top) for name in files.names(top / model))
    latest = sorted((p for p in paths if p.name[0].isdigit() and p.suffix), key=lambda p: p.name)[-_FILES_CONSULTED:]
    offsets: Counter[int | None] = Counter()
    for path in latest:
        try:
            offsets[_offset(open_source(files.content(path)).table, round, column, days)] += 1
        except (Unreadable, OSError, NotDownloaded):
            continue
    candidates = [
        *(offset for offset, _ in offsets.most_common() if offset is not None),
        *sorted(range(-6, 7), key=abs),
    ]
    listed = round.domain(column)
    offset = next((o for o in candidates if str(start + timedelta(o + days)) in listed), 0)
    return Check("end-date", column=column, horizon=HORIZON, days=days, offset=offset)


def _offset(table: Table, round: Round, end_column: str, days: int) -> int | None:
    cells = {
        name: column.at(0) for name, column in zip(table.names, table.columns, strict=True) if column and len(table)
    }
    start, end = iso_date(cells.get(round.column or "")), iso_date(cells.get(end_column))
    horizon = parse_number(cells.get(HORIZON) or "")
    if not (start and end and horizon is not None and abs(horizon) < 1000):
        return None
    return (end - start).days - int(horizon) * days
