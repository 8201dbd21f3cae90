"""Mending a file in memory: lint, apply, and lint again until nothing is left to fix."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hublint.base.errors import HublintError
from hublint.base.phrases import plural, roughly
from hublint.engine.findings import Found, all_findings
from hublint.engine.jobs import Job, partition_root, role_of, site_of
from hublint.engine.lint import open_subject
from hublint.engine.workspace import Workspace
from hublint.fixing.plan import Plan
from hublint.fixing.text_edits import edit_csv, edit_text
from hublint.forecast.metadata import Metadata
from hublint.forecast.submission import Submission
from hublint.table.arrays import Floats
from hublint.table.edits import DropColumns, DropRows, Fix, InsertRows, SetCells, SetValues, UseUtf8

_MOST_PASSES = 30


class Applied(NamedTuple):
    rule: str
    fix: Fix
    effect: str
    """How much it changed, such as "12 values, by up to 0.4"."""


class Mended(NamedTuple):
    before: bytes
    after: bytes
    applied: list[Applied]


def mend(
    job: Job, workspace: Workspace, unsafe: bool = False, only: Callable[[Found], bool] | None = None
) -> Mended | None:
    """None if the file is no submission, or there is nothing to fix in it."""
    site = site_of(job, workspace)
    role = role_of(job, site, workspace.tree)
    if role == "other" or partition_root(job, site):
        return None
    before = content = job.path.read_bytes() if job.content is None else job.content
    subject = open_subject(job._replace(content=content), site, role, workspace)
    applied: list[Applied] = []
    for _ in range(_MOST_PASSES):
        findings = filter(only, all_findings(subject, site.settings))
        fixable = [(found, fix) for found in findings if (fix := _applicable(found))]
        # Safe fixes are independent and go together. Each unsafe one must see what the last one left.
        passes = [[pair for pair in fixable if pair[1].safe]]
        passes += [[pair] for pair in fixable if unsafe and not pair[1].safe]
        for chosen in filter(None, passes):
            table = subject.source.table if isinstance(subject, Submission) and subject.source else None
            plan = Plan((fix.edit for _, fix in chosen), table)
            if (edited := _apply(subject, content, plan)) != content:
                break
        else:
            break
        applied += [Applied(found.rule.name, fix, _effect(fix, plan, _values(subject))) for found, fix in chosen]
        content, subject = edited, open_subject(job._replace(content=edited), site, role, workspace)
        _verify(subject, plan)
    return Mended(before, content, applied) if content != before else None


def _applicable(found: Found) -> Fix | None:
    fix = found.finding.fix
    return fix if fix and not isinstance(fix.edit, InsertRows) else None


def _apply(subject: Submission | Metadata, content: bytes, plan: Plan) -> bytes:
    if isinstance(subject, Metadata):
        assert subject.text
        return edit_text(subject.text, plan)
    source = subject.source
    assert source
    if source.csv is None:
        from hublint.fixing.typed_edits import edit_typed

        is_idle = plan.of(SetValues) and not plan.revalued.any()
        return content if is_idle else edit_typed(content, source.format, source.table, plan)
    edited = edit_csv(source.csv, source.table, plan)
    if source.format == "csv":
        return edited
    from hublint.readers.archives import repack, unpack

    return content if edited == unpack(content, source.format) else repack(content, source.format, edited)


def _verify(subject: Submission | Metadata, plan: Plan) -> None:
    """The last line of defence: read back, the file must hold exactly the numbers that it should."""
    if isinstance(subject, Metadata):
        intact = subject.refusal is None or bool(plan.of(UseUtf8))
    else:
        expected, found = plan.values[~plan.dropped_rows], _values(subject)
        intact = subject.source is not None and len(found) == len(expected)
        if intact:
            same = (found == expected) | (np.isnan(found) & np.isnan(expected))
            # A new value is stored in the column's own precision.
            revalued = plan.revalued[~plan.dropped_rows]
            same[revalued] = np.isclose(found[revalued], expected[revalued], rtol=1e-6, atol=0)
            intact = bool(same[plan.sound[~plan.dropped_rows]].all())
    if not intact:
        raise HublintError(
            "the fixes did not give the expected table, so the file was left as it is", "mend it by hand"
        )


def _values(subject: Submission | Metadata) -> Floats:
    return subject.source.table.values if isinstance(subject, Submission) and subject.source else np.empty(0)


def _effect(fix: Fix, plan: Plan, before: Floats) -> str:
    if isinstance(fix.edit, SetValues):
        moved = np.abs(plan.values - before)[plan.revalued]
        return f"{plural(len(moved), 'value')} changed, by up to {roughly(moved.max())}"
    if isinstance(fix.edit, SetCells):
        return f"{plural(int((fix.edit.rows & plan.sound).sum()), 'cell')} changed"
    if isinstance(fix.edit, DropRows):
        return f"{plural(int(fix.edit.rows.sum()), 'row')} deleted"
    return f"{plural(len(before), 'row')}, no value changed" if isinstance(fix.edit, DropColumns) else ""
