"""A merged file is judged by the config of its day, and gets no advice that has come too late."""

import re

import pytest
from support import CLEAN, FORECAST, NEW, NEXT_WEEK, commit_all, git, run, run_json

FOLDER = "model-output/acme-arima"


def findings(folder, *arguments):
    return [(d["rule"], d["path"][-25:-15]) for d in run_json(*arguments, cwd=folder)[1] if d["severity"] != "note"]


@pytest.fixture
def next_season(fork):
    fork.upstream.replace("hub-config/tasks.json", '"stable"', '"steady"')
    commit_all(fork.upstream.root)
    git(fork.root, "pull")
    return fork


def test_only_new_work_must_follow_todays_config(next_season):
    next_season.write(NEW, NEXT_WEEK)
    assert findings(next_season.root, FOLDER) == [("unknown-id", "2025-11-29")]
    done = run(FORECAST, cwd=next_season.root)
    assert done.returncode == 0 and "under which the hub merged this file" in done.out
    next_season.replace(FORECAST, ",85\n", ",84\n")
    assert findings(next_season.root, FORECAST) == [("unknown-id", "2025-11-22")]


def test_a_file_that_was_wrong_in_its_day_still_is(next_season):
    assert ("location-spelling", "2025-11-22") in findings(next_season.root, "model-output/birch-seir")


def test_a_maintainers_edit_of_the_config_applies_to_merged_files(fork):
    fork.replace("hub-config/tasks.json", '"stable"', '"steady"')
    assert findings(fork.root, FOLDER) == [("unknown-id", "2025-11-22")]


def test_without_the_history_only_faults_under_any_config_remain(next_season, tmp_path):
    git(tmp_path, "clone", "--depth=1", next_season.upstream.root.as_uri(), "shallow")
    done = run(FOLDER, cwd=tmp_path / "shallow")
    assert done.returncode == 0 and "not judged by today's config" in done.out
    assert ("location-spelling", "2025-11-22") in findings(tmp_path / "shallow", "model-output/birch-seir")


def test_warnings_for_before_submitting_are_for_new_and_named_files(fork):
    for side, name, text, value in ((fork.upstream, FORECAST, CLEAN, 500), (fork, NEW, NEXT_WEEK, 600)):
        side.write(name, re.sub(r"(,quantile,[^,]+),.*", rf"\1,{value}", text))
    commit_all(fork.upstream.root)
    git(fork.root, "pull")
    assert findings(fork.root, FOLDER, "--ignore=implausible-*") == [("zero-width", "2025-11-29")]
    assert findings(fork.root, FORECAST, "--ignore=implausible-*") == [("zero-width", "2025-11-22")]
    assert len(findings(fork.root, FOLDER, "--select", "zero-width")) == 2
    (fork.root / NEW).unlink()
    assert run(FOLDER, "--strict", cwd=fork.root).returncode == 0


def test_a_folder_that_is_not_checked_out_is_read_from_git(fork):
    git(fork.root, "sparse-checkout", "set", FOLDER)
    assert ("location-spelling", "2025-11-22") in findings(fork.root, "model-output/birch-seir")


def test_among_many_files_only_new_work_has_its_numbers_doubted(fork):
    for number in range(12):
        fork.upstream.write(f"model-output/oak-m{number}/2025-11-22-oak-m{number}.csv", CLEAN)
        fork.upstream.write(f"model-metadata/oak-m{number}.yml", "")
    commit_all(fork.upstream.root)
    git(fork.root, "pull")
    redated = CLEAN.replace("12-06", "12-13").replace("11-29", "12-06").replace("11-22", "11-29")
    fork.write("model-output/oak-m0/2025-11-29-oak-m0.csv", redated)
    _, said = run_json("model-output", cwd=fork.root)
    assert [d["path"] for d in said if d["rule"].startswith("same-as")] == ["model-output/oak-m0/2025-11-29-oak-m0.csv"]
    _, said = run_json("model-output", "--select", "same-as-other-model", cwd=fork.root)
    assert len({d["path"] for d in said}) == 12
