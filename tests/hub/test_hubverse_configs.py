"""Configs of each schema version, required values, samples, and validations.yml."""

import itertools
import random
from collections import Counter
from datetime import timedelta

import pytest
from support import FORECAST, found, only, rules, run_json, words, write

import hublint
from hublint.hub.dialects.r_expressions import UnknownExpression, parse_expression

VALIDATIONS = "hub-config/validations.yml"
AMOUNT = {"type": "double", "minimum": 0}


def ids(required=None, optional=None):
    return {"required": required, "optional": optional}


def lint(root, version, tasks, rows, **round_settings):
    """A hub with one round, and a file of `rows`: its task ids, then output type, id and value."""
    round = {"round_id": "r1", "round_id_from_variable": False, "model_tasks": tasks, **round_settings}
    write(root / "hub-config/tasks.json", {"schema_version": f"x/v{version}.0.0/tasks-schema.json", "rounds": [round]})
    write(root / "hub-config/admin.json", {"file_format": ["csv"]})
    write(root / "model-metadata/t-m.yml", "")
    table = [[*tasks[0]["task_ids"], "output_type", "output_type_id", "value"], *rows]
    return found(write(root / "model-output/t-m/r1-t-m.csv", "".join(",".join(map(str, row)) + "\n" for row in table)))


@pytest.mark.parametrize("seed", range(150))
def test_required_rows_agree_with_expanding_the_grid(seed, tmp_path):
    """The definition, taken literally, is the oracle."""
    chance = random.Random(seed)
    version = chance.choice([2, 3, 4, 5, 6])

    def split(values):
        cut = chance.randint(0, len(values))
        return ids(values[:cut] or None, values[cut:] or None)

    task_ids = {"location": split(["US", "06", "36"]), "horizon": split([1, 2])}
    levels = split([0.1, 0.5]) if version < 4 else ids([0.1, 0.5])
    needed = {"quantile": bool(levels["required"]), "mean": chance.random() < 0.3}
    outputs = {"quantile": {"output_type_id": levels}, "mean": {"output_type_id": ids(None)}}
    if version < 4:
        outputs["mean"]["output_type_id"] = ids(["NA"]) if needed["mean"] else ids(None, ["NA"])
    else:
        needed["quantile"] = chance.random() < 0.5
        outputs = {name: output | {"is_required": needed[name]} for name, output in outputs.items()}
    pairs = [("quantile", 0.1), ("quantile", 0.5), ("mean", "NA")]
    gone = chance.sample(["US", "06", "36", 1, 2, *pairs], chance.randint(0, 2))
    grid = [row for row in itertools.product(["US", "06", "36"], [1, 2], pairs) if not set(row) & set(gone)]
    rows = set(chance.sample(grid, max(len(grid) - chance.choice([0, 0, 1]), 0))) or {("US", 1, pairs[0])}

    required_pairs = [pair for pair in pairs if pair[0] == "mean" or pair[1] in (levels["required"] or ())]
    required = [spec["required"] or [] for spec in task_ids.values()]
    owed = set()
    for row in rows:
        own = [pair for pair in required_pairs if (needed[pair[0]] if version < 4 else pair[0] == row[2][0])]
        optional_at = [i for i, values in enumerate(required) if row[i] not in values]
        free = optional_at if version < 4 and not needed[row[2][0]] and len(optional_at) == 1 else []
        columns = [(i, values) for i, values in enumerate([*required, own]) if i not in free]
        owed |= {(*row[:i], value, *row[i + 1 :]) for i, values in columns for value in values}
    present = {row[2][0] for row in rows} if version >= 4 else set()
    owed |= set(itertools.product(*required, [p for p in required_pairs if needed[p[0]] or p[0] in present]))

    task = {"task_ids": task_ids, "output_type": {name: o | {"value": AMOUNT} for name, o in outputs.items()}}
    findings = lint(tmp_path, version, [task], [(*row[:2], *row[2], 1) for row in sorted(rows, key=str)])
    assert any(finding.severity == "error" for finding in findings) == bool(owed - rows)


def sample_task(target, compound):
    parameters = {"type": "character", "min_samples_per_task": 2, "max_samples_per_task": 3}
    return {
        "task_ids": {"target": ids(None, [target]), "location": ids(None, ["a", "b"]), "horizon": ids(None, [1, 2, 3])},
        "output_type": {
            "sample": {"output_type_id_params": parameters | {"compound_taskid_set": compound}, "value": AMOUNT}
        },
    }


@pytest.mark.parametrize(
    ("name_sample", "expected"),
    [
        (lambda target, location, horizon, n: f"{target}{location}{n}", []),
        (lambda target, location, horizon, n: f"{target}{n}", []),
        (lambda target, location, horizon, n: f"{location}{n}", ["shared-sample-id"]),
        (
            lambda target, location, horizon, n: f"{target}{location}{horizon * (target == 'x')}{n}",
            ["sample-structure"],
        ),
        (
            lambda target, location, horizon, n: (
                None if (target, location, horizon, n) == ("x", "a", 3, 0) else f"{target}{location}{n}"
            ),
            ["sample-structure"],
        ),
        (
            lambda target, location, horizon, n: (
                None if (target, location, n) == ("x", "a", 0) else f"{target}{location}{n}"
            ),
            ["uneven-samples"],
        ),
        (
            lambda target, location, horizon, n: None if target == "x" and n else f"{target}{location}{n}",
            ["sample-count"],
        ),
    ],
)
def test_samples(tmp_path, name_sample, expected):
    grid = itertools.product("xy", "ab", [1, 2, 3], range(3))
    rows = [(*cell[:3], "sample", id, 1 + cell[3]) for cell in grid if (id := name_sample(*cell))]
    tasks = [sample_task(target, ["target", "location"]) for target in "xy"]
    assert [finding.rule for finding in lint(tmp_path, 5, tasks, rows)] == expected


def samples_are_valid(rows, compound, fewest, most):
    """The hubverse's definitions, taken literally. A row is its cells and its sample id; columns are positions."""
    samples = [[cells for cells, id in rows if id == one] for one in {id for _, id in rows}]

    def constant(some):
        return {column for column in range(3) if len({cells[column] for cells in some}) == 1}

    ignored = constant([cells for cells, _ in rows]) - compound
    detected, *others = (constant(sample) - ignored for sample in samples)
    if any(other != detected for other in others) or not detected <= compound:
        return False
    spans = {frozenset(tuple(c[i] for i in range(3) if i not in detected) for c in sample) for sample in samples}
    counts = set(Counter(tuple(sample[0][i] for i in detected) for sample in samples).values())
    return len(spans) == len(counts) == 1 and fewest <= min(counts) <= most


@pytest.mark.parametrize("seed", range(150))
def test_samples_agree_with_their_definition(seed, tmp_path):
    chance = random.Random(seed)
    columns = {"location": ["US", "06", "36"], "horizon": [1, 2], "scenario": ["A", "B"]}
    compound, fewest = set(chance.sample(range(3), chance.randint(1, 3))), chance.randint(1, 2)
    named_by = [column for column in range(3) if chance.random() < (0.85 if column in compound else 0.1)]
    grid = itertools.product(*(chance.sample(cells, chance.randint(1, len(cells))) for cells in columns.values()))
    draws = range(chance.randint(1, 3))
    rows = [(cells, "".join(str(cells[i]) for i in named_by) + f"_{draw}") for cells in grid for draw in draws]
    victim = chance.choice(rows)
    is_gone = chance.choice([lambda row: False, lambda row: row == victim, lambda row: row[1] == victim[1]])
    rows = [row for row in rows if not is_gone(row)] or rows

    parameters = {"type": "character", "min_samples_per_task": fewest, "max_samples_per_task": 3}
    parameters["compound_taskid_set"] = [list(columns)[column] for column in compound]
    task = {
        "task_ids": {name: ids(None, cells) for name, cells in columns.items()},
        "output_type": {"sample": {"output_type_id_params": parameters, "value": AMOUNT}},
    }
    findings = lint(tmp_path, 5, [task], [[*cells, "sample", id, 1] for cells, id in rows])
    assert all(finding.severity != "error" for finding in findings) == samples_are_valid(rows, compound, fewest, 3)


@pytest.mark.parametrize(
    ("round", "name", "advice"),
    [
        ("r1", "r1-t-m-v2.csv", "exactly one more hyphen"),
        ("r1", "r1_t-m.csv", "the round and a hyphen"),
        ("round-1", "round-1-t-m.csv", "ask the hub's maintainers"),
    ],
)
def test_a_wrong_file_name_is_explained_where_rounds_are_not_dates(tmp_path, round, name, advice):
    task = {"task_ids": {"location": ids(["US"])}, "output_type": {"mean": {"value": AMOUNT}}}
    lint(tmp_path, 5, [task], [["US", "mean", "NA", 1]], round_id=round)
    path = tmp_path / "model-output/t-m/r1-t-m.csv"
    assert advice in words(only(path.rename(path.with_name(name))))


def test_a_date_in_the_name_is_one_fault_where_rounds_are_not_dates(tmp_path):
    task = {"task_ids": {"season": ids(["r1"])}, "output_type": {"mean": {"value": AMOUNT}}}
    assert lint(tmp_path, 5, [task], [["r1", "mean", "NA", 1]], round_id="season", round_id_from_variable=True) == []
    path = tmp_path / "model-output/t-m/r1-t-m.csv"
    assert "name it r1-t-m.csv" in words(only(path.rename(path.with_name("2025-11-22-t-m.csv"))))


def test_a_cdf_rises_in_the_configs_order(tmp_path):
    cdf = {"output_type_id": ids(["EW9", "EW10"]), "value": AMOUNT}
    task = {"task_ids": {"location": ids(["US"])}, "output_type": {"cdf": cdf}}
    assert lint(tmp_path, 3, [task], [("US", "cdf", "EW10", 1), ("US", "cdf", "EW9", 0.5)]) == []
    (finding,) = lint(tmp_path, 3, [task], [("US", "cdf", "EW10", 0.4), ("US", "cdf", "EW9", 0.5)])
    assert (finding.rule, finding.line) == ("quantile-order", 2)


def test_a_derived_task_id_need_only_be_listed(tmp_path):
    task_ids = {"horizon": ids([1, 2]), "label": ids(None, ["one", "two"])}
    task = {"task_ids": task_ids, "output_type": {"mean": {"output_type_id": ids(), "value": AMOUNT}}}
    rows = [(1, "one", "mean", "NA", 1), (2, "two", "mean", "NA", 1)]
    assert lint(tmp_path, 4, [task], rows, derived_task_ids=["label"]) == []
    assert {finding.rule for finding in lint(tmp_path, 4, [task], rows)} == {"missing-rows"}


def test_date_arithmetic_is_a_warning_where_the_hub_does_not_check_it(hub):
    (hub.root / VALIDATIONS).unlink()
    finding = only(hub.replace(FORECAST, ",1,2025-11-29", ",1,2025-12-06"))
    assert (finding.rule, finding.severity) == ("end-date", "warning")


def test_a_round_overrides_the_default_checks(hub):
    override = '"2025-11-22": {validate_model_data: {end_dates: {args: {timediff: !expr "lubridate::days(1)"}}}}'
    hub.write(VALIDATIONS, (hub.root / VALIDATIONS).read_text() + override)
    assert "ends on Sunday 2025-11-23" in words(only(hub.forecast))


def test_a_fixed_gap_between_two_dates(hub):
    check = "{fn: opt_check_tbl_col_timediff, args: {t0_colname: reference_date, t1_colname: target_end_date}}"
    hub.write(VALIDATIONS, f"default:\n  validate_model_data:\n    gap: {check}\n")
    finding = only(hub.forecast)
    assert (finding.rule, finding.count) == ("end-date", 128) and "2025-12-06" in finding.help


def test_the_number_of_a_teams_models(hub):
    hub.write(VALIDATIONS, "default:\n  validate_model_metadata:\n    n: {fn: opt_check_metadata_team_max_model_n}\n")
    hub.write("model-metadata/acme-b.yml", "")
    assert found(hub.metadata) == []
    hub.write("model-metadata/acme-c.yaml", "")
    assert [(finding.rule, finding.severity) for finding in found(hub.metadata)] == [("team-models", "error")]


def test_the_hubs_own_code_is_named_once_and_never_run(hub):
    code = "{fn: opt_check_tbl_counts_lt_popn, args: {targets: !expr 'system(\"touch ran\")'}}"
    hub.write(VALIDATIONS, f"default:\n  validate_model_data:\n    a: {{fn: own_check, source: a.R}}\n    b: {code}\n")
    hub.write(FORECAST.replace("11-22", "11-29"), "")
    hub.write("model-output/acme-b/2025-11-22-acme-b.csv", hub.forecast.read_text())
    (note,) = [diagnostic for diagnostic in hublint.check(hub.root) if diagnostic.rule == "not-checked"]
    assert "own_check and opt_check_tbl_counts_lt_popn" in note.message
    assert not list(hub.root.rglob("ran"))


@pytest.mark.parametrize(
    ("code", "value"),
    [
        ("list(target = 'wk inc flu hosp')", {"target": "wk inc flu hosp"}),
        ('list(list(a = c("x", "y")), list("b" = 2L))', [{"a": ["x", "y"]}, {"b": 2}]),
        ("lubridate::weeks(2)", timedelta(14)),
        ("lubridate::weeks()", timedelta(7)),
        (r"'it\'s'", "it's"),
    ],
)
def test_r_literals(code, value):
    assert parse_expression(code) == value


@pytest.mark.parametrize("code", ["", "f(1)", "c(1", "c(1,)", "1 + 1", "x", "days('a')", "days(1e9999)", "c(" * 5000])
def test_other_r_is_refused(code):
    with pytest.raises(UnknownExpression):
        parse_expression(code)


@pytest.mark.parametrize(
    ("name", "content", "line"),
    [
        ("hub-config/tasks.json", '{\n"rounds": [,]}', 2),
        ("hub-config/tasks.json", '{"rounds": [{"round_id": 3}]}', None),
        ("hub-config/tasks.json", '{"rounds": []}', None),
        ("hub-config/tasks.json", "[" * 100_000, None),
        ("hub-config/admin.json", "[]", None),
        ("hub-config/admin.json", None, None),
        (VALIDATIONS, "default:\n\tx: 1\n", 2),
        (VALIDATIONS, "default: 3\n", None),
        ("auxiliary-data/locations.csv", None, None),
        ("hub-config/model-metadata-schema.json", '{"type": 7}', None),
    ],
)
def test_a_broken_config_is_reported_once_against_itself(hub, name, content, line):
    (hub.root / name).unlink() if content is None else hub.write(name, content)
    code, diagnostics = run_json(".", cwd=hub.root)
    assert code == 2
    assert [(d["rule"], d["path"].replace("\\", "/"), d["line"]) for d in diagnostics] == [
        ("invalid-config", name, line)
    ]


def test_a_population_table_without_its_columns_shows_its_header(hub):
    hub.replace("auxiliary-data/locations.csv", ",", ";")
    code, (said,) = run_json(hub.forecast)
    assert code == 2 and "location and population" in said["message"] and ";location;" in said["message"]


def test_a_broken_metadata_schema_does_not_block_forecasts(hub):
    hub.write("hub-config/model-metadata-schema.json", "{")
    assert rules(hub.forecast) == []
