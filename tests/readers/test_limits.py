"""Past a limit hublint refuses, within a cap on memory. Text from a file stays text. Paths stay in the hub."""

import json
import sys
import zlib

import pyarrow as pa
import pytest
from pyarrow import parquet
from support import CLEAN, FORECAST, HEADER, METADATA, link, run, run_json

from hublint.base import limits


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (900 * limits.MIB, 900 * limits.MIB))


def refusal(path):
    options = {"preexec_fn": cap_memory} if sys.platform == "linux" else {}
    code, diagnostics = run_json(path, "--select", "size-limit", timeout=120, **options)
    assert code == 1 and [diagnostic["rule"] for diagnostic in diagnostics] == ["size-limit"], diagnostics
    return diagnostics[0]["message"]


def gzip_of_newlines(mebibytes):
    packer = zlib.compressobj(wbits=31)
    member = packer.compress(b"\n" * limits.MIB) + packer.flush()
    return member * mebibytes


def laughs():
    levels = (f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]\n" for n in range(1, 12))
    return "l0: &l0 [ha]\n" + "".join(levels)


@pytest.mark.parametrize(
    ("name", "make", "words"),
    [
        (FORECAST, lambda: "x," * 100_000, "columns"),
        (FORECAST, lambda: "x" * 3 * limits.MIB, "a line"),
        (FORECAST, lambda: CLEAN + "x" * 3 * limits.MIB, "a line"),
        (FORECAST, lambda: CLEAN + CLEAN.splitlines()[1].replace("01", "x" * (limits.MIB + 9)), "a line"),
        (
            FORECAST,
            lambda: HEADER + "".join(f"a,b,{n},d,e,f,g,1\n" for n in range(limits.DISTINCT_IDS + 1)),
            "different ids",
        ),
        (FORECAST + ".gz", lambda: gzip_of_newlines(4000), "unpacked"),
        (FORECAST + ".gz", lambda: gzip_of_newlines(200), "lines"),
        (METADATA, lambda: "a: b\n" * limits.MIB, "MiB of YAML"),
        (METADATA, lambda: "- " * 200_000, "nested"),
        (METADATA, lambda: "a: &a [*a]", "aliases"),
        (METADATA, laughs, "aliases"),
    ],
)
def test_refused(hub, name, make, words):
    assert words in refusal(hub.write(name, make()))


def test_too_many_rows_are_refused_unread(hub):
    path, group = hub.forecast.with_suffix(".parquet"), pa.table({"value": pa.nulls(10_000_000, pa.bool_())})
    with parquet.ParquetWriter(path, group.schema) as writer:
        for _ in range(limits.ROWS // len(group) + 1):
            writer.write_table(group)
    assert "rows" in refusal(path)


def test_a_huge_file_is_refused_unread(hub):
    with hub.forecast.open("ab") as file:
        file.truncate(limits.CSV_BYTES + 1)
    assert "MiB of text" in refusal(hub.forecast)


@pytest.mark.parametrize("format", ["full", "concise", "github", "sarif", "json"])
def test_text_stays_text(hub, format):
    attack = '"\x1b[2J\x07\x9b\u202e%0A[a](b){0}\n::error::boo"'
    hub.write(FORECAST, CLEAN.replace(",56,", f",{attack},", 1).replace("value", "value\x1b", 1))
    output = run(hub.forecast, "--format", format).out
    assert not set(output) & set("\x1b\x07\x9b\u202e") and "\n::error::" not in output
    if format == "github":
        assert "%250A" in output
    if format == "sarif":
        assert any(
            "\\[a\\](b){{0}}" in result["message"]["text"] for result in json.loads(output)["runs"][0]["results"]
        )


def test_a_diff_shows_control_characters_as_text(hub):
    hub.write(FORECAST, CLEAN.replace(",01,quantile", ",1,\x1b[2J"))
    assert "\\x1b[2J" in run("--diff", hub.forecast).out


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("hub-config/validations.yml", "targets:", "popn_file_path: ../secret.csv\n        targets:"),
        ("hub-config/validations.yml", "targets:", "popn_file_path: {outside}\n        targets:"),
        ("hub-config/validations.yml", "targets:", "popn_file_path: link.csv\n        targets:"),
        ("hub-config/admin.json", '"name"', '"model_output_dir": "..", "name"'),
        ("hublint.toml", "#", 'layout.locations-file = "../secret.csv"'),
        ("hublint.toml", "#", 'layout.metadata-folder = "../elsewhere"'),
        ("hublint.toml", "#", 'observations = [{{ file = "../secret.csv", target = "a" }}]'),
    ],
)
def test_a_config_cannot_reach_outside_its_hub(hub, name, old, new):
    secret = hub.write("../secret.csv", "location,population\n01,1\n").resolve()
    if "link" in new:
        link(hub.root / "link.csv", secret)
    hub.write("hublint.toml", "#")
    hub.replace(name, old, new.format(outside=secret))
    done = run(hub.forecast)
    assert done.returncode == 2 and "outside the hub" in done.out
