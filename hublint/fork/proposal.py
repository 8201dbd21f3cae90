"""What a commit or pull request would hold, as jobs that carry their change."""

from __future__ import annotations

import os
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hublint.base.errors import ConfigError, HublintError, UnsupportedHub
from hublint.base.paths import show_path, slashed
from hublint.engine.jobs import MAINTAINED_FOLDERS, Job, config_jobs, is_config_file, role_of
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace, absolute
from hublint.files.git import Blob, Blobs, Repository, working_tree_of
from hublint.files.git_views import GitView
from hublint.files.view import Disk, FileView, GivenFiles, Overlay
from hublint.fork.clone import UNHASHED, Clone
from hublint.fork.fork import Fork
from hublint.fork.forks import Forks
from hublint.fork.review import Review
from hublint.fork.teams import authors_teams, perhaps_unmerged, team_in, teams_of_change, users_teams
from hublint.fork.upstream import Upstream
from hublint.hub.hub import Hub
from hublint.hub.layout import Layout
from hublint.hub.schedule import hub_time, period_of
from hublint.subjects.change import SUBMITTED, Action, Change, Proposal


def real_path(path: str) -> Path:
    """A path as git names it: with the links among its folders resolved, and in the letter case that it has on disk."""
    folder, name = (path, "") if os.path.isdir(path) else os.path.split(path)
    real = absolute(os.path.join(os.path.realpath(folder or "."), name))
    # On Windows the current folder may itself lie behind a junction or a mapped drive.
    if (top := working_tree_of(absolute("."))) and real.is_relative_to(real_top := os.path.realpath(top)):
        return top / real.relative_to(real_top)
    return real


def review_staged(options: Options, within: Sequence[str] = (), also: Sequence[str] = ()) -> Review:
    """What the next commit changes, as it is in the index; and `also` some files on disk, if they are not staged."""
    limits, clone = _limits_and_clone(within)
    repository, forks = clone.repository, Forks(options)
    forks.add(clone)
    head = GitView(repository, repository.files(clone.head))
    staged = repository.changes(clone.head)
    unstaged = {path: shown for shown in also if repository.name_of(path := real_path(shown)) not in staged}
    files: FileView = Overlay(head.changed_by(staged), Disk(), covering=[clone.root])
    files = Overlay(GivenFiles({path: path for path in unstaged}), files) if unstaged else files
    if merging := repository.files(repository.commit("MERGE_HEAD")):
        staged = {name: blob for name, blob in staged.items() if blob != merging.get(name)}
    jobs: list[Job] = []
    for fork, hub, changes, workspace in _by_hub(forks, clone, staged, files, jobs):
        own = _own_staged(fork, hub, changes)
        teams = teams_of_change(fork, hub, own, users_teams(fork, hub)) if own else frozenset()
        unmerged = perhaps_unmerged(fork, hub, hub_time(hub, options.now))
        made = _jobs(fork, hub, workspace, own, head, teams, unmerged, is_pull_request=False)
        jobs += _asking_for(made, fork, {name for name, blob in own.items() if blob != fork.merged.blobs.get(name)})
    jobs += [Job(path, slashed(unstaged[path]), named=False) for path in sorted(unstaged)]
    return Review(forks, _with_whole_configs(_within(jobs, limits)), files)


def review_since(options: Options, within: Sequence[str], since: str, by_its_config: bool = False) -> Review:
    """What a pull request of this branch's commits against `since` would change.

    With `by_its_config`, the pull request's own changes to configs and settings have no say in its verdict.
    """
    limits, clone = _limits_and_clone(within)
    repository, theirs = clone.repository, clone.repository.commit(since)
    base = clone.head and theirs and repository.ask("merge-base", theirs, clone.head)
    if not (base and theirs):
        help = "name a fetched branch, such as upstream/main; in CI, check out with fetch-depth: 0"
        raise HublintError(f'"{since}" is not a commit that shares history with this branch', help)
    merged, committed = GitView.of_commit(repository, theirs), repository.changes(base, clone.head)
    judging = Overlay(merged, Disk(), covering=[clone.root]) if by_its_config else None
    forks = Forks(
        options, upstream=Upstream(since.removeprefix("refs/remotes/"), theirs, is_certain=True), base=judging
    )
    forks.add(clone)
    files = Overlay(merged.changed_by(committed), Disk(), covering=[clone.root])
    jobs: list[Job] = []
    for fork, hub, changes, workspace in _by_hub(forks, clone, committed, files, jobs):
        own = fork.without_the_hubs(changes)
        known = authors_teams(fork, hub, repository.ask("log", "-1", "--format=<%ae>"), theirs)
        made = _jobs(fork, hub, workspace, own, merged, teams_of_change(fork, hub, own, known), set(), True)
        jobs += _asking_for(made, fork, own)
    return Review(forks, _with_whole_configs(_within(jobs, limits)), files)


class NewWork(NamedTuple):
    review: Review
    teams: frozenset[str]
    """Those that the user submits for."""
    synced: set[str]
    """Other people's changes, which are taken to have come from the hub since it was last fetched."""


def review_new_work(forks: Forks, fork: Fork, hub: Hub, workspace: Workspace, just_fetched: bool) -> NewWork:
    """All that the hub does not have yet, as it is on disk."""
    clone, unmerged = fork.clone, perhaps_unmerged(fork, hub, hub_time(hub, forks.options.now))
    own = {name: clone.on_disk(name) or fork.merged.blobs[name] for name in unmerged if name not in fork.own}
    changes: dict[str, Blob | None] = {**own, **_ignored_submissions(fork, hub), **fork.own}
    for name in clone.untracked & changes.keys():
        # Scripts and notes that git does not track reach no pull request.
        path = clone.root / name
        if (
            path.name[0] == "."
            or role_of(Job(path, "", False), workspace.site(path.parent), workspace.files) == "other"
        ):
            del changes[name]
    changes = {name: blob for name, blob in sorted(changes.items()) if name.startswith(fork.prefix)}
    by_others = set() if just_fetched else fork.committed_by_others()
    mine = {name: blob for name, blob in changes.items() if name not in by_others}
    teams = teams_of_change(fork, hub, mine, users_teams(fork, hub))
    synced = {name for name in by_others if teams and team_in(fork, hub, name) not in teams}
    changes = {name: blob for name, blob in changes.items() if name not in synced}
    teams = teams or teams_of_change(fork, hub, changes, set())
    if not teams:  # The hub may have merged this branch under another's name.
        committed = frozenset(team for name in fork.committed if (team := team_in(fork, hub, name)))
        teams = committed if len(committed) == 1 else teams
    jobs = _jobs(fork, hub, workspace, changes, fork.merged, teams, unmerged, True)
    # A team is never told of the hub's faults, even if its branch has strayed into the hub's files.
    if not any(job.change and job.change.proposal.has_submissions for job in jobs):
        jobs = _with_whole_configs(_asking_for(jobs, fork, mine))
    return NewWork(Review(forks, jobs), teams, synced)


def _asking_for(jobs: list[Job], fork: Fork, names: Container[str]) -> list[Job]:
    """With the hub's own files among some names marked for the maintainer's rules."""
    folders = tuple(f"{fork.prefix}{folder}/" for folder in MAINTAINED_FOLDERS)

    def is_asked(name: str) -> bool:
        return name in names and (name.startswith(folders) or fork.is_config(name))

    return [job._replace(asked=job.path) if is_asked(fork.repository.name_of(job.path)) else job for job in jobs]


def _with_whole_configs(jobs: list[Job]) -> list[Job]:
    """A change to one file of a config can make another invalid."""
    folders = dict.fromkeys(job.path.parent for job in jobs if job.asked and is_config_file(job.path))
    asked = {job.path for job in jobs if job.asked}
    more = {job.path: job for folder in folders for job in config_jobs(folder, show_path(folder, ""))}
    kept = [job for job in jobs if job.asked or job.path not in more]
    return [*kept, *(job for job in more.values() if job.path not in asked)]


def _limits_and_clone(within: Sequence[str]) -> tuple[list[Path], Clone]:
    limits = [real_path(path) for path in within]
    return limits, Clone(Repository.around(limits[0] if limits else absolute(".")))


def _within(jobs: list[Job], limits: list[Path]) -> list[Job]:
    return [job for job in jobs if not limits or any(job.path.is_relative_to(limit) for limit in limits)]


def _by_hub(
    forks: Forks, clone: Clone, changes: Blobs, files: FileView, unplaced: list[Job]
) -> Iterator[tuple[Fork, Hub, Blobs, Workspace]]:
    """The changes within each hub. Files whose hub cannot be loaded go to `unplaced`, where linting reports why."""
    paths = {name: clone.root / name for name in changes}
    workspace = forks.workspace((path.parent for path in paths.values()), files)
    by_hub: dict[tuple[Fork, Hub], dict[str, Blob | None]] = {}
    for name, path in paths.items():
        job = Job(path, show_path(path, ""), named=False, asked=path if is_config_file(path) else None)
        is_named_so = Layout().parse(path.name).well_formed
        try:
            site, fork = workspace.site(path.parent), forks.fork_at(path.parent)
            if site.fault:
                raise site.fault
        except HublintError as error:
            # Other projects have a project-config.json too, and a global hook sees their commits.
            if not isinstance(error, UnsupportedHub) or is_named_so:
                unplaced.append(job)
            continue
        # With a base that is not yet a hub, no file may pass in silence.
        is_judged = (site.hub and site.hub.has_checkout) or (forks.base and (job.asked or is_named_so))
        if fork and site.hub and site.folder:
            by_hub.setdefault((fork, site.hub), {})[name] = changes[name]
        elif is_judged and changes[name]:
            unplaced.append(job)
    for (fork, hub), own in by_hub.items():
        if any(map(fork.is_config, own)) and not _has_schedule(hub, workspace):
            jobs = [Job(paths[name], show_path(paths[name], ""), named=False) for name in own if own[name]]
            unplaced += _asking_for(jobs, fork, own)
        else:
            yield fork, hub, own, workspace


def _has_schedule(hub: Hub, workspace: Workspace) -> bool:
    """A config may load and still fail here. A change to it must then get its findings, or be let in to mend it."""
    with suppress(ConfigError):
        _ = hub_time(hub, workspace.options.now), [period_of(hub, name) for name in hub.round_ids]
        return True
    return False


def _own_staged(fork: Fork, hub: Hub, changes: Blobs) -> Blobs:
    """Less what is only brought in from the hub. From a remote that may be the team's fork, less other teams' files."""
    upstream, merged = fork.upstream, fork.merged.blobs
    brought_in = {name for name, blob in changes.items() if blob == merged.get(name) and upstream.name != "HEAD"}
    if brought_in and not upstream.is_certain and not fork.repository.git_path("--git-path", "SQUASH_MSG").exists():
        teams = users_teams(fork, hub)
        brought_in = {name for name in brought_in if teams and team_in(fork, hub, name) not in teams}
    return {name: blob for name, blob in changes.items() if name not in brought_in}


def _ignored_submissions(fork: Fork, hub: Hub) -> Blobs:
    """They are meant for the hub, though git would leave them out."""
    layout = hub.layout
    folders = tuple(f"{fork.prefix}{folder}/" for folder in (layout.output_folder, layout.metadata_folder) if folder)
    paths = (fork.clone.root / name for name in fork.clone.ignored if name.startswith(folders))
    files = (file for path in paths for file in (Disk().files_below(path) if path.is_dir() else [path]))
    names = {fork.repository.name_of(file): layout.parse(file.name) for file in files}
    models = {parsed.model for parsed in names.values()} | set(Disk().names(hub.root / layout.output_folder))
    metadata = {fork.prefix + path for model in models if model for path in layout.metadata_paths(model)}
    return {name: fork.clone.on_disk(name) for name, parsed in names.items() if parsed.well_formed or name in metadata}


def _jobs(
    fork: Fork,
    hub: Hub,
    workspace: Workspace,
    changes: Blobs,
    before: GitView,
    teams: frozenset[str],
    unmerged: set[str],
    is_pull_request: bool,
) -> list[Job]:
    jobs = {name: Job(fork.clone.root / name, show_path(fork.clone.root / name, ""), named=False) for name in changes}
    has_submissions = any(changes[name] and _is_submission(job, workspace) for name, job in jobs.items())
    proposal = Proposal(is_pull_request, hub_time(hub, workspace.options.now), teams, has_submissions)
    sizes = fork.repository.sizes([blob for blob in changes.values() if blob and blob.id != UNHASHED])
    new_names = _new_names(changes, before)
    for name, blob in changes.items():
        action: Action = "delete" if blob is None else "modify" if name in before.blobs else "add"
        change = Change(
            proposal, action, name in fork.merged.blobs and name not in unmerged, renamed_to=new_names.get(name)
        )
        if blob:
            is_on_disk = blob.id == UNHASHED
            size = os.lstat(jobs[name].path).st_size if is_on_disk else sizes.get(blob, 0)
            is_tracked = not (is_on_disk and name in fork.clone.untracked)
            change = change._replace(size=size, is_link=blob.is_link, is_tracked=is_tracked)
        jobs[name] = jobs[name]._replace(change=change)
    return list(jobs.values())


def _new_names(changes: Blobs, before: GitView) -> dict[str, str]:
    """For each deleted file, an added one with the same content or with the same name but for its extension."""
    added = {name: blob for name, blob in changes.items() if blob and name not in before.blobs}
    by_content = {blob: name for name, blob in added.items()}
    by_stem = {os.path.splitext(name)[0]: name for name in added}
    deleted = (name for name, blob in changes.items() if blob is None and name in before.blobs)
    pairs = ((name, by_content.get(before.blobs[name]) or by_stem.get(os.path.splitext(name)[0])) for name in deleted)
    return {old: new for old, new in pairs if new}


def _is_submission(job: Job, workspace: Workspace) -> bool:
    with suppress(HublintError, OSError):
        return role_of(job, workspace.site(job.path.parent), workspace.files) in SUBMITTED
    return False
