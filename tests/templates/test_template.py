import pandas as pd
import pytest
import yaml
from support import EXAMPLES, found, rules, run, write

import hublint


def filled(frame):
    id = next(name for name in ("output_type_id", "quantile", "sample") if name in frame)
    groups = frame.groupby([c for c in frame if c not in (id, "value", "run_grouping")], dropna=False, sort=False).value
    rank, size = groups.cumcount() + 1, groups.transform("size")
    kind = frame.get("output_type", frame.get("type", pd.Series("sample", frame.index)))
    shares = (1 / size).where(kind == "pmf", (rank / size).round(1))
    return frame.assign(value=shares.where(kind.isin(["pmf", "cdf", "point"]), rank).astype(float))


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_the_command_writes_a_file_that_only_lacks_values(hub, format):
    arguments = ("template", "--model", "acme-arima", "--round", "2025-11-29", "--format", format)
    assert "120 rows" in run(*arguments, cwd=hub.root).out
    path = hub.forecast.with_name(f"2025-11-29-acme-arima.{format}")
    assert rules(path) == ["missing-value"]
    path.write_text("my work")
    done = run(*arguments, cwd=hub.root)
    assert done.returncode == 2 and "exists" in done.err and path.read_text() == "my work"


@pytest.mark.parametrize(
    ("source", "round", "choice", "rows"),
    [
        ("hub", "2025-11-22", {}, 120),
        ("hub", "2025-11-22", {"output_types": ["quantile", "sample", "pmf"], "locations": ["01", "US"]}, 74),
        ("hub", "2025-11-22", {"targets": ["wk inc flu hosp", "peak inc flu hosp"], "ids": {"horizon": [1]}}, 80),
        ("own-hub", "2026-03-14", {}, 12),
        (
            "flusight",
            "2026-01-10",
            {"targets": ["wk flu hosp rate change", "wk inc flu hosp"], "locations": ["06"]},
            135,
        ),
        ("wnv-2023", "2023-09-30", {}, 3381),
        ("rsv-forecast", "2024-01-14", {"locations": ["US"]}, 1380),
        ("flu-scenarios-2022", "2022-12-04", {"locations": ["US"]}, 9764),
        ("flu-scenarios", "2023-09-03", {"locations": ["US"]}, 46_800),
        ("flu-scenarios", "2025-08-10", {"locations": ["US"], "targets": ["inc hosp", "peak time hosp"]}, 38_829),
        ("rsv-scenarios", "2023-11-12", {"locations": ["06"]}, 72_500),
    ],
)
def test_filled_in_it_lints_clean(source, round, choice, rows):
    where = {"hub": EXAMPLES / source} if source.endswith("hub") else {"profile": source}
    frame = hublint.template(round, **where, **choice)
    assert len(frame) == rows and frame.value.isna().all()
    name = f"{round}-acme-arima.{'parquet' if 'scenarios' in source else 'csv'}"
    made_up = ["implausible-*", "cumulative-mismatch"]
    assert list(hublint.check_frame(filled(frame), name, **where, ignore=made_up)) == []


def test_end_dates_follow_the_hubs_earlier_files_where_its_config_is_silent(hub):
    (hub.root / "hub-config/validations.yml").unlink()
    tasks = hub.root / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"2025-11-22", "2025-11-29"]', '"2025-11-18", "2025-11-25"]'))
    hub.write(
        "model-output/acme-arima/2025-11-22-acme-arima.csv",
        hub.forecast.read_text().replace("2025-11-22,wk", "2025-11-18,wk"),
    )
    frame = hublint.template("2025-11-25", hub=hub.root, locations=["US"])
    assert str(frame[frame.horizon == 0].target_end_date.iloc[0]) == "2025-11-29"


@pytest.mark.parametrize(
    ("round", "unit", "listed", "expected"),
    [
        ("2025-11-01", "month", "2025-10-31 2025-11-30 2025-12-31 2026-01-31", "2025-12-31 2026-01-31"),
        ("2025-11-01", "biweek", "2025-11-08 2025-11-15 2025-11-22 2025-11-29", "2025-11-15 2025-11-29"),
        ("2025_2026_1", "week", "2025-08-17 2025-08-10", "2025-08-10 2025-08-17"),
    ],
)
def test_each_horizon_gets_one_end_date_whatever_the_unit_and_the_round(tmp_path, round, unit, listed, expected):
    ids = {"round": [round], "horizon": [1, 2], "end": listed.split()}
    task = {
        "task_ids": {name: {"optional": values} for name, values in ids.items()},
        "output_type": {"mean": {"is_required": True, "value": {"type": "double"}}},
        "target_metadata": [{"target_id": "cases", "is_step_ahead": True, "time_unit": unit}],
    }
    rounds = [{"round_id": "round", "round_id_from_variable": True, "model_tasks": [task]}]
    write(tmp_path / "hub-config/tasks.json", {"schema_version": "/v6.0.0/", "rounds": rounds})
    write(tmp_path / "hub-config/admin.json", {"file_format": ["csv"]})
    frame = hublint.template(round, hub=tmp_path)
    assert list(frame.horizon) == [1, 2] and [str(end) for end in frame.end] == expected.split()


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--round", "2025-11-19"], "2025-11-22"),
        (["--target", "wk inc flu hops"], '"wk inc flu hosp"'),
        (["--target", "wk flu hosp trend", "--output-type", "sample"], "together"),
        (["--model", "acme"], "hyphen"),
    ],
)
def test_a_wrong_choice_is_explained(hub, arguments, advice):
    done = run("template", "--model", "a-b", *arguments, cwd=hub.root)
    assert done.returncode == 2 and advice in done.err


def test_too_large_a_grid_is_refused_by_its_size():
    ages = [
        "0-4",
        "5-17",
        "18-49",
        "50-64",
        "65-130",
        "0-17",
        "0-49",
        "0-64",
        "5-49",
        "5-64",
        "5-130",
        "18-64",
        "18-130",
    ]
    with pytest.raises(hublint.HublintError, match="31,424,400 rows"):
        hublint.template("2025-08-10", profile="flu-scenarios", ids={"age_group": ages})


def test_metadata(hub):
    run("template", "--model", "oak-gam", "--metadata", cwd=hub.root)
    path = hub.root / "model-metadata/oak-gam.yml"
    text = path.read_text()
    assert "One of CC0-1.0, CC-BY-4.0 or ODbL" in text and "# website_url:" in text
    assert yaml.safe_load(text)["model_abbr"] == "gam" and len(found(path)) == 5
    answers = {
        "name": "Oak",
        "email": "oak@example.org",
        "license": "ODbL",
        "designated_model": "true",
        "methods": "GAM",
    }
    for key, answer in answers.items():
        text = text.replace(f"{key}:\n", f"{key}: {answer}\n")
    path.write_text(text)
    assert found(path) == []
