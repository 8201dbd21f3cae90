import os
import shutil

import hypothesis
import pytest
from support import SCRIPTS, Hub, commit_all, git

hypothesis.settings.register_profile(
    "seeded",
    derandomize=not os.environ.get("HUBLINT_FUZZ"),
    max_examples=int(os.environ.get("HUBLINT_FUZZ", 150)),
    database=None,
    deadline=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")
GIT_CONFIG = "[user]\nname = Acme\nemail = acme@example.org\n[maintenance]\nauto = false\n"


@pytest.fixture(autouse=True)
def isolated(tmp_path_factory, monkeypatch):
    """No setting of the developer's reaches git, pre-commit or hublint."""
    home = tmp_path_factory.mktemp("home")
    (home / "gitconfig").write_text(GIT_CONFIG)
    for name in [name for name in os.environ if name.startswith("GIT_")] + ["NO_COLOR", "FORCE_COLOR"]:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(home / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("PRE_COMMIT_HOME", str(home / "pre-commit"))
    monkeypatch.setenv("PREK_HOME", str(home / "prek"))
    for name in ("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(home / "cache"))
    monkeypatch.setenv("PATH", SCRIPTS + os.pathsep + os.environ["PATH"])


@pytest.fixture
def hub(tmp_path):
    return Hub(tmp_path / "hub")


@pytest.fixture
def fork(tmp_path, tmp_path_factory):
    """A team's clone, with a space and an accent in its path, of a hub that has two teams' files."""
    first = tmp_path_factory.getbasetemp() / "first fork"
    if not (first / "équipe fork").exists():  # Later ones are copies, since git is slow to start on Windows.
        commit_all(Hub(first / "upstream", whole=True).root, "Start the hub")
        git(first / "upstream", "config", "user.email", "hub@example.org")
        git(first, "clone", "--origin", "upstream", "upstream", "équipe fork")
    shutil.copytree(first, tmp_path, dirs_exist_ok=True)
    clone = Hub.at(tmp_path / "équipe fork")
    clone.upstream = Hub.at(tmp_path / "upstream")
    git(clone.root, "config", "remote.upstream.url", str(clone.upstream.root))
    git(clone.root, "update-index", "--refresh")
    return clone
