"""The flu scenario hub's round files of 2022, `code/validation/round_metadata/<date>_metadata.json`."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path
from typing import Any

from hublint.base.dates import ISO_PATTERN
from hublint.files.view import FileView
from hublint.hub.config import HubConfig
from hublint.hub.model import (
    END_DATE,
    LOCATION,
    MISSING_ONLY,
    SAMPLE,
    TARGET,
    Check,
    Domain,
    Output,
    Round,
    Samples,
    Task,
)
from hublint.hub.profiles.profile import Profile, Traits, spell
from hublint.hub.reading import read_json, understanding
from hublint.table.table import VALUE, ColumnType

Json = dict[str, Any]
_ROUND = "model_projection_date"
_TYPES: dict[str, ColumnType] = {
    _ROUND: "date",
    END_DATE: "date",
    "quantile": "double",
    SAMPLE: "integer",
    VALUE: "double",
}


def load(files: FileView, root: Path, folder: Path) -> HubConfig:
    dates = [name[:10] for name in files.names(folder) if re.fullmatch(rf"{ISO_PATTERN}_metadata\.json", name)]
    return HubConfig(
        Traits(files, root, "Flu Scenario Modeling Hub"),
        folder,
        dict.fromkeys(dates, partial(_build, files, folder)),
        layout={"output-folder": "data-processed"},
    )


def _build(files: FileView, folder: Path, round_id: str, profile: Profile) -> list[Round]:
    forms = []
    for suffix in ("", "-sample"):
        path = folder / f"{round_id}_metadata{suffix}.json"
        if files.exists(path):
            with understanding(path):
                forms.append(_form(read_json(files, path), round_id, suffix, profile))
    return forms


def _form(raw: Json, round_id: str, suffix: str, profile: Profile) -> Round:
    names = {entry["id"][0]: entry["name"][0] for entry in raw["scenarios"].values()}
    shared = {
        _ROUND: Domain([round_id]),
        "scenario_name": Domain(optional=names.values()),
        "scenario_id": Domain(sorted(names)),
    }
    tasks = [
        _task(raw, shared, target, spec, required=level == "required")
        for level in ("required", "optional")
        for target, spec in (raw["targets"].get(level) or {}).items()
    ]
    has_types = "type" in raw["column_names"]
    return Round(
        round_id,
        tasks,
        _TYPES,
        tuple(profile.section("layout").get("formats", ["csv"])),
        _ROUND,
        type_column="type" if has_types else None,
        id_column="quantile" if has_types else SAMPLE,
        suffix=suffix,
        checks=[
            Check("end-date", column=END_DATE, horizon=TARGET),
            Check("paired-value", column="scenario_name", by="scenario_id", pairs=names),
        ],
    )


def _task(raw: Json, shared: dict[str, Domain], target: str, spec: Json, required: bool) -> Task:
    weeks = _choose(spec["horizons"], raw["horizons"])
    targets = Domain([target])
    if weeks.listed:
        needed, listed = ([f"{week} wk ahead {target}" for week in part] for part in (weeks.required, weeks.listed))
        targets = Domain(needed, listed)
    lows, highs = raw["ages"]["age_min"], raw["ages"]["age_max"]
    ids = shared | {
        TARGET: targets,
        END_DATE: Domain(pattern=ISO_PATTERN) if weeks.listed else MISSING_ONLY,
        # The files call every location required, and some ages forbidden; the validator enforces neither.
        LOCATION: Domain(optional=_choose(spec[LOCATION], {"required": raw["locations"]}).listed),
        "age_group": Domain(_cells(spec["agegroup"]["required"]), [f"{a}-{b}" for a in lows for b in highs if a < b]),
    }
    bounds = dict(re.findall(r"([<>])=? *(\S+)", " ".join(spec[VALUE])))
    low, high = (float(bounds[sign]) if sign in bounds else None for sign in "><")
    outputs = {}
    types = _choose(spec["type"], {})
    for name in map(str, types.listed):
        output = Output(Domain([None]), required and name in types.required, minimum=low, maximum=high)
        if name == SAMPLE:
            output = output._replace(ids=Domain(), samples=Samples(100, 100, integer_ids=True, highest_id=100))
        elif name == "quantile":
            output = output._replace(ids=_choose(spec["quantiles"], raw["quantiles"]))
        outputs[name] = output
    return Task(ids, outputs)


def _choose(spec: Json, whole: Json) -> Domain:
    """`["all"]` stands for the round's own list."""
    required, optional = (
        _cells(whole.get(level) if spec.get(level) == ["all"] else spec.get(level))
        for level in ("required", "optional")
    )
    return Domain(required, optional)


def _cells(values: list[Any] | None) -> list[str]:
    return [spell(value) for value in values or () if value is not None]
