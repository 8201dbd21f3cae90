"""`--fix` and `--diff`, for the commands that have them."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from typing import TextIO

from hublint.base.diagnostics import Diagnostic
from hublint.base.phrases import plural, printable
from hublint.engine.jobs import Job
from hublint.engine.lint import failure
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.fixing.mend import Mended, mend
from hublint.fixing.writing import replace_file
from hublint.output.diffs import unified_diff
from hublint.output.text import Painter, annotated


def mend_files(
    jobs: Sequence[Job], options: Options, unsafe: bool, stream: TextIO
) -> tuple[list[Job], list[Diagnostic]]:
    """Fix the working copies. Gives those that changed, and what went wrong."""
    failures: list[Diagnostic] = []
    changed = []
    for job, mended in _mend_each(jobs, options, unsafe, failures):
        try:
            replace_file(job.path, mended.before, mended.after)
        except Exception as error:
            failures.append(failure(error, job.shown))
            continue
        changed.append(job)
        print(_account("Fixed", job, mended), file=stream)
        if job.change:
            print("  Look over the change, and stage it with `git add`.", file=stream)
    return changed, failures


def mend_stream(job: Job, workspace: Workspace, unsafe: bool) -> Job:
    """Standard input comes out on standard output, fixed or not, so that nothing in a pipe is lost."""
    content = job.content or b""
    try:
        if mended := mend(job, workspace, unsafe):
            content = mended.after
            print(_account("Fixed", job, mended), file=sys.stderr)
    finally:
        sys.stdout.buffer.write(content)
    return job._replace(content=content)


def preview(jobs: Sequence[Job], options: Options, unsafe: bool) -> int:
    failures: list[Diagnostic] = []
    changed = 0
    for job, mended in _mend_each(jobs, options, unsafe, failures):
        changed += 1
        diff = unified_diff(job.shown, mended.before, mended.after, Painter(sys.stdout))
        print(_account("Would fix", job, mended), file=sys.stderr if diff else sys.stdout, flush=True)
        sys.stdout.buffer.write(diff)
        sys.stdout.buffer.flush()
    for diagnostic in dict.fromkeys(failures):
        print(annotated(diagnostic, Painter(sys.stderr)), file=sys.stderr)
    print(f"Would fix {plural(changed, 'file')}." if changed else "Nothing to fix.", file=sys.stderr)
    return 2 if failures else int(changed > 0)


def _mend_each(
    jobs: Sequence[Job], options: Options, unsafe: bool, failures: list[Diagnostic]
) -> Iterator[tuple[Job, Mended]]:
    workspace = Workspace(options)
    for job in jobs:
        if job.is_deletion or (job.change and not os.path.isfile(job.path)):
            continue
        try:
            mended = mend(job, workspace, unsafe)
        except Exception as error:
            failures.append(failure(error, job.shown))
            continue
        if mended:
            yield job, mended


def _account(verb: str, job: Job, mended: Mended) -> str:
    lines = [f"{verb} {job.shown}:"]
    for rule, fix, effect in mended.applied:
        lines.append(f"  {rule}{'' if fix.safe else ' (unsafe)'}: {fix.title}" + (f"; {effect}" if effect else ""))
    return "\n".join(map(printable, lines))
