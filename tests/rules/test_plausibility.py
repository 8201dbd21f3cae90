import shutil

import pandas as pd
import pytest
from support import FORECAST, found, only, rules, words

SERIES = "target-data/time-series.csv"
POPULATIONS = {"US": 3400, "01": 51, "06": 390, "10": 10, "17": 125, "30": 11, "48": 305, "56": 5.9}
CODES = sorted(POPULATIONS)
PLANTS = {
    "times 100": (lambda f: f.assign(value=f.value * 100), "implausible-scale", "factor of 100"),
    "rates": (lambda f: f.assign(value=f.value / f.location.map(POPULATIONS)), "implausible-scale", "per 100,000"),
    "shift": (
        lambda f: f.assign(location=f.location.map(dict(zip(CODES, CODES[1:] + CODES[:1], strict=True)))),
        "mixed-up-locations",
        "shifted by one",
    ),
    "swap": (lambda f: f.assign(location=f.location.replace({"48": "30", "30": "48"})), "mixed-up-locations", "Texas"),
    "no width": (
        lambda f: f.assign(value=f.groupby(["location", "horizon"]).value.transform("median")),
        "zero-width",
        "112",
    ),
}


def plant(hub, change):
    frame = hub.frame()
    change(frame[frame.output_type == "quantile"]).to_csv(hub.forecast, index=False)
    return hub.forecast


@pytest.mark.parametrize("name", PLANTS)
def test_planted_mistakes_are_warnings_that_need_target_data(hub, name):
    change, rule, advice = PLANTS[name]
    finding = only(plant(hub, change))
    assert (finding.rule, finding.severity) == (rule, "warning") and advice in words(finding)
    shutil.rmtree(hub.root / "target-data")
    assert found(hub.forecast) == []


@pytest.mark.parametrize("factor", [0.25, 4])
def test_a_bold_forecast_is_left_alone(hub, factor):
    assert found(plant(hub, lambda f: f.assign(value=f.value * factor))) == []


@pytest.mark.parametrize("as_parts", [False, True])
def test_only_what_was_known_before_the_round_counts(hub, as_parts):
    known = pd.read_csv(hub.root / SERIES, dtype={"location": str}).assign(as_of="2025-11-19")
    wild = known.assign(observation=known.observation * 1000)
    later_weeks = wild[-8:].assign(target_end_date="2025-11-22")
    versions = pd.concat([wild.assign(as_of="2025-11-26"), known, wild.assign(as_of="2025-11-12"), later_weeks])
    versions.to_csv(hub.root / SERIES, index=False)
    if as_parts:
        (hub.root / SERIES).unlink()
        versions.to_parquet(hub.root / "target-data/time-series", partition_cols=["target", "as_of"])
    assert found(hub.forecast) == []
    assert rules(plant(hub, PLANTS["times 100"][0])) == ["implausible-scale"]


def test_flusights_own_files_are_read_through_its_profile(hub):
    series = pd.read_csv(hub.root / SERIES, dtype=str).rename(
        columns={"target_end_date": "date", "observation": "value"}
    )
    series.drop(columns="target").to_csv(hub.root / "target-data/target-hospital-admissions.csv", index=False)
    (hub.root / SERIES).unlink()
    assert rules(plant(hub, PLANTS["times 100"][0]), profile="flusight") == ["implausible-scale"]


def test_unreadable_target_data_is_no_obstacle(hub):
    hub.write(SERIES, "version https://git-lfs.github.com/spec/v1\n")
    assert found(hub.forecast) == []


def test_last_weeks_values(hub):
    previous = hub.write(FORECAST.replace("11-22", "11-15"), hub.forecast.read_text())
    assert previous.name in only(hub.forecast).message
    previous.write_text(previous.read_text().replace(",85\n", ",84\n"))
    assert found(hub.forecast) == []
