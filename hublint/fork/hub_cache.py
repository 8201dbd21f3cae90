"""A hub that is named by its git address, kept in the user's cache folder.

The cache is a bare repository with one commit and only the files that hublint reads. Nothing is ever checked out, so
no hook, filter or submodule of the hub can run.
"""

from __future__ import annotations

import os
import re
import sys
import time
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from hublint.base.cache import cache_folder
from hublint.base.dates import describe_duration
from hublint.base.errors import HublintError, UnsupportedHub
from hublint.base.phrases import quote
from hublint.files.git import GitError, Repository
from hublint.files.git_views import GitView
from hublint.fork.hub_parts import download_hub
from hublint.subjects.change import ConfigSource

_HOST = r"(?:[^\s/@-][^\s/@]*@)?(?:\w[\w.-]*|\[[0-9a-fA-F:]+\])"
_ADDRESS = rf"(?:https?|ssh|git)://{_HOST}(?::[0-9]+)?/\S+|file://(?:localhost)?/.+|\w[\w.-]*@\w[\w.-]*:[^\s:-]\S*"
_FETCHED, _READY = "refs/hublint/fetched", "refs/hublint/ready"
"""The second moves only once every file is here, so that a download that is cut short spoils nothing."""
_OF_ANOTHER_REPOSITORY = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR")


class CachedHub(NamedTuple):
    address: str
    """Without a password."""
    files: GitView
    staleness: ConfigSource | None

    @property
    def root(self) -> Path:
        return self.files.repository.root


def fetch_hub(url: str) -> CachedHub:
    """Ask the hub for its latest config, or else use the one from last time."""
    url = re.sub(r"^(https://github\.com/[^/]+/[^/]+)/(?:tree|blob)/.*", r"\1", url)
    shown = re.sub(r"(?<=://)[^/@]*@", "", url)
    if not (re.fullmatch(_ADDRESS, url) and url.isprintable()):
        help = "give a folder, or an address such as https://github.com/OWNER/HUB or git@github.com:OWNER/HUB"
        raise HublintError(f"{quote(shown)} is neither a folder nor a git address that hublint will use", help)
    repository = _open_cache(url, shown)
    stamp, earlier = repository.root / "hublint-fetched", repository.commit(_READY)
    if earlier is None:
        print(f"Fetching the hub's config, metadata and target data from {shown} ...", file=sys.stderr, flush=True)
    try:
        files = _update(repository, earlier, with_progress=sys.stderr.isatty())
    except GitError as error:
        said = error.help.replace(url, shown)
        if earlier is None:
            raise HublintError(f"the hub at {shown} could not be fetched", said) from None
        age = describe_duration(timedelta(seconds=max(time.time() - stamp.stat().st_mtime, 0)))
        return CachedHub(
            shown, GitView.of_commit(repository, earlier), ConfigSource("offline", f"cached {age} ago", said)
        )
    except UnsupportedHub as error:
        raise HublintError(f"{shown} has no config of a kind of hub that hublint supports", error.help) from None
    return CachedHub(shown, files, None)


def _open_cache(url: str, shown: str) -> Repository:
    import hashlib

    name = re.sub(r"[^\w.-]", "-", re.split(r"[/:]", shown.rstrip("/"))[-1].removesuffix(".git"))[:60]
    folder = cache_folder("hubs") / f"{name}-{hashlib.sha256(shown.encode()).hexdigest()[:12]}"
    folder.mkdir(parents=True, exist_ok=True)
    environment = {key: value for key, value in os.environ.items() if key not in _OF_ANOTHER_REPOSITORY}
    # The address may hold a token, so it is given anew each time and never written to the disk.
    count = int(environment.get("GIT_CONFIG_COUNT", 0))
    remote = {f"GIT_CONFIG_KEY_{count}": "remote.hub.url", f"GIT_CONFIG_VALUE_{count}": url}
    repository = Repository(folder, environment | remote | {"GIT_CONFIG_COUNT": str(count + 1), "GIT_DIR": str(folder)})
    if not (folder / "HEAD").exists():
        repository.run("init", "--bare", "--quiet", "--template=")
    return repository


def _update(repository: Repository, earlier: str | None, with_progress: bool) -> GitView:
    options = ("--depth=1", "--filter=blob:none", "--no-write-fetch-head")
    repository.fetch("hub", f"+HEAD:{_FETCHED}", options=options, shown=with_progress and earlier is None)
    commit = repository.run("rev-parse", _FETCHED).decode().strip()
    files = GitView.of_commit(repository, commit)
    if commit != earlier:
        download_hub(files, repository.root, commit, "hub", with_progress)
    (repository.root / "hublint-fetched").touch()
    repository.run("update-ref", _READY, commit)
    return files
