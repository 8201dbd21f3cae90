import json

import pytest
from support import METADATA, found, only, run, words

import hublint

SCHEMA = "hub-config/model-metadata-schema.json"
METHODS = 'methods: "ARIMA on the log of weekly admissions."'

MISTAKES = [
    ("license:", "licence:", "metadata-unknown-key", (7, 1), '"license"'),
    ('"CC-BY-4.0"', "CC-BY 4", "metadata-value", (7, 10), '"CC-BY-4.0"'),
    ('"1.0"', "1.0", "metadata-type", (3, 16), "quotes"),
    ('"1.0"', "", "metadata-type", (3, 1), "empty"),
    ("model: true", 'model: "true"', "metadata-type", (8, 19), "without quotes"),
    (METHODS, "methods: No", "metadata-type", (9, 10), '"No"'),
    (METHODS, "methods: " + "é" * 201, "metadata-value", (9, 10), "201"),
    (METHODS, "", "metadata-missing-key", (1, 1), "methods"),
    (METHODS, METHODS + "\nmethods: x", "metadata-syntax", (10, 1), "twice"),
    (METHODS, "methods: Model: ARIMA", "metadata-syntax", (9, 15), "quotes"),
    (METHODS, "methods: One\nand two", "metadata-syntax", (10, 1), "indent"),
    (METHODS, 'methods: "One', "metadata-syntax", (9, 10), "never closed"),
    (METHODS, 'methods: "C:\\data"', "metadata-syntax", (9, 13), "backslash"),
    (METHODS, METHODS + '\nkeywords: ["a" "b"]', "metadata-syntax", (10, 16), "comma"),
    (METHODS, METHODS + "\nwebsite_url: example.org", "metadata-value", (10, 14), "https://"),
    ("license: ", "license:\u00a0", "metadata-syntax", (7, 9), "no-break"),
    ("    email", "\temail", "metadata-syntax", (6, 1), "tab"),
    ("@example.org", "@example", "metadata-value", (6, 12), "email"),
    ('    email: "acme@example.org"\n', "", "metadata-missing-key", (5, 5), "model_contributors[1]"),
    ('abbr: "arima"', 'abbr: "ARIMA"', "metadata-name", (2, 13), "acme-ARIMA"),
]


@pytest.mark.parametrize(("old", "new", "rule", "place", "advice"), MISTAKES)
def test_one_mistake_one_finding(hub, old, new, rule, place, advice):
    finding = only(hub.replace(METADATA, old, new))
    assert (finding.rule, finding.severity, (finding.line, finding.column)) == (rule, "error", place)
    assert advice in words(finding)


@pytest.mark.parametrize(
    ("old", "new"),
    [("true", "y"), ("true", "On"), ('"1.0"', "2024-01-08"), ('"1.0"', "1e3"), ('"1.0"', "1.2.3"), ('"1.0"', "[one]")],
)
def test_yaml_is_read_as_r_reads_it(hub, old, new):
    assert found(hub.replace(METADATA, old, new)) == []


def test_a_list_of_one_is_a_warning(hub):
    finding = only(hub.replace(METADATA, METHODS, METHODS + "\nkeywords: [arima]"))
    assert (finding.rule, finding.severity) == ("metadata-single-item", "warning")


@pytest.mark.parametrize(
    "name", ["model-output/acme-arima/acme-arima.yml", "acme-arima.yml", "model-metadata/a/acme-arima.yml"]
)
def test_misplaced_metadata_is_told_where_it_belongs(hub, name):
    hub.write(name, hub.metadata.read_text())
    assert METADATA in only(hub.root).help


def test_a_remote_reference_is_named_and_not_fetched(hub):
    schema = json.loads((hub.root / SCHEMA).read_text())
    schema["properties"]["methods"] = {"$ref": "https://schemas.invalid/methods.json"}
    schema["properties"]["license"], schema["$defs"] = {"$ref": "#/$defs/licence"}, {"licence": {"enum": ["MIT"]}}
    hub.write(SCHEMA, schema)
    note, error = hublint.check(hub.metadata)
    assert (note.rule, error.rule) == ("not-checked", "metadata-value") and "schemas.invalid" in note.message


def test_fixes_keep_comments_and_layout(hub):
    clean = "# Ours\r\n" + hub.metadata.read_text().replace('"1.0"', '"1.10"   # é').replace("\n", "\r\n")
    hub.write(METADATA, clean.replace('"1.10"', "1.10").replace("CC-BY", "cc-by").replace("true", "'TRUE'"))
    assert run("--fix", hub.metadata).returncode == 0
    assert hub.metadata.read_bytes() == clean.encode()
