"""Paths are shown alike on every system, and advice can be pasted."""

import json
import ntpath
import os
import shlex
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
from support import FORECAST, NEGATIVE, NEW, NEXT_WEEK, git, run, run_json

from hublint.base import paths


@pytest.mark.parametrize(
    ("path", "like", "shown"),
    [
        (r"C:\hub\model-output\a.csv", "a.csv", "model-output/a.csv"),
        (r"C:\hub\model-output\a.csv", r"C:\a.csv", "C:/hub/model-output/a.csv"),
        (r"D:\hub\a.csv", "a.csv", "D:/hub/a.csv"),
        (r"\\server\share\a.csv", "a.csv", "//server/share/a.csv"),
    ],
)
def test_windows_paths(monkeypatch, path, like, shown):
    in_hub = SimpleNamespace(isabs=ntpath.isabs, relpath=lambda path: ntpath.relpath(path, r"C:\hub"))
    monkeypatch.setattr(paths, "os", SimpleNamespace(sep="\\", fspath=os.fspath, path=in_hub))
    assert paths.show_path(PureWindowsPath(path), like) == shown


@pytest.mark.parametrize("name", ["a/b-1.csv", "my fork/é.csv", "a (1).csv", "it's.csv", "$a's`b`.csv", "a&b;c.csv"])
def test_a_path_in_advice_is_one_word(name):
    word = paths.shell_word(name)
    assert shlex.split(word) == [name] and word[0] == ("'" if "$" in name else "a" if "-" in name else '"')


@pytest.mark.parametrize("given", [FORECAST, "model-output", "model-output/", ".", "model-output/acme-?rima/*.csv"])
def test_every_format_has_forward_slashes(hub, given):
    hub.replace(FORECAST, ",01,", ",1,")

    def output(*flags):
        return run(given.replace("/", os.sep), *flags, cwd=hub.root).out

    assert output("--format=concise").startswith(f"{FORECAST}:2:41: ")
    assert json.loads(output("--format=json"))["diagnostics"][0]["path"] == FORECAST
    (result,) = json.loads(output("--format=sarif"))["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == FORECAST


def test_a_hub_that_is_far_from_the_current_folder(hub):
    """Under Wine the project is on Z: and the hub on C:, so no relative path leads there."""
    hub.write("hub-config/tasks.json", "{")
    code, (found, *_) = run_json(hub.forecast, cwd=Path(__file__).parent)
    assert (code, found["path"]) == (2, (hub.root / "hub-config/tasks.json").as_posix())


def test_staged_files_are_shown_from_anywhere(fork):
    fork.write(NEW, NEGATIVE)
    git(fork.root, "add", NEW)
    here = Path(__file__).parent
    code, found = run_json("--staged", fork.root, "--select", "value-bound", cwd=here)
    assert code == 1 and "\\" not in found[0]["path"] and (here / found[0]["path"]).samefile(fork.root / NEW)


def test_the_advice_to_stage_a_file_works_as_it_stands(fork):
    name = NEW.replace("acme-arima/", "acme-arima/old runs/")
    fork.write(name, NEGATIVE)
    git(fork.root, "add", name)
    fork.write(name, NEXT_WEEK)
    command = shlex.split(run("hook", cwd=fork.root).out.rpartition("run: git ")[2])
    git(fork.root, *command)
    assert command == ["add", name] and git(fork.root, "diff").stdout == ""


def test_a_wildcard_that_matches_nothing_is_a_missing_file(hub):
    code, (found,) = run_json("none/*.csv", cwd=hub.root)
    assert code == 2 and "no such file" in found["message"]
