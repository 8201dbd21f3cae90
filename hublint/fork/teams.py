"""Which team the user submits for, and which files on an uncertain upstream may not have reached the hub."""

from __future__ import annotations

from collections import Counter
from datetime import datetime

from hublint.base.derived import derived
from hublint.files.git import Blobs
from hublint.files.view import Disk
from hublint.fork.fork import Fork
from hublint.hub.hub import Hub
from hublint.hub.schedule import unclosed_rounds
from hublint.subjects.change import team_of

_COMMITS_FOR_TEAM = 30


def team_in(fork: Fork, hub: Hub, name: str) -> str | None:
    return team_of(hub, name.removeprefix(fork.prefix)) if name.startswith(fork.prefix) else None


def teams_of_change(fork: Fork, hub: Hub, changes: Blobs, known: set[str]) -> frozenset[str]:
    """The `known` teams, or else the one whose files the change mostly adds; and any that are new to the hub."""
    new_names = (name for name, blob in changes.items() if blob and name not in fork.merged.blobs)
    added = Counter(team for name in new_names if (team := team_in(fork, hub, name)))
    newcomers = added.keys() - {team_in(fork, hub, name) for name in fork.merged.blobs} if added else set()
    return frozenset(newcomers | (known or {team for team, _ in added.most_common(1)}))


@derived
def users_teams(fork: Fork, hub: Hub) -> set[str]:
    """By the user's earlier commits, or else by the one team whose folders a sparse checkout has."""
    by_history = authors_teams(fork, hub, fork.repository.ask("var", "GIT_AUTHOR_IDENT"), fork.clone.head)
    if by_history or not fork.clone.not_checked_out.blobs:
        return by_history
    on_disk = {name.partition("-")[0] for name in Disk().names(hub.root / hub.layout.output_folder) if "-" in name}
    return on_disk if len(on_disk) == 1 else set()


def authors_teams(fork: Fork, hub: Hub, author: str | None, head: str | None) -> set[str]:
    """The teams for which an author has added files, in commits that were for one team."""
    if not (author and head and "<" in author):
        return set()
    email = author[author.index("<") : author.rindex(">") + 1]
    selection = ("--fixed-strings", f"--author={email}", f"--max-count={_COMMITS_FOR_TEAM}", "--no-renames")

    def added(*revisions: str) -> list[list[str]]:
        log = fork.repository.ask(
            "log", *selection, "--diff-filter=A", "--name-only", "--format=%x01", *revisions, "--"
        )
        return [commit.split("\n") for commit in (log or "").split("\x01")]

    additions = added(fork.upstream.commit or head)
    if fork.upstream.commit not in (None, head):
        # A squash merge of the hub adds other teams' files under the user's name.
        unmerged = added(head, f"^{fork.upstream.commit}")
        additions += ([name for name in names if name not in fork.incoming] for names in unmerged)
    commits = ({team_in(fork, hub, name) for name in names} - {None} for names in additions)
    return {str(teams.pop()) for teams in commits if len(teams) == 1}


def perhaps_unmerged(fork: Fork, hub: Hub, now: datetime) -> set[str]:
    """Where the upstream may be the team's own fork: its files for rounds that have not closed, if they are ours."""
    if fork.upstream.is_certain:
        return set()
    rounds = tuple(f"{name}-" for name in unclosed_rounds(hub, now))
    output = f"{fork.prefix}{hub.layout.output_folder}/"
    names = [
        name for name in fork.merged.blobs if name.startswith(output) and name.rpartition("/")[2].startswith(rounds)
    ]
    teams = users_teams(fork, hub) if names else set()
    ours = {name for name in names if not teams or team_in(fork, hub, name) in teams}
    for folder in {name.rpartition("/")[0] for name in ours}:
        # A model with no earlier forecast is new, and so is its metadata.
        if all(f"{folder}/{name}" in ours for name in fork.merged.names(fork.clone.root / folder)):
            paths = hub.layout.metadata_paths(folder.removeprefix(output))
            ours |= {fork.prefix + path for path in paths} & fork.merged.blobs.keys()
    return ours
