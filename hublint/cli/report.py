"""Draw a forecast, with its verdict and findings, as one web page that works offline."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from hublint.base.dates import describe
from hublint.base.errors import HublintError
from hublint.cli.options import add_hub_options, add_rule_options, open_forks, tell_config_source
from hublint.engine.batch import RunResult
from hublint.engine.findings import all_findings, has_rows_to_judge
from hublint.engine.jobs import Job, role_of, site_of
from hublint.engine.lint import diagnose
from hublint.engine.opening import open_submission
from hublint.files.view import no_such_file
from hublint.output.progress import progress_bar
from hublint.output.text import Painter, summary
from hublint.report.charts import Charts
from hublint.report.page import plotting_library, render
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.submission import Submission


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a model output file")
    parser.add_argument("-o", "--output", type=Path, default=Path("report.html"), help="default: report.html")
    add_hub_options(parser)
    add_rule_options(parser)


def run(arguments: argparse.Namespace) -> int:
    forks, job, output = open_forks(arguments), Job.of(arguments.file), arguments.output
    workspace = forks.workspace([job.path.parent])
    if not workspace.files.exists(job.path):
        raise no_such_file(Path(arguments.file))
    site = site_of(job, workspace)
    if job.path.is_dir() or role_of(job, site, workspace.files) != "forecast":
        raise HublintError(f"{job.shown} is not a model output file", "name one forecast, or its hub with --hub")
    if output.exists() and output.suffix.lower() not in (".html", ".htm"):
        raise HublintError(f"{output} exists, and is not a web page", "give the report a name that ends in .html")
    library = plotting_library()
    with progress_bar(sys.stderr) as progress:
        submission = open_submission(job, site, workspace, progress)
        table, round = submission.table if isinstance(submission, Submission) else None, submission.round
        forecast = (
            Forecast(submission, submission.table)
            if isinstance(submission, Submission) and has_rows_to_judge(submission)
            else None
        )
        charts = None if forecast is None else Charts(forecast)
        findings = all_findings(submission, site.settings, forecast)
        result = RunResult(diagnose(job, site, submission, charts.marking(findings) if charts else findings), checked=1)
    tell_config_source(forks, submission.hub)
    rows = f" · {len(table):,} rows" if table is not None else ""
    about = f"{submission.hub.name} · {describe(round.date) if round.date else round.id}{rows}"
    page = render(
        job.path.name, about, result, charts.as_json() if charts else [], library, not charts or charts.is_whole
    )
    output.write_text(page, "utf-8")
    print(f"Wrote {output}. {summary(result, Painter(sys.stdout))}")
    return 0
