"""A hub's schema is applied as its validator applies it, and each finding says what to write."""

import json
import re

import pytest
from support import METADATA, found, only, run, words

from hublint.rules.metadata.demands import FORMATS
from hublint.subjects.ajv.formats import has_format

SCHEMA = "hub-config/model-metadata-schema.json"
PYTHON = re.compile(r"[\[{]'|\b(None|True|False)\b|schemas|is not valid|does not fit")
TEXT, PERSON = {"type": "string"}, {"type": "object", "required": ["name", "email"]}
WORDS = {"type": "array", "items": TEXT}


@pytest.fixture
def extra(hub):
    """Gives the key `extra` its rules and the file its value."""
    schema, text = json.loads((hub.root / SCHEMA).read_text()), hub.metadata.read_text()

    def write(rules, value, **top):
        hub.write(SCHEMA, schema | {"properties": schema["properties"] | {"extra": rules}} | top)
        return hub.write(METADATA, text if value is None else f"{text}extra: {value}\n")

    return write


def tagged(kind, key):
    return {"properties": {"kind": {"const": kind}}, "required": ["kind", key]}


# The rules, a faulty value, the advice, and the value once the advice is taken.
FAULTS = [
    ({"pattern": r"^(?<major>\d+)\.\w+$"}, "2.bêta", "pattern", "2.beta"),
    ({"pattern": r"^\d+$"}, '"١٢"', "pattern", '"12"'),
    ({"pattern": "^a$"}, r'"a\n"', "pattern", "a"),
    ({"pattern": r"^\p{Lu}[^]*$"}, "émile", "pattern", r'"É\nmile"'),
    ({"pattern": r"^[\w-.]+$"}, "a é", 'remove " " and "é"', "a"),
    ({"patternProperties": {r"^(?<x>x)_\w$": TEXT}}, "{x_a: 1, x_é: 1}", "quotes", "{x_a: '1', x_é: 1}"),
    ({"patternProperties": {r"^x_\w$": {}}, "additionalProperties": False}, "{x_a: 1, x_é: 1}", "x_é", "{x_a: 1}"),
    ({"allOf": [{"properties": {"a": {}}}], "unevaluatedProperties": False}, "{a: 1, z: 1}", '"z"', "{a: 1}"),
    ({"propertyNames": {"maxLength": 2}}, "{abc: 1}", "at most 2 characters", "{ab: 1}"),
    ({"format": "date-time"}, "18 Nov 2025", "2025-11-18T09:30:00Z", "2025-11-18T09:30:00Z"),
    ({"oneOf": [{"const": "MIT"}, {"enum": ["ODbL", True]}]}, "GPL", '"MIT", "ODbL" or true', "ODbL"),
    ({"anyOf": [TEXT, {"$ref": "#/$defs/person"}]}, "{name: A}", "add email", "{name: A, email: b}"),
    ({"anyOf": [TEXT, WORDS]}, "1.0", '"1.0"', '"1.0"'),
    ({"anyOf": [{"format": "email"}, {"format": "uri"}]}, "x", "name@example.org; or start", "name@example.org"),
    ({"anyOf": [{"required": ["a"]}, {"required": ["b"]}]}, "{c: 1}", "; or add b", "{b: 1}"),
    ({"oneOf": [{"required": ["a"]}, {"required": ["b"]}]}, "{a: 1, b: 1}", "only one of these: a; b", "{a: 1}"),
    ({"oneOf": [tagged("x", "a"), tagged("z", "b")]}, "{kind: z}", "the key b is", "{kind: z, b: 1}"),
    ({"allOf": [PERSON, {"required": ["name"]}]}, "{email: b}", "add name", "{name: A, email: b}"),
    ({"not": {"enum": ["TBD", "none"]}}, "TBD", 'other than "TBD" or "none"', "soon"),
    ({"not": {"required": ["a", "b"]}}, "{a: 1, b: 1}", "delete extra.a or extra.b", "{a: 1}"),
    (False, "1", "delete it", None),
    ({"const": True}, "false", "use true", "true"),
    ({"if": tagged("x", "kind"), "then": {"required": ["a"]}}, "{kind: x}", "add a", "{kind: x, a: 1}"),
    ({"dependencies": {"a": ["b"]}}, "{a: 1}", "must come with a", "{a: 1, b: 1}"),
    ({"dependentRequired": {"a": ["b", "c"]}}, "{a: 1}", "b and c", "{a: 1, b: 1, c: 1}"),
    (WORDS | {"minItems": 3}, "[a, b]", "add 1 item", "[a, b, c]"),
    (WORDS | {"minItems": 2}, "[a]", "add 1 item", "[a, b]"),
    ({"uniqueItems": True}, "[a, b, a]", '"a" more than once', "[a, b]"),
    ({"prefixItems": [{}, {}], "items": False}, "[a, b, c]", "cut 1 item", "[a, b]"),
    ({"contains": {"const": "flu"}}, "[a, b]", '"flu"', "[a, flu]"),
    ({"minLength": 3}, "ab", "add 1 character", "abc"),
    ({"exclusiveMinimum": 0}, "0", "more than 0", "1"),
    ({"multipleOf": 7}, "8", "a multiple of 7", "14"),
    ({"type": "integer"}, '"3"', "3 without quotes", "3"),
    ({"type": ["string", "null"]}, "", "delete the key", None),
    ({"oneOf": [{"type": "integer"}, {"const": "all"}]}, "some", 'a whole number; or write "all"', "3"),
    ({"enum": ["yes", "no"]}, "yes", "put it in quotes", '"yes"'),
    ({"if": tagged("x", "kind"), "then": False}, "{kind: x}", "delete kind", "{kind: z}"),
    ({"if": tagged("x", "kind"), "else": {"required": ["a"]}}, "{kind: z}", 'unless kind is "x"', "{kind: x}"),
    ({"not": tagged("x", "a")}, "{kind: x, a: 1}", 'when kind is "x" and a is given', "{kind: z, a: 1}"),
    ({"enum": ["a", "b"]}, "[c]", '"a" or "b"', "[a]"),
]


@pytest.mark.parametrize(("rules", "faulty", "advice", "mended"), FAULTS)
def test_the_advice_is_plain_and_removes_the_finding(extra, rules, faulty, advice, mended):
    shared = {"$defs": {"person": PERSON}}
    finding = only(extra(rules, faulty, **shared))
    assert finding.severity == "error" and advice in words(finding) and not PYTHON.search(words(finding))
    assert found(extra(rules, mended, **shared)) == []


@pytest.mark.parametrize("draft", ["draft-04", "draft-07", "draft/2019-09", "draft/2020-12"])
def test_dependencies_and_the_keywords_beside_a_reference_hold_in_any_draft(extra, draft):
    address = f"http{'s' * ('/' in draft)}://json-schema.org/{draft}/schema"
    top = {"$schema": address, "definitions": {"text": TEXT}, "dependencies": {"extra": ["website_url"]}}
    missing, long = found(extra({"$ref": "#/definitions/text", "maxLength": 1}, "ab", **top))
    assert "website_url" in missing.message and "2 characters" in long.message


def test_patterns_stay_javascripts_in_a_part_that_names_its_draft(extra):
    rules = {"$schema": "https://json-schema.org/draft/2020-12/schema", "pattern": "^(?<letter>a)$"}
    assert found(extra(rules, "a")) == []


@pytest.mark.parametrize("name", [name for name in FORMATS if not name.startswith("int")])
def test_each_format_is_enforced_and_takes_its_own_example(name):
    assert has_format(FORMATS[name].example, name) and not has_format("( x", name)


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("date", "2024-02-29", "2025-02-29"),
        ("date", "2025-11-18", "20251118"),
        ("date-time", "2025-11-18 09:30:00", "2025-11-18T09:30"),
        ("time", "23:59:60+01", "24:00:00"),
        ("duration", "PT1M", "P1DT"),
        ("uri", "https://[2001:db8::1]/a%20b", "https://example.org/100%"),
        ("uri", "doi:10.1000/1", "https://example.org/?a[]=1"),
        ("url", "https://bücher.example/", "https://localhost/"),
        ("email", "a.b+c@example.org", "a@-example.org"),
        ("ipv4", "192.0.2.255", "192.0.2.256"),
        ("regex", "(?<a>b)", "(?P<a>b)"),
        ("int32", 2**31 - 1, 2**31),
    ],
)
def test_the_edges_of_formats(name, good, bad):
    assert has_format(good, name) and not has_format(bad, name)


@pytest.mark.parametrize("rules", [{"required": True}, {"allOf": 1, "type": 2}, {"$ref": "#/x"}])
def test_odd_rules_for_a_missing_key_still_give_advice(extra, rules):
    assert only(extra(rules, None, required=["extra"])).help.startswith("add extra")


def test_an_unknown_format_asks_nothing(extra):
    assert found(extra({"format": "orcid"}, "x")) == []


def test_a_fixed_choice_stays_text(extra):
    path = extra({"enum": ["Yes", "No"]}, "yES")
    assert run("--fix", path).returncode == 0 and 'extra: "Yes"' in path.read_text()


def test_a_list_of_one_among_alternatives_is_the_validators_fault(extra):
    assert only(extra({"oneOf": [WORDS, {"const": "none"}]}, "[a]")).rule == "metadata-single-item"


@pytest.mark.parametrize(
    "rules", [{"pattern": "("}, {"$ref": "#/nowhere"}, {"$ref": "#/properties/extra"}, {"properties": []}]
)
def test_a_broken_schema_is_the_hubs_fault(extra, rules):
    done = run(extra(rules, "x"))
    assert done.returncode == 2 and "schema cannot be used" in done.out + done.err and "{'" not in done.out + done.err
