"""Target data in every shape is read, or `hublint show` says why not."""

import pandas as pd
import pyarrow as pa
import pytest
from support import rules, run

from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.fixing.typed_edits import write_typed
from hublint.hub.observations.histories import observed_before

SERIES, TARGET = "target-data/time-series.csv", "wk inc flu hosp"
NAMES = {"US": "United States", "01": "Alabama"}


@pytest.fixture
def series(hub):
    """The example's observations, taken out of the hub."""
    frame = pd.read_csv(hub.root / SERIES, dtype={"location": str})
    (hub.root / SERIES).unlink()
    return frame


def observations(hub):
    loaded = Workspace(Options()).hub_here(hub.root)
    return observed_before(loaded, loaded.forms("2025-11-22")[0])


def last_of(hub, location="01"):
    return observations(hub).by_target[TARGET].histories[location,].values[-3:].tolist()


def own_last(series):
    return series[series.location == "01"].observation.tolist()[-3:]


def bare(f):
    return f.drop(columns="target").rename(columns={"target_end_date": "date", "observation": "value"})


def as_dates(f):
    return f.assign(target_end_date=pd.to_datetime(f.target_end_date))


def grouped(f, mark):
    return f.assign(observation=[f"{number:,}".replace(",", mark) for number in f.observation])


def with_far_dates(f):
    days = pa.array([2**31 - 1] * len(f), pa.date32())
    return write_typed(pa.table(f.drop(columns="target_end_date")).append_column("date", days), "parquet")


def csv(frame, **options):
    return frame.to_csv(index=False, **options)


SHAPES = {
    "other names": (SERIES, lambda f: csv(f.rename(columns={"target_end_date": "Date", "observation": "value"}))),
    "a plain file": ("target-data/flu-admissions.csv", lambda f: csv(bare(f))),
    "in a season's folder": ("target-data/season_2025/latest.csv", csv),
    "a legacy folder": ("data-truth/truth-Incident Hospitalizations.csv", lambda f: csv(bare(f))),
    "wide": ("target-data/data.csv", lambda f: csv(bare(f).rename(columns={"value": "flu"}).assign(covid=1))),
    "lost zeros": (SERIES, lambda f: csv(f.assign(location=f.location.str.lstrip("0")))),
    "place names": (SERIES, lambda f: csv(f.replace(NAMES).rename(columns={"location": "state"}))),
    "from Excel": (
        SERIES,
        lambda f: csv(as_dates(f), date_format="%m/%d/%Y", lineterminator="\r\n").encode("utf-8-sig"),
    ),
    "semicolons": (SERIES, lambda f: csv(as_dates(f).astype({"observation": float}), sep=";", decimal=",")),
    "a title, and stray lines": (SERIES, lambda f: "Admissions\n\n" + csv(f) + "  \nSource: NHSN\n"),
    "Excel's sep=": (SERIES, lambda f: "sep=;\n" + csv(f, sep=";")),
    "UTF-16": (SERIES, lambda f: csv(f, sep="\t").encode("utf-16")),
    "suppressed counts": (SERIES, lambda f: csv(f.assign(observation=f.observation.where(f.location != "56", "<5")))),
    "by age": (SERIES, lambda f: csv(pd.concat([f.assign(age="0-4", observation=1), f.assign(age="all")]))),
    "timestamps": ("target-data/time-series.parquet", lambda f: as_dates(f).to_parquet()),
    "categories": (
        "target-data/time-series.parquet",
        lambda f: (
            f.assign(target_end_date=as_dates(f).target_end_date.dt.date).astype({"location": "category"}).to_parquet()
        ),
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_evident_tables_are_read(hub, series, shape):
    name, content = SHAPES[shape]
    hub.write(name, content(series))
    assert last_of(hub) == own_last(series)


@pytest.mark.parametrize("mark", [",", " ", "\u202f", "'"])
def test_thousands_may_be_set_apart(hub, series, mark):
    hub.write(SERIES, csv(grouped(series, mark), sep=";"))
    assert last_of(hub, "US") == series[series.location == "US"].observation.tolist()[-3:]


def test_only_the_targets_of_a_forecast_are_read(hub, series):
    hub.write("target-data/ed.csv", "version https://git-lfs.github.com/spec/v1\n")
    hub.write("hublint.toml", '[[observations]]\nfile = "target-data/ed.csv"\ntarget = "ed visits"\n')
    hub.edit_tasks(lambda _, task: task["task_ids"]["target"].update(required=None, optional=[TARGET, "ed visits"]))
    hub.write(SERIES, csv(series))
    loaded = Workspace(Options()).hub_here(hub.root)
    own = observed_before(loaded, loaded.forms("2025-11-22")[0], frozenset([TARGET]))
    assert list(own.by_target) == [TARGET] and not own.passed_over
    assert "LFS" in observations(hub).passed_over[0]


def test_the_date_column_of_target_data_json(hub, series):
    hub.write("hub-config/target-data.json", {"date_col": "week", "observable_unit": ["week", "target", "location"]})
    hub.write(SERIES, csv(series.rename(columns={"target_end_date": "week"}).assign(date="2020-01-04")))
    assert last_of(hub) == own_last(series)


@pytest.mark.parametrize("form", ["column", "folders", "file names"])
def test_only_what_was_known_before_the_round_counts(hub, series, form):
    wild = series.assign(observation=series.observation * 1000)
    known = pd.concat([series, wild[-8:].assign(target_end_date="2025-11-22")])
    versions = {"2025-11-26": wild, "2025-11-19": known, "2025-11-12": wild}
    every = pd.concat(frame.assign(as_of=day) for day, frame in versions.items())
    if form == "column":
        hub.write(SERIES, csv(every))
    elif form == "folders":
        every.to_parquet(hub.root / "target-data/time-series", partition_cols=["target", "as_of"])
        hub.write("target-data/time-series/target=wk%20inc%20flu%20hosp/as_of=2025-12-03/0.parquet", "never opened")
    else:
        for day, frame in versions.items():
            hub.write(f"target-data/{day}_admissions.csv", csv(frame))
    assert last_of(hub) == own_last(series) and not observations(hub).by_target[TARGET].may_be_revised


def test_a_version_may_hold_only_what_is_new(hub, series):
    hub.write(SERIES, csv(series.assign(as_of=series.target_end_date)))
    assert last_of(hub) == own_last(series)


def test_a_file_that_has_stopped_gives_way_to_a_fresh_one(hub, series):
    hub.write(SERIES, csv(series[series.target_end_date < "2025-10-01"]))
    hub.write("target-data/hospital-admissions.csv", csv(bare(series)))
    assert last_of(hub) == own_last(series)


def test_flusights_own_files_are_read_through_its_profile(hub, series):
    hub.write("target-data/target-hospital-admissions.csv", csv(bare(series).assign(value=lambda f: f.value * 9)))
    hub.write(SERIES, csv(series))
    assert rules(hub.forecast) == [] and "implausible-scale" in rules(hub.forecast, profile="flusight")


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("target-data/README.md", lambda f: "", "no table in target-data"),
        (SERIES, lambda f: "version https://git-lfs.github.com/spec/v1\n", "LFS"),
        (SERIES, lambda f: "", "empty"),
        (SERIES, lambda f: csv(f[:0]), "no rows"),
        (SERIES, lambda f: csv(grouped(f, "."), sep=";"), "1.351 may be a thousand times"),
        (SERIES, lambda f: csv(f.rename(columns={"observation": "y"})), "no column is plainly the observation"),
        (SERIES, lambda f: csv(f.assign(target="other")), 'no observation of "wk inc flu hosp"'),
        (SERIES, lambda f: csv(f.assign(location="US")), "several values"),
        (SERIES, lambda f: csv(f.assign(location="x" + f.location)), "never one of the round's"),
        ("target-data/covid-admissions.csv", lambda f: csv(bare(f)), "does not show which target"),
        ("target-data/flu-admission-rates.csv", lambda f: csv(bare(f)), "does not show which target"),
        ("target-data/time-series.parquet", lambda f: b"PAR1 damaged", "cannot be read"),
        ("target-data/time-series.parquet", with_far_dates, "cannot be read"),
    ],
)
def test_what_is_not_read_has_its_reason_and_is_no_obstacle(hub, series, name, content, reason):
    hub.write(name, content(series))
    assert not observations(hub).by_target and reason in observations(hub).passed_over[0]
    assert rules(hub.forecast) == []


def test_show_names_the_source_and_its_last_date_or_the_reason(hub):
    assert f'"{TARGET}" from {SERIES}, until 2025-11-15' in run("show", hub.forecast).out
    hub.write(SERIES, "a,b\n1,2\n")
    assert f"nothing was read {SERIES}: no column" in " ".join(run("show", hub.forecast).out.split())
