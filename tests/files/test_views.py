"""Every view shows the same files alike, and a hub needs nothing but a view."""

import pytest
from support import CLEAN, FORECAST, METADATA, Hub, commit_all, git, link

from hublint.engine.jobs import Job
from hublint.engine.lint import lint
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.files.git import Repository
from hublint.files.git_views import GitView
from hublint.files.view import Disk, GivenFiles, Overlay


@pytest.fixture(params=["disk", "commit", "given", "overlay"])
def view(request, hub):
    commit_all(hub.root)
    everything = GivenFiles({path: path.read_bytes() for path in Disk().files_below(hub.root)})
    return {
        "disk": Disk(),
        "commit": GitView.of_commit(Repository(hub.root), "HEAD"),
        "given": everything,
        "overlay": Overlay(GivenFiles({hub.forecast: hub.forecast}), everything),
    }[request.param]


def test_views_agree(view, hub):
    folder = hub.forecast.parent
    assert view.read(hub.forecast) == CLEAN.encode() and view.read(hub.forecast, 9) == b"reference"
    assert view.names(folder.parent) == [folder.name] and view.names(hub.root / "none") == []
    assert view.is_file(hub.forecast) and view.is_folder(folder) and not view.is_file(folder)
    assert view.has(hub.forecast) and not view.has(folder / hub.forecast.name.upper())
    assert list(view.files_below(folder.parent)) == [hub.forecast]
    with pytest.raises(FileNotFoundError):
        view.read(folder / "none.csv")


def test_the_index_is_neither_the_commit_nor_the_disk(hub):
    commit_all(hub.root)
    hub.write(FORECAST, "staged")
    git(hub.root, "add", FORECAST)
    git(hub.root, "rm", "--cached", METADATA)
    hub.write(FORECAST, "on disk")
    repository = Repository(hub.root)
    index = GitView.of_commit(repository, "HEAD").changed_by(repository.changes("HEAD"))
    assert index.read(hub.forecast) == b"staged" and not index.exists(hub.metadata)
    assert Overlay(index, Disk()).exists(hub.metadata)
    assert not Overlay(index, Disk(), covering=[hub.root]).exists(hub.metadata)


def test_a_link_in_git_is_followed_only_within_the_repository(hub, tmp_path):
    link(hub.root / "inside", FORECAST)
    link(hub.root / "outside", "../secret")
    (tmp_path / "secret").write_text("secret")
    commit_all(hub.root)
    commit = GitView.of_commit(Repository(hub.root), "HEAD")
    assert (commit.read(hub.root / "inside"), commit.read(hub.root / "outside")) == (CLEAN.encode(), b"../secret")


def findings(path, files):
    result = lint(Job(path, path.name), Workspace(Options(), files, files))
    assert result.checked
    return result.diagnostics


def test_the_example_hub_loads_from_a_commit_with_no_working_tree(tmp_path):
    hub = Hub(tmp_path / "hub", whole=True)
    hub.write("hublint.toml", 'severity = { location-spelling = "warning" }')
    hub.frame().eval("value = value * 100000").to_csv(hub.forecast, index=False)
    commit_all(hub.root)
    git(tmp_path, "clone", "--bare", "hub", "bare.git")
    repository = Repository(tmp_path / "bare.git")
    commit = GitView.of_commit(repository, "HEAD")
    rules = set()
    for name in (name for name in commit.blobs if name.startswith("model-")):
        from_commit = findings(repository.root / name, commit)
        assert from_commit == findings(hub.root / name, Disk())
        rules |= {(diagnostic.rule, diagnostic.severity) for diagnostic in from_commit}
    # These need the settings, the target data, and the validations with the locations.
    assert {("location-spelling", "warning"), ("implausible-scale", "warning"), ("above-population", "error")} <= rules


def test_an_unsaved_config_can_be_laid_over_the_disk(hub):
    tasks = hub.root / "hub-config/tasks.json"
    files = Overlay(GivenFiles({tasks: tasks.read_bytes().replace(b'"56"', b'"55"')}), Disk())
    assert [diagnostic.rule for diagnostic in findings(hub.forecast, files)] == ["unknown-id"]
