"""Checking files as they are saved: a clone's new work, and single files that have no buffer.

All of it runs in one thread at a time, away from the event loop.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hublint.base import limits
from hublint.base.diagnostics import Diagnostic
from hublint.base.errors import HublintError
from hublint.engine.batch import RunResult
from hublint.engine.jobs import Job, role_of
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.fork.forks import Forks
from hublint.fork.proposal import review_new_work
from hublint.fork.review import Review
from hublint.hub.hub import Hub
from hublint.hub.layout import Layout
from hublint.hub.schedule import current_round, hub_time, period_of
from hublint.rules import RULES
from hublint.server.world.finding_hubs import hubs_around, hubs_below
from hublint.server.world.stamps import Stamps, file_stamp, git_stamps, stamps_below
from hublint.server.world.watching import Seen

_QUIET, _LONGEST_WAIT = 0.15, 20
"""A file is checked once it has stayed the same for so many seconds, or after so many tries."""


class Verdict(NamedTuple):
    """On one file, or on all of a clone's new work."""

    submissions: list[Path]
    run: RunResult
    """Its diagnostics have absolute paths."""
    left_out: int = 0

    def concerning(self, path: Path) -> list[Diagnostic]:
        """What is said of one file, and of the config that judged it."""
        said = ((Path(diagnostic.path), diagnostic) for diagnostic in self.run.diagnostics)
        return [d for own, d in said if own == path or (RULES[d.rule].is_of_run and own not in self.submissions)]


class Interests(NamedTuple):
    """What the editor has open, and what it has asked for."""

    options: Options
    roots: frozenset[Path]
    hubs: frozenset[Path]
    """Those of its open files."""
    tabs: frozenset[Path]
    """Files that it shows, but whose text it does not pass on."""
    named: frozenset[Path]
    """Files that the user asked to have checked."""


class Verdicts(NamedTuple):
    new_work: dict[Path, Verdict] = {}
    """By the hub's root."""
    single: dict[Path, Verdict] = {}

    def all(self) -> list[Verdict]:
        return [*self.new_work.values(), *self.single.values()]

    def about(self, path: Path) -> Verdict | None:
        return next((one for one in self.new_work.values() if path in one.submissions), self.single.get(path))


class SavedFiles:
    def __init__(self, options: Options) -> None:
        self.options = options
        self._below: dict[Path, set[Path]] = {}
        self._reported_hubs: set[Path] = set()
        self._hubs: dict[Path, _WatchedHub] = {}
        self._written: list[Path] = []
        """Where git cannot say what is new work, it is what was written while the server ran."""
        self._single: dict[Job, tuple[Verdict, Seen]] = {}

    def look(self, interests: Interests, reported: Collection[Path]) -> Verdicts:
        """Check whatever has changed since the last look. The editor has `reported` some of it."""
        if interests.options != self.options:
            self.options, self._hubs, self._single = interests.options, {}, {}
        self._hubs = {root: self._hubs.get(root) or _WatchedHub(root) for root in self._roots(interests, reported)}
        written = {path for hub in self._hubs.values() for path in hub.look(self.options, reported)} | set(reported)
        new_work = {root: hub.new_work for root, hub in self._hubs.items() if hub.new_work}
        self._note_written([path for path in written if new_work.keys().isdisjoint(path.parents)])
        unnamed = {path for path in (*interests.tabs, *self._written) if path.is_file()} - interests.named
        covered = {path for verdict in new_work.values() for path in verdict.submissions}
        jobs = [Job(path, str(path), path in interests.named) for path in (unnamed | interests.named) - covered]
        self._single = {job: self._checked(job, reported) for job in jobs}
        return Verdicts(new_work, {job.path: verdict for job, (verdict, _) in self._single.items()})

    def _roots(self, interests: Interests, reported: Collection[Path]) -> list[Path]:
        below = self._below
        self._below = {top: below[top] if top in below else hubs_below(top, self.options) for top in interests.roots}
        self._reported_hubs |= hubs_around({path.parent for path in reported}, self.options)
        in_view = {hub for hub in self._reported_hubs if not interests.roots.isdisjoint(hub.parents)}
        roots = interests.hubs.union(hubs_around(interests.roots, self.options), in_view, *self._below.values())
        return sorted(root for root in roots if root.is_dir())

    def _note_written(self, paths: list[Path]) -> None:
        paths = [path for path in paths if path.is_file()]
        # So many at once are no team's own work, but a download or a copy of the hub.
        if len(paths) <= limits.WRITTEN_AT_ONCE:
            self._written = [*dict.fromkeys([*paths, *self._written])][: limits.UNOPENED_FILES]

    def _checked(self, job: Job, reported: Collection[Path]) -> tuple[Verdict, Seen]:
        if job in self._single and not self._single[job][1].has_changed(reported):
            return self._single[job]
        _wait_for_quiet(lambda: file_stamp(job.path))
        seen = Seen()
        seen.note(git_stamps, job.path.parent)
        seen.note(seen.version, job.path)
        return _verdict(Forks(self.options), [job], seen), seen


class _WatchedHub:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.new_work: Verdict | None = None
        """None without git, or while the hub cannot be loaded."""
        self._layout, self._seen = Layout(), Seen()
        self._stamps: Stamps | None = None

    def look(self, options: Options, reported: Collection[Path]) -> list[Path]:
        """Bring `new_work` up to date, and give the files that were written since the last look."""
        before = self._stamps
        if before is not None and not self._seen.has_changed(reported) and before == self._stamp_submissions():
            return []
        _wait_for_quiet(lambda: (self._stamp_submissions(), git_stamps(self.root)))
        self.new_work, self._seen, forks, hub = None, Seen(), Forks(options), None
        self._seen.note(git_stamps, self.root)
        workspace = _watched(forks.workspace([self.root]), self._seen)
        with suppress(HublintError, OSError):  # A file that is then checked singly gives the reason.
            hub = workspace.hub_here(self.root)
            self._layout = hub.layout
        now = self._stamps = self._stamp_submissions()
        with suppress(HublintError, OSError):
            if hub and (fork := forks.fork_at(self.root)):
                self._seen.note(_clock_of(hub, options), self.root)
                jobs = review_new_work(forks, fork, hub, workspace, just_fetched=False).review.jobs
                self.new_work = _verdict(forks, jobs, self._seen)
        return [] if before is None else [Path(name) for name, stamp in now.items() if stamp != before.get(name)]

    def _stamp_submissions(self) -> Stamps:
        folders = filter(None, (self._layout.output_folder, self._layout.metadata_folder))
        return stamps_below(self.root / folder for folder in folders) | stamps_below([self.root], deep=False)


def _verdict(forks: Forks, jobs: Sequence[Job], seen: Seen) -> Verdict:
    latest = sorted(jobs, key=lambda job: file_stamp(job.path) or (0,), reverse=True)[: limits.UNOPENED_FILES]
    review = Review(forks, [job._replace(shown=str(job.path)) for job in latest])
    review.workspace = _watched(review.workspace, seen)
    submissions = [job.path for job in latest if not job.is_deletion and _is_submission(job, review.workspace)]
    return Verdict(submissions, review.lint(parallel=False), len(jobs) - len(latest))


def _is_submission(job: Job, workspace: Workspace) -> bool:
    try:
        return role_of(job, workspace.site(job.path.parent), workspace.files) != "other"
    except (HublintError, OSError):
        return job.named or Layout().parse(job.path.name).well_formed


def _watched(workspace: Workspace, seen: Seen) -> Workspace:
    return Workspace(workspace.options, seen.watch(workspace.files), seen.watch(workspace.hub_files))


def _clock_of(hub: Hub, options: Options) -> Callable[[Path], object]:
    """A probe whose answer changes whenever the time of day could change a verdict."""

    def clock(_: Path) -> object:
        now, period = hub_time(hub, options.now), period_of(hub, current_round(hub, options.now))
        return now.date(), period and now < period.deadline

    return clock


def _wait_for_quiet(state: Callable[[], object]) -> None:
    """So that a file is not judged half written, nor a clone in the midst of a pull."""
    last = state()
    for _ in range(_LONGEST_WAIT):
        time.sleep(_QUIET)
        before, last = last, state()
        if before == last:
            return
