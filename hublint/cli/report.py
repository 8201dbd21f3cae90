"""Draw a forecast, with its verdict and findings, as one web page that works offline."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.base.paths import slashed
from hublint.cli.options import add_hub_options, add_rule_options, open_forks, tell_config_source
from hublint.engine.jobs import Job
from hublint.output.progress import progress_bar
from hublint.output.text import Painter, summary
from hublint.report.building import build_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a model output file")
    parser.add_argument("-o", "--output", type=Path, default=Path("report.html"), help="default: report.html")
    add_hub_options(parser)
    add_rule_options(parser)


def run(arguments: argparse.Namespace) -> int:
    forks, job, output = open_forks(arguments), Job.of(arguments.file), arguments.output
    if output.exists() and output.suffix.lower() not in (".html", ".htm"):
        help = "give the report a name that ends in .html"
        raise HublintError(f"{slashed(output)} exists, and is not a web page", help)
    with progress_bar(sys.stderr) as progress:
        report = build_report(job, forks.workspace([job.path.parent]), progress)
    tell_config_source(forks, report.hub)
    output.write_text(report.page, "utf-8")
    print(f"Wrote {slashed(output)}. {summary(report.result, Painter(sys.stdout))}")
    return 0
