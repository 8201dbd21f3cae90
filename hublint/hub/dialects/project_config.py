"""`project-config.json`: the West Nile virus challenge, the earlier FluSight, and their family."""

from __future__ import annotations

from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from hublint.base.dates import ISO_PATTERN, iso_date
from hublint.files.view import FileView
from hublint.hub.config import HubConfig
from hublint.hub.model import END_DATE, LOCATION, TARGET, Check, Domain, Output, Round, Task, Window
from hublint.hub.profiles.profile import Profile, Traits, spell
from hublint.hub.reading import inside, read_json, understanding, unsupported
from hublint.table.table import VALUE

_ROUND = "forecast_date"


def load(files: FileView, path: Path) -> HubConfig:
    root = path.parent
    raw = read_json(files, path)
    if not {"forecast_folder_name", "target_groups"} & raw.keys():
        raise unsupported(path)
    with understanding(path):
        layout = {
            "output-folder": raw["forecast_folder_name"],
            "locations-file": raw["location_filepath"],
            "updates": "always" if raw.get("updates_allowed") else "never",
        }
        for key in ("output-folder", "locations-file"):
            inside(files, root, layout[key], path)
        build = partial(_build, [_task(group) for group in raw["target_groups"]])
        dates = [str(day) for day in raw.get("forecast_dates") or ()]
    traits = Traits(files, root, str(raw.get("hub_repository_name", root.name)), [_ROUND])
    return HubConfig(traits, path, dict.fromkeys(dates, build), None if dates else build, layout)


def _task(group: dict[str, Any]) -> Task:
    ids = {
        _ROUND: Domain(pattern=ISO_PATTERN),
        TARGET: Domain(optional=map(str, group["targets"])),
        END_DATE: Domain(pattern=ISO_PATTERN),
        LOCATION: Domain(optional=map(str, group["locations"])),
    }
    levels = Domain(map(spell, group["quantiles"]))
    return Task(ids, {"quantile": Output(levels, minimum=0), "point": Output(Domain([None]), minimum=0)})


def _build(tasks: list[Task], round_id: str, profile: Profile) -> list[Round]:
    day = iso_date(round_id)
    return [
        Round(
            round_id,
            tasks,
            {_ROUND: "date", END_DATE: "date", "quantile": "double", VALUE: "double"},
            ("csv",),
            _ROUND,
            type_column="type",
            id_column="quantile",
            derived=(END_DATE,),
            derived_in_key=False,
            window=Window(day - timedelta(1), day + timedelta(1)) if day else None,
            checks=[Check("end-date", column=END_DATE, horizon=TARGET), Check("above-population")],
        )
    ]
