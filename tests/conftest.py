import os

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


@pytest.fixture(autouse=True)
def isolated(tmp_path_factory, monkeypatch):
    """No setting of the developer's reaches git, pre-commit or hublint."""
    home = tmp_path_factory.mktemp("home")
    (home / "gitconfig").write_text("[user]\nname = Acme\nemail = acme@example.org\n")
    for name in [name for name in os.environ if name.startswith("GIT_")] + ["NO_COLOR", "FORCE_COLOR"]:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(home / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("PRE_COMMIT_HOME", str(home / "pre-commit"))
    monkeypatch.setenv("PREK_HOME", str(home / "prek"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(home / "cache"))
    monkeypatch.setenv("PATH", SCRIPTS + os.pathsep + os.environ["PATH"])


@pytest.fixture
def hub(tmp_path):
    return Hub(tmp_path / "hub")


@pytest.fixture
def fork(tmp_path):
    """A team's clone, with a space and an accent in its path, of a hub that has two teams' files."""
    upstream = Hub(tmp_path / "upstream", whole=True)
    commit_all(upstream.root, "Start the hub")
    git(upstream.root, "config", "user.email", "hub@example.org")
    clone = Hub.__new__(Hub)
    clone.root, clone.upstream = tmp_path / "équipe fork", upstream
    git(tmp_path, "clone", "--origin", "upstream", str(upstream.root), str(clone.root))
    return clone
