"""`hublint status`, in real clones of every shape."""

import json

import pytest
from support import FORECAST, METADATA, NEGATIVE, NEW, NEXT_WEEK, OPEN, commit_all, git, run, run_json, write

BIRCH = NEW.replace("acme-arima", "birch-seir")


def status(folder, *flags, now=OPEN):
    """The exit code, and the rule and file name of each error and warning."""
    code, found = run_json("--now", now, *flags, cwd=folder, command="status")
    return code, [
        (d["rule"], d["path"].replace("\\", "/").rpartition("/")[2]) for d in found if d["severity"] != "note"
    ]


FAILS = (1, [("value-bound", "2025-11-29-acme-arima.csv")])
PASSES = (0, [])


@pytest.fixture
def upstream(fork):
    """The hub, with a little history, which answers as GitHub does."""
    git(fork.upstream.root, "config", "uploadpack.allowFilter", "true")
    git(fork.upstream.root, "config", "uploadpack.allowAnySHA1InWant", "true")
    fork.upstream.write("README.md", "A hub")
    commit_all(fork.upstream.root)
    return fork.upstream


def clone(upstream, folder, *options):
    git(folder.parent, "clone", "--origin", "upstream", *options, upstream.root.as_uri(), str(folder))
    return folder


@pytest.fixture(params=["full", "shallow", "blobless", "sparse", "sparse index", "worktree", "subfolder"])
def where(request, upstream, tmp_path):
    """The root of a clone, and the folder in which the user stands."""
    options = {"shallow": ["--depth=1"], "blobless": ["--filter=blob:none"]}.get(request.param, [])
    root = clone(upstream, tmp_path / "clone", *options)
    if request.param.startswith("sparse"):
        git(root, "sparse-checkout", "set", *["--sparse-index"] * ("index" in request.param), "model-output/acme-arima")
    if request.param == "worktree":
        git(root, "worktree", "add", "-b", "week", str(root := tmp_path / "tree"))
    return root, root / "model-output/acme-arima" if request.param == "subfolder" else root


def test_new_work_is_found_at_every_step_to_the_hub(where, upstream):
    root, here = where
    assert status(here) == PASSES
    write(root / NEW, NEGATIVE)
    assert status(here) == FAILS
    git(root, "add", NEW)
    assert status(here) == FAILS
    commit_all(root)
    assert status(here) == FAILS
    write(root / NEW, NEXT_WEEK)
    assert status(here) == PASSES and "acme-arima: not yet committed" in run("status", "--now", OPEN, cwd=here).out
    commit_all(root)
    assert status(here, now="2025-11-27T01:00") == (1, [("submission-window", "2025-11-29-acme-arima.csv")])
    upstream.write(NEW, NEXT_WEEK)
    upstream.write(BIRCH, "rubbish")
    commit_all(upstream.root, "Squash and merge")
    assert status(here, "--fetch", now="2025-11-27T01:00") == PASSES
    assert "acme-arima: merged" in run("status", "--now", OPEN, cwd=here).out


def test_the_hubs_newer_config_judges_with_no_merge(where, upstream):
    root, here = where
    write(root / NEW, NEXT_WEEK.replace(",56,", ",72,"))
    upstream.replace("hub-config/tasks.json", '"56"', '"56", "72"')
    upstream.replace("auxiliary-data/locations.csv", "WY,56", "PR,72")
    commit_all(upstream.root)
    assert status(here)[0] == 1
    assert status(here, "--fetch") == PASSES
    git(root, "add", NEW)
    for arguments in ([root / NEW], ["--staged", "--now", OPEN]):
        done = run(*arguments, cwd=here)
        assert done.returncode == 0 and "config on upstream/main" in done.out


def test_it_says_the_round_the_models_and_the_verdict(fork):
    fork.write("model-metadata/acme-gam.yml", (fork.root / METADATA).read_text().replace('"arima"', '"gam"'))
    fork.write(NEW, NEXT_WEEK)
    fork.write("scratch/fit.R", "x <- 1")
    assert run("status", "--now", OPEN, cwd=fork.root).out.splitlines()[1:] == [
        "Round    2025-11-29 closes in 4 h 0 min, at 23:59 on Wed 2025-11-26 EST",
        "Models   acme-arima: not yet committed",
        "         acme-gam: no file for this round",
        "Verdict  The pull request should pass. Checked 2 files: no problems.",
    ]
    report = json.loads(run("status", "--now", OPEN, "--format", "json", cwd=fork.root).out)["status"]
    assert (report["round"], report["models"]) == ("2025-11-29", {"acme-arima": "uncommitted", "acme-gam": "none"})


def test_a_forecast_that_git_ignores_is_not_passed_over(fork):
    fork.write(".git/info/exclude", "*.csv")
    fork.write(NEW, NEGATIVE)
    assert status(fork.root) == FAILS and "git add --force" in run("status", "--now", OPEN, cwd=fork.root).out


def test_fixes_touch_only_new_work(fork):
    fork.write(NEW, NEXT_WEEK.replace(",01,", ",1,"))
    assert status(fork.root, "--unsafe-fixes") == PASSES
    assert (fork.root / NEW).read_text() == NEXT_WEEK and not git(fork.root, "diff").stdout


def test_an_edited_config_is_used_and_a_clash_is_warned_of(fork):
    fork.write(NEW, NEXT_WEEK)
    fork.upstream.replace("hub-config/tasks.json", '"56"', '"55"')
    commit_all(fork.upstream.root)
    assert ("unknown-id", "2025-11-29-acme-arima.csv") in status(fork.root, "--fetch")[1]
    fork.replace("hub-config/tasks.json", '"48"', '"48", "49"')
    assert status(fork.root) == (0, [("stale-config", "tasks.json"), ("unrelated-file", "tasks.json")])


def test_what_a_squash_brought_in_from_the_hub_is_not_the_teams(fork):
    for version in ("first", "second"):
        fork.upstream.write(BIRCH, version)
        fork.upstream.replace("hub-config/tasks.json", '"56"', f'"56", "{version}"')
        commit_all(fork.upstream.root)
        git(fork.root, "fetch")
        if version == "first":
            git(fork.root, "merge", "--squash", "upstream/main")
            commit_all(fork.root)
    fork.write(NEW, NEXT_WEEK)
    assert status(fork.root) == PASSES and "config on upstream/main" in run(NEW, cwd=fork.root).out


@pytest.fixture
def own_fork(fork, tmp_path):
    """A clone whose only remote is the team's own fork."""
    git(tmp_path, "clone", "--bare", str(fork.upstream.root), "own.git")
    git(tmp_path, "clone", "own.git", "own")
    return tmp_path / "own"


def test_without_the_hubs_remote_a_pushed_file_is_still_checked(own_fork, fork):
    write(own_fork / NEW, NEGATIVE)
    commit_all(own_fork)
    git(own_fork, "push")
    assert status(own_fork) == FAILS and "git remote add upstream" in run("status", cwd=own_fork).out
    git(own_fork, "remote", "add", "upstream", str(fork.upstream.root))
    assert "has not been fetched" in run("status", cwd=own_fork).out
    assert "has not been fetched" not in run("status", "--fetch", cwd=own_fork).out


def test_a_remote_is_known_as_the_hub_by_its_address(fork):
    fork.replace("hub-config/admin.json", '"example", "name": "flu-hub"', '"agency", "name": "hub"')
    git(fork.root, "remote", "rename", "upstream", "origin")
    assert "git remote add upstream https://github.com/agency/hub" in run("status", cwd=fork.root).out
    git(fork.root, "remote", "set-url", "origin", "git@github.com:Agency/hub.git")
    assert "git remote add" not in run("status", cwd=fork.root).out


def test_a_colleagues_fork_is_not_the_hub(own_fork, tmp_path):
    git(tmp_path, "clone", "own.git", "colleague")
    write(tmp_path / "colleague" / NEW, NEGATIVE)
    commit_all(tmp_path / "colleague")
    git(own_fork, "remote", "add", "--fetch", "colleague", str(tmp_path / "colleague"))
    git(own_fork, "checkout", "colleague/main", "--", NEW)
    assert status(own_fork) == FAILS and run("--staged", cwd=own_fork).returncode == 1


def test_shallow_clones_that_share_no_commit(upstream, tmp_path):
    root = clone(upstream, tmp_path / "clone", "--depth=1")
    upstream.write(BIRCH, "rubbish")
    commit_all(upstream.root)
    git(root, "fetch", "--depth=1")
    write(root / NEW, NEGATIVE)
    commit_all(root)
    assert git(root, "merge-base", "HEAD", "upstream/main", check=False).returncode and status(root) == FAILS


def test_a_failed_fetch_is_said_and_the_check_goes_on(fork):
    git(fork.root, "remote", "set-url", "upstream", str(fork.root / "gone"))
    fork.write(NEW, NEGATIVE)
    assert status(fork.root, "--fetch") == (1, [*FAILS[1], ("stale-config", "tasks.json")])


def test_outside_a_clone_it_cannot_answer(hub):
    done = run("status", cwd=hub.root)
    assert done.returncode == 2 and "not in a git checkout" in done.err


class TestPartialClones:
    @pytest.fixture
    def thin(self, upstream, tmp_path):
        root = clone(upstream, tmp_path / "thin", "--filter=blob:none", "--sparse")
        git(root, "sparse-checkout", "set", "model-output/acme-arima")
        write(root / NEW, NEXT_WEEK)
        return root

    def objects(self, root):
        return git(root, "count-objects", "-v").stdout

    def test_nothing_is_downloaded_unasked_and_nothing_is_passed_in_silence(self, thin):
        before = self.objects(thin)
        for arguments in (["status"], [NEW], ["show"]):
            done = run(*arguments, cwd=thin)
            assert done.returncode == 2 and "status --fetch" in done.out + done.err
        assert self.objects(thin) == before
        assert status(thin, "--fetch") == PASSES
        done = run("model-output", cwd=thin)
        assert done.returncode == 0 and "1 file that this partial clone has not downloaded" in done.out
        assert run(FORECAST.replace("acme-arima", "birch-seir"), cwd=thin).returncode == 2

    def test_absent_target_data_costs_only_the_warnings(self, thin):
        git(thin, "sparse-checkout", "add", "hub-config", "auxiliary-data")
        _, (finding,) = run_json(NEW, cwd=thin)
        assert finding["severity"] == "note" and "target-data/time-series.csv" in finding["message"]

    def test_a_newer_config_that_was_not_downloaded_is_warned_of(self, thin, upstream):
        run("status", "--fetch", cwd=thin)
        upstream.replace("hub-config/tasks.json", '"56"', '"55"')
        commit_all(upstream.root)
        git(thin, "fetch")
        assert status(thin) == (0, [("stale-config", "tasks.json")])
        assert status(thin, "--fetch")[0] == 1


def test_what_came_by_syncing_the_fork_is_not_the_teams_work(fork):
    fork.upstream.write(BIRCH, NEXT_WEEK.replace(",01,", ",1,"))
    commit_all(fork.upstream.root)
    git(fork.root, "pull", str(fork.upstream.root), "main")
    fork.write(NEW, NEXT_WEEK)
    assert status(fork.root, "--fix") == PASSES and ",1,quantile" in (fork.root / BIRCH).read_text()
    assert "--fetch" in run("status", "--now", OPEN, cwd=fork.root).out


def test_after_a_fetch_a_colleagues_change_to_another_team_counts_but_is_not_fixed(fork):
    fork.write(NEW, NEXT_WEEK)
    commit_all(fork.root)
    fork.write(BIRCH, NEXT_WEEK.replace(",01,", ",1,"))
    git(fork.root, "add", "-A")
    git(fork.root, "-c", "user.email=colleague@example.org", "commit", "-m", "Add")
    code, findings = status(fork.root, "--fetch", "--fix")
    assert code == 1 and ("other-team", "2025-11-29-birch-seir.csv") in findings
    assert ",1,quantile" in (fork.root / BIRCH).read_text()


def test_an_edit_to_the_config_that_is_not_committed_does_not_judge_a_commit(fork):
    fork.write(NEW, NEXT_WEEK.replace("wk inc flu hosp", "wk flu"))
    fork.replace("hub-config/tasks.json", "wk inc flu hosp", "wk flu")
    git(fork.root, "add", NEW)
    assert run_json("--staged", "--now", OPEN, cwd=fork.root)[0] == 1
    git(fork.root, "commit", "-m", "Add")
    assert run_json("--since", "upstream/main", "--now", OPEN, cwd=fork.root)[0] == 1


@pytest.mark.parametrize(("excluded", "state"), [("*.yml", "ignored"), ("", "uncommitted")])
def test_a_model_is_not_committed_until_its_metadata_is(fork, excluded, state):
    fork.write(".git/info/exclude", excluded)
    fork.write(NEW.replace("arima", "two"), NEXT_WEEK)
    commit_all(fork.root)
    fork.write(METADATA.replace("arima", "two"), (fork.root / METADATA).read_text().replace("arima", "two"))
    said = json.loads(run("status", "--now", OPEN, "--format", "json", cwd=fork.root).out)
    assert said["status"]["models"]["acme-two"] == state


def test_a_fetch_learns_the_name_of_the_hubs_main_branch(fork):
    git(fork.upstream.root, "checkout", "-b", "trunk")
    git(fork.root, "remote", "set-head", "upstream", "--delete")
    assert "upstream/trunk" in run("status", "--fetch", "--now", OPEN, cwd=fork.root).out
