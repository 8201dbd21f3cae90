"""Made-up hubs of the shape and size of the real ones, for the benchmarks to run on."""

import json
import subprocess
from datetime import date, timedelta
from itertools import product

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from hublint.hub.places import us_places

LEVELS = [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]
PLACES = [place for place in us_places() if place.code in ("US", "72") or place.code <= "56"]
LOCATIONS = [place.code for place in PLACES]
SATURDAYS = [date(2022, 2, 5) + timedelta(weeks=week) for week in range(230)]
ROUNDS = SATURDAYS[-93:-4]
HEADER = "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value\n"
AGES = ["0-130", "0-4", "5-17", "18-49", "50-64", "65-130"]
SCENARIOS = ["A-2025-07-29", "B-2025-07-29", "C-2025-07-29"]


def weekly_hub(root, samples=100):
    """A hub like FluSight: its five targets' worth of config, its extra checks, and its two files of target data."""

    def task(target, output_type, maximum=None):
        ids = {"reference_date": ROUNDS, "target": [target], "horizon": range(-1, 4), "location": LOCATIONS}
        ids["target_end_date"] = SATURDAYS[-95:]
        value = {"type": "double", "minimum": 0} | ({"maximum": maximum} if maximum else {})
        return {
            "task_ids": {name: _optional(values) for name, values in ids.items()},
            "output_type": {name: output | {"value": value} for name, output in output_type.items()},
            "target_metadata": [
                {"target_keys": {"target": target}, "target_units": "proportion" if maximum else "count"}
            ],
        }

    quantile = {"output_type_id": {"required": LEVELS}, "is_required": False}
    sample = {"output_type_id_params": _samples("character", samples, ["reference_date", "location", "target"])}
    trend = {"output_type_id": {"required": ["large_decrease", "decrease", "stable", "increase", "large_increase"]}}
    tasks = [
        task("wk flu hosp rate change", {"pmf": trend}, 1),
        task("wk inc flu hosp", {"quantile": quantile, "sample": sample}),
        task("peak inc flu hosp", {"quantile": quantile}),
        task("peak week inc flu hosp", {"pmf": {"output_type_id": {"required": list(map(str, ROUNDS[-27:]))}}}, 1),
        task("wk inc flu prop ed visits", {"quantile": quantile, "sample": sample}, 1),
    ]
    _write_config(root, "US CDC FluSight", "reference_date", tasks)
    (root / "hub-config" / "validations.yml").write_text(
        "default:\n  validate_model_data:\n"
        "    dates:\n      fn: opt_check_tbl_horizon_timediff\n"
        "      args: {t0_colname: reference_date, t1_colname: target_end_date}\n"
        "    people:\n      fn: opt_check_tbl_counts_lt_popn\n"
        "      args:\n        targets: !expr list(target = 'wk inc flu hosp')\n"
    )
    rows = "".join(f"{p.abbreviation},{p.code},{p.name},{p.population:.0f}\n" for p in PLACES)
    _write(root / "auxiliary-data" / "locations.csv", "abbreviation,location,location_name,population\n" + rows)
    for name, observe in (("hospital-admissions", _admissions), ("ed-visits-prop", lambda _: 0.02)):
        rows = "".join(f'{day},"{p.code}","{p.name}",{observe(p)},0.0336631650\n' for day in SATURDAYS for p in PLACES)
        _write(root / "target-data" / f"target-{name}.csv", "date,location,location_name,value,weekly_rate\n" + rows)


def weekly_forecast(root, model, round_date, samples=0):
    """4,876 rows of quantiles, and 212 more for each sample."""
    random = np.random.default_rng([round_date.toordinal(), *model.encode()])
    lines = [HEADER]
    for place in PLACES:
        for horizon in range(4):
            start = f"{round_date},wk inc flu hosp,{horizon},{round_date + timedelta(weeks=horizon)},{place.code}"
            values = np.sort(random.uniform(0.5, 1.5, len(LEVELS) + samples)) * _admissions(place)
            ids = [f"quantile,{level}" for level in LEVELS] + [f"sample,{place.code}_{n}" for n in range(samples)]
            lines += (f"{start},{id},{value:.0f}\n" for id, value in zip(ids, values.tolist(), strict=True))
    _write(root / "model-metadata" / f"{model}.yml", 'team_abbr: "{}"\nmodel_abbr: "{}"\n'.format(*model.split("-")))
    return _write(root / "model-output" / model / f"{round_date}-{model}.csv", "".join(lines))


def scenario_hub(root):
    ids = {
        "origin_date": {"required": ["2025-08-10"]},
        "scenario_id": {"required": SCENARIOS},
        "location": _optional(LOCATIONS),
        "target": {"required": ["inc hosp"]},
        "horizon": {"required": list(range(1, 44))},
        "age_group": {"required": AGES[:1], "optional": AGES[1:]},
    }
    sample = {
        "output_type_id_params": _samples("integer", 600, ["origin_date", "location"]),
        "value": {"type": "double", "minimum": 0},
        "is_required": True,
    }
    _write_config(
        root, "Flu Scenario Modeling Hub", "origin_date", [{"task_ids": ids, "output_type": {"sample": sample}}]
    )


def scenario_submission(root, model, locations, fault=None):
    """464,400 rows for each location. `fault` names a way in which every row is wrong."""
    grid = list(product(SCENARIOS, AGES, range(1, 44)))
    length = len(grid) * 600
    scenario, age, horizon = (
        pa.array(column).take(np.repeat(np.arange(len(grid)), 600)) for column in zip(*grid, strict=True)
    )
    runs = np.tile(np.arange(1, 601, dtype=np.int32), len(grid))
    random = np.random.default_rng(1)
    _write(root / "model-metadata" / f"{model}.yml", "team_abbr: t\n")
    path = root / "model-output" / model / f"2025-08-10-{model}.parquet"
    path.parent.mkdir(parents=True)
    writer = None
    for number, location in enumerate(LOCATIONS[:locations]):
        values = random.gamma(2, 50, length).round(1)
        columns = {
            "origin_date": pa.repeat(date(2025, 8, 3 if fault == "ids" else 10), length),
            "scenario_id": scenario,
            "target": pa.repeat("inc hops" if fault == "ids" else "inc hosp", length),
            "horizon": horizon.cast(pa.int32()),
            "location": pa.repeat(location + " " * (fault == "ids"), length),
            "age_group": age,
            "output_type": pa.repeat("sample", length),
            "output_type_id": pa.nulls(length, pa.string()),
            "run_grouping": runs % 2 if fault == "duplicates" else runs,
            "stochastic_run": np.ones(length, np.int32),
            "value": -values - 1e-7 if fault == "values" else values,
        }
        if fault == "pairing":
            columns["stochastic_run"] = np.repeat(np.arange(len(grid), dtype=np.int32), 600) + 1000 * number
        table = pa.table(columns)
        writer = writer or parquet.ParquetWriter(path, table.schema)
        writer.write_table(table)
    writer.close()
    return path


def make_fork(root):
    """Commit everything, as a clone that is level with the hub."""
    for command in (
        "init --quiet --initial-branch=main",
        "add --all",
        "-c user.name=hub -c user.email=hub@example.org commit --quiet --message=Hub",
        "remote add upstream ../hub",
        "update-ref refs/remotes/upstream/main HEAD",
    ):
        subprocess.run(["git", *command.split()], cwd=root, check=True)


def _admissions(place):
    return round(place.population / 20_000)


def _optional(values):
    return {"required": None, "optional": [str(v) if isinstance(v, date) else v for v in values]}


def _samples(kind, count, compound):
    return {"type": kind, "min_samples_per_task": count, "max_samples_per_task": count, "compound_taskid_set": compound}


def _write_config(root, name, round_column, tasks):
    due = {"relative_to": round_column, "start": -6, "end": -3}
    rounds = [{"round_id_from_variable": True, "round_id": round_column, "model_tasks": tasks, "submissions_due": due}]
    config = {"schema_version": "https://example.org/v6.0.0/tasks-schema.json", "rounds": rounds}
    _write(root / "hub-config" / "tasks.json", json.dumps(config, indent=4))
    _write(root / "hub-config" / "admin.json", json.dumps({"name": name, "file_format": ["csv", "parquet"]}))


def _write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path
