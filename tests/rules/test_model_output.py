"""One mistake gives one finding, at its cell, in words that say what to do."""

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import feather, parquet
from support import CLEAN, FORECAST, HEADER, METADATA, found, only, rules, words

ROW = "2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,112\n"
PMF = "2025-11-22,wk flu hosp trend,0,2025-11-22,01,pmf,stable,0.45\n"

# What to replace, with what, and then the rule, its line, the text that it points at, and words that it must say.
MISTAKES = [
    (",01,", ",1,", "location-spelling", 2, "1", "colClasses"),
    (",56,", ",56.0,", "location-spelling", 92, "56.0", '"56"'),
    (",56,", ",Wyoming,", "location-name", 92, "Wyoming", '"56"'),
    (",56,", ",wy,", "location-name", 92, "wy", '"56"'),
    (",56,", ",78,", "unknown-id", 92, "78", "stale"),
    (",US,", ",us,", "letter-case", 107, "us", '"US"'),
    ("inc flu hosp", "inc flu hops", "unknown-id", 2, "wk inc flu hops", 'did you mean "wk inc flu hosp"'),
    ("inc flu hosp", "inc covid hosp", "unknown-id", 2, "wk inc covid hosp", "sister hub"),
    ("inc flu hosp,", "inc flu hosp\u00a0,", "stray-space", 2, "wk inc flu hosp\u00a0", "space"),
    (",1,2025", ",1.0,2025", "number-spelling", 7, "1.0", "Int64"),
    (",2,2025-12-06", ",7,2026-01-10", "unknown-id", 12, "7", "0, 1 or 2"),
    (",0.25,", ",0.250,", "number-spelling", 3, "0.250", '"0.25"'),
    (",0.75,", ",0.7500000000000001,", "number-spelling", 5, "0.7500000000000001", "noise"),
    (",0.025,", ",0.03,", "unknown-id", 2, "0.03", "0.025 rounded"),
    (",0.975,", ",97.5,", "unknown-id", 6, "97.5", "percent"),
    (",01,quantile,0.25,102", ",01,quantile,nan,102", "unknown-id", 3, "nan", "0.25"),
    (",stable,", ",stabel,", "unknown-id", 123, "stabel", '"stable"'),
    ("2025-11-22,wk", "2025-11-15,wk", "round-mismatch", 2, "2025-11-15", "named for 2025-11-22"),
    ("2025-11-22,wk", "2025-11-19,wk", "round-mismatch", 2, "2025-11-19", "a Wednesday; the round is Saturday"),
    ("2025-11-22,wk flu", "2025-11-15,wk flu", "round-mismatch", 122, "2025-11-15", "more than one round"),
    (",1,2025-11-29", ",1,2025-12-06", "end-date", 7, "2025-12-06", "2025-11-29"),
    (",1,2025-11-29", ",1,2025-11-30", "unknown-id", 7, "2025-11-30", "Sunday"),
    (ROW, ROW.replace("0,2025-11-22", "0,NA"), "invalid-combination", 4, "NA", "2025-11-22"),
    (ROW, ROW.replace("112", "50"), "quantile-order", 4, "50", "0.25"),
    (ROW, ROW.replace("112", "-3"), "value-bound", 4, "-3", "negative"),
    (ROW, ROW.replace("112", "NA"), "missing-value", 4, "NA", "location 01"),
    (ROW, ROW.replace("112", "1_12"), "value-not-number", 4, "1_12", "plain number"),
    (ROW, ROW.replace("112", '"1,120"'), "value-not-number", 4, '"1,120"', "thousands"),
    (ROW, "", "missing-output-id", 2, "0.025", "level 0.5 is missing for location 01, horizon 0"),
    (ROW, ROW + ROW, "duplicate-row", 5, ROW.strip(), "duplicate"),
    (ROW, ROW + ROW.replace("112", "9"), "conflicting-rows", 5, "9", "9 here, 112 before"),
    (ROW, ROW.replace(",112", ""), "ragged-row", 4, ROW[:-5], "fewer"),
    (ROW, ROW.replace(",wk", ',"wk'), "open-quote", 4, '"wk inc flu hosp', "quote"),
    (ROW, "\n\n" + ROW.replace(",01,", ",1,"), "location-spelling", 6, "1", "01"),
    (ROW, ROW + "Total,,3,,,,,9\n", "foreign-row", 5, "Total,,3,,,,,9", "totals"),
    (ROW, ROW + HEADER, "repeated-header", 5, HEADER.strip(), "header"),
    (PMF, PMF.replace("0.45", "0.4501"), "pmf-sum", 122, "0.15", "rounding"),
    (PMF, PMF.replace("0.45", "0.9"), "pmf-sum", 122, "0.15", "1.45"),
    (PMF, "", "missing-output-id", 122, "decrease", "category stable"),
    (PMF, PMF.replace("pmf,stable", "quantile,0.5"), "invalid-combination", 123, "quantile", "pmf"),
    ("output_type_id,", "quantile,", "column-name", 1, "quantile", "output_type_id"),
]


@pytest.mark.parametrize(("old", "new", "rule", "line", "text", "advice"), MISTAKES)
def test_one_mistake_one_finding(hub, old, new, rule, line, text, advice):
    finding = only(hub.replace(FORECAST, old, new))
    written = hub.forecast.read_text("utf-8").split("\n")[line - 1]
    assert (finding.rule, finding.severity, finding.line) == (rule, "error", line)
    assert written[finding.column - 1 : finding.end_column - 1] == text
    assert advice in words(finding)


@pytest.mark.parametrize("value", ["112.0", "1.12e2", "+112", " 112 ", '"112"'])
def test_values_may_be_spelled_freely(hub, value):
    assert found(hub.replace(FORECAST, ROW, ROW.replace("112", value))) == []


@pytest.mark.parametrize(("value", "expected"), [("0.45000001", []), ("0.45000002", ["pmf-sum"])])
def test_pmf_tolerance_is_the_hubs(hub, value, expected):
    assert rules(hub.replace(FORECAST, PMF, PMF.replace("0.45", value))) == expected


@pytest.mark.parametrize(("value", "expected"), [(589_999, ["implausible-interval"]), (590_000, ["above-population"])])
def test_a_count_must_be_below_the_population(hub, value, expected):
    frame = hub.frame()
    frame.loc[(frame.location == "56") & (frame.output_type_id == "0.975"), "value"] = value
    assert rules(hub.write_parquet(frame)) == expected


def test_linting_goes_on_as_if_a_cause_were_fixed(hub):
    spoiled = CLEAN.replace(ROW, ROW.replace("112", "50")).replace(",01,", ",1,").replace("hosp,", "hops,")
    assert set(rules(hub.write(FORECAST, spoiled.replace(",", ";")))) == {
        "separator",
        "location-spelling",
        "unknown-id",
        "quantile-order",
    }


def test_missing_rows_are_summed_up(hub):
    finding = only(hub.write(FORECAST, "".join(line for line in CLEAN.splitlines(True) if ",0.025," not in line)))
    assert finding.count == 24 and "level 0.025 is missing" in finding.message


@pytest.mark.parametrize(
    ("name", "rule", "advice"),
    [
        ("model-output/acme-arima/2025-11-19-acme-arima.csv", "unknown-round", "a Wednesday; the round is Saturday"),
        ("model-output/acme-arima/2025-11-22-acme-arima-v2.csv", "file-name", "2025-11-22-acme-arima.csv"),
        ("model-output/acme-arima/2025-11-22-acme-arima.csv.csv", "file-name", ".csv.csv"),
        ("model-output/acme-arima/forecast.csv", "file-name", "2025-11-22-acme-arima.csv"),
        ("model-output/acme-arima/2025-11-22-acme-arima.CSV", "file-format", "lower case"),
        ("model-output/acme-arima/2025-11-22-acme-arima.parquet", "format-mismatch", "CSV"),
        ("model-output/acme-ARIMA2/2025-11-22-acme-arima.csv", "file-location", "model-output/acme-arima/"),
        ("model-output/acme-arima/old/2025-11-22-acme-arima.csv", "file-location", "model-output/acme-arima/"),
        ("model-metadata/2025-11-22-acme-arima.csv", "file-location", "model-output/acme-arima/"),
        ("2025-11-22-acme-arima.csv", "file-location", "model-output/acme-arima/"),
        ("model-output/acme-new/2025-11-22-acme-new.csv", "missing-metadata", "model-metadata/acme-new.yml"),
    ],
)
def test_names_and_places(hub, name, rule, advice):
    hub.forecast.unlink()
    hub.write(name, CLEAN)
    finding = only(hub.root)
    assert finding.rule == rule and advice in words(finding)


def test_what_is_no_submission_is_passed_over(hub):
    for name in ("model-output/README.md", "model-output/.gitkeep", "auxiliary-data/2025-11-22-acme-demo.csv", "a.yml"):
        hub.write(name, "x: 1\n")
    assert found(hub.root) == []


def test_a_draft_is_linted_against_a_named_hub(hub, tmp_path):
    draft = tmp_path / "draft.csv"
    draft.write_text(CLEAN.replace(",01,", ",1,"))
    assert rules(draft, hub=hub.root) == ["location-spelling"]


@pytest.mark.parametrize(
    ("column", "convert", "stored"),
    [
        ("horizon", lambda c: c.astype(float), "double"),
        ("location", lambda c: c.astype("category"), "category"),
        ("reference_date", pd.to_datetime, "timestamp"),
        ("reference_date", lambda c: pd.to_datetime(c).dt.tz_localize("UTC"), "timestamp"),
        ("target_end_date", lambda c: c.astype(str), "string"),
        ("value", lambda c: c.astype(str), "string"),
    ],
)
def test_parquet_types(hub, column, convert, stored):
    frame = hub.frame()
    finding = only(hub.write_parquet(frame.assign(**{column: convert(frame[column])})))
    assert (finding.rule, finding.field, finding.fix) == ("column-type", column, "safe") and stored in finding.message


def test_parquet_findings_have_a_row_and_its_values(hub):
    frame = hub.frame().astype({"horizon": "int8"})
    frame.loc[7, "value"] = -1
    finding = only(hub.write_parquet(frame, row_group_size=5))
    assert (finding.line, finding.row) == (None, 8) and "location=01" in finding.excerpt


def test_arrow_files(hub):
    hub.replace("hub-config/admin.json", '"parquet"', '"arrow"')
    frame = hub.frame()
    hub.forecast.unlink()
    feather.write_feather(
        pa.Table.from_pandas(frame.drop(index=3), preserve_index=False), hub.forecast.with_suffix(".arrow")
    )
    assert rules(hub.root) == ["missing-output-id"]


def test_a_date_beyond_the_calendar_is_damage(hub):
    table = pa.Table.from_pandas(hub.frame())
    table = table.set_column(0, "reference_date", pa.array([2**30] * len(table), pa.date32()))
    hub.forecast.unlink()
    parquet.write_table(table, hub.forecast.with_suffix(".parquet"))
    assert rules(hub.root) == ["unreadable-file"]


def test_a_corrupt_file_does_not_stop_the_others(hub):
    path = hub.write_parquet(hub.frame())
    path.write_bytes(path.read_bytes()[:-20])
    hub.replace(METADATA, "CC-BY", "CC-By")
    assert rules(hub.root) == ["metadata-value", "unreadable-file"]
