"""Check the commit that is being made. It is `check --staged`, but silent where there is nothing to say."""

from __future__ import annotations

import argparse
import sys

from hublint.cli.options import add_clock_option, add_fix_options, add_hub_options, add_rule_options, read_options
from hublint.cli.printing import FORMATS, print_run
from hublint.cli.reviewing import fix_and_lint, remind_to_stage
from hublint.fork.proposal import real_path, review_staged


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="FILE", help="as pre-commit passes them (default: all staged)")
    parser.add_argument("--format", choices=FORMATS, default="full")
    add_hub_options(parser)
    add_rule_options(parser)
    add_fix_options(parser)
    add_clock_option(parser)


def run(arguments: argparse.Namespace) -> int:
    review = review_staged(read_options(arguments), also=arguments.paths)
    if given := set(map(real_path, arguments.paths)):
        # pre-commit passes neither deleted files nor links, nor the rest of a config that is changed.
        unpassed = {job.path for job in review.jobs if job.is_deletion or job.is_link or (job.asked and not job.change)}
        review.jobs = [job for job in review.jobs if job.path in given or job.path in unpassed]
    result, fixed = fix_and_lint(review, arguments)
    remind_to_stage(review, result)
    if result.checked or result.diagnostics:
        print_run(result, arguments.format, sys.stdout)
    # What was fixed is not yet staged, so the commit must wait.
    return result.exit_code or int(bool(fixed))
