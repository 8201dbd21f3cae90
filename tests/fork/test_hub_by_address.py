"""`--hub URL`, against repositories on this machine."""

import os
from pathlib import Path

import pytest
from support import NEGATIVE, NEW, NEXT_WEEK, Hub, commit_all, git, run, run_json, write

import hublint

NAME = Path(NEW).name


@pytest.fixture
def remote(tmp_path):
    hub = Hub(tmp_path / "remote hub", whole=True)
    commit_all(hub.root)
    for ability in ("allowFilter", "allowAnySHA1InWant"):
        git(hub.root, "config", f"uploadpack.{ability}", "true")
    hub.url = hub.root.as_uri()
    return hub


@pytest.fixture
def desk(tmp_path):
    return write(tmp_path / "desk" / NAME, NEXT_WEEK).parent


def verdict(desk, remote):
    code, found = run_json(NAME, "--hub", remote.url, cwd=desk)
    return code, [diagnostic["rule"] for diagnostic in found]


def cache():
    (folder,) = Path(os.environ["XDG_CACHE_HOME"]).glob("hublint/**/hubs/*")
    return folder


def test_the_hub_is_asked_each_time_and_the_cache_serves_when_it_is_gone(desk, remote, tmp_path):
    assert "Fetching" in run(NAME, "--hub", remote.url, cwd=desk).err
    assert verdict(desk, remote) == (0, [])
    remote.replace("hub-config/tasks.json", '"56"', '"55"')
    commit_all(remote.root)
    assert verdict(desk, remote) == (1, ["unknown-id"])
    remote.root.rename(tmp_path / "gone")
    assert verdict(desk, remote) == (1, ["stale-config", "unknown-id"])
    assert "cached 0 minutes ago" in run("show", "--hub", remote.url, cwd=desk).err


def test_metadata_locations_and_target_data_come_and_no_forecast(desk, remote):
    write(desk / NAME, NEXT_WEEK.replace("\n", "000000\n").replace("value000000", "value"))
    assert {"above-population", "implausible-scale"} <= set(verdict(desk, remote)[1])
    listing = git(cache(), "--git-dir=.", "rev-list", "--objects", "--missing=print", "refs/hublint/ready").stdout
    assert listing.count("?") == 2 and "acme-arima.yml" in listing


def test_every_command_and_the_api_take_it(desk, remote):
    assert remote.url in run("show", "--hub", remote.url, cwd=desk).out.replace("\n", "").replace(" ", "")
    run("template", "--hub", remote.url, "--model", "a-b", "--round", "2025-11-29", cwd=desk)
    assert (desk / "2025-11-29-a-b.csv").exists()
    assert "no problems" in run("report", NAME, "--hub", remote.url, cwd=desk).out
    assert len(hublint.template("2025-11-29", hub=remote.url)) > 100
    assert hublint.check(write(desk / NAME, NEGATIVE), hub=remote.url).errors[0].rule == "value-bound"


def test_nothing_of_the_hubs_is_run(desk, remote, tmp_path):
    git(desk, "config", "--global", "filter.mark.smudge", f"touch {(tmp_path / 'ran').as_posix()}")
    remote.write(".gitattributes", "* filter=mark")
    remote.write(".gitmodules", f'[submodule "s"]\npath = hub-config/s\nurl = {(tmp_path / "absent").as_uri()}')
    git(remote.root, "add", "-A")
    git(remote.root, "update-index", "--add", "--cacheinfo", f"160000,{'1' * 40},hub-config/s")
    git(remote.root, "commit", "-m", "Add a filter and a submodule")
    assert verdict(desk, remote) == (0, []) and not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "url",
    [
        "--upload-pack=touch ran",
        "ext::sh -c touch% ran",
        "fd::3",
        "ssh://-oProxyCommand=touch/ran",
        "a@-b:c",
        "ftp://x/y",
    ],
)
def test_an_address_that_could_be_an_option_or_a_command_is_refused(desk, url):
    done = run(NAME, f"--hub={url}", cwd=desk)
    assert done.returncode == 2 and "neither a folder nor a git address" in done.err
    assert os.listdir(desk) == [NAME] and not os.path.exists(os.environ["XDG_CACHE_HOME"])


def test_an_address_with_no_hub_is_not_a_pass(desk, tmp_path):
    assert "could not be fetched" in run(NAME, "--hub", (tmp_path / "none").as_uri(), cwd=desk).err
    write(tmp_path / "app/README.md", "An app")
    commit_all(tmp_path / "app")
    done = run(NAME, "--hub", (tmp_path / "app").as_uri(), cwd=desk)
    assert done.returncode == 2 and "no config" in done.err


@pytest.mark.parametrize(
    ("disease", "hub"), [("flu", "cdcepi/FluSight-forecast-hub"), ("covid", "CDCgov/covid19-forecast-hub")]
)
def test_a_lone_file_is_told_the_option_to_use(desk, disease, hub):
    write(desk / NAME, "".join(NEXT_WEEK.replace("flu", disease).splitlines(True)[:100]))
    assert f"--hub https://github.com/{hub}" in run(NAME, cwd=desk).out


def test_the_hubs_own_scripts_are_named_from_its_workflow(desk, remote, tmp_path):
    remote.write(".github/workflows/validate.yml", "on: pull_request\nrun: Rscript src/check_trend.R\n")
    commit_all(remote.root)
    assert "check_trend.R" in run(NAME, "--hub", remote.url, cwd=desk).out
    git(tmp_path, "clone", "--filter=blob:none", "--sparse", remote.url, "partial")
    git(clone := tmp_path / "partial", "sparse-checkout", "add", "hub-config", "model-metadata", "auxiliary-data")
    write(clone / NEW, NEXT_WEEK)
    assert "validate.yml is in git's history, but not on this machine" in run(NEW, cwd=clone).out
    assert "check_trend.R" in run("status", "--fetch", cwd=clone).out
