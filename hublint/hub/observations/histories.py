"""What had been observed before a round: for each target, from the first source that has it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from hublint.base.derived import derived
from hublint.base.errors import NotDownloaded, explain
from hublint.base.phrases import amount, listing, quote
from hublint.hub.hub import Hub
from hublint.hub.model import TARGET, Round
from hublint.hub.observations.labels import is_everyone, series_targets, unit_of
from hublint.hub.observations.records import Records, records_of
from hublint.hub.observations.sources import FOLDERS, Source, sources_for
from hublint.readers.unreadable import Unreadable
from hublint.table.arrays import Codes, Floats, group_by
from hublint.table.column import Cell, Column

STALE_DAYS, RECENT_POINTS = 35, 3
_DAYS_OF_ANY_VERSION = 91
_DAYS_UNTIL_REVISED = 14
_HIGHEST = {"proportion": 1, "percentage": 100}


class History(NamedTuple):
    days: Codes
    """Ordinals, rising."""
    values: Floats
    last_day: int
    recent: list[float]
    """The last few values. A short history is padded with its first."""
    record: float

    @classmethod
    def of(cls, days: Codes, values: Floats) -> History:
        last = values[-RECENT_POINTS:].tolist()
        return cls(days, values, int(days[-1]), last[:1] * (RECENT_POINTS - len(last)) + last, float(values.max()))


class Observed(NamedTuple):
    """One target's observations."""

    source: Path
    columns: tuple[str, ...]
    """The task ids that name a history, such as location."""
    histories: Mapping[tuple[Cell, ...], History]
    last_day: date
    may_be_revised: bool
    """They are of a later version than the round's teams had."""

    def is_about(self, round: Round, cells: Mapping[str, Cell]) -> bool:
        """Data with no age groups is of all ages, and says nothing of one. It does hold for every scenario."""
        lacking = (name for name in cells if name not in (TARGET, *self.columns) and "scenario" not in name)
        return all(is_everyone(cells[name]) or _has_one_value(round, name) for name in lacking)

    def history(self, cells: Mapping[str, Cell]) -> History | None:
        return self.histories.get(tuple(map(cells.get, self.columns)))


class Observations(NamedTuple):
    by_target: dict[Cell, Observed]
    passed_over: list[str]
    """Why a file, or the whole hub, gave nothing."""
    absent: NotDownloaded | None = None


@derived
def observed_before(hub: Hub, round: Round, targets: frozenset[Cell] | None = None) -> Observations:
    """Of some targets, or of all. Earlier days only, each in its last version published by the round's date.

    Target data never causes an error.
    """
    wanted, today = [name for name in series_targets(round) if targets is None or name in targets], round.date
    if not hub.has_checkout:
        return Observations({}, ["there is no checkout of the hub"])
    if today is None or not wanted:
        return Observations({}, ["the round has no date" if wanted else "no target is a series in time"])
    if round.checks_of("sum-to-one"):
        return Observations({}, ["the values are shares of a whole, which cannot be held against counts"])
    found: dict[Cell, Observed] = {}
    reasons: list[str] = []
    absent = None
    for source in sources_for(hub, round):
        if not source.may_have(wanted):
            continue
        try:
            for target, observed in _observed_in(hub, round, source, wanted, today, reasons):
                if target not in found or found[target].last_day < observed.last_day:
                    found[target] = observed
        except (Unreadable, NotDownloaded, OSError, pa.ArrowException, ValueError, OverflowError) as error:
            absent = error if isinstance(error, NotDownloaded) else absent
            reasons.append(f"{_shown(hub, source)}: {_in_words(error)}")
        fresh = {target for target, observed in found.items() if (today - observed.last_day).days <= STALE_DAYS}
        wanted = [target for target in wanted if target not in fresh]
        if not wanted:
            return Observations(found, reasons)
    none = [] if found or reasons else [f"the hub has no table in {listing(FOLDERS, 'or')}"]
    return Observations(found, reasons + none, None if found else absent)


def observation_files(hub: Hub, round: Round) -> list[Path]:
    """Those that a partial clone needs. Plain files count only if the hub has nothing better."""
    sources = list(sources_for(hub, round))
    named = [source for source in sources if source.parts[0].cells and len(source.parts) == 1]
    best = named or [source for source in sources if source.path.stem == "time-series"][:1] or sources
    return [part.path for source in best for part in source.parts]


def _observed_in(
    hub: Hub, round: Round, source: Source, targets: list[Cell], today: date, reasons: list[str]
) -> Iterator[tuple[Cell, Observed]]:
    every = [records for part in source.parts for records in records_of(hub, round, source, part)]
    if any(records.cells.keys() != every[0].cells.keys() for records in every):
        raise Unreadable("its parts have different columns", "")
    records = _joined(every)
    is_past = (records.days < today.toordinal()) & (records.days > 0) & np.isfinite(records.values)
    is_past &= True if records.is_whole is None else records.is_whole
    has_any = False
    for code, target in enumerate(records.cells[TARGET].spellings):
        own = records.cells[TARGET].codes == code
        if target not in targets or not len(rows := np.flatnonzero(own & is_past)):
            continue
        has_any = True
        observed = _observed(source, records, rows, int(records.days[own].max()), today.toordinal())
        if fault := _fault(round, target, observed):
            reasons.append(f"{_shown(hub, source)}: {fault}")
        else:
            yield target, observed
    if not has_any:
        what = listing(map(quote, targets), "or") if any(targets) else "the target"
        raise Unreadable(f"it has no observation of {what} before {today}", "")


def _observed(source: Source, records: Records, rows: Codes, last_day_of_all: int, today: int) -> Observed:
    versions, may_be_revised = records.versions, last_day_of_all >= today + _DAYS_UNTIL_REVISED
    if versions is not None:
        own = versions[rows]
        latest = own[own <= today].max() if (own <= today).any() else own.min()
        may_be_revised = bool(latest > today)
        # A version may hold only what it revised, so recent days are also taken from earlier ones.
        rows = rows[(own == latest) | ((own < latest) & (records.days[rows] >= today - _DAYS_OF_ANY_VERSION))]
    names = tuple(name for name in records.cells if name != TARGET)
    series = group_by([records.cells[name].take(rows).key for name in names], len(rows))
    version = np.zeros(len(rows), np.int32) if versions is None else versions[rows]
    order = np.lexsort((version, records.days[rows], series.of))
    rows, owners, version = rows[order], series.of[order], version[order]
    days, values = records.days[rows], records.values[rows].astype(float)
    is_repeat = (owners[1:] == owners[:-1]) & (days[1:] == days[:-1])
    # Two values for one day and version are of two things that no known column tells apart.
    muddled = set(owners[1:][is_repeat & (version[1:] == version[:-1]) & (values[1:] != values[:-1])].tolist())
    kept = np.append(~is_repeat, True)
    rows, owners, days, values = rows[kept], owners[kept], days[kept], values[kept]
    edges = pairwise(np.searchsorted(owners, np.arange(series.size + 1)).tolist())
    histories = {
        tuple(records.cells[name].at(rows[start]) for name in names): History.of(days[start:end], values[start:end])
        for owner, (start, end) in enumerate(edges)
        if owner not in muddled
    }
    return Observed(source.path, names, histories, date.fromordinal(int(days.max())), may_be_revised)


def _fault(round: Round, target: Cell, observed: Observed) -> str | None:
    name, unit = quote(target) if target else "the target", unit_of(round, target)
    if not observed.histories:
        return f"it has several values of {name} for one place and day"
    highest = max(history.record for history in observed.histories.values())
    if highest > _HIGHEST.get(unit, np.inf):
        return f"{name} is a {unit}, but its observations reach {amount(highest)}"
    domains = list(map(round.domain, observed.columns))
    if not any(all(cell in domain for cell, domain in zip(key, domains, strict=True)) for key in observed.histories):
        return f"its {listing(observed.columns)} of {name} is never one of the round's"
    return None


def _joined(every: list[Records]) -> Records:
    if len(every) == 1:
        return every[0]
    cells = {name: Column.concat([records.cells[name] for records in every]) for name in every[0].cells}
    days, versions, values, is_whole = (
        None if any(array is None for array in arrays) else np.concatenate(arrays)
        for arrays in zip(*(records[1:] for records in every), strict=True)
    )
    assert days is not None and values is not None
    return Records(cells, days, versions, values, is_whole)


@derived
def _has_one_value(round: Round, name: str) -> bool:
    domain = round.domain(name)
    return len(domain.listed) == 1 and not domain.pattern


def _shown(hub: Hub, source: Source) -> str:
    return source.path.relative_to(hub.root).as_posix()


def _in_words(error: Exception) -> str:
    if isinstance(error, NotDownloaded):
        return "this partial clone has not downloaded it"
    if isinstance(error, Unreadable):
        return error.message
    return explain(error).message if isinstance(error, OSError) else f"it cannot be read ({str(error)[:100]})"
