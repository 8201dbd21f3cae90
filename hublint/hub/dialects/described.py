"""A hub that a profile or `hublint.toml` describes in `[[tables]]`, with no config of its own."""

from __future__ import annotations

import re
from datetime import timedelta
from pathlib import Path
from typing import Any

from hublint.base.dates import ISO_PATTERN, epiweek, iso_date
from hublint.base.numbers import parse_number
from hublint.base.phrases import did_you_mean, quote
from hublint.files.view import FileView
from hublint.hub.config import HubConfig
from hublint.hub.model import (
    END_DATE,
    HORIZON,
    MISSING_ONLY,
    SAMPLE,
    TARGET,
    Domain,
    Output,
    Round,
    Samples,
    Target,
    Task,
    Window,
)
from hublint.hub.places import us_places
from hublint.hub.profiles.format import Document
from hublint.hub.profiles.profile import Profile, Traits, applies, read_checks, spell
from hublint.table.table import VALUE, ColumnType

_LEVELS = [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]
_MOST_IN_RANGE = 100_000


def load(files: FileView, root: Path, profile: Profile) -> HubConfig:
    entries = profile.document.get("rounds") or [{}]
    return HubConfig(
        Traits(files, root, profile.document.get("title", root.name)),
        profile.file.path,
        {str(entry["id"]): _build for entry in entries if "id" in entry},
        any_date=_build if any("id" not in entry for entry in entries) else None,
    )


def _build(round_id: str, profile: Profile) -> list[Round]:
    entries = profile.document.get("rounds", ())
    own = [e for e in entries if str(e.get("id")) == round_id] or [e for e in entries if "id" not in e] or [{}]
    reader = _Reader(profile, round_id, profile.section("sets") | own[0].get("sets", {}))
    return [reader.form(table) for table in profile.document["tables"] if applies(table, round_id)]


class _Reader:
    def __init__(self, profile: Profile, round_id: str, sets: Document) -> None:
        self.profile = profile
        self.round_id = round_id
        self.sets = _built_in_sets() | sets

    def form(self, table: Document) -> Round:
        column = table.get("round-column")
        shared = ({column: [self.round_id]} if column else {}) | table.get("ids", {})
        type_column = table.get("type-column", "output_type")
        built = Round(
            self.round_id,
            [self._task(task, shared) for task in table["tasks"]],
            {},
            tuple(self.profile.section("layout").get("formats", ["csv", "parquet"])),
            column,
            type_column="output_type" if type_column is True else type_column or None,
            id_column=table.get("id-column", "output_type_id"),
            sample_columns=tuple(table.get("sample-columns", ())),
            suffix=table.get("suffix", ""),
            checks=read_checks(table.get("checks", ()), self.round_id),
        )
        is_step_ahead = {HORIZON, END_DATE} <= set(built.task_columns)
        built.derived = tuple(table.get("derived", [END_DATE] if is_step_ahead else []))
        if built.date and "window" in table:
            first, last = self._pair(table["window"], "window")
            built.window = Window(built.date + timedelta(first), built.date + timedelta(last))
        built.types = {name: _column_type(built.domain(name)) for name in built.task_columns}
        ids = Domain.union(map(built.id_domain, built.output_types))
        free_ids = SAMPLE in built.output_types and not built.sample_columns
        built.types |= {built.id_column: "text" if free_ids else _column_type(ids), VALUE: "double"}
        built.types |= table.get("types", {})
        return built

    def _task(self, raw: Document, shared: Document) -> Task:
        ids = {column: self._domain(spec) for column, spec in (shared | raw["ids"]).items()}
        outputs = {name: self._output(name, spec, ids) for name, spec in raw["outputs"].items()}
        names = filter(None, ids[TARGET].listed) if TARGET in ids else ()
        return Task(ids, outputs, tuple(Target(n, raw.get("description", ""), raw.get("units", "")) for n in names))

    def _output(self, name: str, raw: Document, task_ids: dict[str, Domain]) -> Output:
        spec = raw.get("ids", [None])
        output = Output(
            self._domain(spec if isinstance(spec, dict) else {"required": spec}),
            raw.get("required", False),
            raw.get("whole", False),
            raw.get("minimum"),
            raw.get("maximum"),
        )
        if name != SAMPLE or "ids" in raw:
            return output
        fewest, most = self._pair(self._named(raw["count"]), "count") if "count" in raw else (None, None)
        joint = self._named(raw.get("joint-across", []))
        compound = tuple(column for column in task_ids if column not in joint) if joint else None
        samples = Samples(fewest, most, compound, "highest-id" in raw, raw.get("longest-id"), raw.get("highest-id"))
        return output._replace(ids=Domain(), samples=samples)

    def _domain(self, spec: Any) -> Domain:
        if not isinstance(spec, dict):
            spec = {"optional": spec}
        patterns = [spec["pattern"]] if "pattern" in spec else []
        template = spec.get("format", "{}")
        lists = []
        for key in ("required", "optional"):
            values = self._named(spec.get(key, []))
            if isinstance(values, dict) and "pattern" in values:
                patterns.append(re.escape(template).replace(r"\{\}", f"(?:{values['pattern']})"))
                values = []
            elif isinstance(values, dict):
                values = self._sequence(values)
            lists.append([None if v in (None, "NA") else template.replace("{}", spell(v)) for v in values])
        pattern = "|".join(patterns) or None
        try:
            re.compile(pattern or "")
        except re.error as error:
            raise self.profile.file.mistake(f"a pattern is not valid: {error}", "correct it", "pattern") from None
        return Domain(lists[0], lists[1], pattern) if any(lists) or pattern else MISSING_ONLY

    def _sequence(self, spec: Document) -> list[Any]:
        day = iso_date(self.round_id)
        if day and 0 < spec.get("epiweeks", 0) < 1000:
            ends = (day + timedelta(7 * week - 1) for week in range(1, spec["epiweeks"] + 1))
            return ["EW{}{:02}".format(*epiweek(end)) for end in ends]
        if "first" in spec and 0 <= spec.get("last", spec["first"] - 1) - spec["first"] < _MOST_IN_RANGE:
            return list(range(spec["first"], spec["last"] + 1))
        raise self.profile.file.mistake(
            "a set is incomplete or too large", "give first and last, pattern, or epiweeks", "sets"
        )

    def _named(self, spec: Any) -> Any:
        if not isinstance(spec, str):
            return spec
        if spec not in self.sets:
            help = f"{did_you_mean(spec, list(self.sets))} A single value goes in [brackets]"
            raise self.profile.file.mistake(f"there is no set named {quote(spec)}", help, spec)
        return self.sets[spec]

    def _pair(self, values: Any, key: str) -> tuple[int, int]:
        if not (isinstance(values, list) and len(values) == 2 and all(type(v) is int for v in values)):
            raise self.profile.file.mistake(f"{key} is not two whole numbers", "write it as [first, last]", key)
        return values[0], values[1]


def _built_in_sets() -> Document:
    states = [place for place in us_places() if place.code.isdigit() and int(place.code) <= 56]
    return {
        "any-date": {"pattern": ISO_PATTERN},
        "any-text": {"pattern": r"\S(?:.*\S)?"},
        "standard-levels": _LEVELS,
        "us-locations": [place.code for place in us_places()],
        "us-states": ["US", *(place.code for place in states), "72"],
        "contiguous-state-names": [place.name for place in states if place.abbreviation not in ("AK", "HI")],
    }


def _column_type(domain: Domain) -> ColumnType:
    cells = [cell for cell in domain.listed if cell is not None]
    if domain.pattern not in (None, ISO_PATTERN, f"(?:{ISO_PATTERN})") or not (cells or domain.pattern):
        return "text"
    if all(map(iso_date, cells)):
        return "date"
    numbers = [parse_number(cell) for cell in cells]
    if domain.pattern or any(n is None or spell(n) != cell for n, cell in zip(numbers, cells, strict=True)):
        return "text"
    return "integer" if all(cell.lstrip("-").isdigit() for cell in cells) else "double"
