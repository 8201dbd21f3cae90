"""Time series and oracle output, as hubValidations judges them."""

import io
import shutil

import pandas as pd
import pytest
from support import found, only, rules, run, words

import hublint

SERIES, ORACLE = "target-data/time-series.csv", "target-data/oracle-output.csv"
HOSP, TREND = "2025-11-22,wk inc flu hosp", "2025-11-22,wk flu hosp trend"
SERIES_TEXT = (
    f"target_end_date,target,location,observation\n2020-01-04,wk inc flu hosp,US,\n{HOSP},01,-3\n{HOSP},06,5\n"
)
ORACLE_TEXT = (
    "target_end_date,target,location,output_type,output_type_id,oracle_value\n"
    f"{HOSP},01,quantile,NA,12\nNA,peak inc flu hosp,01,sample,,40\n"
    f"{TREND},01,pmf,decrease,0\n{TREND},01,pmf,stable,1\n{TREND},01,pmf,increase,0\n"
    f"{HOSP},01,cdf,20,1\n{HOSP},01,cdf,5,0\n{HOSP},01,cdf,100,1\n"
)


@pytest.fixture
def data(hub):
    """The folder, with both datasets, of a hub that also takes a cdf."""
    cdf = {"output_type_id": {"required": [5, 20, 100]}, "is_required": False}
    cdf["value"] = {"type": "double", "minimum": 0, "maximum": 1}
    hub.edit_tasks(lambda _, task: task["output_type"].update(cdf=cdf))
    hub.write(SERIES, SERIES_TEXT)
    return hub.write(ORACLE, ORACLE_TEXT).parent


def declare(hub, **more):
    address = "https://raw.githubusercontent.com/hubverse-org/schemas/main/v6.0.0/target-data-schema.json"
    config = {"schema_version": address, "date_col": "target_end_date", "oracle-output": {"has_output_type_ids": True}}
    config |= {"observable_unit": ["target_end_date", "target", "location"], "time-series": more}
    hub.write("hub-config/target-data.json", config)


def with_column(text, name, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), (name, *cells), strict=True))


def series_frame():
    frame = pd.read_csv(io.StringIO(SERIES_TEXT), dtype={"location": str})
    return frame.assign(target_end_date=pd.to_datetime(frame.target_end_date).dt.date)


def write_parts(hub, parts):
    (hub.root / SERIES).unlink(missing_ok=True)
    for name, part in parts.items():
        hub.write(f"target-data/time-series/{name}", part if isinstance(part, str) else part.to_parquet(index=False))


@pytest.mark.parametrize("is_declared", [False, True])
def test_history_gaps_and_negative_observations_are_valid(hub, data, is_declared):
    if is_declared:
        declare(hub)
    hub.write("target-data/notes.csv", "a,b\n")
    assert list(hublint.check(data)) == []


@pytest.mark.parametrize("is_declared", [False, True])
@pytest.mark.parametrize(
    ("name", "old", "new", "rule", "line", "said"),
    [
        (SERIES, ",06,", ",78,", "target-id", 4, '"78"'),
        (SERIES, ",06,", ",NA,", "target-id", 4, "no location"),
        (SERIES, "hosp,06", "hops,06", "target-id", 4, 'mean "wk inc flu hosp"'),
        (SERIES, "2020-01-04", "2020-02-30", "target-id", 2, "not a date"),
        (SERIES, "2020-01-04", "1/4/2020", "date-spelling", 2, "could be"),
        (SERIES, "inc flu hosp,06", "flu hosp trend,06", "target-not-series", 4, "step-ahead"),
        (SERIES, ",5\n", ",<5\n", "target-cell-type", 4, '"<5"'),
        (SERIES, ",06,", ",01,", "target-duplicate", 4, "another observation"),
        (SERIES, ",06,5", ",06", "ragged-row", 4, "fewer"),
        (SERIES, "observation", "value", "column-name", 1, '"observation"'),
        (ORACLE, "2025-11-22,wk inc flu hosp,01,q", "2020-01-04,wk inc flu hosp,01,q", "target-id", 2, "2020-01-04"),
        (ORACLE, "quantile,NA", "quantile,0.5", "target-id", 2, "NA"),
        (ORACLE, "NA,peak", "2025-11-22,peak", "target-id", 3, "does not go with"),
        (ORACLE, "stable", "flat", "target-id", 5, "stable"),
        (ORACLE, "cdf,5,", "cdf,5.0,", "number-spelling", 8, '"5"'),
        (ORACLE, f"{TREND},01,pmf,decrease,0\n", "", "oracle-missing-id", 4, '"decrease"'),
        (ORACLE, f"{HOSP},01,cdf,100,1\n", "", "oracle-missing-id", 7, '"100"'),
        (ORACLE, "stable,1", "stable,0", "oracle-value", 4, "sums to 0"),
        (ORACLE, "stable,1", "stable,0.5", "oracle-value", 5, "0.5"),
        (ORACLE, "stable,1", "stable,NA", "oracle-value", 5, "no value"),
        (ORACLE, "stable,1", "stable,yes", "target-cell-type", 5, '"yes"'),
        (ORACLE, "cdf,100,1", "cdf,100,0", "oracle-value", 9, "falls"),
        (ORACLE, "cdf,100,1\n", "cdf,100,1\nTotal,all,,sum,,55\n", "foreign-row", 10, "totals"),
    ],
)
def test_one_fault_is_one_finding_on_its_line(hub, data, is_declared, name, old, new, rule, line, said):
    if is_declared:
        declare(hub)
    hub.replace(name, old, new)
    diagnostic = only(data)
    assert (diagnostic.rule, diagnostic.severity, diagnostic.line) == (rule, "error", line)
    assert said in words(diagnostic)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text.replace(",01,", ",1,").replace(",06,", ",California,").encode(),
        lambda text: text.replace("2025-11-22", "11/22/2025").replace("2020-01-04", "1/4/2020").encode(),
        lambda text: text.replace(",", ";").encode("utf-16"),
        lambda text: text.replace("observation", "Observation").replace("target,", "Target,").encode(),
        lambda text: (text + text).encode(),
        lambda text: "".join(f"{n or ''},{line}\n" for n, line in enumerate(text.splitlines())).encode(),
    ],
)
def test_the_fixes_of_model_output_restore_target_data(hub, data, spoil):
    path = hub.write(SERIES, spoil(SERIES_TEXT))
    assert run("--fix", data).returncode == 0
    assert path.read_text() == SERIES_TEXT


def test_no_fix_merges_two_observations_or_touches_data_that_was_not_named(hub, data):
    path = hub.write(SERIES, text := SERIES_TEXT + f"{HOSP},6,9\n")
    assert run("--unsafe-fixes", data).returncode == 1 and path.read_text() == text
    hub.write(SERIES, text := SERIES_TEXT.replace(",06,", ",6,"))
    assert run("--fix", hub.root).returncode == 0 and path.read_text() == text


def test_own_columns_are_free_until_they_are_declared(hub, data):
    hub.write(SERIES, with_column(SERIES_TEXT.replace("target_end_date", "week"), "forecast", "a", "b", "c"))
    assert found(data) == []
    hub.write(SERIES, with_column(SERIES_TEXT, "forecast", "a", "b", "c"))
    declare(hub)
    assert "non_task_id_schema" in only(data).help


@pytest.mark.parametrize(
    ("type", "good", "bad"),
    [("integer", " 07", "7.0"), ("double", "1e3", "1 000"), ("logical", "T", "True"), ("Date", "2025-01-02", "soon")],
)
def test_an_own_column_has_its_declared_type(hub, data, type, good, bad):
    declare(hub, non_task_id_schema={"own": type})
    hub.write(SERIES, with_column(SERIES_TEXT, "own", good, "NA", bad))
    diagnostic = only(data)
    assert (diagnostic.field, diagnostic.line, diagnostic.count) == ("own", 4, 1)


def test_a_series_needs_some_date(hub, data):
    hub.write(SERIES, "target,location,observation\nwk inc flu hosp,01,3\n")
    assert "target_end_date is missing" in only(data).message


def test_a_series_has_versions_and_oracle_output_has_none(hub, data):
    versions = ("2025-12-03", "2025-12-03", "2025-12-10")
    hub.write(SERIES, with_column(SERIES_TEXT.replace(",06,", ",01,"), "as_of", *versions))
    hub.write(
        ORACLE, with_column(ORACLE_TEXT.split("NA,peak")[0] + f"{HOSP},01,quantile,NA,12\n", "as_of", *versions[1:])
    )
    diagnostic = only(data)
    assert diagnostic.path.endswith("oracle-output.csv") and "one version" in diagnostic.help and not diagnostic.fix


def test_a_target_goes_by_its_target_id(hub, data):
    hub.edit_tasks(lambda _, task: task["target_metadata"][0].update(target_id="hosp"))
    assert "another target_id" in only(data).message


def test_a_series_must_say_which_target_it_is_of(hub, data):
    hub.write(SERIES, "target_end_date,location,observation\n2025-11-22,01,3\n")
    declare(hub, observable_unit=["target_end_date", "location"])
    assert "needs the column target" in only(data).message
    hub.replace("hub-config/tasks.json", '{"target": "wk inc flu hosp"}', "null")
    hub.edit_tasks(lambda round, task: round.update(model_tasks=[task]))
    assert found(hub.root / SERIES) == []
    hub.replace("hub-config/tasks.json", "continuous", "ordinal")
    assert rules(hub.root / SERIES) == ["target-not-series"]


def test_a_hub_of_integers_takes_no_other_number(hub, data):
    def only_samples(round, task):
        round["model_tasks"] = [task | {"output_type": {"sample": task["output_type"]["sample"]}}]

    hub.edit_tasks(only_samples)
    (hub.root / ORACLE).unlink()
    hub.write(SERIES, SERIES_TEXT.replace(",-3", ",3.0").replace(",5\n", ",5.5\n"))
    assert [(d.rule, d.line) for d in found(data)] == [("number-spelling", 3), ("target-cell-type", 4)]


def test_parquet_types_are_fixed_without_loss(hub, data):
    frame, path = series_frame().fillna(0).assign(note=pd.Categorical(["a", "b", "a"])), data / "time-series.parquet"
    (hub.root / SERIES).unlink()
    frame.astype({"observation": int, "target_end_date": str}).to_parquet(path, index=False)
    assert sorted(d.field for d in found(data)) == ["observation", "target_end_date"]
    assert run("--fix", data).returncode == 0
    pd.testing.assert_frame_equal(pd.read_parquet(path), frame)


def test_hive_folders_are_columns(hub, data):
    declare(hub, versioned=True)
    part = series_frame().drop(columns="target")
    write_parts(
        hub, {f"as_of={day}/target=wk%20inc%20flu%20hosp/0.parquet": part for day in ("2025-12-03", "2025-12-10")}
    )
    hub.write("target-data/time-series/README.md", "Notes")
    assert found(data) == []


def test_a_fix_in_a_part_leaves_its_folder_alone(hub, data):
    part = series_frame().drop(columns="location").tail(1)
    write_parts(hub, {"location=6/0.parquet": part.astype({"observation": int})})
    assert run("--fix", data).returncode == 1
    assert (only(data).rule, only(data).fix) == ("location-spelling", None)
    pd.testing.assert_frame_equal(pd.read_parquet(next(data.rglob("0.parquet"))), part.reset_index(drop=True))


def test_a_column_may_not_contradict_its_folder(hub, data):
    write_parts(hub, {"location=06/0.parquet": series_frame().tail(2)})
    assert {(d.rule, d.severity, d.row) for d in found(data)} == {
        ("target-hive-column", "error", 1),
        ("target-hive-column", "warning", None),
    }


def test_a_row_in_two_parts_is_said_once_and_is_found_from_either(hub, data):
    header = SERIES_TEXT.partition("\n")[0]
    write_parts(hub, {"a.csv": SERIES_TEXT, "b.csv": f"{header}\n{HOSP},10,1\n", "c.csv": f"{header}\n{HOSP},06,7\n"})
    assert only(data).path.endswith("c.csv") and "line 4 of a.csv" in only(data).message
    assert "line 2 of c.csv" in only(data / "time-series/a.csv").message
    assert found(data / "time-series/b.csv") == []


@pytest.mark.parametrize(
    ("parts", "rule"),
    [
        ({"a.csv": SERIES_TEXT, "b.parquet": series_frame().head(1).assign(location="10")}, "target-dataset"),
        ({"location=01/a.csv": SERIES_TEXT}, "target-file-name"),
        ({"=01/a.parquet": series_frame()}, "target-file-name"),
        ({"a.tsv": SERIES_TEXT}, "target-file-name"),
        ({"a.csv": SERIES_TEXT, "b.csv": ""}, "unreadable-file"),
        ({"a.parquet": SERIES_TEXT}, "format-mismatch"),
    ],
)
def test_a_dataset_has_one_readable_format(hub, data, parts, rule):
    write_parts(hub, parts)
    assert rules(data) == [rule]


def test_a_dataset_has_one_place(hub, data):
    hub.write("target-data/time-series/a.csv", SERIES_TEXT)
    assert "time-series and time-series.csv" in only(data).message


def test_what_is_not_checked_is_named(hub, data):
    hub.write("hub-config/validations.yml", "default:\n  validate_target_data:\n    own: {fn: no_gaps, source: a.R}\n")
    assert ["no_gaps" in d.message for d in hublint.check(data)] == [True]
    shutil.rmtree(data)
    hub.write("target-data/time_series.csv", SERIES_TEXT)
    assert 'if "time_series.csv" is one of them' in run(data).out
