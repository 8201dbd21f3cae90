"""`--staged` and `--since`, in real repositories."""

import pytest
from support import FORECAST, METADATA, NEW, NEXT_WEEK, OPEN, commit_all, git, run, run_json

LATE = "2025-11-27T00:00"


def staged(fork, *flags, now=OPEN):
    return verdicts(fork, "--staged", *flags, now=now)


def verdicts(fork, *flags, now=OPEN):
    _, diagnostics = run_json(*flags, "--now", now, cwd=fork.root)
    return [(d["rule"], d["severity"]) for d in diagnostics if d["severity"] != "note"]


@pytest.fixture
def submitting(fork):
    fork.write(NEW, NEXT_WEEK)
    git(fork.root, "add", NEW)
    return fork


def test_the_index_is_linted_and_not_the_working_tree(submitting):
    submitting.replace(NEW, ",01,", ",1,")
    assert staged(submitting) == []
    git(submitting.root, "add", NEW)
    submitting.write(NEW, NEXT_WEEK)
    assert staged(submitting) == [("location-spelling", "error")]


@pytest.mark.parametrize("intent", [False, True])
def test_metadata_that_git_does_not_have_is_missing(fork, intent):
    fork.write("model-metadata/acme-b.yml", (fork.root / METADATA).read_text().replace('"arima"', '"b"'))
    fork.write(NEW.replace("arima", "b"), NEXT_WEEK)
    git(fork.root, "add", "model-output")
    if intent:
        git(fork.root, "add", "-N", "model-metadata")
    assert "git add model-metadata/acme-b.yml" in run("--staged", cwd=fork.root).out
    git(fork.root, "add", "model-metadata")
    assert staged(fork) == []


@pytest.mark.parametrize(
    ("now", "words", "late"),
    [
        ("2025-11-22T23:59", "opens in 1 minute", True),
        ("2025-11-26T20:30", "closes in 3 h 30 min", False),
        ("2025-11-27T04:59:59Z", "closes in 0 minutes", False),
        ("2025-11-27T05:00:00Z", "closed", True),
    ],
)
def test_the_window_is_in_the_hubs_time_zone(submitting, now, words, late):
    assert words in run("--staged", "--now", now, cwd=submitting.root).out
    assert staged(submitting, now=now) == [("submission-window", "warning")] * late


def test_a_plain_run_never_says_late(submitting):
    assert verdicts(submitting, NEW, now=LATE) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda fork: git(fork.root, "rm", FORECAST),
        lambda fork: git(fork.root, "rm", METADATA),
        lambda fork: fork.replace(FORECAST, ",85\n", ",84\n"),
    ],
    ids=["delete", "delete metadata", "edit"],
)
def test_merged_files_warn_at_commit_and_fail_a_pull_request(fork, change):
    change(fork)
    git(fork.root, "add", "-A")
    assert staged(fork) == [("merged-file-changed", "warning")]
    commit_all(fork.root)
    assert verdicts(fork, "--since", "upstream/main") == [("merged-file-changed", "error")]


def test_what_may_be_changed(fork):
    fork.replace(FORECAST, ",85\n", ",84\n")
    fork.replace(METADATA, "1.0", "1.1")
    git(fork.root, "add", "-A")
    assert staged(fork, now="2025-11-19T12:00") == []


def test_a_rename_names_the_new_path(fork):
    git(fork.root, "mv", METADATA, METADATA.replace(".yml", ".yaml"))
    assert "renamed to model-metadata/acme-arima.yaml" in run("--staged", cwd=fork.root).out


def test_a_file_that_was_never_merged_may_be_deleted(submitting):
    commit_all(submitting.root)
    git(submitting.root, "rm", NEW)
    assert staged(submitting, now=LATE) == []


def test_stray_files(submitting):
    submitting.write("model-output/acme-arima/.DS_Store", b"\0\0\0\1Bud1")
    submitting.write("modèle final.R", "x <- 1")
    git(submitting.root, "add", "-A")
    assert sorted(staged(submitting)) == [("stray-file", "warning"), ("unrelated-file", "warning")]
    commit_all(submitting.root)
    assert sorted(verdicts(submitting, "--since", "upstream/main")) == [
        ("stray-file", "error"),
        ("unrelated-file", "warning"),
    ]


def test_a_team_is_known_by_its_history(submitting):
    commit_all(submitting.root)
    submitting.write(NEW.replace("acme-arima", "birch-seir"), NEXT_WEEK)
    git(submitting.root, "add", "-A")
    assert staged(submitting) == [("other-team", "warning")]


def test_a_pull_request_is_its_commits_and_not_what_upstream_did_since(submitting):
    commit_all(submitting.root)
    submitting.replace(NEW, ",01,", ",1,")
    submitting.upstream.write("model-output/birch-seir/2025-11-15-birch-seir.csv", "rubbish")
    commit_all(submitting.upstream.root)
    git(submitting.root, "fetch")
    assert verdicts(submitting, "--since", "upstream/main") == []
    assert verdicts(submitting, "--since", "upstream/main", now=LATE) == [("submission-window", "error")]
    assert run("--since", "nowhere", cwd=submitting.root).returncode == 2


def test_deleting_a_merged_forecast_is_allowed_in_its_window_but_warned_of(fork):
    git(fork.root, "rm", FORECAST)
    commit_all(fork.root)
    assert verdicts(fork, "--since", "upstream/main", now="2025-11-19T12:00") == [("merged-file-changed", "warning")]


@pytest.mark.parametrize(
    ("now", "severity", "words"),
    [
        ("25T19:00", "note", "closes in 1 h 0 min, at 20:00 on Tue"),
        ("25T21:00", "warning", "closed 1 h"),
        ("27T01:00", "error", ""),
    ],
)
def test_a_stated_deadline_is_a_warning_until_the_window_ends(submitting, now, severity, words):
    submitting.write("../hublint.toml", 'deadline = { weekday = "Tuesday", time = 20:00:00 }')
    commit_all(submitting.root)
    _, (finding,) = run_json("--since", "upstream/main", "--now", f"2025-11-{now}", cwd=submitting.root)
    assert finding["severity"] == severity and words in finding["message"]


def test_flusight_closes_at_eleven(submitting):
    submitting.replace("hub-config/admin.json", "Example flu hub", "US CDC FluSight")
    git(submitting.root, "add", "hub-config")
    assert "closed 30 minutes ago" in run("--staged", "--now", "2025-11-26T23:30", cwd=submitting.root).out


def test_a_wrong_date_is_told_the_round_that_its_rows_fit(fork):
    fork.write(NEW.replace("11-29", "11-23"), NEXT_WEEK.replace("\n2025-11-29", "\n2025-11-23"))
    _, (finding,) = run_json(NEW.replace("11-29", "11-23"), cwd=fork.root)
    assert finding["rule"] == "unknown-round" and "use 2025-11-29" in finding["help"]


def test_gits_reason_for_refusing_a_clone_is_passed_on(submitting):
    refusing = {"GIT_TEST_ASSUME_DIFFERENT_OWNER": "1"}
    assert "safe.directory" in run("--staged", cwd=submitting.root, env=refusing).err
    done = run(NEW, cwd=submitting.root, env=refusing)
    assert done.returncode == 0 and "safe.directory" in done.out


def test_the_first_commit_of_a_hub_in_a_subfolder(hub):
    git(hub.root.parent, "init")
    hub.replace(FORECAST, ",01,", ",1,")
    git(hub.root, "add", "model-output", "model-metadata")
    assert staged(hub, now="2025-11-19T12:00") == [("location-spelling", "error")]
