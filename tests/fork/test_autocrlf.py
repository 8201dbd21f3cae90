"""With `core.autocrlf`, as git for Windows is installed, the disk has CRLF where git has LF."""

import json
import shutil

import pytest
from support import EXAMPLES, FORECAST, NEGATIVE, NEW, NEXT_WEEK, OPEN, Hub, commit_all, git, run, run_json

import hublint


def crlf(text):
    return text.replace("\n", "\r\n").encode()


@pytest.fixture
def clone(fork, tmp_path):
    git(tmp_path, "clone", "--origin", "upstream", "--config", "core.autocrlf=true", "upstream", "windows")
    clone = Hub.at(tmp_path / "windows")
    clone.upstream = fork.upstream
    assert b"\r\n" in clone.forecast.read_bytes()
    return clone


def status(clone, now=OPEN):
    """The rules that fail or warn, how many files are new work, and how far the model's file has come."""
    report = json.loads(run("status", "--format", "json", "--now", now, cwd=clone.root).out)
    rules = [d["rule"] for d in report["diagnostics"] if d["severity"] != "note"]
    return rules, report["summary"]["files"], report["status"]["models"].get("acme-arima")


@pytest.mark.parametrize("name", ["hub", "own-hub", "formats/flusight", "formats/wnv-2023"])
def test_a_hub_gives_the_same_findings(tmp_path, name):
    copy = shutil.copytree(EXAMPLES / name, tmp_path / "copy")

    def findings():
        return [(d.path, d.rule, d.message, d.help, d.line, d.column, d.end_column) for d in hublint.check(copy)]

    before = findings()
    for path in (path for path in copy.rglob("*") if path.is_file()):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert findings() == before


def test_a_file_that_is_saved_with_other_line_ends_is_no_change(clone):
    clone.write(NEW, crlf(NEXT_WEEK))
    commit_all(clone.root)
    for name in (NEW, FORECAST, "hub-config/tasks.json"):
        clone.write(name, (clone.root / name).read_bytes().replace(b"\r\n", b"\n"))
    assert status(clone) == ([], 1, "committed")
    clone.replace(FORECAST, ",85\n", ",83\n")
    assert "merged-file-changed" in status(clone)[0]


@pytest.mark.parametrize("uploaded", [NEXT_WEEK.encode(), crlf(NEXT_WEEK)], ids=["by git", "on the web page"])
def test_a_file_that_the_hub_has_merged_is_no_new_work(clone, uploaded):
    clone.upstream.write(NEW, uploaded)
    commit_all(clone.upstream.root)
    git(clone.root, "fetch")
    clone.write(NEW, crlf(NEXT_WEEK))
    assert status(clone, now="2025-12-20T12:00")[:2] == ([], 0)


def test_the_hook_takes_converted_line_ends_for_no_edit(clone):
    clone.write(NEW, NEGATIVE)
    git(clone.root, "add", NEW)
    clone.write(NEW, crlf(NEGATIVE))
    refused = run("hook", cwd=clone.root)
    assert refused.returncode == 1 and "git add" not in refused.out
    clone.write(NEW, crlf(NEXT_WEEK))
    assert f"git add {NEW}" in run("hook", cwd=clone.root).out


def test_the_index_and_the_disk_give_the_same_places(clone):
    clone.write(NEW, crlf(NEGATIVE))
    git(clone.root, "add", NEW)
    staged = run_json("--staged", "--select", "value-bound", cwd=clone.root)
    assert staged[0] == 1 and staged == run_json(NEW, "--select", "value-bound", cwd=clone.root)


def test_the_hook_fixes_the_disk_and_keeps_its_line_ends(clone):
    run("install", "--fix", cwd=clone.root)
    path = clone.write(NEW, crlf(NEXT_WEEK.replace(",01,", ",1,")))
    git(clone.root, "add", NEW)
    assert git(clone.root, "commit", "-m", "Submit", check=False).returncode
    assert path.read_bytes() == crlf(NEXT_WEEK)
    git(clone.root, "commit", "-am", "Submit")
    assert git(clone.root, "cat-file", "-s", f"HEAD:{NEW}").stdout == f"{len(NEXT_WEEK)}\n"


def test_an_exclude_file_that_notepad_saved_is_cleared(clone):
    git(clone.root, "config", "core.hooksPath", "our hooks")
    exclude = clone.write(".git/info/exclude", "ours\n")
    run("install", cwd=clone.root)
    assert "our hooks" in exclude.read_text()
    exclude.write_bytes(crlf(exclude.read_text()))
    run("uninstall", cwd=clone.root)
    assert exclude.read_bytes() == b"ours\r\n"
