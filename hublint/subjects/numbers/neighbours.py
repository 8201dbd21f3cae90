"""The forecasts that lie beside one: its model's previous file, and its team's other files for the round."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hublint.base import limits
from hublint.base.derived import derived
from hublint.base.errors import ConfigError, NotDownloaded
from hublint.files.view import FileView
from hublint.hub.layout import TABLE_FORMATS
from hublint.hub.model import LOCATION, TARGET
from hublint.readers.source import Source, open_source
from hublint.readers.unreadable import Unreadable
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.numbers.outlook import Outlook, outlook_of
from hublint.subjects.submission import Submission
from hublint.table.arrays import fold, group_by
from hublint.table.column import Cell, Column
from hublint.table.table import Table

_MOST_SIBLINGS = 12
_SIZE_OF_A_COPY = 1.3
_SHARE_OF_A_COPY = 0.8
Fingerprints = dict[Cell, NDArray[np.uint64]]
"""For each target, a checksum of each location's values."""


def previous_file(forecast: Forecast) -> Path | None:
    own = forecast.submission
    if not _has_neighbours(forecast):
        return None
    earlier = (name for name in reversed(own.files.names(own.path.parent)) if name[:10] < own.path.name[:10])
    return next((own.path.with_name(name) for name in earlier if _is_like(own, name)), None)


def sibling_files(forecast: Forecast) -> Iterator[Path]:
    """Only those of about the same size, as no other can be a copy. A model with no metadata is a misnamed folder."""
    own = forecast.submission
    if not _has_neighbours(forecast):
        return
    output, team = own.path.parents[1], str(own.model_folder).partition("-")[0]
    models = [name for name in own.files.names(output) if name.startswith(f"{team}-") and name != own.model_folder]
    if models and own.hub.wants_metadata:
        models = list(filter(own.has_metadata, models)) if own.has_metadata(str(own.model_folder)) else []
    for model in models[:_MOST_SIBLINGS]:
        for name in own.files.names(output / model):
            if name.startswith(f"{own.name.round_id}-{model}") and _is_like(own, name):
                with suppress(OSError, NotDownloaded):
                    if _could_be_copies(own.files, own.path, output / model / name):
                        yield output / model / name


def copied_targets(forecast: Forecast, other: Path) -> dict[Cell, tuple[int, int]]:
    """The targets whose values are those of another file: in how many locations, and how many this file has."""
    known = _fingerprints_seen(forecast.submission.files)
    own = _own_fingerprints(forecast)
    if other not in known:
        source = _source(forecast, other)
        known[other] = _fingerprints(source.table) if source else {}
    copied = {}
    for target, marks in own.items():
        theirs = known[other].get(target, ())
        same = len(set(marks.tolist()).intersection(np.asarray(theirs).tolist()))
        if same and same >= _SHARE_OF_A_COPY * min(len(marks), len(theirs)) and 2 * same > len(marks):
            copied[target] = same, len(marks)
    return copied


def note_fingerprints(forecast: Forecast) -> None:
    """So that in a folder, a file is not read again as the next one's neighbour."""
    if _has_neighbours(forecast):
        _fingerprints_seen(forecast.submission.files)[forecast.submission.path] = _own_fingerprints(forecast)


@derived
def previous_forecast(forecast: Forecast) -> Forecast | None:
    own, path = forecast.submission, previous_file(forecast)
    if path is None or (source := _source(forecast, path)) is None:
        return None
    name = own.hub.layout.parse(path.name)
    with suppress(ConfigError):
        for round in own.hub.forms(str(name.round_id)):
            earlier = Submission(path, own.hub, own.files, own.folder, name, round, source)
            columns = (source.table.columns[earlier.header.positions[one]] for one in round.key_columns)
            if round.suffix == own.round.suffix and not earlier.header.missing and all(columns):
                return Forecast(earlier, source.table)
    return None


def previous_outlook(forecast: Forecast) -> Outlook | None:
    earlier = previous_forecast(forecast)
    return None if earlier is None else outlook_of(earlier)


def earlier_by(forecast: Forecast) -> int | None:
    """The days between the previous forecast's round and this one's."""
    earlier, day = previous_forecast(forecast), forecast.round.date
    return (day - earlier.round.date).days if earlier is not None and earlier.round.date and day else None


def _has_neighbours(forecast: Forecast) -> bool:
    own = forecast.submission
    return bool(own.model_folder and own.name.round_id) and not own.parts and len(forecast) <= limits.COMPARED_ROWS


def _is_like(own: Submission, name: str) -> bool:
    parsed = own.hub.layout.parse(name)
    return parsed.well_formed and parsed.extension in TABLE_FORMATS and parsed.suffix == own.name.suffix


def _could_be_copies(files: FileView, path: Path, other: Path) -> bool:
    if path.suffix != other.suffix or not files.is_file(path):
        return True
    small, large = sorted([files.size(path), files.size(other)])
    return large <= _SIZE_OF_A_COPY * small


@derived
def _source(forecast: Forecast, path: Path) -> Source | None:
    files = forecast.submission.files
    with suppress(Unreadable, OSError, NotDownloaded):
        if files.size(path) <= limits.COMPARED_BYTES:
            return open_source(files.content(path))
    return None


@derived
def _fingerprints_seen(files: FileView) -> dict[Path, Fingerprints]:
    return {}


@derived
def _own_fingerprints(forecast: Forecast) -> Fingerprints:
    return _fingerprints(forecast.table)


def _fingerprints(table: Table) -> Fingerprints:
    """They do not depend on the order of the rows. A location with one value throughout, such as 0, has none."""
    targets, places = (
        (table.columns[table.names.index(name)] if name in table.names else None) or Column.constant(None, len(table))
        for name in (TARGET, LOCATION)
    )
    groups = group_by([targets.key, places.key], len(table))
    bits = np.where(np.isnan(table.values), 0, table.values + 0.0).view(np.uint64)
    mixed = (bits ^ (bits >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    of_places = np.array([zlib.crc32(str(place).encode()) for place in places.spellings], np.uint64)
    marks = of_places[places.codes[groups.first]]
    np.add.at(marks, groups.of.astype(np.intp), mixed ^ (mixed >> np.uint64(29)))
    varies = fold(np.fmin, groups.key, table.values, np.nan) < fold(np.fmax, groups.key, table.values, np.nan)
    owners = targets.codes[groups.first]
    return {targets.spellings[code]: marks[varies & (owners == code)] for code in set(owners.tolist())}
