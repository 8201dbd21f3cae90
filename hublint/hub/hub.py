"""A hub: its checkout's config, refined by a profile and by `hublint.toml`."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hublint.base.dates import ISO_PATTERN, iso_date
from hublint.base.errors import ConfigError, HublintError
from hublint.base.phrases import did_you_mean, quote
from hublint.files.view import FileView, GivenFiles
from hublint.hub.config import HubConfig, RoundBuilder
from hublint.hub.layout import Layout
from hublint.hub.model import ANY_DATE, LOCATION, Check, Domain, Round
from hublint.hub.places import Places
from hublint.hub.profiles.format import Document, TomlFile
from hublint.hub.profiles.profile import Profile, as_fields, read_checks, recognise
from hublint.hub.reading import inside, read_json, read_records, understanding

NO_CHECKOUT = GivenFiles({})
"""The files of a hub that is known only by its written instructions."""
_LOCATION_FILES = (
    "auxiliary-data/locations.csv",
    "auxiliary-data/data-locations/locations.csv",
    "auxiliary-data/location_census/locations.csv",
    "data-locations/locations.csv",
)


class Hub:
    def __init__(
        self,
        files: FileView,
        root: Path,
        config: HubConfig,
        chosen: Profile | None = None,
        settings: TomlFile | None = None,
    ) -> None:
        """`chosen` is a profile that the user named, in place of the one that would be recognised."""
        self.files = files
        self.root = root
        self.has_checkout = files is not NO_CHECKOUT
        self.config = config
        self.name = config.traits.name
        self._chosen = chosen
        self._settings = settings
        self._rounds: dict[str, list[Round]] = {}
        self.profile = self.profile_for(None)
        self.timezone: str = config.timezone or self.profile.document.get("timezone", "UTC")
        fields = as_fields(self.profile.section("layout") | dict(config.layout))
        if isinstance(fields.get("metadata_folder"), bool):
            fields["metadata_folder"] = Layout().metadata_folder if fields["metadata_folder"] else None
        for key in ("output_folder", "metadata_folder"):
            if self.has_checkout and fields.get(key):
                fields[key] = self.path(fields[key]).relative_to(root).as_posix()
        self.layout = Layout(**fields)

    def path(self, relative: str) -> Path:
        return inside(self.files, self.root, relative, self.profile.file.path if self._settings else self.config.path)

    def profile_for(self, round_id: str | None) -> Profile:
        profile = self._chosen or recognise(self.config.traits, round_id)
        return profile.overlaid(self._settings) if self._settings else profile

    @property
    def round_ids(self) -> list[str]:
        return list(self.config.rounds)

    @property
    def has_rounds(self) -> bool:
        return bool(self.config.rounds or self.config.any_date)

    def require_rounds(self) -> None:
        if not self.has_rounds:
            help = "only metadata can be checked until the hub adds one; if it has, run `hublint status --fetch`"
            raise ConfigError(self.config.path, "the config lists no rounds", help)

    def forms(self, round_id: str) -> list[Round]:
        """The forms that a file of this round can take; none if the hub has no such round."""
        builder = self.config.rounds.get(round_id) or (self.config.any_date if iso_date(round_id) else None)
        return self._build(builder, round_id) if builder else []

    def known_forms(self, round_id: str) -> list[Round]:
        """Like `forms`, for a round that a user asked for by name."""
        self.require_rounds()
        if not (forms := self.forms(round_id)):
            nearest = self.nearest_round(round_id)
            help = f"the nearest is {nearest}" if nearest else "give its date, as YYYY-MM-DD"
            raise HublintError(f"{quote(round_id)} is not a round of this hub", help)
        return forms

    def nearest_round(self, round_id: str | None) -> str | None:
        """The round closest in time, or else the last."""
        day = iso_date(round_id)
        dated = [other for other in map(iso_date, reversed(self.round_ids)) if other]
        if day and dated:
            return str(min(dated, key=lambda other: abs(other - day)))
        return self.round_ids[-1] if self.round_ids else None

    def resembles_a_round(self, round_id: str) -> bool:
        """Whether an unknown round's ids are likely those of the nearest: it is close, or rounds are alike."""
        nearest = self.nearest_round(round_id)
        day, other = iso_date(round_id), iso_date(nearest)
        builders = list(self.config.rounds.values())
        alike = nearest is not None and builders.count(self.config.rounds[nearest]) > 1
        return alike or bool(day and other and abs((day - other).days) <= 3)

    def stand_in_forms(self, round_id: str | None) -> list[Round]:
        """Forms by which to lint a file whose round is unknown: the nearest round's, taking any date."""
        nearest = self.nearest_round(round_id)
        forms = self.forms(nearest or ANY_DATE)
        return [_with_any_dates(form, round_id) for form in forms]

    @property
    def wants_metadata(self) -> bool:
        """Told without reading the schema: a broken one does not keep the hub from taking forecasts."""
        return self.config.wants_metadata or "schema" in self.profile.section("metadata")

    @cached_property
    def metadata_schema(self) -> Document | None:
        if path := self.config.metadata_schema:
            return read_json(self.files, path)
        settings = self.profile.section("metadata")
        schema: Document | None = settings.get("schema")
        listed = self.has_checkout and "licences-file" in settings and self.path(settings["licences-file"])
        if schema and listed and self.files.exists(listed):
            with understanding(listed):
                rule = schema["properties"]["license"]
                names = [*rule.get("enum", ()), *(record["license"] for record in read_records(self.files, listed))]
            properties: dict[str, Any] = {"license": rule | {"enum": list(dict.fromkeys(names))}}
            return schema | {"properties": schema["properties"] | properties}
        return schema

    @cached_property
    def metadata_checks(self) -> list[Check]:
        own, _ = self.config.metadata_stage()
        return [*own, *_profile_checks(self.profile, own, None)]

    @cached_property
    def metadata_unchecked(self) -> list[str]:
        """The hub's own R checks on metadata, and the schemas that it would fetch."""
        from hublint.hub.schemas import remote_references

        _, names = self.config.metadata_stage()
        return [*names, *remote_references(self.metadata_schema)]

    def _build(self, builder: RoundBuilder, round_id: str) -> list[Round]:
        if round_id not in self._rounds:
            profile = self.profile_for(round_id)
            forms = builder(round_id, profile)
            for form in forms:
                form.checks = [*form.checks, *_profile_checks(profile, form.checks, round_id)]
                form.conventions = profile.conventions
                form.severities = profile.severities(round_id)
                form.profile = profile.name
                form.places = Places(self.files, self.locations_file, form.domain(LOCATION).listed)
                form.window = form.window if form.conventions.check_window else None
            self._check_own_columns(forms)
            self._rounds[round_id] = forms
        return self._rounds[round_id]

    def _check_own_columns(self, forms: list[Round]) -> None:
        """A check in `hublint.toml` that names no real column would silently never fail."""
        if not self._settings or not forms:
            return
        document = self._settings.document
        columns = [column for form in forms for column in form.columns]
        entries = [entry for part in (document, *document.get("tables", ())) for entry in part.get("checks", ())]
        for check in read_checks(entries, forms[0].id):
            selected = (column for selection in (*check.where, *check.unless) for column in selection)
            for name in (check.column, check.by, check.start, check.horizon, *check.columns, *selected):
                if name and name not in columns:
                    message = f"the {check.rule} check names {quote(name)}, which is not a column of this hub"
                    raise self._settings.mistake(message, did_you_mean(name, columns), name)

    @cached_property
    def locations_file(self) -> Path | None:
        names = [self.layout.locations_file] if self.layout.locations_file else _LOCATION_FILES
        return next((self.path(name) for name in names if self.files.is_file(self.root / name)), None)


def _profile_checks(profile: Profile, configured: list[Check], round_id: str | None) -> list[Check]:
    """The hub's own config wins over a built-in profile's check of the same rule."""
    taken = {check.rule for check in configured}
    entries = profile.document.get("checks", ())
    return read_checks([entry for entry in entries if entry.get("own") or entry["rule"] not in taken], round_id)


def _with_any_dates(form: Round, round_id: str | None) -> Round:
    dated = [column for column in form.task_columns if form.types.get(column) == "date"]
    tasks = []
    for task in form.tasks:
        opened = {
            column: Domain(optional=[None] if None in task.domain(column) else [], pattern=ISO_PATTERN)
            for column in dated
            if any(task.domain(column).listed) or task.domain(column).pattern
        }
        tasks.append(task._replace(ids={**task.ids, **opened}))
    # The round's date is wrong, so no end date follows from it.
    checks = [check for check in form.checks if check.rule != "end-date" or check.start not in ("", form.column)]
    return replace(form, id=round_id or form.id, tasks=tasks, window=None, checks=checks)
