"""What `check`, `status` and `hook` share: fix if asked, and lint."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from hublint.base.paths import shell_word, show_path
from hublint.cli.printing import TEXT_FORMATS
from hublint.engine.batch import RunResult
from hublint.engine.workspace import absolute
from hublint.files.git import Blob
from hublint.files.view import GivenFiles, Overlay
from hublint.fork.clone import UNHASHED
from hublint.fork.review import Review
from hublint.output.progress import progress_bar

_ON_NAMES = ("file-name", "file-format", "file-location", "metadata-location", "metadata-name")


def fix_and_lint(review: Review, arguments: argparse.Namespace) -> tuple[RunResult, set[Path]]:
    """The result, and the files that were fixed."""
    fixes = None
    if arguments.fix or arguments.unsafe_fixes:
        from hublint.cli.fixes import Fixes

        fixes = Fixes(review, arguments.unsafe_fixes, sys.stdout if arguments.format in TEXT_FORMATS else sys.stderr)
        fixes.write()
        # What is linted now is the fixed file on disk, even where the rest comes from git.
        fixed = GivenFiles({path: path for path in fixes.changed})
        review = Review(review.forks.afresh(), review.jobs, review.files and Overlay(fixed, review.files))
    with progress_bar(sys.stderr) as progress:
        result = review.lint(progress)
    if fixes:
        fixes.add_to(result)
    return result, fixes.changed if fixes else set()


def remind_to_stage(review: Review, result: RunResult) -> None:
    """Errors in a staged file may be long fixed on disk."""
    errors = [diagnostic for diagnostic in result.diagnostics if diagnostic.severity == "error"]
    faulty, misnamed = {d.path for d in errors}, {d.path for d in errors if d.rule in _ON_NAMES}
    for job in (job for job in review.jobs if job.shown in faulty and job.change and not job.is_deletion):
        fork = review.forks.fork_at(job.path.parent)
        on_disk = absolute(job.path)
        if fork and job.shown in misnamed and fork.repository.name_of(on_disk) != fork.repository.name_of(job.path):
            # Where the disk ignores letter case, `git add` keeps the name that git first saw.
            result.remarks += [
                "The file has been renamed, but git keeps the letter case that it had. To tell git, run:",
                f"  git rm --cached --force {shell_word(job.shown)}",
                f"  git add {shell_word(show_path(on_disk, job.shown))}",
            ]
        elif fork and fork.clone.uncommitted.get(fork.repository.name_of(job.path)) == Blob(UNHASHED):
            advice = f"If it is fixed, run: git add {shell_word(job.shown)}"
            result.remarks.append(f"The staged copy was checked, and the file has changed since. {advice}")
