"""A hub's locations: their codes, other names and populations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from hublint.base.numbers import parse_number
from hublint.files.view import Disk, FileView
from hublint.hub.reading import read_records
from hublint.table.table import fold_name

NATION = "US"


class Place(NamedTuple):
    code: str
    abbreviation: str
    name: str
    population: float | None

    @property
    def names(self) -> list[str]:
        return [name for name in (self.code, self.abbreviation, self.name) if name]


class Places:
    """The hub's own table, read when first needed, or else the built-in one for a hub of US states."""

    def __init__(
        self, files: FileView | None = None, path: Path | None = None, locations: Iterable[str | None] = ()
    ) -> None:
        self._files = files
        self._path = path
        self._locations = locations

    def get(self, location: str | None) -> Place | None:
        return self._by_location.get(location or "")

    def location_named(self, text: str) -> str | None:
        """The hub's spelling of a place that is given by its code, abbreviation or name."""
        return self._by_alias.get(fold_name(text))

    def label(self, location: str | None) -> str:
        place = self.get(location)
        return f" ({place.name})" if place and fold_name(place.name) not in ("", fold_name(location or "")) else ""

    @cached_property
    def _by_location(self) -> dict[str, Place]:
        locations = [location for location in self._locations if location]
        own = _index(map(_place, read_records(self._files, self._path))) if self._files and self._path else {}
        if all(location in own for location in locations) and own:
            return own
        built_in = _index(us_places())
        # A few matches prove nothing: DE and MT are also Germany and Malta.
        is_us = sum(location in built_in for location in locations) >= 0.8 * len(locations)
        return (built_in if is_us else {}) | own

    @cached_property
    def _by_alias(self) -> dict[str, str]:
        built_in = _index(us_places())
        owners: dict[str, set[str]] = {}
        for location in self._locations:
            if location and (place := self.get(location)):
                us_place = built_in.get(place.code)
                same = us_place is not None and us_place.name in (place.name, place.code)
                extra = [*us_place.names, *_OTHER_NAMES.get(us_place.code, ())] if us_place and same else []
                for alias in (*place.names, *extra):
                    owners.setdefault(fold_name(alias), set()).add(location)
        return {alias: locations.pop() for alias, locations in owners.items() if len(locations) == 1}


_OTHER_NAMES = {NATION: ("United States", "USA"), "11": ("Washington DC",)}


@cache
def us_places() -> list[Place]:
    """The nation, states and territories, with the Census Bureau's 2019 estimates that the hubs use."""
    return [_place(record) for record in read_records(Disk(), Path(__file__).with_name("us_places.csv"))]


def _place(record: Mapping[str, str]) -> Place:
    location = record.get("location", "")
    return Place(
        record.get("fips", location),
        record.get("abbreviation", ""),
        record.get("location_name", location),
        parse_number(record.get("population", "")),
    )


def _index(places: Iterable[Place]) -> dict[str, Place]:
    places = list(places)
    return {name: place for place in places for name in place.names} | {p.code: p for p in places}
