"""The files that may hold a hub's observations, in the order in which they are tried."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import NamedTuple

from hublint.base.dates import ISO_PATTERN
from hublint.base.derived import derived
from hublint.hub import target_data
from hublint.hub.hub import Hub
from hublint.hub.layout import TARGET_FOLDER
from hublint.hub.model import TARGET, Round, step_base
from hublint.hub.target_data import AS_OF, FORMATS, Part
from hublint.table.column import Cell

FOLDERS = (TARGET_FOLDER, "data-truth", "data-surveillance")
_VERSIONS_READ, _MOST_PLAIN_FILES, _DEEPEST = 4, 12, 2
_NO_OBSERVATIONS = r"(?i)oracle|^time-series\b|archive|snapshot|raw|location|population|backup"


class Source(NamedTuple):
    """One dataset: a file, or the parts of a folder that a round needs."""

    path: Path
    parts: list[Part]
    date_column: str | None = None
    value_column: str | None = None

    def may_have(self, targets: Collection[Cell]) -> bool:
        """False where a profile or a hive folder says that it is of another target."""
        return any(TARGET not in part.cells or step_base(part.cells[TARGET]) in targets for part in self.parts)


def sources_for(hub: Hub, round: Round) -> Iterator[Source]:
    """The files that a profile names, then the hubverse's time series, then any other table."""
    named = []
    for entry in hub.profile.document.get("observations", ()):
        if hub.files.is_file(path := hub.path(entry["file"])):
            named.append(path)
            yield Source(path, [Part(path, {TARGET: entry["target"]})], entry.get("date"), entry.get("value"))
    for place in reversed(target_data.places_of(hub.files, hub.root, "time-series")):
        if parts := [part for part in _parts(hub, place, round) if part.format in FORMATS]:
            yield Source(place, parts)
    for path in _latest_of_each(_plain_files(hub), round.date):
        if path not in named:
            yield Source(path, [Part(path, {})])


def _parts(hub: Hub, place: Path, round: Round) -> Iterator[Part]:
    """A hub may have thousands, so folders of other versions, rounds and ids are not even listed."""
    if not hub.files.is_folder(place):
        if hub.files.is_within(place, hub.root):  # A link may not lead out of the hub.
            yield Part.at(hub.root, place)
        return
    names = [name for name in hub.files.names(place) if name[0] not in "._"]
    cells = {name: Part.at(place, place / name / "part").cells for name in names}
    for key, most in ((AS_OF, _VERSIONS_READ), (round.column or "", 1)):
        dates = {name: str(own[key]) for name, own in cells.items() if key in own}
        names = [name for name in names if name not in dates] + _last_known(dates, round.date, most)
    for name in names:
        if _is_wanted(cells[name], round):
            yield from _parts(hub, place / name, round)


def _is_wanted(cells: Mapping[str, Cell], round: Round) -> bool:
    return all(cell in round.domain(key) for key, cell in cells.items() if key == TARGET and key in round.task_columns)


def _last_known(dates: Mapping[str, str], today: date | None, most: int) -> list[str]:
    """Of some dated names, the last few up to a day, or else the first one after it."""
    ordered = sorted(dates, key=dates.__getitem__)
    return [name for name in ordered if dates[name][:10] <= str(today)][-most:] or ordered[:1]


@derived
def _plain_files(hub: Hub) -> list[Path]:
    """Those of the first level of folders that has any, since deeper ones tend to be their raw material."""
    level = [hub.root / name for name in FOLDERS]
    for _ in range(_DEEPEST + 1):
        paths = [folder / name for folder in level for name in hub.files.names(folder) if name[0] != "."]
        paths = [path for path in paths if not re.search(_NO_OBSERVATIONS, path.name)]
        if tables := [path for path in paths if path.suffix[1:] in FORMATS and hub.files.is_within(path, hub.root)]:
            return tables
        level = [path for path in paths if hub.files.is_folder(path)]
    return []


def _latest_of_each(paths: list[Path], today: date | None) -> list[Path]:
    """Files whose names differ only in a date are versions of one. Of seasons' folders, the latest comes first."""
    versions: dict[str, dict[str, str]] = {}
    for path in sorted(paths, key=lambda path: path.parent, reverse=True):
        day = re.search(ISO_PATTERN, str(path.relative_to(path.parents[1])))
        versions.setdefault(str(path).replace(day[0], "") if day else str(path), {})[str(path)] = day[0] if day else ""
    return [Path(name) for dates in versions.values() for name in _last_known(dates, today, 1)][:_MOST_PLAIN_FILES]
