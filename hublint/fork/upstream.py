"""Which of a clone's remotes is the hub."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hublint.fork.clone import Clone
from hublint.hub.addresses import is_same_repository

_HUB_REMOTES = ("upstream", "hub")


class Upstream(NamedTuple):
    """The hub's main branch as last fetched, or the nearest thing to it that the clone has."""

    name: str
    commit: str | None
    is_certain: bool
    """False where it may be the team's own fork, which holds files that the hub has not seen."""


def hub_remote(clone: Clone, addresses: Callable[[], list[str]]) -> str | None:
    """The remote that has the hub's address, or a name that says so. Any other may be a colleague's fork."""
    hosted = {name: url for name, url in clone.remotes.items() if ":" in url}
    known = addresses() if hosted else []
    by_address = (name for name, url in hosted.items() if any(is_same_repository(url, one) for one in known))
    return next(by_address, None) or next((name for name in _HUB_REMOTES if name in clone.remotes), None)


def own_remote(clone: Clone) -> str | None:
    """The remote that the clone was made from."""
    return "origin" if "origin" in clone.remotes or len(clone.remotes) != 1 else next(iter(clone.remotes))


def find_upstream(clone: Clone, hub: str | None) -> Upstream:
    branches = clone.remote_branches
    for remote in filter(None, (hub, "upstream", own_remote(clone))):
        own = [name for name in branches if name.startswith(f"{remote}/")]
        usual = [f"{remote}/{branch}" for branch in ("HEAD", "main", "master")]
        # A lone branch of the hub's remote is its main one, whatever its name.
        if name := next((name for name in (*usual, *own * (remote == hub and len(own) == 1)) if name in own), None):
            return Upstream(*branches[name], is_certain=remote in (hub, "upstream"))
    return Upstream("HEAD", clone.head, is_certain=False)
