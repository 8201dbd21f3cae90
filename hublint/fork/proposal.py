"""The files that a commit or pull request proposes to a hub, as jobs for the engine."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timezone
from pathlib import Path
from typing import NamedTuple

from hublint.base.errors import HublintError
from hublint.engine.jobs import Job, role_of
from hublint.engine.lint import show_path
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.files.git import Blob, Difference, Repository
from hublint.files.git_views import GitView
from hublint.files.view import Disk, FileView, Overlay
from hublint.hub.discovery import CONFIG_PATHS
from hublint.hub.hub import Hub
from hublint.subjects.change import Action, Change, Proposal, team_of

_COMMITS_FOR_TEAM = 30


class Proposed(NamedTuple):
    jobs: list[Job]
    files: FileView
    upstreams: set[Path]
    """Files that the change only brings in from the hub, as in a merge."""


def real_path(path: str) -> Path:
    """A path as git names it: with the links among its folders resolved."""
    if os.path.isdir(path):
        return Path(os.path.realpath(path))
    return Path(os.path.realpath(os.path.dirname(path) or "."), os.path.basename(path))


def find_proposed(options: Options, within: Sequence[str], since: str | None, now: datetime | None) -> Proposed:
    """What is staged, or with `since` what a pull request against that commit would hold."""
    limits = [real_path(path) for path in within]
    start = limits[0] if limits else Path.cwd()
    git = _Comparison(Repository(next(folder for folder in (start, *start.parents) if folder.is_dir())), since)
    root = git.repository.root
    sizes = git.repository.sizes([difference.blob for difference in git.own if difference.blob])
    files = Overlay(git.result, Disk(), covering=root)
    workspace = Workspace(options, files)
    proposals: dict[Hub, Proposal] = {}
    jobs = []
    for difference in git.own:
        path = root / difference.path
        if limits and not any(path.is_relative_to(limit) for limit in limits):
            continue
        job = Job(path, show_path(path, ""), named=False)
        try:
            hub = workspace.site(path.parent).hub
        except HublintError:  # Linting the file meets the same error, and reports it.
            jobs.append(job)
            continue
        if hub and hub.has_checkout:
            if hub not in proposals:
                proposals[hub] = git.propose(hub, workspace, now)
            merged = difference.path in git.merged
            action: Action = "delete" if difference.blob is None else "add" if difference.is_new else "modify"
            change = Change(action, merged, sizes[difference.blob] if difference.blob else 0, difference.renamed_to)
            jobs.append(job._replace(change=(change, proposals[hub])))
    return Proposed(jobs, files, {root / difference.path for difference in git.brought_in})


class _Comparison:
    def __init__(self, repository: Repository, since: str | None) -> None:
        self.repository = repository
        self.since = since
        self.head = repository.commit("HEAD")
        self.upstream = since or repository.upstream()
        theirs: list[dict[str, Blob]] = []
        if since:
            base = self.head and repository.commit(since) and repository.ask("merge-base", since, "HEAD")
            if not base:
                help = "name a fetched branch, such as upstream/main; in CI, check out with fetch-depth: 0"
                raise HublintError(f'"{since}" is not a commit that shares history with this branch', help)
            differences = repository.differences(base, self.head)
            self.base = self.merged = repository.files(since)
        else:
            differences = repository.differences(self.head)
            self.base = repository.files(self.head)
            self.merged = repository.files(self.upstream) if self.upstream else self.base
            if repository.commit("MERGE_HEAD"):
                theirs.append(repository.files("MERGE_HEAD"))
        # Origin may be the team's own fork, whose files the hub has not yet seen.
        if since or (self.upstream and not self.upstream.startswith("origin/")):
            theirs.append(self.merged)
        self.own: list[Difference] = []
        self.brought_in: list[Difference] = []
        for difference in differences:
            is_theirs = any(files.get(difference.path) == difference.blob for files in theirs)
            (self.brought_in if is_theirs else self.own).append(difference)
        self.result = GitView(repository, self.base).changed_by(differences)

    def propose(self, hub: Hub, workspace: Workspace, now: datetime | None) -> Proposal:
        now = now or datetime.now(timezone.utc)
        return Proposal(
            bool(self.since),
            now if now.tzinfo else now.replace(tzinfo=hub.zone),
            self._teams(hub),
            any(self._is_submission(difference, workspace) for difference in self.own),
            self.upstream if self._config_is_behind(hub) else None,
        )

    def _is_submission(self, difference: Difference, workspace: Workspace) -> bool:
        path = self.repository.root / difference.path
        try:
            site = workspace.site(path.parent)
            return bool(difference.blob and role_of(Job(path, "", named=False), site, workspace.files) != "other")
        except HublintError:
            return False

    def _team(self, hub: Hub, path: str) -> str | None:
        prefix = self._prefix(hub)
        return team_of(hub, path.removeprefix(prefix)) if path.startswith(prefix) else None

    def _prefix(self, hub: Hub) -> str:
        relative = os.path.relpath(hub.root, self.repository.root).replace(os.sep, "/")
        return "" if relative == "." else relative + "/"

    def _teams(self, hub: Hub) -> frozenset[str]:
        added = Counter(team for d in self.own if d.is_new and (team := self._team(hub, d.path)))
        established = {self._team(hub, path) for path in self.merged}
        newcomers = {team for team in added if team not in established}
        return frozenset(newcomers | (self._authors_teams(hub) or {team for team, _ in added.most_common(1)}))

    def _authors_teams(self, hub: Hub) -> set[str]:
        """The teams for which the author has added files before, in commits that were for one team."""
        ask = self.repository.ask
        author = ask("log", "-1", "--format=<%ae>") if self.since else ask("var", "GIT_AUTHOR_IDENT")
        if not (author and self.head and "<" in author):
            return set()
        email = author[author.index("<") : author.rindex(">") + 1]
        selection = ("--fixed-strings", f"--author={email}", f"--max-count={_COMMITS_FOR_TEAM}", "--no-renames")
        log = ask("log", *selection, "--diff-filter=A", "--name-only", "--format=%x01", self.since or self.head, "--")
        commits = (
            {self._team(hub, path) for path in commit.split("\n")} - {None} for commit in (log or "").split("\x01")
        )
        return {str(teams.pop()) for teams in commits if len(teams) == 1}

    def _config_is_behind(self, hub: Hub) -> bool:
        base = self.upstream and self.head and self.repository.ask("merge-base", self.upstream, self.head)
        if not base:
            return False
        config = tuple(self._prefix(hub) + name for name in CONFIG_PATHS)
        ours = self.repository.files(self.head) if self.since else self.result.blobs
        newer = (d for d in self.repository.differences(base, self.upstream) if d.path.startswith(config))
        return any(ours.get(difference.path) != difference.blob for difference in newer)
