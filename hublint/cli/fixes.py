"""`--fix` and `--diff`, for the commands that have them."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from hublint.base.diagnostics import Diagnostic
from hublint.base.phrases import plural, printable
from hublint.engine.batch import RunResult
from hublint.engine.jobs import Job
from hublint.engine.lint import failure
from hublint.fixing.fixer import Attempt, FixedFile, every_fix, fix_file
from hublint.fixing.writing import replace_file
from hublint.fork.review import Review
from hublint.output.diffs import unified_diff
from hublint.output.text import Painter, annotated


class Fixes:
    """Fixes the working copies of some files, and tells `stream` what it does."""

    def __init__(self, review: Review, unsafe: bool, stream: TextIO) -> None:
        self._review = review
        self._workspace = review.forks.workspace(job.path.parent for job in review.jobs)
        self._choose = every_fix(unsafe)
        self._stream = stream
        self._failures: list[Diagnostic] = []
        self._refused: set[tuple[str, str]] = set()
        self.changed: set[Path] = set()

    def write(self) -> None:
        for job, fixed in self._fix_each():
            try:
                replace_file(job.path, fixed.before, fixed.after)
            except Exception as error:
                self._failures.append(failure(error, job.shown))
                continue
            self.changed.add(job.path)
            self._tell("Fixed", job, fixed.applied)
            if job.change:
                print("  Look over the change, and stage it with `git add`.", file=self._stream)

    def pipe(self) -> Job:
        """Standard input comes out on standard output, fixed or not, so that nothing in a pipe is lost."""
        (job,) = self._review.jobs
        content = job.content or b""
        try:
            for _, fixed in self._fix_each():
                content = fixed.after
                self._tell("Fixed", job, fixed.applied)
        finally:
            sys.stdout.buffer.write(content)
        return job._replace(content=content)

    def preview(self) -> int:
        for job, fixed in self._fix_each():
            self.changed.add(job.path)
            diff = unified_diff(job.shown, fixed.before, fixed.after, Painter(sys.stdout))
            self._tell("Would fix", job, fixed.applied, None if diff else sys.stdout)
            sys.stdout.buffer.write(diff)
            sys.stdout.buffer.flush()
        for diagnostic in dict.fromkeys(self._failures):
            print(annotated(diagnostic, Painter(self._stream)), file=self._stream)
        print(
            f"Would fix {plural(len(self.changed), 'file')}." if self.changed else "Nothing to fix.", file=self._stream
        )
        return 2 if self._failures else int(bool(self.changed))

    def add_to(self, run: RunResult) -> None:
        """Add what went wrong to the lint that followed, which must not offer again what was just refused."""
        run.diagnostics = [replace(d, fix=None) if (d.path, d.rule) in self._refused else d for d in run.diagnostics]
        run.add(self._failures)

    def _fix_each(self) -> Iterator[tuple[Job, FixedFile]]:
        # A file that is deleted, or is not checked out, has no working copy to fix.
        jobs = [job for job in self._review.jobs if job.content is not None or os.path.isfile(job.path)]
        jobs = [job for job in jobs if not job.is_deletion]
        closed = self._review.closed_to_fixes() & {job.path for job in jobs}
        if closed:
            left = f"Left {plural(len(closed), 'file')} alone: fixes are not for closed rounds or for other teams."
            print(f"{left} Name a file to fix it anyway.", file=self._stream)
        for job in (job for job in jobs if job.path not in closed):
            try:
                fixed = fix_file(job, self._workspace, self._choose)
            except Exception as error:
                self._failures.append(failure(error, job.shown))
                continue
            if fixed and fixed.applied:
                yield job, fixed
            if fixed and fixed.refused:
                self._refused.update((job.shown, attempt.rule) for attempt in fixed.refused)
                self._tell("Not fixed in", job, fixed.refused)

    def _tell(self, verb: str, job: Job, attempts: list[Attempt], stream: TextIO | None = None) -> None:
        lines = [f"{verb} {job.shown}:"]
        for rule, fix, effect in attempts:
            lines.append(f"  {rule}{'' if fix.safe else ' (unsafe)'}: {fix.title}" + (f"; {effect}" if effect else ""))
        print("\n".join(map(printable, lines)), file=stream or self._stream, flush=True)
