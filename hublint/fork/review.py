"""One run's files, each linted as the hub would judge it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from hublint.base.diagnostics import Diagnostic
from hublint.base.errors import HublintError
from hublint.base.paths import show_path
from hublint.base.phrases import plural
from hublint.engine.batch import RunResult, lint_each
from hublint.engine.jobs import MAINTAINED_FOLDERS, Job, find_jobs, is_config_file, role_of, site_of
from hublint.engine.lint import FileResult, failure, report_config_source
from hublint.engine.workspace import Site, absolute
from hublint.files.view import FileView
from hublint.fork.fork import Fork
from hublint.fork.forks import Forks
from hublint.fork.merged import is_closed, is_merged, judged_by_their_day, without_early_warnings
from hublint.fork.teams import team_in
from hublint.hub.hub import Hub
from hublint.readers.typed_file import Progress
from hublint.subjects.change import SUBMITTED

_MANY_FILES = 10


class Review:
    def __init__(self, forks: Forks, jobs: Sequence[Job], files: FileView | None = None) -> None:
        """The jobs' content is read from `files`, or else from the working tree."""
        self.forks, self.jobs, self.files = forks, list(jobs), files
        self.workspace = forks.workspace((job.path.parent for job in jobs), files)

    @classmethod
    def of_paths(cls, forks: Forks, paths: Sequence[str]) -> Review:
        return cls(forks, find_jobs(paths, forks.working(map(absolute, paths))))

    def lint(self, progress: Progress | None = None, parallel: bool = True) -> RunResult:
        results = dict(lint_each(self._with_past_marked(), self.workspace, progress, parallel))
        sources = list(self._config_sources(results))
        self._judge_merged_files(results, parallel)
        absent = [job for job, result in results.items() if result.is_absent and not (job.named or job.change)]
        # In a folder, files that a partial clone lacks are the hub's, and are one fact.
        if len(absent) < sum(bool(result.checked or result.diagnostics) for result in results.values()):
            results.update(dict.fromkeys(absent, FileResult([])))
            sources += [_absence(absent)] if absent else []
        run = RunResult.of(results.items())
        effects = list(self._config_changes(run, parallel))
        run.add(sources, first=True)
        run.add(effects)
        is_warned = any(diagnostic.severity == "warning" for diagnostic in (*sources, *effects))
        run.strict_warning |= is_warned and any(result.strict for result in results.values())
        return run

    def closed_to_fixes(self) -> set[Path]:
        """Of the files that were not named outright, those that the hub has and would not take again.

        In a commit or pull request, also other teams' files.
        """
        now, files = self.forks.options.now, self.workspace.files
        closed = set()
        for job, fork, site, hub in self._in_forks([job for job in self.jobs if not job.named]):
            with suppress(HublintError, OSError):  # Linting the file meets the same error, and reports it.
                team = team_in(fork, hub, fork.repository.name_of(job.path))
                is_theirs = job.change and job.change.proposal.is_other_team(team)
                if role_of(job, site, files) in SUBMITTED and (is_theirs or is_closed(fork, hub, job, now)):
                    closed.add(job.path)
        return closed

    def _with_past_marked(self) -> list[Job]:
        """In a folder, a merged file's plausibility warnings are dropped. Among many, they are not even worked out."""
        now, unnamed = self.forks.options.now, [job for job in self.jobs if not (job.named or job.change)]
        if len(unnamed) < _MANY_FILES or self.forks.options.select:
            return self.jobs
        usual = (found for found in self._in_forks(unnamed) if "severity" not in found[2].settings.document)
        past = {job for job, fork, _, hub in usual if is_merged(fork, hub, job, now)}
        return [job._replace(is_past=job in past) for job in self.jobs]

    def _judge_merged_files(self, results: dict[Job, FileResult], parallel: bool) -> None:
        # git is asked only about files whose result it could change.
        noted = [job for job, r in results.items() if r.checked and r.diagnostics and (_has_error(r) or not job.named)]
        now = self.forks.options.now
        merged = [(job, fork, site) for job, fork, site, hub in self._in_forks(noted) if is_merged(fork, hub, job, now)]
        for fork, site in {fork: site for _, fork, site in merged}.items():
            failed = {job: results[job] for job, own, _ in merged if own is fork and _has_error(results[job])}
            if failed and not fork.has_edited_config:
                results.update(judged_by_their_day(fork, site, failed, self.workspace, parallel))
        if not self.forks.options.select:
            results.update((job, without_early_warnings(results[job])) for job, *_ in merged if not job.named)

    def _in_forks(self, jobs: list[Job]) -> Iterator[tuple[Job, Fork, Site, Hub]]:
        """But for the hub's config and target data, which belong to no team and no round."""
        for job in jobs:
            with suppress(HublintError):
                site, fork = site_of(job, self.workspace), self.forks.fork_at(job.path.parent)
                if fork and site.hub and site.folder and site.folder.partition("/")[0] not in MAINTAINED_FOLDERS:
                    yield job, fork, site, site.hub

    def _config_changes(self, run: RunResult, parallel: bool) -> Iterator[Diagnostic]:
        """What a changed config does to other files. That it cannot be read is said only if no other error says so."""
        by_fork: dict[Fork, list[Job]] = {}
        for job in (job for job in self.jobs if (job.asked or is_config_file(job.path)) and job.content is None):
            fork = self.forks.fork_at(job.path.parent)
            if fork and fork.is_config(fork.repository.name_of(job.path)) and job.is_asked_for(fork.root):
                by_fork.setdefault(fork, []).append(job)
        faulty = {diagnostic.path for diagnostic in run.diagnostics if diagnostic.severity == "error"}
        for fork, jobs in by_fork.items():
            from hublint.fork.config_change import judge_config_change

            try:
                found = judge_config_change(fork, jobs, self.workspace, parallel)
            except Exception as error:
                found = [failure(error, jobs[0].shown)]
            yield from (
                diagnostic for diagnostic in found if diagnostic.severity != "error" or diagnostic.path not in faulty
            )

    def _config_sources(self, results: dict[Job, FileResult]) -> Iterator[Diagnostic]:
        judged = (job for job, result in results.items() if result.checked and not is_config_file(job.path))
        sites = ((site_of(job, self.workspace), job) for job in judged)
        for hub, (site, job) in {site.hub: (site, job) for site, job in sites}.items():
            if hub and hub.has_checkout and (source := self.forks.config_source(hub.root)):
                yield from report_config_source(source, show_path(hub.config.path, job.shown), site.settings)


def _has_error(result: FileResult) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in result.diagnostics)


def _absence(jobs: list[Job]) -> Diagnostic:
    return Diagnostic(
        jobs[0].shown,
        "not-checked",
        "note",
        f"not checked: {plural(len(jobs), 'file')} that this partial clone has not downloaded",
        "to check a folder, download it with `git sparse-checkout add FOLDER`",
        count=len(jobs),
    )
