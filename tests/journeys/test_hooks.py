"""Real commits, through the real pre-commit and through the plain hook."""

import os
import shutil
import site
import subprocess
import venv

import pytest
import yaml
from support import CLEAN, FORECAST, HUBLINT, METADATA, PROJECT, SHELL_HANGS, commit_all, git, link, run, write

from hublint.fork.hook_scripts import plain_hook

NEW = "model-output/acme-arima/2025-11-15-acme-arima.csv"
GOOD = CLEAN.replace("11-22", "11-15").replace("11-29", "11-22").replace("12-06", "11-29")
BAD = GOOD.replace(",01,", ",1,")


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """This working tree as a git repository, and a home in which pre-commit builds it just once."""
    folder = tmp_path_factory.mktemp("published")
    shutil.copytree(PROJECT / "hublint", folder / "repo/hublint", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".pre-commit-hooks.yaml"):
        shutil.copy(PROJECT / name, folder / "repo")
    return folder


def use_published_hook(fork, published, monkeypatch, hook_id):
    if not (published / "repo/.git").exists():
        commit_all(published / "repo")
    revision = git(published / "repo", "rev-parse", "HEAD").stdout.strip()
    config = yaml.safe_load((PROJECT / "hooks/pre-commit-config.yaml").read_text())
    config["repos"][0] |= {"repo": (published / "repo").as_uri(), "rev": revision, "hooks": [{"id": hook_id}]}
    fork.write(".pre-commit-config.yaml", yaml.dump(config))
    commit_all(fork.root)
    monkeypatch.setenv("PRE_COMMIT_HOME", str(published / "home"))
    git(fork.root, "-c", "alias.set-up=!pre-commit install", "set-up")


@pytest.fixture(params=["plain", "from a git url"])
def install(request, fork, published, monkeypatch):
    def install(fix=False):
        if request.param == "from a git url":
            return use_published_hook(fork, published, monkeypatch, "hublint-fix" if fix else "hublint")
        assert run("install", *["--fix"] * fix, cwd=fork.root).returncode == 0
        assert git(fork.root, "status", "--porcelain", "--ignored").stdout == ""
        return None

    return install


def commit(folder, *arguments):
    return git(folder, "commit", "-m", "Submit", *arguments, check=False)


def stage(fork, name, content):
    fork.write(name, content)
    git(fork.root, "add", name)


@pytest.mark.xdist_group("published")
class TestCommits:
    def test_what_is_staged_decides(self, fork, install):
        install()
        stage(fork, NEW, BAD)
        fork.write(NEW, GOOD)
        refused = commit(fork.root)
        assert refused.returncode and "leading zero" in refused.output
        assert (fork.root / NEW).read_text() == GOOD
        stage(fork, NEW, GOOD)
        fork.write(NEW, BAD)
        passed = commit(fork.root)
        assert passed.returncode == 0 and "warning[submission-window]" in passed.output
        assert commit(fork.root, "-a").returncode

    def test_odd_paths_renames_and_deletions(self, fork, install):
        install()
        stage(fork, "model-output/acme-arima/prévision finale.csv", GOOD)
        refused = commit(fork.root)
        assert refused.returncode and "prévision finale.csv" in refused.output
        git(fork.root, "reset", "--hard")
        for change in (("rm", FORECAST), ("mv", METADATA, METADATA.replace(".yml", ".yaml"))):
            git(fork.root, *change)
            passed = commit(fork.root)
            assert passed.returncode == 0 and "merged-file-changed" in passed.output
        stage(fork, "README.md", "Our fork")
        assert "error" not in commit(fork.root).output

    def test_a_merge_is_not_blocked_by_other_teams(self, fork, install):
        install()
        fork.upstream.write("model-output/birch-seir/2025-11-15-birch-seir.csv", BAD)
        for side, version in ((fork.upstream, "2.0"), (fork, "3.0")):
            side.replace(METADATA, "1.0", version)
            commit_all(side.root)
        assert git(fork.root, "pull", "--no-rebase", check=False).returncode
        ours = git(fork.root, "show", f"HEAD:{METADATA}").stdout
        stage(fork, METADATA, ours.replace('"3.0"', "4.0"))
        refused = commit(fork.root)
        assert refused.returncode and "model_version" in refused.output and "birch" not in refused.output
        stage(fork, METADATA, ours)
        assert commit(fork.root).returncode == 0

    def test_a_link_is_no_forecast(self, fork, install, tmp_path):
        install()
        link(fork.root / NEW, write(tmp_path / "elsewhere.csv", GOOD))
        fork.replace(METADATA, "1.0", "1.1")
        git(fork.root, "add", "-A")
        refused = commit(fork.root)
        assert refused.returncode and "symbolic link" in refused.output

    def test_fixes_wait_to_be_staged(self, fork, install):
        install(fix=True)
        stage(fork, NEW, BAD)
        assert commit(fork.root).returncode and (fork.root / NEW).read_text() == GOOD
        assert commit(fork.root, "-a").returncode == 0


NO_CHAINS = "under Wine, git's shell hangs when one hook runs another"
OLD_HOOK = '#!/bin/sh\necho "theirs ran" >&2\n'


def script(path, text=OLD_HOOK):
    write(path, text).chmod(0o755)
    return path


def snapshot(fork):
    files = (path for path in fork.root.rglob("*") if path.is_file() and not {"objects", "logs"} & set(path.parts))
    return {path: path.read_bytes() for path in files if path.name not in ("index", "COMMIT_EDITMSG", "ORIG_HEAD")}


@pytest.mark.parametrize(
    "setting", ["default", "untracked hooks", "tracked hooks", "linked hooks", "goes by its name", "pre-commit's own"]
)
def test_an_existing_hook_keeps_working_and_comes_back(fork, setting):
    if setting == "pre-commit's own":
        hook = {"id": "a", "name": "theirs ran", "entry": "git --version", "language": "system"}
        fork.write(".pre-commit-config.yaml", yaml.dump({"repos": [{"repo": "local", "hooks": [hook]}]}))
        commit_all(fork.root)
        git(fork.root, "-c", "alias.set-up=!pre-commit install", "set-up")
    elif setting == "linked hooks":
        script(fork.root / "our hooks/pre-commit")
        commit_all(fork.root)
        shutil.rmtree(fork.root / ".git/hooks")
        link(fork.root / ".git/hooks", "../our hooks")
    elif setting.endswith("hooks"):
        git(fork.root, "config", "core.hooksPath", "our hooks")
        script(fork.root / "our hooks/pre-commit")
        if setting == "tracked hooks":
            commit_all(fork.root)
    else:
        by_name = '#!/bin/sh\n[ "${0##*/}" = pre-commit ] && echo "theirs ran" >&2\n'
        script(fork.root / ".git/hooks/pre-commit", OLD_HOOK if setting == "default" else by_name)
    before = snapshot(fork)
    for _ in range(2):
        assert run("install", cwd=fork.root).returncode == 0
    assert git(fork.root, "status", "--porcelain").stdout == ""
    if not SHELL_HANGS:
        stage(fork, NEW, BAD)
        refused = commit(fork.root)
        assert refused.returncode and refused.output.count("theirs ran") == refused.output.count("leading zero") == 1
        git(fork.root, "rm", "-f", NEW)
    assert run("uninstall", cwd=fork.root).out == "Removed the hook.\n"
    assert snapshot(fork) == before
    if SHELL_HANGS:
        pytest.skip(NO_CHAINS)


@pytest.mark.parametrize("installed_in", ["main", "linked"])
def test_worktrees(fork, tmp_path, installed_in):
    folders = {"main": fork.root, "linked": tmp_path / "linked tree"}
    git(fork.root, "worktree", "add", "-b", "linked", str(folders["linked"]))
    run("install", "--plain", cwd=folders[installed_in] / "model-output")
    for folder in folders.values():
        write(folder / NEW, BAD)
        git(folder, "add", NEW)
        assert "leading zero" in commit(folder).output


@pytest.mark.skipif(SHELL_HANGS, reason=NO_CHAINS)
@pytest.mark.parametrize("tool", ["pre-commit", "prek"])
@pytest.mark.parametrize("order", ["hublint tool", "tool hublint", "tool hublint tool"])
def test_a_hook_manager_and_hublint_both_run_whichever_came_first(fork, tool, order):
    hook = {"id": "a", "name": "theirs ran", "entry": "git --version", "language": "system"}
    fork.write(".pre-commit-config.yaml", yaml.dump({"repos": [{"repo": "local", "hooks": [hook]}]}))
    commit_all(fork.root)
    for program in order.replace("tool", tool).split():
        subprocess.run([program, "install"], cwd=fork.root, check=True, capture_output=True)
    stage(fork, NEW, BAD)
    assert "leading zero" in commit(fork.root).output and git(fork.root, "diff", "--cached").stdout
    stage(fork, NEW, GOOD)
    passed = commit(fork.root)
    assert passed.returncode == 0 and passed.output.count("theirs ran") == 1


def test_a_file_that_is_fixed_but_not_staged_is_pointed_out(fork):
    run("install", cwd=fork.root)
    stage(fork, NEW, BAD)
    assert "git add" not in commit(fork.root).output
    run("--fix", NEW, cwd=fork.root)
    assert f"git add {NEW}" in commit(fork.root).output


@pytest.mark.parametrize("name", ["project-config.json", "hub-config/values.json"])
def test_a_global_hook_leaves_other_projects_alone(fork, tmp_path, name):
    git(fork.root, "config", "--global", "core.hooksPath", str(tmp_path / "hooks"))
    run("install", cwd=fork.root)
    write(tmp_path / "app" / name, {"name": "app"})
    git(tmp_path / "app", "init")
    git(tmp_path / "app", "add", ".")
    assert commit(tmp_path / "app").returncode == 0


def bare_python(folder):
    """An environment that can import hublint, and has no command for it."""
    venv.create(folder, symlinks=os.name != "nt")
    (packages,) = folder.glob("**/site-packages")
    write(packages / "hublint.pth", "\n".join([str(PROJECT), *site.getsitepackages()]))
    return shutil.which("python", path=folder / ("Scripts" if os.name == "nt" else "bin"))


@pytest.fixture
def no_hublint_on_path(monkeypatch):
    folders = (folder for folder in os.get_exec_path() if not shutil.which("hublint", path=folder))
    monkeypatch.setenv("PATH", os.pathsep.join(folders))


def test_the_hook_survives_python_dash_m_and_runs_no_code_of_the_hub(fork, tmp_path, no_hublint_on_path):
    subprocess.run([bare_python(tmp_path / "env"), "-m", "hublint", "install"], cwd=fork.root, check=True)
    fork.write("hublint/__init__.py", "raise SystemExit(0)")
    stage(fork, NEW, BAD)
    assert "leading zero" in commit(fork.root).output


def test_the_hook_survives_a_launcher_named_exe(fork, tmp_path, no_hublint_on_path):
    launcher = shutil.copy(HUBLINT, tmp_path / "hublint.exe")
    subprocess.run([launcher, "install"], cwd=fork.root, check=True)
    assert "hublint.exe hook" in (fork.root / ".git/hooks/pre-commit").read_text().replace("'", "")
    stage(fork, NEW, GOOD)
    assert commit(fork.root).returncode == 0


def test_a_hublint_in_a_cache_says_why_it_cannot_be_a_hook(fork, tmp_path, no_hublint_on_path):
    write(tmp_path / "uv/CACHEDIR.TAG", "Signature: 8a477f597d28d172789f06886806bc55")
    command = [bare_python(tmp_path / "uv/archive/env"), "-m", "hublint", "install"]
    done = subprocess.run(command, cwd=fork.root, capture_output=True, text=True)
    assert done.returncode == 2 and "uv tool install" in done.stderr
    assert not (fork.root / ".git/hooks/pre-commit").exists()


def test_a_hook_of_format_1_still_runs_and_can_be_removed(fork):
    hook = script(fork.root / ".git/hooks/pre-commit", "#!/bin/sh\n# hublint hook, format 1\nexec hublint hook\n")
    stage(fork, NEW, BAD)
    assert commit(fork.root).returncode
    run("uninstall", cwd=fork.root)
    assert not os.path.exists(hook)


def test_all_files_as_pre_commit_passes_them(fork):
    done = run("hook", *git(fork.root, "ls-files").stdout.split(), "--format", "concise", cwd=fork.root)
    assert done.returncode == 1 and "Checked 4 files: 4 errors" in done.out


def test_the_shipped_hook_is_the_installed_one():
    assert (PROJECT / "hooks/pre-commit").read_text() == plain_hook()
