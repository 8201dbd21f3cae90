import random
import shutil

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import FORECAST, METADATA, Hub, found, only, rules, words

SERIES = "target-data/time-series.csv"
LAST_ROUND = FORECAST.replace("11-22", "11-15")
POPULATIONS = {"US": 3400, "01": 51, "06": 390, "10": 10, "17": 125, "30": 11, "48": 305, "56": 5.9}
CODES = sorted(POPULATIONS)


def times(factor, where="value == value"):
    return lambda f: f.assign(value=f.value.where(~f.eval(where), f.value * factor))


def with_samples(factor):
    def change(f):
        ids = f.location + "_" + f.output_type_id
        return pd.concat([f, f.assign(output_type="sample", output_type_id=ids, value=f.value * factor)])

    return change


WIDE = times(50, "location == '01' and output_type_id == '0.975'")
AGAINST_OBSERVATIONS = {
    "times 5": (times(5), "implausible-scale", "times the recent level"),
    "a sixth": (times(1 / 6), "implausible-scale", "location US is forecast at"),
    "rates": (lambda f: f.assign(value=f.value / f.location.map(POPULATIONS)), "implausible-scale", "per 100,000"),
    "shift": (
        lambda f: f.assign(location=f.location.map(dict(zip(CODES, CODES[1:] + CODES[:1], strict=True)))),
        "mixed-up-locations",
        "shifted by one",
    ),
    "swap": (lambda f: f.assign(location=f.location.replace({"48": "30", "30": "48"})), "mixed-up-locations", "Texas"),
    "a place at 0": (times(0, "location == '06'"), "implausible-location", "(California) is forecast at 0"),
    "the nation at 0": (times(0, "location == 'US'"), "implausible-location", "US is forecast at 0"),
    "a place far up": (times(60, "location == '30'"), "implausible-location", "Montana"),
    "wide": (WIDE, "implausible-interval", "the most ever observed there is"),
}
WITHIN_THE_FILE = {
    "no width": (
        lambda f: f.assign(value=f.groupby(["location", "horizon"]).value.transform("median")),
        "zero-width",
        "112",
    ),
    "runaway": (times(12, "horizon == 2"), "runaway-horizon", "from 112 at horizon 0 to"),
    "collapse": (times(0, "horizon == 2"), "runaway-horizon", "to 0 at horizon 2"),
    "small nation": (times(1 / 50, "location == 'US' and horizon == 1"), "national-total", "7 states add up to"),
    "samples": (with_samples(20), "samples-off-quantiles", "its median is 112"),
}


def quantiles(hub):
    frame = hub.frame()
    return frame[frame.output_type == "quantile"]


def plant(hub, change, name=FORECAST):
    frame = change(quantiles(hub))
    if name == LAST_ROUND:
        frame = frame.assign(**{c: frame[c] - pd.Timedelta(days=7) for c in ("reference_date", "target_end_date")})
    return hub.write(name, frame.to_csv(index=False))


@pytest.mark.parametrize("name", AGAINST_OBSERVATIONS | WITHIN_THE_FILE)
def test_each_mistake_is_one_warning_with_its_numbers(hub, name):
    change, rule, advice = (AGAINST_OBSERVATIONS | WITHIN_THE_FILE)[name]
    finding = only(plant(hub, change))
    assert (finding.rule, finding.severity) == (rule, "warning") and advice in words(finding)
    shutil.rmtree(hub.root / "target-data")
    assert (rule in rules(hub.forecast)) == (name in WITHIN_THE_FILE)


@pytest.mark.parametrize("change", [times(0.3), times(2.5), times(3, "horizon == 2"), with_samples(1)])
def test_a_bold_forecast_is_left_alone(hub, change):
    assert found(plant(hub, change)) == []


def test_a_smaller_miss_counts_if_it_also_breaks_with_the_last_forecast(hub):
    plant(hub, times(2), LAST_ROUND)
    assert found(plant(hub, times(2.5))) == []
    plant(hub, times(0.7 / 2.5), LAST_ROUND)
    assert "last round it was forecast at" in only(hub.forecast).message


def test_a_model_that_missed_last_round_too_is_told_only_of_a_gross_miss(hub):
    plant(hub, times(4), LAST_ROUND)
    assert found(plant(hub, times(5))) == []
    assert rules(plant(hub, times(4))) == ["implausible-scale"]


def test_a_habit_of_wide_intervals_is_not_news(hub):
    plant(hub, lambda f: times(0.9)(WIDE(f)), LAST_ROUND)
    assert found(plant(hub, WIDE)) == []


def test_growth_that_has_been_seen_before_is_no_runaway(hub):
    series = pd.read_csv(hub.root / SERIES, dtype={"location": str})
    times(20, "target_end_date == '2025-10-11'")(series.rename(columns={"observation": "value"})).to_csv(
        hub.root / SERIES, index=False
    )
    assert found(plant(hub, times(8, "horizon == 2"))) == []


@pytest.mark.parametrize(
    ("units", "observed", "factor", "hint"),
    [
        ("proportion", 1e-7, 1e-5, "a percentage for a proportion"),
        ("percentage", 1e-3, 1e-5, "a proportion for a percentage"),
        ("percentage", 1e-3, 1e-3 / 3400, "recent level"),
        ("count", 1, 100, "recent level"),
        ("rate per 100,000", 1 / 3400, 1, "a count, and not a rate"),
    ],
)
def test_a_hint_fits_both_the_unit_and_the_ratio(hub, units, observed, factor, hint):
    hub.edit_tasks(lambda _, task: task["target_metadata"][0].update(target_units=units))
    series = pd.read_csv(hub.root / SERIES, dtype={"location": str})
    series.assign(observation=series.observation * observed).to_csv(hub.root / SERIES, index=False)
    assert hint in only(plant(hub, times(factor)), select=["implausible-scale"]).help


def test_a_share_is_not_held_against_counts(hub):
    hub.edit_tasks(lambda _, task: task["target_metadata"][0].update(target_units="proportion"))
    assert found(plant(hub, times(1e-5))) == []


@pytest.mark.parametrize(("age", "is_compared"), [("0-130", True), ("0-4", False)])
def test_data_of_all_ages_says_nothing_of_one_age_group(hub, age, is_compared):
    def add_ages(round, _):
        for task in round["model_tasks"]:
            task["task_ids"]["age_group"] = {"required": None, "optional": ["0-130", "0-4"]}

    hub.edit_tasks(add_ages)
    path = plant(hub, lambda f: times(0.05)(f).assign(age_group=age))
    assert rules(path) == ["implausible-scale"] * is_compared


def test_data_that_may_have_been_revised_must_be_further_off(hub):
    with (hub.root / SERIES).open("a") as series:
        series.write("2026-03-07,wk inc flu hosp,US,9000\n")
    assert found(plant(hub, times(5))) == []
    assert rules(plant(hub, times(2))) == ["implausible-scale"]


@pytest.mark.parametrize("accumulates", [True, False])
def test_a_cumulative_target_grows_by_its_incident_one(hub, accumulates):
    hub.edit_tasks(lambda _, task: task["task_ids"]["target"]["optional"].append("wk cum flu hosp"))

    def with_totals(f):
        totals = f.groupby(["location", "output_type_id"]).value.cumsum() if accumulates else f.value
        return pd.concat([f, f.assign(target="wk cum flu hosp", value=totals + 500)])

    assert rules(plant(hub, with_totals), select=["cumulative-*"]) == ["cumulative-mismatch"] * (not accumulates)


def test_last_rounds_values_in_another_order_and_with_a_place_less(hub):
    previous = plant(hub, lambda f: f[f.location != "56"].sample(frac=1, random_state=1), LAST_ROUND)
    assert f"{previous.name}, in 7 of 8 locations" in only(hub.forecast).message
    plant(hub, lambda f: f.assign(value=f.value + 1), LAST_ROUND)
    assert found(hub.forecast) == []


def test_a_copy_of_the_teams_other_model_but_not_the_same_medians(hub):
    sibling, stranger = FORECAST.replace("arima", "ets"), FORECAST.replace("acme", "oak")
    hub.write(METADATA.replace("arima", "ets"), "")
    hub.write(stranger, hub.forecast.read_text())
    assert found(hub.forecast) == []
    hub.write(sibling, hub.forecast.read_text())
    assert "2025-11-22-acme-ets.csv, in all 8 locations" in only(hub.forecast).message
    hub.write(sibling, times(2, "output_type_id == '0.975'")(hub.frame()).to_csv(index=False))
    assert found(hub.forecast) == []


def test_a_profiles_bound_is_not_said_again_beside_the_configs(hub):
    hub.edit_tasks(lambda _, task: task["output_type"]["quantile"]["value"].update(maximum=1))
    hub.write("hublint.toml", '[[checks]]\nrule = "value-bound"\nmaximum = 0.25\nseverity = "warning"\n')
    path = plant(hub, lambda f: f.assign(value=f.output_type_id.astype(float)))
    assert only(path, select=["value-bound"]).severity == "warning"
    assert only(plant(hub, times(100)), select=["value-bound"]).severity == "error"


ODD_NUMBERS = [0.0, -1.0, -1e9, 1e-300, 1e308, float("inf"), float("nan"), 5000.0, 3.0]


@pytest.fixture(scope="module")
def crowded_hub(tmp_path_factory):
    hub = Hub(tmp_path_factory.mktemp("neighbours") / "hub")
    hub.edit_tasks(lambda _, task: task["task_ids"]["target"]["optional"].append("wk cum flu hosp"))
    hub.write(METADATA.replace("arima", "ets"), "")
    weekly = with_samples(1)(quantiles(hub))
    hub.whole = pd.concat([weekly, weekly.assign(target="wk cum flu hosp")], ignore_index=True)
    hub.series = pd.read_csv(hub.root / SERIES, dtype={"location": str}).rename(columns={"observation": "value"})
    return hub


def spoil(chance, frame):
    frame = frame.astype({"value": float})
    for _ in range(chance.randint(0, 3)):
        column = chance.choice(list(frame.columns))
        rows = (frame[column] == chance.choice(list(frame[column]) or [0])) | (chance.random() < 0.2)
        kind = chance.choice(["set", "scale", "drop", "keep", "respell"])
        if kind in ("set", "scale"):
            number = chance.choice(ODD_NUMBERS)
            frame["value"] = frame.value.where(~rows, number if kind == "set" else frame.value.map(number.__mul__))
        elif kind == "respell" and column != "value":
            frame[column] = frame[column].astype(object).where(~rows, chance.choice(["", "x", "2025-11-15", "1"]))
        else:
            frame = frame[rows if kind == "keep" else ~rows].copy()
    return frame.to_csv(index=False) if chance.random() < 0.95 else chance.choice(["", "a,b\n1,2\n", "PAR1"])


@pytest.mark.filterwarnings("error")
@given(st.integers())
def test_no_numbers_here_or_in_a_neighbour_keep_a_file_from_its_verdict(crowded_hub, seed):
    hub, chance = crowded_hub, random.Random(seed)
    week = pd.Timedelta(days=7)
    before = hub.whole.assign(**{name: hub.whole[name] - week for name in ("reference_date", "target_end_date")})
    hub.write(LAST_ROUND, spoil(chance, before))
    hub.write(FORECAST.replace("arima", "ets"), spoil(chance, hub.whole))
    hub.write(SERIES, spoil(chance, hub.series))
    assert "cannot-check" not in rules(hub.write(FORECAST, spoil(chance, hub.whole)))
