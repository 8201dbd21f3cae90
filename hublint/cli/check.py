"""Lint model output and metadata: files, folders or a whole hub. Name hub-config or target-data to lint those."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.cli.options import (
    add_clock_option,
    add_fix_options,
    add_hub_options,
    add_rule_options,
    open_forks,
    read_options,
)
from hublint.cli.printing import FORMATS, print_run
from hublint.cli.reviewing import fix_and_lint, remind_to_stage
from hublint.engine.jobs import Job, nothing_found
from hublint.engine.workspace import absolute
from hublint.fork.review import Review


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="files or folders (default: this folder)")
    parser.add_argument("--format", choices=FORMATS, default="full", help="default: full, with the source")
    parser.add_argument("--summary", type=Path, metavar="FILE", help="also add the Markdown report to this file")
    parser.add_argument("--stdin-filename", metavar="PATH", help="lint standard input as if it were this file")
    add_hub_options(parser)
    add_rule_options(parser)
    add_fix_options(parser).add_argument("--diff", action="store_true", help="show the fixes, and write nothing")
    git = parser.add_argument_group("git")
    git.add_argument("--staged", action="store_true", help="lint what is staged, as it is in the index")
    git.add_argument("--since", metavar="REF", help="lint what a pull request against REF would contain")
    git.add_argument("--base", metavar="REF", help="like --since, but by REF's config and settings: a hub's check")
    add_clock_option(git)


def run(arguments: argparse.Namespace) -> int:
    review, stream = _choose_files(arguments), sys.stdout
    if arguments.diff or (arguments.stdin_filename and (arguments.fix or arguments.unsafe_fixes)):
        from hublint.cli.fixes import Fixes

        fixes = Fixes(review, arguments.unsafe_fixes, stream := sys.stderr)
        if arguments.diff:
            return fixes.preview()
        fixes.add_to(result := Review(review.forks, [fixes.pipe()]).lint())
    else:
        result, _ = fix_and_lint(review, arguments)
    if not (result.checked or result.diagnostics or arguments.staged or arguments.since or arguments.base):
        for path in filter(os.path.isdir, arguments.paths or ["."]):
            if review.forks.workspace([absolute(path)]).site(absolute(path)).hub is None:
                raise nothing_found(path)
    if arguments.staged:
        remind_to_stage(review, result)
    print_run(result, arguments.format, stream)
    if arguments.summary:
        with arguments.summary.open("a", encoding="utf-8") as summary:
            print_run(result, "markdown", summary)
    return result.exit_code


def _choose_files(arguments: argparse.Namespace) -> Review:
    sources = [flag for flag in ("staged", "since", "base", "stdin_filename") if getattr(arguments, flag)]
    if len(sources) > 1 or (arguments.stdin_filename and set(arguments.paths) - {"-"}):
        raise HublintError(
            "the files to lint are given in two ways",
            "use one of --staged, --since, --base and --stdin-filename; the last takes no paths",
        )
    if arguments.stdin_filename:
        return Review(open_forks(arguments), [Job.of(arguments.stdin_filename, sys.stdin.buffer.read())])
    if "-" in arguments.paths:
        raise HublintError("standard input needs a name to be judged by", "add --stdin-filename PATH")
    if sources:
        from hublint.fork.proposal import review_since, review_staged

        options = read_options(arguments)
        if arguments.staged:
            return review_staged(options, arguments.paths)
        return review_since(options, arguments.paths, arguments.since or arguments.base, bool(arguments.base))
    return Review.of_paths(open_forks(arguments), arguments.paths or ["."])
