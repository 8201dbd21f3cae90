"""Fixing a file in memory: lint, apply, guard, and lint again until nothing is left to fix."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hublint.base.phrases import listing, plural, roughly
from hublint.engine.findings import RatedFinding
from hublint.engine.jobs import Job, partition_root, role_of, site_of
from hublint.engine.roles import Subject, handler_of
from hublint.engine.settings import Options, Settings
from hublint.engine.workspace import Workspace
from hublint.fixing.guard import Harm, HubFacts, guard_metadata, guard_table
from hublint.fixing.plan import Plan
from hublint.fixing.text_edits import edit_csv, edit_text
from hublint.readers.source import CsvSource
from hublint.rules import Scope
from hublint.subjects.submission import Submission
from hublint.table.edits import DropColumns, DropRows, Fix, InsertRows, SetCells, SetValues
from hublint.table.table import Table

_MOST_STEPS = 60
Chooser = Callable[[RatedFinding], Fix | None]
"""From a finding to the fix to apply for it, if any."""


class Attempt(NamedTuple):
    rule: str
    fix: Fix
    effect: str = ""
    """How much it changed, such as "12 values, by up to 0.4"; or the harm that it would have done."""


class FixedFile(NamedTuple):
    before: bytes
    after: bytes
    applied: list[Attempt]
    refused: list[Attempt]


class _Version(NamedTuple):
    """A file's content at one step, and what linting it shows."""

    content: bytes
    subject: Subject
    fixable: list[tuple[RatedFinding, Fix]]
    errors: set[str]

    @property
    def table(self) -> Table | None:
        return self.subject.table if isinstance(self.subject, Submission) else None


def every_fix(unsafe: bool) -> Chooser:
    def choose(found: RatedFinding) -> Fix | None:
        fix = found.finding.fix
        return fix if fix and (fix.safe or unsafe) and not isinstance(fix.edit, InsertRows) else None

    return choose


def fix_file(job: Job, workspace: Workspace, choose: Chooser, most_steps: int = _MOST_STEPS) -> FixedFile | None:
    """None if the file is no submission, or has nothing to fix."""
    site = site_of(job, workspace)
    role = role_of(job, site, workspace.files)
    if role in ("other", "config") or partition_root(job, site):
        return None
    handler = handler_of(role)
    # Whether the hub still accepts the file is judged by every rule, whichever the user has switched off.
    every_rule = Settings(Options()).without(Scope.NUMBERS)  # Those have neither errors nor fixes.

    def read(content: bytes) -> _Version:
        version = _Version(content, handler.open_file(job._replace(content=content), site, workspace), [], set())
        for found in handler.findings(version.subject, every_rule):
            if found.severity == "error":
                version.errors.add(found.rule.name)
            if site.settings.runs(found.rule) and (fix := choose(found)):
                version.fixable.append((found, fix))
        return version

    version = read(before := job.view(workspace.files).read(job.path))
    applied: list[Attempt] = []
    refused: list[Attempt] = []
    for _ in range(most_steps):
        refused = []
        for attempts in _steps(version.fixable):
            plan = Plan((attempt.fix for attempt in attempts), version.table)
            try:
                edited = _take_step(version, plan, read)
            except Harm as harm:
                refused += [attempts[0]._replace(effect=f"it would {harm}")] * (len(attempts) == 1)
                continue
            if edited:
                applied += [attempt._replace(effect=_effect(attempt.fix, plan, version.table)) for attempt in attempts]
                version = edited
                break
        else:
            break
    return FixedFile(before, version.content, applied, refused) if applied or refused else None


def _steps(fixable: list[tuple[RatedFinding, Fix]]) -> Iterator[list[Attempt]]:
    """What to try, in order. Safe fixes of one sort go together, and singly if that fails; unsafe ones go singly."""
    sorts: dict[int, list[Attempt]] = {}
    for found, fix in (pair for pair in fixable if pair[1].safe):
        # Repeated headers go while they still match the header, and repeated rows once they are exact repeats.
        is_about_rows, is_about_columns = isinstance(fix.edit, DropRows), isinstance(fix.edit, DropColumns)
        turn = (3 if found.rule.scope is Scope.GROUP else 0) if is_about_rows else 2 if is_about_columns else 1
        sorts.setdefault(turn, []).append(Attempt(found.rule.name, fix))
    for _, attempts in sorted(sorts.items()):
        yield attempts
        yield from ([attempt] for attempt in attempts if len(attempts) > 1)
    yield from ([Attempt(found.rule.name, fix)] for found, fix in fixable if not fix.safe)


def _take_step(version: _Version, plan: Plan, read: Callable[[bytes], _Version]) -> _Version | None:
    """The file after some edits, or None if they change nothing. Raises `Harm` if it would be the worse for them."""
    subject = version.subject
    try:
        if (content := _apply(subject, version.content, plan)) == version.content:
            return None
        if isinstance(subject, Submission):
            guard_table(version.content, content, _hub_facts(subject), plan.declared)
        else:
            guard_metadata(version.content, content, plan.declared)
    except (Harm, MemoryError):
        raise
    except Exception as error:  # What cannot be written or compared is not known to be harmless.
        raise Harm(f"give a file that cannot be compared with this one ({str(error)[:100]})") from None
    edited = read(content)
    changes_meaning = bool(plan.declared.cells)
    if (fresh := edited.errors - version.errors) and (changes_meaning or not (version.errors or plan.of(InsertRows))):
        raise Harm(f"bring a new error: {listing(sorted(fresh))}")
    return edited


def _hub_facts(submission: Submission) -> HubFacts:
    round, positions = submission.round, submission.header.positions
    written = (submission.table.names[positions[name]] for name in positions if name != round.value_column)
    ids = {*round.columns, *written} - {round.value_column}
    return HubFacts(submission.stored_columns, ids, round.places.location_named)


def _apply(subject: Subject, content: bytes, plan: Plan) -> bytes:
    if not isinstance(subject, Submission):
        return edit_text(subject.text, plan) if subject.text else content
    source = subject.source
    if not isinstance(source, CsvSource):
        from hublint.fixing.typed_edits import edit_typed

        is_idle = plan.of(SetValues) and not plan.revalued.any()
        return content if is_idle else edit_typed(content, source.format, source.table, plan)
    edited = edit_csv(source.csv, source.table, plan)
    if source.format == "csv":
        return edited
    from hublint.readers.archives import repack, unpack

    return content if edited == unpack(content, source.format) else repack(content, source.format, edited)


def _effect(fix: Fix, plan: Plan, table: Table | None) -> str:
    if table is None:
        return ""
    if isinstance(fix.edit, SetValues):
        moved = np.abs(plan.values - table.values)[plan.revalued]
        return f"{plural(len(moved), 'value')} changed, by up to {roughly(moved.max())}"
    if isinstance(fix.edit, SetCells):
        return f"{plural(int((fix.edit.rows & plan.sound).sum()), 'cell')} changed"
    if isinstance(fix.edit, DropRows):
        return f"{plural(int(fix.edit.rows.sum()), 'row')} deleted"
    return f"{plural(len(table), 'row')}, no value changed" if isinstance(fix.edit, DropColumns) else ""
