"""Check the commit that is being made. It is `check --staged`, but silent where there is nothing to say."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from hublint.cli.options import add_clock_option, add_fix_options, add_hub_options, add_rule_options, read_options
from hublint.cli.printing import FORMATS, print_run
from hublint.engine.batch import lint_all
from hublint.engine.jobs import Job
from hublint.engine.workspace import Workspace
from hublint.files.view import FileView, GivenFiles, Overlay
from hublint.fork.proposal import find_proposed, real_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="FILE", help="as pre-commit passes them (default: all staged)")
    parser.add_argument("--format", choices=FORMATS, default="full")
    add_hub_options(parser)
    add_rule_options(parser)
    add_fix_options(parser)
    add_clock_option(parser)


def run(arguments: argparse.Namespace) -> int:
    options = read_options(arguments)
    jobs, files, upstreams = find_proposed(options, (), None, arguments.now)
    if given := {real_path(path): path for path in arguments.paths}:
        # pre-commit never passes deleted files; with --all-files it passes files that are not staged.
        unstaged = given.keys() - upstreams - {job.path for job in jobs}
        jobs = [job for job in jobs if job.path in given or job.is_deletion]
        jobs += [Job(path, given[path], named=False) for path in sorted(unstaged)]
        files = _from_disk(unstaged, files)
    fixes = None
    if arguments.fix or arguments.unsafe_fixes:
        from hublint.cli.fixes import Fixes

        fixes = Fixes(options, arguments.unsafe_fixes, arguments.now, sys.stdout)
        fixes.write(jobs)
        files = _from_disk(fixes.changed, files)
    result = lint_all(jobs, Workspace(options, files))
    if fixes:
        fixes.add_to(result)
    if result.checked or result.diagnostics:
        print_run(result, arguments.format, sys.stdout)
    # What was fixed is not yet staged, so the commit must wait.
    return result.exit_code or int(bool(fixes and fixes.changed))


def _from_disk(paths: set[Path], files: FileView) -> FileView:
    return Overlay(GivenFiles({path: path for path in paths}), files)
