"""Disks that ignore letter case, as on Windows and macOS. A hub goes by the names that git has."""

import os
import shlex
from pathlib import Path

import pytest
from support import FORECAST, METADATA, NEW, NEXT_WEEK, OPEN, found, git, respell, rules, run, run_json

from hublint.files.spelling import as_on_disk


@pytest.fixture
def typed(monkeypatch):
    """Lets a path be reached in capitals. Where the disk minds case, by links that no listing shows."""
    hidden, listdir = set(), os.listdir
    monkeypatch.setattr(os, "listdir", lambda at: [name for name in listdir(at) if name not in hidden])

    def typed(root, name):
        for part in Path(name).parts:
            for other in {part.upper(), part.lower()}:
                if not (root / other).exists():
                    (root / other).symlink_to(part)
                    hidden.add(other)
            root /= part
        return name.upper()

    return typed


@pytest.fixture
def lenient_disk(tmp_path):
    if not tmp_path.with_name(tmp_path.name.upper()).exists():
        pytest.skip("this disk minds letter case")


@pytest.mark.parametrize("name", [FORECAST, METADATA, "model-output/acme-arima", "model-output"])
def test_a_path_may_be_typed_in_any_case(hub, typed, name):
    assert rules(hub.root / typed(hub.root, name)) == []


def test_a_name_that_is_wrong_on_disk_is_an_error_however_it_is_typed(hub, typed):
    respell(hub.forecast.parent, hub.root / "model-output/Acme-Arima")
    capitals = typed(hub.root, FORECAST.replace("acme-arima/", "Acme-Arima/"))
    assert rules(hub.forecast) == rules(hub.root / capitals) == ["file-location"]
    (finding,) = found(hub.forecast)
    assert "already has" not in finding.message and finding.help.startswith("rename the folder to acme-arima")


def test_a_file_that_is_yet_to_be_written_keeps_its_name(hub, typed):
    folder = typed(hub.root, "model-output/acme-arima")
    assert str(as_on_disk(hub.root / folder / "New/File.csv")) == str(hub.forecast.parent / "New/File.csv")


def test_commands_work_from_a_folder_that_was_entered_in_capitals(lenient_disk, fork):
    here = str(fork.root / "model-output/acme-arima").upper()
    fork.write(NEW, NEXT_WEEK)
    git(fork.root, "add", NEW)
    name = Path(NEW).name.upper()
    for command, *arguments in (["check", name], ["check", "--staged", name], ["hook", name], ["status"]):
        done = run(command, *arguments, "--now", OPEN, cwd=here)
        assert done.returncode == 0 and "Checked 1 file: no problems" in done.out, done.out


def test_folders_that_git_tells_apart_are_judged_apart(fork):
    blob = git(fork.root, "hash-object", "-w", fork.write(NEW, NEXT_WEEK)).stdout.strip()
    wrong = NEW.replace("acme-arima/", "Acme-Arima/")
    for name in (wrong, NEW):
        git(fork.root, "-c", "core.ignoreCase=false", "update-index", "--add", "--cacheinfo", f"100644,{blob},{name}")
    _, found = run_json("--staged", "--select", "file-location", cwd=fork.root)
    assert [diagnostic["path"] for diagnostic in found] == [wrong]


@pytest.mark.parametrize("wrong", [NEW.replace(".csv", ".CSV"), NEW.replace("acme-arima.", "Acme-Arima.")])
def test_a_name_that_is_mended_on_disk_alone_is_pointed_out(lenient_disk, fork, wrong):
    fork.write(wrong, NEXT_WEEK)
    git(fork.root, "add", wrong)
    respell(fork.root / wrong, fork.root / NEW)
    git(fork.root, "add", "-A")
    refused = run("hook", "--now", OPEN, cwd=fork.root)
    assert refused.returncode == 1
    for command in refused.out.partition("To tell git, run:\n")[2].splitlines():
        git(fork.root, *shlex.split(command)[1:])
    assert run("hook", "--now", OPEN, cwd=fork.root).returncode == 0
    assert git(fork.root, "diff", "--cached", "--name-only").stdout.split() == [NEW]
