"""What a commit or pull request does to a file: what the rules that need git examine."""

from __future__ import annotations

from datetime import datetime
from typing import Literal, NamedTuple

from hublint.hub.hub import Hub

Action = Literal["add", "modify", "delete"]
Role = Literal["forecast", "metadata", "other"]


class Change(NamedTuple):
    action: Action
    merged: bool
    """The hub already has a file at this path."""
    size: int = 0
    renamed_to: str | None = None


class Proposal(NamedTuple):
    """The commit or pull request as a whole."""

    is_pull_request: bool
    now: datetime
    teams: frozenset[str] = frozenset()
    """The teams for which the author works, as far as git shows. Empty if it does not."""
    has_submissions: bool = False
    stale_against: str | None = None
    """The upstream branch, if its hub config is newer."""


class ChangedFile(NamedTuple):
    hub: Hub
    path: str
    """Relative to the hub's root."""
    role: Role
    change: Change
    proposal: Proposal


def team_of(hub: Hub, path: str) -> str | None:
    """The team whose folder or metadata file a path, relative to the hub's root, is in."""
    for folder in filter(None, (hub.layout.output_folder, hub.layout.metadata_folder)):
        if path.startswith(folder + "/"):
            first, *deeper = path.removeprefix(folder + "/").split("/")
            if "-" in first and bool(deeper) == (folder == hub.layout.output_folder):
                return first.partition("-")[0]
    return None
