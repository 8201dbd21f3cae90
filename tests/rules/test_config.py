"""A hubverse config, as hubAdmin judges it."""

import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES, found, only, rules, words

import hublint
from hublint.engine.jobs import Job, site_of
from hublint.engine.roles.config import findings, open_file
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace

GONE = ...
ROUND, TASK = "rounds/0", "rounds/0/model_tasks/0"
IDS, TARGET = f"{TASK}/task_ids", f"{TASK}/target_metadata/0"
QUANTILE, SAMPLES = f"{TASK}/output_type/quantile", f"{TASK}/output_type/sample/output_type_id_params"
ADDRESS = "https://raw.githubusercontent.com/hubverse-org/schemas/main/{}/{}-schema.json"
SCHEMA = "model-metadata-schema"
VALID = {path.stem: json.loads(path.read_text()) for path in (EXAMPLES / "hub/hub-config").glob("*.json")}
VALID["target-data"] = {
    "schema_version": ADDRESS.format("v6.0.0", "target-data"),
    "observable_unit": ["target_end_date", "target", "location"],
    "date_col": "target_end_date",
    "time-series": {"non_task_id_schema": {"source": "character"}},
}


def put(document, path, value):
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("/"))
    for step in steps:
        document = document[step]
    if value is GONE:
        del document[last]
    elif isinstance(document, list):
        document[last : last + 1] = [value]
    else:
        document[last] = value


def configure(hub, name=None, changes=None, version="v6.0.0"):
    """Write the valid config in some version, with changes to one file. Gives its folder."""
    documents = copy.deepcopy(VALID)
    if version < "v6":
        del documents["target-data"]
    for stem in documents.keys() - {SCHEMA}:
        documents[stem]["schema_version"] = ADDRESS.format(version, stem)
    if version < "v4":
        del documents["tasks"]["rounds"][0]["model_tasks"][1:]
        old = {"output_type_id": {"required": [0.5], "optional": None}, "value": {"type": "double"}}
        put(documents["tasks"], f"{TASK}/output_type", {"quantile": old})
    if version < "v3":
        documents["admin"]["repository_url"] = str(documents["admin"].pop("repository"))
    for path, value in (changes or {}).items():
        put(documents[name], path, value)
    for stem, document in documents.items():
        hub.write(f"hub-config/{stem}.json", json.dumps(document, indent=2))
    return hub.root / "hub-config"


def marked(diagnostic):
    return diagnostic.excerpt[diagnostic.column - 1 : diagnostic.end_column - 1]


@pytest.mark.parametrize("version", ["v2.0.0", "v2.0.1", "v3.0.0", "v3.0.1", "v4.0.0", "v5.0.0", "v5.1.0", "v6.0.0"])
def test_a_valid_config_of_each_version_is_quiet(hub, version):
    assert found(configure(hub, version=version)) == []


@pytest.mark.parametrize(
    ("name", "path", "value", "last_without", "first_with"),
    [
        ("tasks", "derived_task_ids", ["target_end_date"], "v3.0.1", "v4.0.0"),
        ("tasks", "output_type_id_datatype", "auto", "v3.0.0", "v3.0.1"),
        ("tasks", f"{ROUND}/season", "2025", "v2.0.1", "v3.0.0"),
        ("tasks", f"{ROUND}/season", "2025", "v6.0.0", "v5.1.0"),
        ("tasks", f"{TARGET}/source", "x", "v5.0.0", "v5.1.0"),
        ("tasks", f"{TARGET}/additional_metadata", {"a": 1}, "v5.0.0", "v6.0.0"),
        ("tasks", f"{TARGET}/target_keys/target", ["wk inc flu hosp"], "v4.0.0", "v3.0.1"),
        ("tasks", f"{QUANTILE}/output_type_id/optional", None, "v4.0.0", "v3.0.1"),
        ("admin", "model_output_dir", "model-output", "v6.0.0", "v5.1.0"),
        ("admin", "cloud", {"enabled": False}, "v2.0.0", "v2.0.1"),
        ("admin", "repository", {"name": "hub"}, "v6.0.0", "v5.1.0"),
    ],
)
def test_a_key_holds_only_in_its_versions(hub, name, path, value, last_without, first_with):
    assert set(rules(configure(hub, name, {path: value}, last_without) / f"{name}.json")) == {"config-format"}
    assert rules(configure(hub, name, {path: value}, first_with) / f"{name}.json") == []


@pytest.mark.parametrize(
    ("name", "path", "value", "rule", "at", "said"),
    [
        ("tasks", f"{IDS}/location/optional", ["US", 1, 6], "format", "1", 'write "1"'),
        ("tasks", f"{IDS}/location/optional", "US", "format", '"US"', 'write ["US"]'),
        ("tasks", f"{IDS}/location/optional", ["US", "US"], "format", '"US"', "twice"),
        ("tasks", f"{IDS}/target_end_date/optional/0", "11/22/2025", "format", '"11/22/2025"', 'write "2025-11-22"'),
        ("tasks", f"{IDS}/horizon/required", GONE, "format", '"horizon"', 'lacks "required"'),
        ("tasks", f"{QUANTILE}/output_type_id/required/4", 97.5, "format", "97.5", "write 0.975"),
        ("tasks", f"{QUANTILE}/is_required", "TRUE", "format", '"TRUE"', "write true"),
        ("tasks", f"{QUANTILE}/value/type", "numeric", "format", '"numeric"', 'write "double"'),
        ("tasks", f"{SAMPLES}/max_length", GONE, "format", '"output_type_id_params"', 'where type is "character"'),
        ("tasks", f"{TARGET}/target_id", "x" * 31, "format", f'"{"x" * 31}"', "30 at most"),
        ("tasks", f"{TARGET}/time_unit", "weeks", "format", '"weeks"', 'write "week"'),
        ("tasks", f"{ROUND}/submissions_due/relative_to", GONE, "format", '"submissions_due"', "relative_to"),
        ("tasks", f"{ROUND}/season", 1, "format", '"season"', "additional_metadata"),
        ("tasks", "schema_version", GONE, "version", "{", "v6.0.0/tasks-schema.json"),
        ("tasks", f"{ROUND}/submissions_due/relative_to", "date", "unknown-task-id", '"date"', "reference_date"),
        ("tasks", f"{SAMPLES}/compound_taskid_set/2", "locaton", "unknown-task-id", '"locaton"', 'mean "location"'),
        ("tasks", f"{ROUND}/derived_task_ids", ["end"], "unknown-task-id", '"end"', "this round"),
        ("tasks", f"{IDS}/age", {"required": None, "optional": []}, "task-id", '"age"', "no values"),
        ("tasks", f"{IDS}/value", {"required": None, "optional": [1]}, "reserved-name", '"value"', "rename"),
        ("tasks", f"{IDS}/horizon/required", ["1"], "repeated-value", "1", "twice"),
        ("tasks", "rounds/1", VALID["tasks"]["rounds"][0], "repeated-value", '"2025-11-15"', "earlier item"),
        ("tasks", "rounds/0/model_tasks/1/task_ids/reference_date/optional/2", GONE, "round-id", None, "2025-11-29"),
        ("tasks", f"{TARGET}/target_keys/target", "wk inc flu", "targets", '"wk inc flu"', 'mean "wk inc flu hosp"'),
        ("tasks", f"{IDS}/target/required", ["deaths"], "targets", '"deaths"', "no item in target_metadata"),
        ("tasks", f"{QUANTILE}/value/maximum", -1, "range", "-1", "minimum"),
        ("tasks", f"{SAMPLES}/max_samples_per_task", 1, "range", "1", "min_samples_per_task"),
        ("admin", "timezone", "New York", "format", '"New York"', 'write "America/New_York"'),
        ("admin", "timezone", "Etc/UTC", "format", '"Etc/UTC"', "US/Eastern"),
        ("admin", "contact/email", "a@b.org, c@d.org", "format", None, "one email address"),
        ("admin", "cloud", {}, "format", '"cloud"', '"host"'),
        ("admin", "schema_version", ADDRESS.format("v5.1.0", "admin"), "version", None, "are v6.0.0"),
        ("admin", "schema_version", ADDRESS.format("v5.3.0", "admin"), "version", None, "no version v5.3.0"),
        ("admin", "schema_version", ADDRESS.format("v6.0.0", "tasks"), "version", None, "admin-schema.json"),
        ("target-data", "time-series/observable_unit", ["age"], "unknown-task-id", '"age"', "no task id"),
        ("target-data", "date_col", "location", "task-id", '"location"', "no dates"),
        ("target-data", "time-series/non_task_id_schema/horizon", "integer", "reserved-name", '"horizon"', "delete"),
        (SCHEMA, "properties/team_abbr", GONE, "metadata-schema", '"properties"', "model_id"),
        (SCHEMA, "properties/x", {"$ref": "#/$defs/x"}, "metadata-schema", '"#/$defs/x"', "nowhere"),
        (SCHEMA, "properties/x", {"$ref": "https://example.org/x"}, "metadata-schema", None, "outside"),
        (SCHEMA, "properties/x", {"type": "bool"}, "format", '"bool"', 'write "boolean"'),
        (SCHEMA, "properties/x", {"items": {"pattern": "("}}, "format", '"("', "regular expression"),
        (SCHEMA, "properties/x", {"required": True}, "format", "true", "a list"),
        (SCHEMA, "$schema", "https://json-schema.org/draft-07/schema", "format", None, '"http://json-schema.org/'),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_one_fault_is_one_finding_at_its_place(hub, name, path, value, rule, at, said):
    diagnostic = only(configure(hub, name, {path: value}))
    assert (diagnostic.rule, diagnostic.severity) == (f"config-{rule}", "error")
    assert diagnostic.path.endswith(f"{name}.json") and marked(diagnostic) == (at or marked(diagnostic))
    assert said in words(diagnostic)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("tasks", {f"{SAMPLES}/max_length": 15.0, f"{TARGET}/target_id": "another"}),
        (
            "tasks",
            {
                "schema_version": ADDRESS.format("v6.0.0", "tasks").replace(
                    "hubverse-org", "Infectious-Disease-Modeling-Hubs"
                )
            },
        ),
        ("target-data", {"date_col": "date", "observable_unit": ["date", "location"]}),
        (SCHEMA, {"properties/type": {"$ref": "#/$defs/a"}, "$defs": {"a": {"const": {"$ref": "no"}}}, "own": 1}),
    ],
)
def test_what_only_looks_wrong_passes(hub, name, changes):
    assert found(configure(hub, name, changes)) == []


def test_a_misspelt_key_is_not_also_absent(hub):
    changes = {f"{TARGET}/target_units": GONE, f"{TARGET}/target_unit": "count"}
    assert 'did you mean "target_units"' in only(configure(hub, "tasks", changes)).help


def test_a_fault_in_every_model_task_is_said_once(hub):
    hub.replace("hub-config/tasks.json", '"56"', "56")
    diagnostic = only(hub.root / "hub-config")
    assert (diagnostic.line, diagnostic.count, diagnostic.elsewhere) == (14, 3, "lines 52 and 79")


def test_a_derived_task_id_has_no_required_values(hub):
    changes = {"derived_task_ids": ["horizon"], f"{IDS}/horizon/required": [3]}
    assert only(configure(hub, "tasks", changes)).rule == "config-task-id"


@pytest.mark.parametrize(("version", "expected"), [("v4.0.0", []), ("v5.0.0", ["config-round-id"])])
def test_a_fixed_round_id_has_a_form_from_v5(hub, version, expected):
    changes = {f"{ROUND}/round_id_from_variable": False, f"{ROUND}/round_id": "round-1"}
    assert rules(configure(hub, "tasks", changes, version)) == expected


def test_a_later_version_is_named_as_unchecked(hub):
    diagnostics = found(configure(hub, "tasks", {"new_key": 1}, "v7.0.0"))
    assert {(d.rule, d.severity) for d in diagnostics} == {("config-version", "warning")}


def test_target_data_json_needs_v6(hub):
    folder = configure(hub, version="v5.1.0")
    hub.write("hub-config/target-data.json", VALID["target-data"])
    assert "came with v6.0.0" in only(folder).message


def test_one_run_shows_what_lies_behind_a_stray_comma(hub):
    hub.replace("hub-config/tasks.json", '"56"]', '"56",]', 1)
    hub.replace("hub-config/tasks.json", '"end": -3', '"end": -8')
    assert rules(hub.root / "hub-config") == ["config-syntax", "config-range"]


@pytest.mark.parametrize(
    ("name", "spoil", "rule", "severity"),
    [
        ("tasks", lambda text: text.replace("{", "{ // note", 1).encode(), "syntax", "warning"),
        ("tasks", lambda text: text.encode("utf-8-sig"), "syntax", "warning"),
        ("tasks", lambda text: text.encode("utf-16"), "syntax", "error"),
        ("tasks", lambda text: b"<<<<<<< HEAD\n" + text.encode(), "syntax", "error"),
        ("tasks", lambda text: b"[]", "format", "error"),
        ("tasks", lambda text: text.replace('"end"', '"end": 0, "end"').encode(), "repeated-key", "error"),
        (
            "admin",
            lambda text: text.replace('"timezone"', '"timezone": 0, "timezone"').encode(),
            "repeated-key",
            "warning",
        ),
    ],
)
def test_files_as_people_save_them(hub, name, spoil, rule, severity):
    path = hub.root / f"hub-config/{name}.json"
    path.write_bytes(spoil(path.read_text()))
    diagnostic = only(path.parent)
    assert (diagnostic.rule, diagnostic.severity) == (f"config-{rule}", severity) and diagnostic.column


@pytest.mark.parametrize("name", ["tasks", "admin", SCHEMA])
def test_an_absent_file_is_one_finding(hub, name):
    (hub.root / f"hub-config/{name}.json").unlink()
    diagnostic = only(hub.root / "hub-config")
    assert diagnostic.rule == "config-missing" and diagnostic.path.endswith(f"{name}.json")


def test_the_whole_hub_gains_nothing_from_an_invalid_config(hub):
    configure(hub, "admin", {"timezone": "UTC", "maintainer": GONE})
    assert list(hublint.check(hub.root)) == []
    assert rules(hub.root, select="config-*") == []
    assert len(hublint.check(hub.root, hub.root / "hub-config").errors) == 2


def paths_in(value, path=()):
    steps = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for step, item in steps:
        yield "/".join(map(str, (*path, step)))
        yield from paths_in(item, (*path, step))


@settings(max_examples=300)
@given(
    st.sampled_from([(name, path) for name in sorted(VALID) for path in paths_in(VALID[name])]),
    st.sampled_from([GONE, None, True, 0, 1e308, 10**400, "", "x", [], [None], [[]], [{}], {}, {"required": 1}]),
)
def test_any_shape_gives_findings_with_a_place_and_help(place, value):
    name, path = place
    put(document := copy.deepcopy(VALID[name]), path, value)
    job, workspace = (
        Job.of(EXAMPLES / f"hub/hub-config/{name}.json", json.dumps(document).encode()),
        Workspace(Options()),
    )
    site = site_of(job, workspace)
    subject = open_file(job, site, workspace)
    assert subject.root.value == document
    assert all(one.finding.span and one.finding.at(0).help for one in findings(subject, site.settings))
