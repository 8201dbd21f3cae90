"""Files that the hub has merged. They are judged by the config of their day, and are not fixed once it has passed."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from hublint.base.derived import derived
from hublint.engine.batch import lint_each
from hublint.engine.jobs import Job
from hublint.engine.lint import FAILURES, FileResult, report_config_source
from hublint.engine.workspace import Site, Workspace
from hublint.files.git_views import GitView
from hublint.files.view import FileView, GivenFiles, Overlay
from hublint.fork.fork import Fork
from hublint.fork.teams import perhaps_unmerged
from hublint.hub.discovery import CONFIG_PATHS
from hublint.hub.hub import Hub
from hublint.hub.schedule import hub_time, period_of
from hublint.rules import RULES
from hublint.subjects.change import ConfigSource

_HUB_DATA = ("auxiliary-data", "data-locations")


class _Merge(NamedTuple):
    commit: str
    day: str
    has_history: bool
    """False for the first commit of a shallow clone, which seems to add every file."""


def is_merged(fork: Fork, hub: Hub, job: Job, now: datetime | None) -> bool:
    """Whether a file is the hub's, and as the hub has it."""
    name = fork.repository.name_of(job.path)
    if job.change or job.content is not None or name not in fork.merged.blobs or name in fork.own:
        return False
    return name not in _perhaps_unmerged(fork, hub, now)


def is_closed(fork: Fork, hub: Hub, job: Job, now: datetime | None) -> bool:
    """Whether the hub has a file and would not take it again. With no window to go by, unless the team changed it."""
    name = fork.repository.name_of(job.path)
    if name not in fork.merged.blobs:
        return False
    period = period_of(hub, hub.layout.parse(job.path.name).round_id)
    return hub_time(hub, now) >= period.closes if period else is_merged(fork, hub, job, now)


def without_early_warnings(result: FileResult) -> FileResult:
    """Less the warnings and notes that only matter before submitting."""
    kept = [d for d in result.diagnostics if d.severity == "error" or RULES[d.rule].timeless or RULES[d.rule].is_of_run]
    return result._replace(diagnostics=kept)


def judged_by_their_day(
    fork: Fork, site: Site, failed: dict[Job, FileResult], workspace: Workspace, parallel: bool
) -> Iterator[tuple[Job, FileResult]]:
    """Lint again those of some merged files that the hub took under another config than today's."""
    merges = _last_merges(fork, [fork.repository.name_of(job.path) for job in failed])
    configs = _config_versions(fork, {str(fork.upstream.commit), *(merge.commit for merge in merges.values())})
    by_config: dict[tuple[str, ...], list[tuple[Job, _Merge]]] = {}
    for job, result in failed.items():
        merge = merges.get(fork.repository.name_of(job.path))
        if merge is None or not merge.has_history:
            yield job, _by_no_config(job, result, site)
        elif configs[merge.commit] != configs[str(fork.upstream.commit)]:
            by_config.setdefault(configs[merge.commit], []).append((job, merge))
    for alike in by_config.values():
        files = _files_at(fork, alike[0][1].commit, site, workspace.hub_files)
        results = dict(
            lint_each([job for job, _ in alike], Workspace(workspace.options, workspace.files, files), None, parallel)
        )
        for job, merge in alike:
            if any(diagnostic.rule in FAILURES for diagnostic in results[job].diagnostics):
                yield job, _by_no_config(job, failed[job], site)
            else:
                said = report_config_source(ConfigSource("of its day", merge.day), job.shown, site.settings)
                yield job, results[job]._replace(diagnostics=[*said, *results[job].diagnostics])


@derived
def _perhaps_unmerged(fork: Fork, hub: Hub, now: datetime | None) -> set[str]:
    return set() if fork.upstream.is_certain else perhaps_unmerged(fork, hub, hub_time(hub, now))


def _by_no_config(job: Job, result: FileResult, site: Site) -> FileResult:
    kept = [d for d in result.diagnostics if d.severity != "error" or RULES[d.rule].timeless]
    if kept == result.diagnostics:
        return result
    return result._replace(
        diagnostics=[*report_config_source(ConfigSource("day unknown"), job.shown, site.settings), *kept]
    )


def _last_merges(fork: Fork, names: list[str]) -> dict[str, _Merge]:
    """For each file, the commit on the hub's main branch that brought its present content."""
    folders = sorted({name.rpartition("/")[0] or name for name in names})
    within = folders if len(folders) < 100 else [fork.prefix or "."]
    options = ("-z", "--first-parent", "-m", "--root", "--no-renames", "--name-only", "--no-show-signature")
    log = fork.repository.ask("log", *options, "--format=%x01%H %cs %P", str(fork.upstream.commit), "--", *within) or ""
    is_shallow = fork.repository.ask("rev-parse", "--is-shallow-repository") == "true"
    merges: dict[str, _Merge] = {}
    for entry in log.split("\x01")[1:]:
        about, _, changed = entry.partition("\0")
        commit, day, *parents = about.split()
        for name in changed.lstrip("\n").split("\0"):
            merges.setdefault(name, _Merge(commit, day, bool(parents) or not is_shallow))
    return {name: merges[name] for name in names if name in merges}


def _config_versions(fork: Fork, commits: set[str]) -> dict[str, tuple[str, ...]]:
    """For each commit, git's ids for its config and for the data that the config names."""
    names = [fork.prefix + name for name in (*CONFIG_PATHS, *_HUB_DATA)]
    return {commit: tuple((fork.repository.ask("ls-tree", commit, "--", *names) or "").split()) for commit in commits}


def _files_at(fork: Fork, commit: str, site: Site, today: FileView) -> FileView:
    """The hub at a commit, with the user's settings of today."""
    settings = {path: today.content(path) for path in filter(None, [site.settings.path])}
    return Overlay(
        GivenFiles(settings), Overlay(GitView.of_commit(fork.repository, commit), today, covering=[fork.root])
    )
