"""The steps of action.yml, run as GitHub's runner would run them, on a pull request to a hub on this machine."""

import os
import re
import subprocess
import sys

import pytest
import yaml
from support import NEGATIVE, NEW, NEXT_WEEK, PROJECT, Hub, commit_all, git, need, write

ACTION = yaml.safe_load((PROJECT / "action.yml").read_text())
INSTALL, CHECK = (step for step in ACTION["runs"]["steps"] if "run" in step)

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the action is for Linux and macOS runners")


class Runner:
    def __init__(self, folder):
        self.hub, self.temp, self.workspace = Hub(folder / "hub"), folder / "temp", folder / "workspace"
        self.hub.replace("hub-config/tasks.json", '"end": -3', '"end": 99999')
        commit_all(self.hub.root)
        git(self.hub.root, "switch", "-c", "proposal")
        self.temp.mkdir()

    def check_out(self, ref="refs/pull/1/merge", commits_since=0):
        """Merge as GitHub does, and fetch one commit as actions/checkout does."""
        root = self.hub.root
        commit_all(root)
        self.proposed = git(root, "rev-parse", "HEAD").stdout.strip()
        git(root, "switch", "--detach", "main")
        git(root, "merge", "--no-ff", "--no-edit", "proposal")
        git(root, "update-ref", "refs/pull/1/merge", "HEAD")
        git(root, "switch", "main")
        for _ in range(commits_since):
            git(root, "commit", "--allow-empty", "-m", "Later")
        git(root.parent, "init", str(self.workspace))
        git(self.workspace, "remote", "add", "origin", root.as_uri())
        git(self.workspace, "fetch", "--depth=1", "origin", ref)
        git(self.workspace, "checkout", "FETCH_HEAD")

    def run(self, step, **inputs):
        context = {"github.base_ref": "main", "github.event.pull_request.head.sha": self.proposed}
        context |= {"runner.temp": str(self.temp), "steps.python.outputs.python-path": sys.executable}

        def filled(text):
            return re.sub(r"\$\{\{ (\S+) \}\}", lambda found: context[found[1]], text)

        context |= {
            f"inputs.{name}": inputs.get(name, filled(one["default"])) for name, one in ACTION["inputs"].items()
        }
        summary = write(self.temp / "summary.md", "")
        env = {"RUNNER_TEMP": str(self.temp), "GITHUB_ACTION_PATH": str(PROJECT), "GITHUB_STEP_SUMMARY": str(summary)}
        env |= {name: filled(value) for name, value in step["env"].items()}
        command = [need("bash"), "--noprofile", "--norc", "-eo", "pipefail", "-c", step["run"]]
        folder = filled(step.get("working-directory", str(self.workspace)))
        done = subprocess.run(command, cwd=folder, env=os.environ | env, capture_output=True, text=True)
        done.summary = summary.read_text()
        return done


@pytest.fixture
def runner(tmp_path):
    return Runner(tmp_path)


def test_the_action_installs_itself_and_runs_nothing_from_the_pull_request(runner):
    runner.hub.write(NEW, NEGATIVE)
    runner.hub.write("hublint.toml", 'ignore = ["*"]')
    for name in ("venv", "pip", "hublint", "sitecustomize", "numpy"):
        runner.hub.write(f"{name}.py", f"open({str(runner.temp / 'ran')!r}, 'w')")
    runner.check_out()
    installed = runner.run(INSTALL)
    assert installed.returncode == 0 and (runner.temp / "hublint/bin/hublint").exists(), installed.stderr
    done = runner.run(CHECK)
    assert done.returncode == 1 and not (runner.temp / "ran").exists()
    assert re.search(f"(?m)^::error .*::{NEW}:2: ", done.stdout)
    assert done.summary.startswith("## hublint: the check failed") and "value-bound" in done.summary


@pytest.mark.parametrize("commits_since", [0, 3])
def test_a_valid_pull_request_passes_from_a_checkout_of_one_commit(runner, commits_since):
    runner.hub.write(NEW, NEXT_WEEK)
    runner.check_out(commits_since=commits_since)
    done = runner.run(CHECK)
    assert done.returncode == 0 and "the check passed" in done.summary and "Checked 1 file" in done.summary


def test_strict_fails_on_a_warning(runner):
    runner.hub.write(NEW, NEXT_WEEK)
    runner.hub.write("fit.R", "")
    runner.check_out()
    assert [runner.run(CHECK, strict=strict).returncode for strict in ("false", "true")] == [0, 1]


@pytest.mark.parametrize(
    ("ref", "base"), [("main", "main"), ("proposal", ""), ("proposal", "absent"), ("proposal", "a b")]
)
def test_a_wrong_setup_fails_and_says_why(runner, ref, base):
    runner.hub.write(NEW, NEGATIVE)
    runner.check_out(ref)
    done = runner.run(CHECK, base=base)
    assert done.returncode == 2 and "could not be completed" in done.summary and "::error" in done.stdout


def test_no_expression_is_pasted_into_a_script():
    assert "${{" not in INSTALL["run"] + CHECK["run"]
