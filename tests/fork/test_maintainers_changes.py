"""Config and target data in git: who is told of their faults, and what a change to the config does to others."""

from datetime import datetime

import pytest
from support import NEGATIVE, NEW, NEXT_WEEK, OPEN, commit_all, git, run, run_json

from hublint.base import limits
from hublint.engine.settings import Options
from hublint.fork.proposal import review_staged

TASKS, ADMIN, SCHEMA = (f"hub-config/{name}.json" for name in ("tasks", "admin", "model-metadata-schema"))
SERIES = "target-data/time-series.csv"
CLOSED = "2026-03-01T12:00"


def staged(fork, now=CLOSED):
    """Each error and warning of the next commit, with all changes staged."""
    git(fork.root, "add", "-A")
    result = review_staged(Options(now=datetime.fromisoformat(now)), [str(fork.root)]).lint(parallel=False)
    return [diagnostic for diagnostic in result.diagnostics if diagnostic.severity != "note"]


def rules_of(diagnostics):
    return sorted({d["rule"] for d in diagnostics if d["severity"] != "note"})


def test_a_team_is_not_told_of_the_hubs_faults(fork):
    fork.upstream.replace(ADMIN, "US/Eastern", "UTC")
    fork.upstream.replace(SERIES, ",01,", ",1,")
    commit_all(fork.upstream.root)
    git(fork.root, "pull")
    fork.write(NEW, NEXT_WEEK)
    git(fork.root, "add", "-A")
    for command, *arguments in (("check", NEW), ("status",), ("check", "--staged")):
        code, diagnostics = run_json(*arguments, "--now", OPEN, command=command, cwd=fork.root)
        assert (code, rules_of(diagnostics)) == (0, [])
    fork.replace(SERIES, ",1351", ",1352")
    code, diagnostics = run_json("--now", OPEN, command="status", cwd=fork.root)
    assert (code, rules_of(diagnostics)) == (0, ["unrelated-file"])
    code, diagnostics = run_json("hub-config", "target-data", cwd=fork.root)
    assert (code, rules_of(diagnostics)) == (1, ["config-format", "location-spelling", "target-config"])


@pytest.mark.parametrize(
    ("name", "old", "new", "rule"),
    [
        (TASKS, '"56"]', '"56",]', "config-syntax"),
        (TASKS, '"start": -6', '"start": "soon"', "config-format"),
        (TASKS, "v6.0.0", "v5.1.0", "config-version"),
        (ADMIN, "US/Eastern", "Eastern", "config-format"),
        ("hub-config/validations.yml", "t1_colname: target_end_date", "t1_colname: end", "breaks-config"),
        (SERIES, ",01,", ",1,", "location-spelling"),
    ],
)
def test_a_commit_of_the_hubs_own_files_is_checked(fork, name, old, new, rule):
    fork.replace(name, old, new)
    assert [(d.rule, d.severity) for d in staged(fork)] == [(rule, "error")]


@pytest.mark.parametrize(
    ("name", "rule"), [(SCHEMA, "config-missing"), (ADMIN, "config-missing"), (SERIES, "target-dataset")]
)
def test_so_is_a_deletion(fork, name, rule):
    (fork.root / name).unlink()
    assert [d.rule for d in staged(fork)] == [rule]


def test_status_checks_a_maintainers_own_work(fork):
    fork.replace(ADMIN, "US/Eastern", "UTC")
    code, diagnostics = run_json(command="status", cwd=fork.root)
    assert (code, rules_of(diagnostics)) == (1, ["config-format"])


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (TASKS, '"optional": ["2025-11-15", "2025-11-22", "2025-11-29"]', '"optional": ["2025-11-29"]', "not a round"),
        (TASKS, "0.025, ", "0.01, 0.025, ", "0.01"),
        (ADMIN, '"csv", ', "", "2 merged files"),
        (SCHEMA, '"required": [', '"required": ["funding", ', "model-metadata/"),
    ],
)
def test_a_change_that_spoils_merged_files_is_a_warning(fork, name, old, new, said):
    fork.replace(name, old, new)
    first, *_ = diagnostics = staged(fork)
    assert {(d.rule, d.severity) for d in diagnostics} == {("breaks-merged-files", "warning")}
    assert said in first.message and first.path.endswith(name[11:]) and first.line


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (', "2025-12-13"', "", 'no longer takes target_end_date "2025-12-13"'),
        ('"end": -3', '"end": -4', "shorter window"),
        ('"is_required": false', '"is_required": true', "now requires"),
        ('"max_samples_per_task": 100', '"max_samples_per_task": 50', "samples"),
    ],
)
def test_so_is_one_that_narrows_an_open_round(fork, old, new, said):
    fork.replace(TASKS, old, new)
    assert any(d.rule == "breaks-open-round" and said in d.message for d in staged(fork, OPEN))
    assert not any(d.rule == "breaks-open-round" for d in staged(fork, CLOSED))


def test_a_change_that_harms_nothing_is_quiet(fork):
    fork.replace(TASKS, '"2025-11-29"]', '"2025-11-29", "2025-12-06"]')
    fork.replace(TASKS, '"56"]', '"56", "72"]')
    fork.replace(
        TASKS,
        '"2025-11-15", "2025-11-22", "2025-11-29", "2025-12-06", "2',
        '"2025-11-22", "2025-11-29", "2025-12-06", "2',
    )
    assert staged(fork, OPEN) == []


def test_merged_files_past_the_limit_are_not_passed_in_silence(fork, monkeypatch):
    monkeypatch.setattr(limits, "MERGED_FILES", 0)
    fork.replace(ADMIN, '"csv", ', "")
    assert ["were not read" in d.message for d in staged(fork)] == [True]


def test_a_named_config_is_held_against_the_hubs(fork):
    fork.replace(ADMIN, '"csv", ', "")
    code, diagnostics = run_json("hub-config", "--strict", "--now", CLOSED, cwd=fork.root)
    assert (code, rules_of(diagnostics)) == (1, ["breaks-merged-files"])


@pytest.mark.parametrize(
    "relax",
    [
        lambda fork: fork.replace(TASKS, '"minimum": 0', '"minimum": -9'),
        lambda fork: fork.write("hublint.toml", 'ignore = ["*"]'),
        lambda fork: fork.write("pyproject.toml", '[tool.hublint]\nexclude = ["*.csv"]'),
        lambda fork: fork.write("model-output/acme-arima/hublint.toml", 'exclude = ["*"]'),
        lambda fork: fork.write("model-output/hub-config/x", ""),
        lambda fork: fork.write("hublint.toml", "["),
        lambda fork: git(fork.root, "rm", "-r", "hub-config"),
    ],
)
def test_a_pull_request_cannot_relax_its_own_check(fork, relax):
    fork.write(NEW, NEGATIVE)
    relax(fork)
    commit_all(fork.root)
    code, diagnostics = run_json("--base", "upstream/main", "--now", OPEN, cwd=fork.root)
    assert code == 1 and "value-bound" in rules_of(diagnostics)


@pytest.mark.parametrize(("name", "old", "new"), [(TASKS, '"56"]', '"56"'), (ADMIN, "US/Eastern", "Eastern")])
def test_a_pull_request_can_mend_a_base_that_is_broken(fork, name, old, new):
    good = (fork.root / name).read_text()
    fork.replace(name, old, new)
    commit_all(fork.root)
    fork.write(name, good)
    commit_all(fork.root)
    done = run("--base", "HEAD~", cwd=fork.root)
    assert done.returncode == 0 and "Checked 3 files" in done.out


def test_a_pull_request_that_spoils_the_settings_fails(fork):
    fork.write("hublint.toml", "ignor = []")
    commit_all(fork.root)
    code, diagnostics = run_json("--base", "upstream/main", cwd=fork.root)
    assert code == 1 and "breaks-config" in rules_of(diagnostics)
