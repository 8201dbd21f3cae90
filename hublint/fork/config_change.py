"""Holding a changed config against the one before it. Imported only when a maintainer's change is checked."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, zip_longest
from pathlib import Path

from hublint.base import limits
from hublint.base.diagnostics import Diagnostic
from hublint.base.errors import ConfigError, HublintError
from hublint.base.paths import show_path
from hublint.engine.batch import lint_each
from hublint.engine.findings import run_rules
from hublint.engine.jobs import Job
from hublint.engine.lint import FAILURES, FileResult
from hublint.engine.positions import place
from hublint.engine.workspace import Workspace
from hublint.files.git_views import GitView
from hublint.files.view import Overlay
from hublint.fork.fork import Fork
from hublint.hub import target_data
from hublint.hub.hub import Hub
from hublint.hub.layout import CONFIG_FILES, METADATA_SCHEMA, TARGET_DATA
from hublint.hub.model import HORIZON, TARGET, Round
from hublint.hub.narrowing import Narrowing, narrowings
from hublint.hub.schedule import hub_time, period_of, unclosed_rounds
from hublint.rules import Scope
from hublint.subjects.config.change import ConfigChange
from hublint.subjects.config.file import open_config
from hublint.subjects.forecast.relations import derive


def judge_config_change(fork: Fork, jobs: list[Job], workspace: Workspace, parallel: bool) -> list[Diagnostic]:
    """`jobs` are the files of one hub's config that are being checked."""
    changes = {fork.repository.name_of(job.path): job for job in jobs if job.change}
    changed = changes or {name: job for job in jobs if (name := fork.repository.name_of(job.path)) in fork.own}
    if not changed:
        return []
    files, options = workspace.files, workspace.options._replace(select=(), ignore=())
    # The same files but for the changed ones, so that nothing else that differs is blamed on the change.
    blobs = {name: fork.base_files.blobs.get(name) for name in changed}
    earlier = Overlay(GitView(fork.repository, {}).changed_by(blobs), files, [job.path for job in changed.values()])
    before, after = Workspace(options, files, earlier), Workspace(options, files, files)
    diagnostics = []
    for path, change in _changes(fork, [job.path for job in changed.values()], before, after, parallel):
        settings = workspace.site(fork.root).settings
        shown = show_path(path, jobs[0].shown)
        findings = run_rules(settings.rules_of(Scope.CONFIG_CHANGE), change, settings, {})
        diagnostics += [place(found, shown, change.after) for found in findings]
    return diagnostics


def _changes(
    fork: Fork, paths: list[Path], before: Workspace, after: Workspace, parallel: bool
) -> Iterator[tuple[Path, ConfigChange]]:
    """A change of the metadata schema is judged apart from one of the rounds, since it concerns other files."""

    def of(path: Path) -> ConfigChange:
        return ConfigChange(open_config(path, before.hub_files), open_config(path, after.hub_files))

    paths.sort(key=lambda path: (*CONFIG_FILES, path.name).index(path.name))
    try:
        old = _load(before, fork.root)
    except HublintError:  # No file was valid then, so none can become invalid.
        return
    try:
        new = _load(after, fork.root)
    except ConfigError as fault:
        path = fault.path if fault.path in paths else paths[0]
        yield path, of(path)._replace(fault=fault)
        return
    names = [name for name in fork.merged.blobs if after.files.is_file(fork.clone.root / name)]
    merged = [fork.clone.root / name for name in names if name not in fork.own]
    if schema := next((path for path in paths if path.name == METADATA_SCHEMA), None):
        metadata = [path for path in merged if path.parent == old.root / str(old.layout.metadata_folder)]
        yield schema, _with_broken(of(schema), metadata, fork.root, before, after, parallel)
    if first := next((path for path in paths if path.name != METADATA_SCHEMA), None):
        narrowed = {name: found for name in old.round_ids if (found := _narrowings(old, new, name))}
        concerned = _forecasts_of(narrowed, old, merged)
        if narrowed or any(path.name == TARGET_DATA for path in paths):
            concerned = _in_turn([[path for path in merged if target_data.kind_at(old.root, path)], concerned])
        change = of(first)._replace(open_rounds=_in_open_rounds(narrowed, old, new, before))
        yield first, _with_broken(change, concerned, fork.root, before, after, parallel)


def _load(workspace: Workspace, root: Path) -> Hub:
    """With everything read that a check of a submission would read."""
    if workspace.root_above(root) != root:
        raise ConfigError(root, "this is no longer a hub")
    hub = workspace.hub_here(root)
    _ = hub.metadata_schema, hub.metadata_checks, hub_time(hub, None), list(map(hub.forms, hub.round_ids))
    return hub


def _narrowings(old: Hub, new: Hub, round_id: str) -> list[Narrowing]:
    forms = {form.suffix: form for form in new.forms(round_id)}
    found = [one for form in old.forms(round_id) for one in narrowings(form, forms.get(form.suffix))]
    if old.layout.output_folder != new.layout.output_folder:
        found.append(Narrowing("folder", "model_output_dir"))
    needed = (_less_unneeded_dates(one, old.forms(round_id)[0]) for one in found)
    return [one for one in needed if one]


def _less_unneeded_dates(narrowing: Narrowing, round: Round) -> Narrowing | None:
    """All rounds share one list of end dates, of which each can use only a few."""
    checks = [check for check in round.checks_of("end-date") if check.column == narrowing.key]
    if narrowing.how != "dropped" or not checks:
        return narrowing
    horizons = round.domain(checks[0].horizon or HORIZON).listed
    rows = [{checks[0].horizon: h, TARGET: target} for h in horizons for target in round.domain(TARGET).listed]
    needed = {derive(check, round, row) for check in checks for row in rows} - {None}
    values = tuple(value for value in narrowing.values if value in needed or value is None or not needed)
    return narrowing._replace(values=values) if values else None


def _in_open_rounds(
    narrowed: Mapping[str, list[Narrowing]], old: Hub, new: Hub, workspace: Workspace
) -> dict[Narrowing, list[str]]:
    now = hub_time(old, workspace.options.now)
    found: dict[Narrowing, list[str]] = {}
    for name in unclosed_rounds(old, now):
        was, will = period_of(old, name), period_of(new, name)
        if was is None or was.is_open(now):
            is_cut = was and will and (will.closes < was.closes or now < will.opens)
            for narrowing in (*narrowed.get(name, ()), *[Narrowing("window", "submissions_due")] * bool(is_cut)):
                found.setdefault(narrowing, []).append(name)
    return found


def _forecasts_of(narrowed: Mapping[str, list[Narrowing]], hub: Hub, merged: list[Path]) -> list[Path]:
    """Each model's latest first, so that the limit leaves out no model before it must."""
    folder = hub.root / hub.layout.output_folder
    by_model: dict[str, list[Path]] = {}
    for path in sorted(merged, reverse=True) if narrowed else ():
        if path.is_relative_to(folder) and hub.layout.parse(path.name).round_id in narrowed:
            by_model.setdefault(path.relative_to(folder).parts[0], []).append(path)
    return _in_turn(list(by_model.values()))


def _in_turn(lists: list[list[Path]]) -> list[Path]:
    return [path for path in chain.from_iterable(zip_longest(*lists)) if path]


def _with_broken(
    change: ConfigChange, paths: list[Path], root: Path, before: Workspace, after: Workspace, parallel: bool
) -> ConfigChange:
    chosen = paths[: limits.MERGED_FILES]
    jobs = [Job(path, path.relative_to(root).as_posix(), asked=path) for path in chosen]
    results = dict(lint_each(jobs, after, None, parallel))
    failing = [job for job, result in results.items() if _errors(result)]
    broken = {}
    for job, earlier in lint_each(failing, before, None, parallel):
        had = _errors(earlier)
        fresh = [d for cause, d in _errors(results[job]).items() if cause not in had or d.count > had[cause].count]
        if fresh and earlier.checked:
            broken[job.shown] = fresh[0]
    unread = sum(any(d.rule in FAILURES for d in result.diagnostics) for result in results.values())
    return change._replace(broken=broken, unread=unread + len(paths) - len(chosen))


def _errors(result: FileResult) -> dict[object, Diagnostic]:
    errors = (d for d in result.diagnostics if d.severity == "error" and d.rule not in (*FAILURES, "target-config"))
    return {(d.rule, d.field, None if d.row else d.message): d for d in errors}
