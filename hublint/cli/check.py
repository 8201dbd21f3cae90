"""Lint model output and metadata: files, folders or a whole hub."""

from __future__ import annotations

import argparse
import os
import sys

from hublint.base.errors import HublintError
from hublint.cli.options import (
    add_clock_option,
    add_fix_options,
    add_hub_options,
    add_rule_options,
    read_options,
)
from hublint.cli.printing import FORMATS, print_run
from hublint.engine.batch import lint_all
from hublint.engine.jobs import Job, find_jobs, nothing_found
from hublint.engine.workspace import Workspace, absolute
from hublint.output.progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="files or folders (default: this folder)")
    parser.add_argument("--format", choices=FORMATS, default="full", help="default: full, with the source")
    parser.add_argument("--stdin-filename", metavar="PATH", help="lint standard input as if it were this file")
    add_hub_options(parser)
    add_rule_options(parser)
    add_fix_options(parser).add_argument("--diff", action="store_true", help="show the fixes, and write nothing")
    git = parser.add_argument_group("git")
    git.add_argument("--staged", action="store_true", help="lint what is staged, as it is in the index")
    git.add_argument("--since", metavar="REF", help="lint what a pull request against REF would contain")
    add_clock_option(git)


def run(arguments: argparse.Namespace) -> int:
    workspace = Workspace(read_options(arguments))
    jobs, workspace = _choose_files(arguments, workspace)
    stream, fixes = sys.stdout, None
    if arguments.fix or arguments.unsafe_fixes or arguments.diff:
        from hublint.cli.fixes import Fixes

        is_stdout_free = arguments.format in ("full", "concise") and not (arguments.diff or arguments.stdin_filename)
        fixes = Fixes(
            workspace.options, arguments.unsafe_fixes, arguments.now, stream if is_stdout_free else sys.stderr
        )
        if arguments.diff:
            return fixes.preview(jobs)
        if arguments.stdin_filename:
            jobs, stream = [fixes.pipe(jobs[0])], sys.stderr
        else:
            fixes.write(jobs)
    with progress_bar(sys.stderr) as progress:
        result = lint_all(jobs, workspace, progress)
    if fixes:
        fixes.add_to(result)
    if not (result.checked or result.diagnostics or arguments.staged or arguments.since):
        for path in arguments.paths or ["."]:
            if os.path.isdir(path) and workspace.site(absolute(path)).hub is None:
                raise nothing_found(path)
    print_run(result, arguments.format, stream)
    return result.exit_code


def _choose_files(arguments: argparse.Namespace, workspace: Workspace) -> tuple[list[Job], Workspace]:
    sources = [flag for flag in ("staged", "since", "stdin_filename") if getattr(arguments, flag)]
    if len(sources) > 1 or (arguments.stdin_filename and set(arguments.paths) - {"-"}):
        raise HublintError(
            "the files to lint are given in two ways",
            "use one of --staged, --since and --stdin-filename; the last takes no paths",
        )
    if arguments.stdin_filename:
        return [Job.of(arguments.stdin_filename, sys.stdin.buffer.read())], workspace
    if "-" in arguments.paths:
        raise HublintError("standard input needs a name to be judged by", "add --stdin-filename PATH")
    if sources:
        from hublint.fork.proposal import find_proposed

        jobs, files, _ = find_proposed(workspace.options, arguments.paths, arguments.since, arguments.now)
        return jobs, Workspace(workspace.options, files)
    return find_jobs(arguments.paths or ["."]), workspace
