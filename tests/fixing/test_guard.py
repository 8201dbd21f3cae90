"""The guard on its own, with edits that destroy data on purpose."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest

from hublint.fixing.guard import Declared, Harm, HubFacts, guard_metadata, guard_table

IDS = ["target", "date", "location", "level"]
HUB = HubFacts([*IDS, "value"], IDS, {"AL": "01"}.get)
HEADER = "target,date,location,level,value\n"
ROWS = ["cases,2025-11-22,01,0.25,10\n", "cases,2025-11-22,01,0.5,12\n", "cases,2025-11-22,06,0.5,12.5\n"]
TABLE = HEADER + "".join(ROWS)


def with_column(name, cells, table=TABLE):
    return "".join(f"{cell},{line}" for cell, line in zip([name, *cells], table.splitlines(True), strict=True))


def as_parquet(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False).to_parquet()


@pytest.fixture(params=[str.encode, as_parquet, lambda text: gzip.compress(text.encode("utf-16"))])
def guard(request):
    return lambda old, new, **declared: guard_table(request.param(old), request.param(new), HUB, Declared(**declared))


HARMLESS = {
    "a lost zero": TABLE.replace(",01,", ",1,"),
    "a place's name": TABLE.replace(",01,", ",AL,"),
    "float noise in an id": TABLE.replace("0.25", "0.25000000000000006"),
    "a spreadsheet's date": TABLE.replace("2025-11-22", "11/22/25"),
    "case and spaces": TABLE.replace("cases", " Cases").replace("value", "Value "),
    "a number's spelling": TABLE.replace(",10\n", ",1.0e1\n"),
    "a repeat": TABLE + ROWS[0],
    "an empty row and a header": TABLE + ",,,,\n" + HEADER,
    "row numbers": with_column("n", "123"),
}
HARMFUL = {
    "a changed value": (TABLE, TABLE.replace("12.5", "12.50000001"), "12.50000001"),
    "a blanked value": (TABLE, TABLE.replace("12.5", "NA"), "to "),
    "a blanked text": (TABLE.replace("12.5", "about 12"), TABLE.replace("12.5", ""), "about 12"),
    "two values exchanged": (TABLE, TABLE.replace(",10\n", ",x\n").replace(",12\n", ",10\n").replace("x", "12"), "12"),
    "a lost row": (TABLE, HEADER + ROWS[0] + ROWS[1], "delete a row"),
    "both repeats lost": (TABLE + ROWS[2], HEADER + ROWS[0] + ROWS[1], "delete a row"),
    "one of two values lost": (TABLE + ROWS[0].replace("10", "11"), TABLE, "delete a row"),
    "a row changed as a repeat goes": (TABLE + ROWS[0], TABLE.replace("12.5", "13"), "change a row"),
    "a row added": (TABLE, TABLE + ROWS[0], "add"),
    "dates over targets": (TABLE, TABLE.replace("cases", "2025-11-22"), "cases"),
    "another target": (TABLE, TABLE.replace("cases", "deaths"), "deaths"),
    "another date": (TABLE, TABLE.replace("11-22", "11-29"), "11-29"),
    "another place": (TABLE.replace("06", "DE"), TABLE.replace("06", "10"), "DE"),
    "a lost sign": (TABLE.replace("06", "-1"), TABLE.replace("06", "1"), "-1"),
    "an id made missing": (TABLE, TABLE.replace("06", "NA"), "06"),
    "two places made one": (TABLE.replace("06", "1"), TABLE.replace("06", "01"), "same ids"),
    "a renamed column": (TABLE, TABLE.replace("level,value", "value,level"), "rename"),
    "a column of words": (with_column("note", "abc"), TABLE, "note"),
    "a column of fractions": (with_column("x", ["0.5", "1", "2"]), TABLE, "x"),
    "values under an index's name": (
        TABLE.replace("value", "V1").replace("12.5", "13"),
        "".join(line.rpartition(",")[0] + "\n" for line in TABLE.splitlines()),
        "value is missing",
    ),
    "numbers that tell rows apart": (
        with_column("n", "112", TABLE.replace("06", "01")),
        TABLE.replace("06", "01"),
        "same ids",
    ),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_a_respelling_passes(guard, name):
    assert guard(HARMLESS[name], TABLE) is None


@pytest.mark.parametrize("name", HARMFUL)
def test_harm_is_named(guard, name):
    old, new, words = HARMFUL[name]
    with pytest.raises(Harm, match=words):
        guard(old, new)


def test_an_unsafe_fix_changes_only_what_it_declares(guard):
    first_value = {4: np.array([True, False, False])}
    guard(TABLE, TABLE.replace(",10\n", ",0\n"), cells=first_value)
    for new in (TABLE.replace("12.5", "0"), TABLE.replace("0.25", "0.3")):
        with pytest.raises(Harm):
            guard(TABLE, new, cells=first_value)


def test_no_declaration_lets_a_needed_column_go(guard):
    guard(with_column("model", "aaa"), TABLE, dropped=[0])
    with pytest.raises(Harm, match="same ids"):
        guard(with_column("age", "aaab", TABLE + ROWS[0]), TABLE + ROWS[0], dropped=[0])
    without_target = "".join(line.partition(",")[2] for line in TABLE.splitlines(True))
    with pytest.raises(Harm, match="target is missing"):
        guard(TABLE.replace("target", "what"), without_target, dropped=[0])


@pytest.mark.parametrize(
    ("old", "new", "declared"),
    [
        ("Forecasts\n" + TABLE, TABLE, {}),
        (ROWS[0] + HEADER + ROWS[1], HEADER + ROWS[1], {"lines": [0]}),
        (TABLE.replace("12.5", "1,200"), TABLE.replace("12.5", "1"), {}),
        (TABLE.replace(",", ";").replace(".", ",").replace("10", "1.200"), TABLE.replace("10", "1.200"), {}),
    ],
    ids=["a title", "a row above the header", "the end of a long row", "a thousands point"],
)
def test_what_only_text_can_lose(old, new, declared):
    with pytest.raises(Harm):
        guard_table(old.encode(), new.encode(), HUB, Declared(**declared))


def test_metadata_keeps_its_words_and_structure():
    old = b"version: 1.10\nlicence: cc-by\nnames: [a, b]\nown: 'TRUE'\n"
    guard_metadata(
        old, old.replace(b"1.10", b'"1.10"').replace(b"cc-by", b"CC-BY").replace(b"'TRUE'", b"true"), Declared()
    )
    guard_metadata(old, old.replace(b"licence", b"license"), Declared(lines=[1]))
    for edit in ((b"1.10", b"110"), (b"licence", b"license"), (b", b", b""), (b"'TRUE'", b"false")):
        with pytest.raises(Harm):
            guard_metadata(old, old.replace(*edit), Declared(lines=[2]))
