"""Names and programs, where Windows differs."""

import os
import shutil
import subprocess
from pathlib import Path

from support import HUBLINT, NEGATIVE, NEW, OPEN, git, link, run, run_json

from hublint.engine.settings import Options
from hublint.files.programs import programs_named
from hublint.fork.proposal import real_path, review_staged


def test_a_name_that_the_hub_has_in_a_legacy_code_page_stops_nothing(fork):
    hub = fork.upstream.root
    blob = git(hub, "rev-parse", "HEAD:hub-config/admin.json").stdout.strip()
    entry = f"100644 {blob}\tnotes/pr\xe9vision.txt\n".encode("cp1252")
    subprocess.run(["git", "update-index", "--index-info"], cwd=hub, input=entry, check=True)
    git(hub, "commit", "-m", "Add a note")
    git(fork.root, "fetch")
    assert "pr\\351vision" in git(fork.root, "ls-tree", "-r", "upstream/main").stdout
    fork.write(NEW, NEGATIVE)
    code, found = run_json("--now", OPEN, cwd=fork.root, command="status")
    assert (code, [d["rule"] for d in found if d["severity"] != "note"]) == (1, ["value-bound"])


def test_a_program_in_the_hubs_folder_is_never_taken_for_git(fork):
    """Windows looks there unasked, and other systems if the PATH has a dot."""
    shutil.copy(HUBLINT, fork.root / f"git{Path(HUBLINT).suffix}")
    assert not list(programs_named("git", [".", ""]))
    done = run("status", cwd=fork.root, env={"PATH": os.pathsep.join([".", os.environ["PATH"]])})
    assert done.returncode == 0 and "no new work" in done.out


def test_without_git_it_says_so(fork):
    folders = (folder for folder in os.get_exec_path() if not shutil.which("git", path=folder))
    done = run("status", cwd=fork.root, env={"PATH": os.pathsep.join(folders)})
    assert done.returncode == 2 and "git was not found" in done.err


def test_a_current_folder_behind_a_link_still_has_its_staged_files(fork, tmp_path, monkeypatch):
    """Unlike other systems, Windows does not resolve a junction or a mapped drive in the current folder."""
    fork.write(NEW, NEGATIVE)
    git(fork.root, "add", NEW)
    alias = link(tmp_path / "alias", fork.root)
    monkeypatch.chdir(alias)
    monkeypatch.setattr(os, "getcwd", lambda: str(alias))
    (job,) = review_staged(Options(), also=[NEW]).jobs
    assert job.change and job.path == real_path(NEW) == alias / NEW
