"""Where a fix is not offered, and what is said in its place."""

import datetime
import json

import pandas as pd
import polars
import pyarrow as pa
import pytest
from pyarrow import parquet
from support import CLEAN, FORECAST, HEADER, IN_WINDOW, METADATA, commit_all, found, git, only, run, words, write

import hublint

QUANTILES = "".join(line for line in CLEAN.splitlines(True) if ",pmf," not in line)
FIRST = "".join(CLEAN.splitlines(True)[1:6])


def with_column(name, cell, text=CLEAN):
    return "".join(f"{cell(n) if n else name},{line}" for n, line in enumerate(text.splitlines(True)))


def first_group(*values):
    rows = (f"{row.rpartition(',')[0]},{value}\n" for row, value in zip(FIRST.splitlines(), values, strict=True))
    return CLEAN.replace(FIRST, "".join(rows))


def a_week_early(text):
    for day, earlier in (("11-22", "11-15"), ("11-29", "11-22"), ("12-06", "11-29")):
        for horizon in "012":
            text = text.replace(f",{horizon},2025-{day},", f",{horizon},2025+{earlier},")
    return text.replace("+", "-")


UNTOUCHED = {
    "values under V1": (QUANTILES.replace("value", "V1"), 'if the column "V1" holds value'),
    "values under 0": (CLEAN.replace("value", "0"), 'if the column "0" holds value'),
    "locations under another name": (CLEAN.replace("location", "geo_value"), '"geo_value" holds location'),
    "horizons with no name": (CLEAN.replace("horizon", ""), "with no name holds horizon"),
    "row numbers and no values": (
        with_column("", str, "".join(line.rpartition(",")[0] + "\n" for line in CLEAN.splitlines())),
        "value is missing",
    ),
    "a column that tells rows apart": (with_column("age", lambda n: n > 192, CLEAN + FIRST), "differ in no other id"),
    "row numbers on conflicting rows": (with_column("", str, CLEAN + FIRST.replace("112", "113")), "settle those"),
    "a code that is taken": (CLEAN.replace(",06,", ",1,"), "duplicate ids"),
    "a slip whose id is taken": (CLEAN + FIRST.replace("hosp", "hops").replace("112", "113"), "did you mean"),
    "a target that may be new": (CLEAN.replace("wk inc flu", "wk cum flu"), "stale"),
    "a slip that would stay invalid": (CLEAN.replace("wk flu hosp trend", "wk inc flu hops"), "stale"),
    "horizons that may be shifted": (a_week_early(CLEAN), "horizons may be 1 too high"),
    "a digit too many": (first_group(85, 102, 1120, 123, 148), "mistyped"),
    "values in the wrong rows": (first_group(148, 85, 123, 102, 112), "wrong rows"),
    "reversed levels": (first_group(148, 123, 112, 102, 85), "reverse order"),
    "a log scale": (first_group(-5, -4, -3, -2, -1), "log scale"),
    "shares for counts": (CLEAN + "".join(FIRST[:43] + f"sample,s{n},0.{n}\n" for n in (1, 2)), "shares or rates"),
    "rows above the header": (FIRST + CLEAN.replace(FIRST, ""), "move it up"),
}


@pytest.mark.parametrize("name", UNTOUCHED)
def test_the_real_mistake_is_named_and_nothing_is_changed(hub, name):
    content, advice = UNTOUCHED[name]
    findings = found(hub.write(FORECAST, content))
    assert advice in " ".join(map(words, findings)) and not any(finding.fix for finding in findings)
    assert run("--unsafe-fixes", hub.forecast).returncode == 1 and hub.forecast.read_text() == content


@pytest.mark.parametrize(
    "order", [(0, 3, 2, 1, 4, 5, 6, 7), (3, 1, 2, 0, 4, 5, 6, 7), (0, 1, 7, 3, 4, 5, 6, 2), (0, 1, 4, 2, 3, 5, 6, 7)]
)
def test_swapped_names_are_one_cause(hub, order):
    names = HEADER.strip().split(",")
    hub.replace(FORECAST, HEADER, ",".join(names[position] for position in order) + "\n")
    assert "each other's names" in only(hub.forecast).message
    run("--unsafe-fixes", hub.forecast)
    assert hub.forecast.read_text() == CLEAN


def test_a_fix_that_would_bring_an_error_is_refused_with_the_reason(hub):
    hub.write("hublint.toml", '[[checks]]\nrule = "decimal-places"\nmaximum = 0')
    done = run("--unsafe-fixes", "--select", "decimal-places", hub.forecast)
    assert hub.forecast.read_text() == CLEAN
    assert "it would bring a new error: pmf-sum" in done.out and "--unsafe-fixes can" not in done.out


def one_task(root, location, output_type, ids):
    task = {
        "task_ids": {"location": {"optional": location}},
        "output_type": {output_type: {"output_type_id": {"required": ids}, "is_required": True, "value": {}}},
    }
    config = {"schema_version": "x/v6.0.0/tasks-schema.json", "rounds": [{"round_id": "r1", "model_tasks": [task]}]}
    write(root / "hub-config/tasks.json", json.dumps(config))
    write(root / "hub-config/admin.json", {"file_format": ["csv", "parquet"]})
    write(root / "model-metadata/t-m.yml", "")
    return lambda extension, *rows: save(root / f"model-output/t-m/r1-t-m.{extension}", output_type, rows)


def save(path, output_type, rows):
    frame = pd.DataFrame(rows, columns=["location", "output_type_id", "value"]).assign(output_type=output_type)
    return write(path, frame.to_parquet() if path.suffix == ".parquet" else frame.to_csv(index=False))


@pytest.mark.parametrize(
    ("config", "extension", "valid", "misspelt"),
    [
        ((["ZA"], "quantile", [0.0005, 0.00001]), "csv", ("ZA", "0.0005", "0.00001"), ("ZA", "5e-04", "1e-05")),
        ((["ZA"], "pmf", [True, False]), "csv", ("ZA", "true", "false"), ("ZA", "TRUE", "FALSE")),
        ((["ZA"], "pmf", ["2026-01-03", "2026-01-10"]), "parquet", ("ZA", "2026-01-03", "2026-01-10"), None),
        ((["KE", "NA"], "pmf", ["low", "high"]), "parquet", ("NA", "low", "high"), ("na", "low", "high")),
    ],
    ids=["small levels", "booleans", "ids like dates", "Namibia"],
)
def test_what_the_hub_accepts_stays_and_is_what_a_fix_writes(tmp_path, config, extension, valid, misspelt):
    submit = one_task(tmp_path, *config)
    for location, *ids in filter(None, (valid, misspelt)):
        path = submit(extension, *((location, id, 0.5) for id in ids))
        assert (found(path, ignore=["zero-width"]) == []) == ((location, *ids) == valid)
        assert run("--unsafe-fixes", path).returncode == 0
        frame = pd.read_parquet(path) if extension == "parquet" else pd.read_csv(path, dtype=str)
        assert (*set(frame.location), *frame.output_type_id) == valid


@pytest.mark.parametrize(("extension", "cell", "advice"), [("csv", "NA", "parquet"), ("parquet", None, "keep_default")])
def test_namibia_read_as_missing(tmp_path, extension, cell, advice):
    submit = one_task(tmp_path, ["KE", "NA"], "pmf", ["all"])
    assert advice in only(submit(extension, ("KE", "all", 1.0), (cell, "all", 1.0))).help


@pytest.mark.parametrize(
    ("values", "advice"), [((0.1, 0.5, 0.3, 0.1), "running sum"), ((0.9, 0.6, 0.2, 0.0), "upper tail")]
)
def test_what_is_no_cdf_is_not_sorted_into_one(tmp_path, values, advice):
    path = one_task(tmp_path, ["ZA"], "cdf", [1, 2, 3, 4])("csv", *zip(["ZA"] * 4, (1, 2, 3, 4), values, strict=True))
    finding = only(path)
    assert advice in finding.help and finding.fix is None


@pytest.mark.parametrize(
    ("places", "target", "code"),
    [("DE FR IT", "inc flu hosp", 2), ("DE MT AL", "inc case", 2), ("DE MT AL FR", "inc flu hosp", 1)],
)
def test_a_lone_file_is_not_fixed_as_another_hubs(tmp_path, places, target, code):
    content = HEADER + "".join(FIRST.replace(",01,", f",{place},") for place in places.split())
    path = write(tmp_path / "2025-11-22-elm-toy.csv", content := content.replace("inc flu hosp", target))
    assert run("--unsafe-fixes", path).returncode == code and path.read_text() == content


@pytest.mark.parametrize(
    ("name", "code_page", "fix"),
    [
        ("José Muñoz", "cp1252", "safe"),
        ("Genève", "cp1252", "unsafe"),
        ("Łukasz Dvořák", "cp1250", "unsafe"),
        ("José Muñoz", "mac_roman", "unsafe"),
        ("Команда", "cp1251", "unsafe"),
    ],
)
def test_a_code_page_is_safe_only_without_a_rival(hub, name, code_page, fix):
    text = hub.metadata.read_text().replace("The Acme team", name)
    assert only(hub.write(METADATA, text.encode(code_page))).fix == fix
    run("--unsafe-fixes", hub.metadata)
    assert hub.metadata.read_text("utf-8") == text


def test_utf8_with_a_stray_byte_is_not_recoded(hub):
    content = hub.metadata.read_bytes().replace(b"The Acme team", "José ".encode() + b"Mu\xf1oz")
    assert only(hub.write(METADATA, content)).fix is None


def test_a_folder_is_fixed_without_its_merged_files_of_closed_rounds(fork):
    merged = "model-output/birch-seir/2025-11-22-birch-seir.csv"
    new = fork.write(FORECAST.replace("11-22", "11-15"), CLEAN.replace(",01,", ",1,"))
    commit_all(fork.root)
    assert "closed rounds" in run("--unsafe-fixes", ".", cwd=fork.root).out
    assert git(fork.root, "diff", "--name-only").stdout.split() == [new.relative_to(fork.root).as_posix()]
    for arguments in ([merged], ["model-output", "--now", IN_WINDOW]):
        run("--fix", *arguments, cwd=fork.root)
        assert merged in git(fork.root, "diff", "--name-only").stdout
        git(fork.root, "restore", merged)


@pytest.mark.parametrize("extension", ["csv", "parquet"])
def test_a_polars_frame_is_checked_as_polars_writes_it(hub, extension):
    frame, path = polars.from_pandas(hub.frame()), hub.forecast.with_suffix(f".{extension}")
    hub.forecast.unlink()
    assert hublint.check_frame(frame, path).ok
    spoiled = frame.with_columns(polars.col("location").replace("01", "1"))
    assert [error.rule for error in hublint.check_frame(spoiled, path).errors] == ["location-spelling"]


@pytest.mark.skipif(int(pa.__version__.split(".")[0]) < 22, reason="older pyarrow writes no string views to parquet")
def test_string_views_become_plain_strings(hub):
    clean = hub.frame()
    views = pa.table(polars.from_pandas(clean.replace({"01": "1"})))
    assert hublint.check_frame(views, hub.forecast).errors[0].rule == "location-spelling"
    parquet.write_table(views, path := hub.write_parquet(clean))
    assert "string_view" in only(path).message
    assert run("--fix", path).returncode == 0 and pa.string_view() not in parquet.read_schema(path).types
    pd.testing.assert_frame_equal(pd.read_parquet(path), clean, check_dtype=False, check_exact=True)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda frame: frame.assign(value=frame.value.mask(frame.value == frame.value.max(), -999)),
        lambda frame: frame.assign(Value=frame.value * 2),
        lambda frame: frame.assign(model_id=frame.location.map({"US": "hub-ensemble"}).fillna("acme-arima")),
        lambda frame: frame.assign(target_end_date=frame.target_end_date - datetime.timedelta(364)),
    ],
    ids=["code for missing", "rival values", "two models", "last season"],
)
def test_no_fix_makes_a_valid_file_of_another_mistake(hub, spoil):
    spoil(hub.frame()).to_csv(hub.forecast, index=False)
    before = hub.forecast.read_bytes()
    assert run("--fix", "--unsafe-fixes", hub.forecast).returncode == 1 and hub.forecast.read_bytes() == before
