"""Files as people save them: the clean file's result, or one finding that names the cause and can be fixed."""

import codecs
import re

import pytest
from support import CLEAN, EXAMPLES, FORECAST, METADATA, found, only, rules, run, words, write


def lines(change):
    return "".join(change(number, line) + "\n" for number, line in enumerate(CLEAN.splitlines()))


def dates(form):
    return re.sub(r"(\d{4})-(\d\d)-(\d\d)", lambda m: form.format(*map(int, m.groups())), CLEAN)


HARMLESS = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "no final line end": CLEAN.rstrip(),
    "blank lines": "\n" + CLEAN.replace("\n", "\n\n"),
    "all quoted": lines(lambda _, line: '"' + line.replace(",", '","') + '"'),
}
FAULTY = {
    "utf-16": (CLEAN.encode("utf-16"), "encoding", "UTF-16"),
    "utf-16 without a mark": (CLEAN.encode("utf-16-be"), "encoding", "UTF-16"),
    "utf-32": (CLEAN.encode("utf-32"), "encoding", "UTF-32"),
    "tabs": (CLEAN.replace(",", "\t"), "separator", "tabs"),
    "decimal commas": (CLEAN.replace(",", ";").replace(".", ","), "separator", "decimal commas"),
    "decimal commas late in the file": (
        re.sub(r"\.(\d+)\n", r",\1\n", CLEAN.replace(",", ";")),
        "separator",
        "decimal",
    ),
    "spaces after commas": (CLEAN.replace(",", ", "), "separator", "space"),
    "excel's hint": ("sep=,\n" + CLEAN, "title-row", "header"),
    "index": (lines(lambda n, line: f"{n - 1 if n else ''},{line}"), "index-column", "index=False"),
    "commas at the end": (lines(lambda _, line: line + ",,"), "index-column", "comma"),
    "empty rows": (CLEAN + ",,,,,,,\n \n", "empty-row", "empty"),
    "capitals": (lines(lambda n, line: line if n else line.upper()), "column-name", "reference_date"),
    "us dates": (dates("{1}/{2}/{0}"), "date-spelling", "2025-11-22"),
    "european dates": (dates("{2:02}.{1:02}.{0}"), "date-spelling", "2025-11-22"),
    "midnight": (dates("{0}-{1:02}-{2:02}T00:00:00Z"), "date-spelling", "time"),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_harmless(hub, name):
    assert found(hub.write(FORECAST, HARMLESS[name])) == []


@pytest.mark.parametrize("name", FAULTY)
def test_named_once_and_fixed(hub, name):
    content, rule, cause = FAULTY[name]
    finding = only(hub.write(FORECAST, content))
    assert finding.rule == rule and cause in words(finding)
    assert run("--fix", hub.forecast).returncode == 0
    assert hub.forecast.read_text() == CLEAN


@pytest.mark.parametrize("name", FAULTY)
def test_the_rest_is_still_linted(hub, name):
    content, rule, _ = FAULTY[name]
    encoding = {"utf-16": "utf-16", "utf-16 without a mark": "utf-16-be", "utf-32": "utf-32"}.get(name)
    spoiled = (content.decode(encoding) if encoding else content).replace("112", "-12", 1)
    assert sorted(rules(hub.write(FORECAST, spoiled.encode(encoding or "utf-8")))) == sorted([rule, "value-bound"])


def test_a_title_is_not_deleted_unasked(hub):
    hub.write(FORECAST, "Prévisions, semaine 47\n".encode("cp1252") + CLEAN.encode())
    assert rules(hub.forecast) == ["title-row", "encoding"]
    run("--fix", hub.forecast)
    assert hub.forecast.read_text("utf-8") == "Prévisions, semaine 47\n" + CLEAN


@pytest.mark.parametrize("example", ["wnv-2023", "flu-scenarios-2022", "rsv-forecast", "flusight"])
@pytest.mark.parametrize(
    ("save", "added"),
    [
        (lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"), []),
        (lambda text: text.encode("utf-16"), ["encoding"]),
        (lambda text: text.replace(",", ";").replace(".", ","), ["separator"]),
        (lambda text: "Our forecast\n" + text, ["title-row"]),
    ],
)
def test_every_text_format(example, save, added, tmp_path):
    (clean,) = (EXAMPLES / "formats" / example).iterdir()
    assert sorted(rules(write(tmp_path / clean.name, save(clean.read_text())))) == sorted(rules(clean) + added)


def test_a_point_among_decimal_commas_is_never_guessed(hub):
    content = CLEAN.replace(",", ";").replace(".", ",")
    hub.write(FORECAST, content.replace(";1129\n", ";1.129\n"))
    before = hub.forecast.read_bytes()
    assert rules(hub.forecast) == ["separator", "value-not-number"]
    run("--unsafe-fixes", hub.forecast)
    assert hub.forecast.read_bytes() == before


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_metadata_in_another_encoding(hub, encoding):
    text = hub.metadata.read_text().replace("The Acme team", "Équipe d\u2019Acme")
    assert only(hub.write(METADATA, text.encode(encoding))).rule == "encoding"
    run("--fix", hub.metadata)
    assert hub.metadata.read_text("utf-8") == text


def test_another_script_is_not_recoded_as_western(hub):
    content = hub.metadata.read_text().replace("The Acme team", "Команда").encode("cp1251")
    assert only(hub.write(METADATA, content)).fix == "unsafe"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_are_read_however_they_were_saved(hub, encoding):
    hub.replace(FORECAST, ",01,", ",1,")
    hub.write("hublint.toml", '# Réglages\r\nignore = ["location-spelling"]\r\n'.encode(encoding))
    assert found(hub.forecast) == []
