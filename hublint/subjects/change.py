"""What a commit or pull request does to a file: what the rules that need git examine."""

from __future__ import annotations

from datetime import date, datetime
from typing import Literal, NamedTuple

from hublint.hub.hub import Hub

Action = Literal["add", "modify", "delete"]
Role = Literal["forecast", "metadata", "config", "target-data", "other"]
SUBMITTED: tuple[Role, ...] = ("forecast", "metadata")
MAINTAINED: tuple[Role, ...] = ("config", "target-data")
"""The roles of the hub's own files, which they have only when a maintainer asks for them."""


class Proposal(NamedTuple):
    """The commit or pull request as a whole."""

    is_pull_request: bool
    now: datetime
    teams: frozenset[str] = frozenset()
    """The teams for which the author works, as far as git shows. Empty if it does not."""
    has_submissions: bool = False

    def is_other_team(self, team: str | None) -> bool:
        return bool(team and self.teams and team not in self.teams)


class Change(NamedTuple):
    """What it does to one file."""

    proposal: Proposal
    action: Action
    merged: bool
    """The hub already has a file at this path."""
    size: int = 0
    renamed_to: str | None = None
    is_link: bool = False
    is_tracked: bool = True


class ChangedFile(NamedTuple):
    hub: Hub
    path: str
    """Relative to the hub's root."""
    role: Role
    change: Change
    window_date: date | None = None
    """The date in its rows from which the window is counted, where that is not the round's."""


def team_of(hub: Hub, path: str) -> str | None:
    """The team whose folder or metadata file a path, relative to the hub's root, is in."""
    for folder in filter(None, (hub.layout.output_folder, hub.layout.metadata_folder)):
        if path.startswith(folder + "/"):
            first, *deeper = path.removeprefix(folder + "/").split("/")
            if "-" in first and bool(deeper) == (folder == hub.layout.output_folder):
                return first.partition("-")[0]
    return None


class ConfigSource(NamedTuple):
    """Why a file was not judged by the config on disk, or why that config is not the hub's latest."""

    reason: Literal[
        "newer", "base", "not checked out", "of its day", "day unknown", "no git", "edited", "absent", "offline"
    ]
    name: str = ""
    """A branch, a commit's date, or an address."""
    detail: str = ""
