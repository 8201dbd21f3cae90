"""The hubverse's `hub-config/`, schema versions 1 to 6, with the scenario hubs' departures from it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from hublint.base.dates import ISO_PATTERN, iso_date
from hublint.files.view import FileView
from hublint.hub.config import HubConfig, RoundBuilder
from hublint.hub.dialects.validations import Validations
from hublint.hub.dialects.workflows import read_workflow
from hublint.hub.layout import ADMIN, HUB_CONFIG, METADATA_SCHEMA, TASKS
from hublint.hub.model import (
    HORIZON,
    MISSING_ONLY,
    SAMPLE,
    TARGET,
    Check,
    Domain,
    Output,
    Round,
    Samples,
    Target,
    Task,
    Window,
)
from hublint.hub.profiles.profile import Profile, Traits, read_checks, spell
from hublint.hub.reading import as_list, inside, read_json, understanding, unsupported, without_nulls
from hublint.table.column import MISSING, Cell
from hublint.table.table import VALUE, ColumnType

Json = dict[str, Any]
COLUMN_TYPES: dict[str, ColumnType] = {
    "character": "text",
    "double": "double",
    "integer": "integer",
    "logical": "boolean",
    "Date": "date",
}
_SERIES_TYPES = ("continuous", "discrete", "binary", "compositional")
_STEP_DAYS = {"day": 1, "week": 7, "biweek": 14}


def load(files: FileView, root: Path, tasks_path: Path | None = None) -> HubConfig:
    folder = root / HUB_CONFIG
    admin_path = folder / ADMIN
    if not (files.exists(admin_path) or files.exists(tasks_path or folder / TASKS)):
        raise unsupported(folder)
    admin = read_json(files, admin_path)
    with understanding(admin_path):
        output_folder = str(admin.get("model_output_dir") or "model-output")
        inside(files, root, output_folder, admin_path)
        formats = [str(name) for name in as_list(admin["file_format"])]
    config = _Tasks(files, root, tasks_path or folder / TASKS, formats)
    with understanding(config.path):
        rounds = config.builders()
        tasks = [task for entry in config.raw["rounds"][-1:] for task in entry["model_tasks"]]
        columns = [column for task in tasks for column in task["task_ids"]]
        targets = [cell for task in tasks for cell in _domain(task["task_ids"].get(TARGET)).listed]
        name = str(admin.get("name", root.name))
        is_scenario_hub = config.is_of_scenario_hub(name, tasks)
    schema = folder / METADATA_SCHEMA
    return HubConfig(
        Traits(files, root, name, columns, targets, config.workflow.scripts, is_scenario_hub),
        config.path,
        rounds,
        layout={"output-folder": output_folder, "formats": formats},
        timezone=str(admin.get("timezone") or "UTC"),
        wants_metadata=True,
        metadata_schema=schema if files.exists(schema) else None,
        metadata_stage=config.validations.for_metadata,
        not_downloaded=config.workflow.not_downloaded,
    )


class _Tasks:
    def __init__(self, files: FileView, root: Path, path: Path, formats: list[str]) -> None:
        self.files = files
        self.path = path
        self.formats = formats
        self.raw: Json = without_nulls(read_json(files, path))
        self._read: dict[tuple[int, bool], list[Task]] = {}
        if "rounds" not in self.raw and "schema_version" not in self.raw:
            raise unsupported(path)
        self.workflow = read_workflow(files, root)
        self.validations = Validations(files, root, self.workflow.validations_file)
        self._smh_path = root / HUB_CONFIG / "validation.json"
        version = re.search(r"/v(\d+)\.", str(self.raw.get("schema_version", "")))
        self.version = int(version[1]) if version else 4 if "is_required" in repr(self.raw) else 3

    def is_of_scenario_hub(self, name: str, tasks: list[Json]) -> bool:
        """Whether SMHvalidation judges its files. Some hubs of scenarios use the hubverse's own validator."""
        if self.workflow.runs_hubvalidations:
            return False
        if self.files.exists(self._smh_path) or "Scenario Modeling Hub" in name:
            return True
        scenarios = [str(cell) for task in tasks for cell in _values(task["task_ids"].get("scenario_id"))]
        samples = (_sample_parameters(task["output_type"].get(SAMPLE) or {}) for task in tasks)
        is_named_so = bool(scenarios) and all(re.fullmatch(f"[A-Z]-{ISO_PATTERN}", cell) for cell in scenarios)
        return is_named_so and any(one and one.get("type", "integer") == "integer" for one in samples)

    def builders(self) -> dict[str, RoundBuilder]:
        builders: dict[str, RoundBuilder] = {}
        for entry in self.raw["rounds"]:
            ids: Iterable[Cell] = [str(entry["round_id"])]
            if entry.get("round_id_from_variable"):
                domains = (_domain(task["task_ids"][entry["round_id"]]) for task in entry["model_tasks"])
                ids = Domain.union(domains).listed
            builders |= dict.fromkeys(filter(None, ids), partial(self.build, entry))
        return builders

    def build(self, entry: Json, round_id: str, profile: Profile) -> list[Round]:
        with understanding(self.path):
            column = entry["round_id"] if entry.get("round_id_from_variable") else None
            partial_hub = profile.conventions.partial_submissions
            derived = entry.get("derived_task_ids") or self.raw.get("derived_task_ids")
            built = Round(
                round_id,
                self._tasks_of(entry, partial_hub),
                self.types,
                tuple(as_list(entry.get("file_format")) or self.formats),
                column,
                derived=self.workflow.derived or tuple(as_list(derived)),
                separate_types=self.version >= 4 or partial_hub,
            )
            built.window = _window(entry.get("submissions_due"), built)
            # A round that lists its sample ids has them in output_type_id, as in flu 2023.
            samples = [task["output_type"].get(SAMPLE) for task in entry["model_tasks"]]
            if any(sample and _sample_parameters(sample) for sample in samples):
                built.sample_columns = profile.conventions.sample_columns
        built.checks, built.unchecked = self.validations.for_round(built)
        self._add_scenario_hub_settings(built)
        if not partial_hub:  # A scenario hub's script only starts its validator.
            known = profile.document.get("known-scripts", ())
            built.unchecked += [path for path in self.workflow.scripts if path.rpartition("/")[2] not in known]
        stated = read_checks(profile.document.get("checks", ()), round_id)
        if not any(check.rule == "end-date" for check in (*built.checks, *stated)):
            built.checks += _plain_end_dates(built)
        return [built]

    def _tasks_of(self, entry: Json, partial_hub: bool) -> list[Task]:
        """Read once for all the rounds that an entry stands for."""
        if (id(entry), partial_hub) not in self._read:
            self._read[id(entry), partial_hub] = [self._task(task, partial_hub) for task in entry["model_tasks"]]
        return self._read[id(entry), partial_hub]

    def _task(self, raw: Json, partial_hub: bool) -> Task:
        ids = {column: _domain(spec) for column, spec in raw["task_ids"].items()}
        outputs = {name: self._output(spec, ids, name) for name, spec in raw["output_type"].items()}
        if partial_hub and SAMPLE in outputs and not outputs[SAMPLE].samples:
            count = len(outputs[SAMPLE].ids.listed)
            free = Samples(count, count, integer_ids=True, highest_id=count)
            outputs[SAMPLE] = outputs[SAMPLE]._replace(ids=Domain(), samples=free)
        if partial_hub and SAMPLE in outputs:
            # These hubs ignore is_required: a task is required exactly when its target is.
            outputs[SAMPLE] = outputs[SAMPLE]._replace(required=True)
        return Task(ids, outputs, tuple(_targets(raw.get("target_metadata") or ())))

    def _output(self, raw: Json, task_ids: dict[str, Domain], name: str) -> Output:
        value = raw.get(VALUE) or {}
        low, high = (None if value.get(key) is None else float(value[key]) for key in ("minimum", "maximum"))
        output = Output(Domain(), bool(raw.get("is_required")), value.get("type") == "integer", low, high)
        if name == SAMPLE and (parameters := _sample_parameters(raw)):
            required = output.required or bool(parameters.get("is_required"))
            return output._replace(required=required, samples=_samples(parameters, task_ids))
        ids = _domain(_id_spec(raw))
        if self.version >= 4:
            return output._replace(ids=Domain(required=ids.listed) if not ids.required else ids)
        return output._replace(ids=ids, required=bool(ids.required))

    def _add_scenario_hub_settings(self, built: Round) -> None:
        if not self.files.exists(self._smh_path):
            return
        with understanding(self._smh_path):
            settings = read_json(self.files, self._smh_path).get(built.id, {})
            if columns := settings.get("merge_sample_col"):
                built.sample_columns = tuple(map(str, as_list(columns)))
            if settings.get("n_decimal") is not None:
                built.checks.append(Check("decimal-places", maximum=int(settings["n_decimal"])))

    @cached_property
    def types(self) -> dict[str, ColumnType]:
        """The column types, which the hubverse works out from all rounds together."""
        values: dict[str, list[Any]] = {}
        id_values: list[Any] = []
        whole = True
        for task in (task for entry in self.raw["rounds"] for task in entry["model_tasks"]):
            for column, spec in task["task_ids"].items():
                values.setdefault(column, []).extend(_values(spec))
            for output in task["output_type"].values():
                whole &= (output.get(VALUE) or {}).get("type") == "integer"
                id_values += _values(_id_spec(output))
                if id_type := output.get("output_type_id_params", {}).get("type"):
                    id_values.append(1 if id_type == "integer" else "text")
        types = {column: _column_type(found) for column, found in values.items()}
        declared = COLUMN_TYPES.get(self.raw.get("output_type_id_datatype", "auto"))
        widest = _column_type(id_values)
        return types | {
            "output_type": "text",
            "output_type_id": declared or ("text" if widest == "date" else widest),
            VALUE: "integer" if whole else "double",
        }


def _values(spec: Json | None) -> list[Any]:
    return [*as_list((spec or {}).get("required")), *as_list((spec or {}).get("optional"))]


def _domain(spec: Json | None) -> Domain:
    if not _values(spec) or spec is None:
        return MISSING_ONLY
    return Domain(_cells(as_list(spec.get("required"))), _cells(as_list(spec.get("optional"))))


def _cells(values: list[Any]) -> list[Cell]:
    """ "NA" is the missing value, unless it is listed among other words: then it is Namibia."""
    is_word = "NA" in values and any(type(v) is str and v not in MISSING and not iso_date(v) for v in values)
    missing = (None, "") if is_word else MISSING
    return [None if value in missing else value if type(value) is str else spell(value) for value in values]


def _id_spec(output: Json) -> Json | None:
    return output.get("output_type_id") or output.get("type_id")


def _column_type(values: list[Any]) -> ColumnType:
    distinct = {value for value in values if value not in MISSING}
    kinds = {type(value) for value in values if value not in MISSING}
    if not kinds or str in kinds:
        return "date" if kinds == {str} and all(map(iso_date, distinct)) else "text"
    return "double" if float in kinds else "integer" if int in kinds else "boolean"


def _sample_parameters(output: Json) -> Json | None:
    # The scenario hubs kept these under output_type_id before the hubverse had a place for them.
    early = _id_spec(output) or {}
    return output.get("output_type_id_params") or (early if "min_samples_per_task" in early else None)


def _samples(parameters: Json, task_ids: dict[str, Domain]) -> Samples:
    compound = parameters.get("compound_taskid_set")
    if "type" not in parameters:
        joint = as_list(parameters.get("samples_joint_across")) or [HORIZON]
        compound = [column for column in task_ids if column not in joint]
    fewest, most, longest = (
        None if parameters.get(key) is None else int(parameters[key])
        for key in ("min_samples_per_task", "max_samples_per_task", "max_length")
    )
    columns = None if compound is None else tuple(as_list(compound))
    return Samples(fewest, most, columns, parameters.get("type") == "integer", longest)


def _targets(entries: Iterable[Json]) -> Iterable[Target]:
    for entry in entries:
        keys = as_list((entry.get("target_keys") or {}).get(TARGET))
        yield Target(
            str(keys[0] if keys else entry.get("target_id", "")),
            str(entry.get("description") or entry.get("target_name") or ""),
            str(entry.get("target_units") or ""),
            _STEP_DAYS.get(entry.get("time_unit", "")) if entry.get("is_step_ahead") else None,
            str(entry.get("target_id", "")),
            tuple(entry.get("target_keys") or ()),
            bool(entry.get("is_step_ahead")) and entry.get("target_type") in _SERIES_TYPES,
        )


def _window(due: Json | None, built: Round) -> Window | None:
    if not due:
        return None
    if "relative_to" not in due:
        return Window(date.fromisoformat(due["start"]), date.fromisoformat(due["end"]))
    column = due["relative_to"] if due["relative_to"] in built.date_columns else None
    listed = list(built.domain(column).listed) if column else []
    if not (day := iso_date(listed[0]) if len(listed) == 1 else built.date):
        return None
    first, last = day + timedelta(due["start"]), day + timedelta(due["end"])
    return Window(first, last, (column, day) if column else None)


def _plain_end_dates(built: Round) -> list[Check]:
    """A warning on date arithmetic that the hub does not check, where its columns leave no doubt."""
    dates = built.date_columns
    if not (built.date and built.column and len(dates) == 1 and built.types.get(HORIZON) == "integer"):
        return []
    targets_by_step: dict[int, list[str]] = {}
    for task in built.tasks:
        horizons = [int(cell) for cell in task.domain(HORIZON).listed if cell is not None]
        for target in task.targets:
            if step := target.step_days:
                ends = [str(built.date + timedelta(horizon * step)) for horizon in horizons]
                # Some hubs count from another weekday; then these dates are not among theirs.
                if 2 * sum(end in task.domain(dates[0]) for end in ends) > len(ends):
                    targets_by_step.setdefault(step, []).append(target.name)
    return [
        Check(
            "end-date",
            ({TARGET: tuple(names)},) if TARGET in built.task_columns else (),
            severity="warning",
            column=dates[0],
            horizon=HORIZON,
            days=step,
        )
        for step, names in targets_by_step.items()
    ]
