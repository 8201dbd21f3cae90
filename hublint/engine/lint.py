"""Linting one file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from hublint.base.diagnostics import Diagnostic
from hublint.base.errors import ConfigError, NotDownloaded, explain
from hublint.base.paths import show_path
from hublint.engine.findings import RatedFinding, run_rules
from hublint.engine.jobs import Job, role_of, site_of
from hublint.engine.positions import place
from hublint.engine.roles import Subject, handler_of
from hublint.engine.settings import Options, Settings
from hublint.engine.workspace import Site, Workspace
from hublint.hub.reading import RESTORE
from hublint.readers.typed_file import Progress
from hublint.rules import Scope
from hublint.subjects.change import MAINTAINED, SUBMITTED, ChangedFile, ConfigSource, Role
from hublint.subjects.submission import OutputFile, Submission

FAILURES = ("invalid-config", "cannot-check")


class FileResult(NamedTuple):
    diagnostics: list[Diagnostic]
    checked: bool = False
    """False for a file that was passed over, or could not be checked."""
    strict: bool = False
    is_absent: bool = False
    """A partial clone lists the file itself, but has not downloaded it."""


def lint(job: Job, workspace: Workspace, progress: Progress | None = None) -> FileResult:
    """Never raises: whatever goes wrong with this file is a diagnostic, and other files go on."""
    try:
        if job.named and not (job.change or job.view(workspace.files).exists(job.path)):
            workspace.files.read(job.path, 0)  # For the reason: it may be absent, or in a locked folder.
        site = site_of(job, workspace)
        role = role_of(job, site, workspace.files)
        if role in MAINTAINED:
            return _lint_maintained(job, site, role, workspace, progress)
        if role == "other" or job.is_deletion:
            return FileResult(list(_on_change(job, site, role)), strict=site.settings.strict)
        subject = handler_of(role).open_file(job, site, workspace, progress)
        diagnostics = list(_on_change(job, site, role, subject))
        settings = site.settings.without(Scope.NUMBERS) if job.is_past else site.settings
        diagnostics += diagnose(job, site, role, subject, handler_of(role).findings(subject, settings))
        return FileResult(diagnostics, True, site.settings.strict)
    except Exception as error:
        is_absent = isinstance(error, NotDownloaded) and job.path.as_posix().endswith(f"/{error.name}")
        said = failure(error, job.shown)
        if job.asked and said.help == RESTORE:  # That is advice for a team.
            said = replace(said, help="`hublint check hub-config` says what to write")
        return FileResult([said], is_absent=is_absent)


def diagnose(job: Job, site: Site, role: Role, subject: Subject, findings: Iterable[RatedFinding]) -> list[Diagnostic]:
    # Each finding is placed as it comes, so that its mask of rows can go before the next is made.
    diagnostics: list[Diagnostic] = []
    for found in findings:
        last = diagnostics[-1] if diagnostics else None
        if found.finding.continues and last and (last.rule, last.severity) == (found.rule.name, found.severity):
            diagnostics[-1] = replace(last, message=f"{last.message}; the same goes for {found.finding.column}")
        else:
            diagnostics.append(place(found, job.shown, subject))
    if job.change and not (job.change.proposal.is_pull_request and job.change.is_tracked):
        diagnostics = [replace(d, severity="warning") if d.rule == "stray-file" else d for d in diagnostics]
    diagnostics.sort(key=lambda d: (d.line or 0, d.row or 0, d.column or 0))
    return [*remarks(job, site, subject), *diagnostics] if role in SUBMITTED else diagnostics


def remarks(job: Job, site: Site, subject: Subject) -> list[Diagnostic]:
    """What was assumed in checking a forecast or metadata, and what was not checked."""
    if (hub := site.hub) is None:
        return report("assumed-profile", subject, job.shown, site.settings) if isinstance(subject, Submission) else []
    names = subject.round.unchecked if isinstance(subject, OutputFile) else hub.metadata_unchecked
    unchecked = filter(None, (names, *map(NotDownloaded, hub.config.not_downloaded)))
    return [
        said
        for what in unchecked
        for said in report("not-checked", what, show_path(hub.config.path.parent, job.shown), site.settings)
    ]


def failure(error: BaseException, shown: str) -> Diagnostic:
    reason = explain(error)
    if isinstance(reason, ConfigError):
        (diagnostic,) = report("invalid-config", reason, show_path(reason.path, shown), Settings(Options()))
        return replace(diagnostic, line=reason.line)
    return report("cannot-check", reason, shown, Settings(Options()))[0]


def report(name: str, subject: object, shown: str, settings: Settings) -> list[Diagnostic]:
    """Run one of the rules on the run itself."""
    return [place(found, shown) for found in run_rules(settings.rules_named(name), subject, settings, {})]


def report_config_source(source: ConfigSource, shown: str, settings: Settings) -> list[Diagnostic]:
    return [*report("config-used", source, shown, settings), *report("stale-config", source, shown, settings)]


def _lint_maintained(job: Job, site: Site, role: Role, workspace: Workspace, progress: Progress | None) -> FileResult:
    """A file of the hub's own matters even where it is absent or deleted."""
    files, diagnostics = job.view(workspace.files), list(_on_change(job, site, role))
    if role == "target-data" and site.hub:
        from hublint.engine.roles.target_data import dataset_findings

        for path, found in dataset_findings(job.path, site.hub, files, site.settings):
            diagnostics.append(place(found, show_path(path, job.shown)))
    is_there = not job.is_deletion and files.is_file(job.path)
    if is_there or role == "config":
        subject = handler_of(role).open_file(job, site, workspace, progress)
        diagnostics += diagnose(job, site, role, subject, handler_of(role).findings(subject, site.settings))
    return FileResult(diagnostics, is_there, site.settings.strict)


def _on_change(job: Job, site: Site, role: Role, subject: Subject | None = None) -> Iterator[Diagnostic]:
    if job.change and site.hub and site.folder and not site.settings.excludes(job.path):
        window_date = subject.window_date if isinstance(subject, Submission) else None
        file = ChangedFile(site.hub, job.path.relative_to(site.hub.root).as_posix(), role, job.change, window_date)
        for found in run_rules(site.settings.rules_of(Scope.CHANGE), file, site.settings, {}):
            yield place(found, job.shown)
