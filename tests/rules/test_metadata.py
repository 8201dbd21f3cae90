import json

import pytest
from support import METADATA, found, only, run, words, write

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
    assert "maintainers" in finding.help and "delete the key" in finding.help


def test_the_help_says_what_to_write_for_each_missing_key(hub):
    hub.replace(METADATA, 'license: "CC-BY-4.0"\n', "")
    help = only(hub.replace(METADATA, "designated_model: true\n", "")).help
    assert 'license: "CC0-1.0", "CC-BY-4.0" or "ODbL"' in help and "designated_model: true or false" in help


@pytest.mark.parametrize(
    ("name", "says", "advice"),
    [
        ("acme-ARIMA.yaml", "arima", "rename the file to acme-arima.yaml, to agree with the folder"),
        ("acme-arima.yml", "ARIMA", 'write model_abbr: "arima", to agree with the folder'),
        ("acme-Arima.yml", "ARIMA", 'rename the file to acme-arima.yml and write model_abbr: "arima"'),
        ("acme-gam.yml", "glm", 'rename the file to acme-glm.yml, or write model_abbr: "gam"'),
        ("acme-arima.v2.yml", "arima", "rename the file to acme-arima.yml"),
    ],
)
def test_the_models_folder_settles_which_name_to_change(hub, name, says, advice):
    text = hub.metadata.read_text().replace('"arima"', f'"{says}"')
    hub.metadata.unlink()
    assert advice in only(hub.write(f"model-metadata/{name}", text)).help


def test_a_copy_for_a_new_model_is_not_told_to_replace_the_original(hub):
    help = only(hub.write("model-metadata/acme-gam.yml", hub.metadata.read_text())).help
    assert 'write model_abbr: "gam"' in help and "rename" not in help


@pytest.mark.parametrize("has_schema", [True, False])
def test_a_dot_in_the_models_name_is_the_fault(hub, has_schema):
    if not has_schema:
        hub.write(SCHEMA, {"type": "object"})
    text = hub.metadata.read_text().replace('"arima"', '"arima.v2"')
    finding = only(hub.write("model-metadata/acme-arima.v2.yml", text))
    assert '"."' in words(finding) and "folder" in finding.help


def test_the_model_must_be_named_whatever_the_schema_asks(hub):
    hub.write(SCHEMA, {"type": "object"})
    assert only(hub.replace(METADATA, 'team_abbr: "acme"\n', "")).help == 'add team_abbr: "acme"'


def test_a_template_needs_no_schema(hub):
    (hub.root / SCHEMA).unlink()
    assert run("template", "--metadata", "--model", "oak-gam", cwd=hub.root).returncode == 0
    path = hub.root / "model-metadata/oak-gam.yml"
    assert 'team_abbr: "oak"' in path.read_text() and found(path) == []


def test_a_project_hub_takes_an_optional_key_with_no_value(tmp_path):
    text = (
        "team_name: T\nmodel_name: M\nmodel_abbr: t-m\nmodel_contributors: t@example.org\nwebsite_url: example.org\n"
        "license: mit\nteam_model_designation: primary\nensemble_of_hub_models: false\n"
        "data_inputs:\ncitation:\nmethods:"
    )
    assert "methods is empty" in only(write(tmp_path / "metadata-t-m.txt", text), profile="wnv-2023").message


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
