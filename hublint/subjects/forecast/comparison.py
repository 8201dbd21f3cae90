"""A forecast beside what was observed just before it, and beside the model's previous forecast."""

from __future__ import annotations

import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hublint.base.derived import derived
from hublint.files.view import FileView
from hublint.hub.hub import Hub
from hublint.hub.layout import TABLE_FORMATS
from hublint.hub.model import LOCATION, TARGET, Round
from hublint.hub.observations import Observed, observed_before
from hublint.readers.source import open_source
from hublint.readers.unreadable import Unreadable
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.timeline import timeline_of
from hublint.table.arrays import Codes, Floats, fold, positions, spread
from hublint.table.column import Cell
from hublint.table.table import Table

_RECENT_POINTS = 3
_STALE_DAYS = 35
_MOST_ROWS_COMPARED = 2_000_000
Fingerprints = dict[Cell, int]


class Level(NamedTuple):
    """One target across locations: the centre of the nearest forecast, and the last few observations."""

    target: Cell
    locations: list[Cell]
    rows: Codes
    predicted: Floats
    observed: Floats
    """Their mean."""
    floor: float
    """Observations below this are mostly noise: a few admissions, or a sliver of the usual share."""


def observations(forecast: Forecast) -> Observed | None:
    """None where the values are shares of a whole, such as of all clades: the observations behind those are counts."""
    is_shares = bool(forecast.round.checks_of("sum-to-one"))
    return None if is_shares else observed_before(forecast.submission.hub, forecast.round)


@derived
def levels(forecast: Forecast) -> list[Level]:
    observed = observations(forecast)
    if observed is None or not forecast.header.has_values:
        return []
    recent = _recent_means(forecast.submission.hub, forecast.round)
    timeline = timeline_of(forecast)
    rows, centres = _centres(forecast)
    blocks = forecast.blocks.of[rows]
    # Horizon -1 is a week already reported, which says less of the model than its first real step.
    distance = np.abs(timeline.step[blocks] - 0.25)
    order = np.argsort(distance, kind="stable")[: np.count_nonzero(~np.isnan(distance))]
    order = order[np.isfinite(centres[order])]
    order = np.sort(order[np.unique(timeline.series.of[blocks[order]], return_index=True)[1]])
    names = [*observed.columns, TARGET, LOCATION]
    cells = [
        [forecast.blocks.cells[n].spellings[code] for code in forecast.blocks.cells[n].codes[blocks[order]].tolist()]
        if n in forecast.blocks.cells
        else [None] * len(order)
        for n in names
    ]
    by_target: dict[Cell, dict[Cell, tuple[int, float]]] = {}
    for index, (*key, target, location) in zip(order.tolist(), zip(*cells, strict=True), strict=True):
        if (mean := recent.get(tuple(key))) is not None:
            by_target.setdefault(target, {}).setdefault(location, (index, mean))
    # Target data with no target column can only be told to fit a hub that has one target.
    if (
        TARGET in forecast.blocks.cells
        and TARGET not in observed.columns
        and len(forecast.round.domain(TARGET).listed) > 1
    ):
        return []
    found = []
    for target, entries in by_target.items():
        indices, means = (np.array(column) for column in zip(*entries.values(), strict=True))
        about = forecast.round.target(target)
        floor = 3.0 if about and about.units == "count" else 0.1 * float(means.mean())
        found.append(Level(target, list(entries), rows[indices], centres[indices], means, floor))
    return found


def unchanged_targets(forecast: Forecast) -> tuple[str, list[Cell]] | None:
    """The model's previous file, and the targets whose values are the same in this one."""
    submission = forecast.submission
    if not submission.model_folder or submission.parts or len(forecast) > _MOST_ROWS_COMPARED:
        return None
    known = _known_fingerprints(submission.files)
    own = known[submission.path] = _fingerprint(forecast.table)
    folder, layout = submission.path.parent, submission.hub.layout
    earlier = (name for name in reversed(submission.files.names(folder)) if name[:10] < submission.path.name[:10])
    parsed = ((name, layout.parse(name)) for name in earlier)
    previous = next((n for n, parts in parsed if parts.well_formed and parts.extension in TABLE_FORMATS), None)
    if previous is None:
        return None
    if folder / previous not in known:
        try:
            known[folder / previous] = _fingerprint(open_source(submission.files.content(folder / previous)).table)
        except (Unreadable, OSError):
            return None
    return previous, [target for target, mark in own.items() if known[folder / previous].get(target) == mark]


@derived
def _known_fingerprints(files: FileView) -> dict[Path, Fingerprints]:
    """So that in a folder, each file is read once, and not again as the next one's previous."""
    return {}


def _fingerprint(table: Table) -> Fingerprints:
    """A checksum of each target's values, whatever their order."""
    targets = table.columns[table.names.index(TARGET)] if TARGET in table.names else None
    if targets is None or len(targets.spellings) > 100:
        return {None: zlib.crc32(np.sort(table.values).tobytes())}
    return {t: zlib.crc32(np.sort(table.values[targets.codes == c]).tobytes()) for c, t in enumerate(targets.spellings)}


def _centres(forecast: Forecast) -> tuple[Codes, Floats]:
    """A row of each distribution, and its median or mean."""
    pairs = zip(forecast.ids.output_ids.types, forecast.ids.output_ids.readings, strict=True)
    is_centre = np.array(
        [
            output_type in ("median", "mean") or (output_type, r.meaning) == ("quantile", "0.5")
            for output_type, r in pairs
        ],
        bool,
    )
    rows = positions(spread(is_centre, forecast.ids.output_ids.of))
    rows = rows[forecast.fit.valid[forecast.blocks.of[rows]]]
    samples = forecast.blocks.is_sample & forecast.fit.valid
    if not samples.any():
        return rows, forecast.values[rows]
    sums = fold(np.add, forecast.blocks.key, forecast.values, 0)
    means = sums[samples] / np.maximum(forecast.groups.block_sizes[samples], 1)
    return np.concatenate([rows, forecast.blocks.first[samples]]), np.concatenate([forecast.values[rows], means])


@derived
def _recent_means(hub: Hub, round: Round) -> dict[tuple[Cell, ...], float]:
    observed = observed_before(hub, round)
    if not (observed and round.date):
        return {}
    return {
        key: sum(last := history.values[-_RECENT_POINTS:].tolist()) / len(last)
        for key, history in observed.histories.items()
        if history.days[-1] >= round.date.toordinal() - _STALE_DAYS
    }
