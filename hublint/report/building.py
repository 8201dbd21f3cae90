"""From a forecast to its report."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from hublint.base.dates import describe
from hublint.base.errors import HublintError
from hublint.engine.batch import RunResult
from hublint.engine.jobs import Job, role_of, site_of
from hublint.engine.lint import diagnose
from hublint.engine.roles.forecast import findings, open_file
from hublint.engine.workspace import Workspace
from hublint.files.view import no_such_file
from hublint.hub.hub import Hub
from hublint.readers.typed_file import Progress
from hublint.report.charts import Charts
from hublint.report.page import plotting_library, render
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.submission import Submission


class Report(NamedTuple):
    page: str
    result: RunResult
    hub: Hub


def build_report(job: Job, workspace: Workspace, progress: Progress | None = None) -> Report:
    if not job.view(workspace.files).exists(job.path):
        raise no_such_file(Path(job.shown))
    site = site_of(job, workspace)
    if job.path.is_dir() or role_of(job, site, workspace.files) != "forecast":
        raise HublintError(f"{job.shown} is not a model output file", "name one forecast, or its hub with --hub")
    library = plotting_library()
    submission = open_file(job, site, workspace, progress)
    round, forecast, rows = submission.round, None, ""
    if isinstance(submission, Submission):
        forecast = Forecast(submission, submission.table) if submission.has_rows_to_judge else None
        rows = f" · {len(submission.table):,} rows"
    charts = None if forecast is None else Charts(forecast)
    found = findings(submission, site.settings, forecast)
    result = RunResult(
        diagnose(job, site, "forecast", submission, charts.marking(found) if charts else found), checked=1
    )
    about = f"{submission.hub.name} · {describe(round.date) if round.date else round.id}{rows}"
    drawn, is_whole = (charts.as_json(), charts.is_whole) if charts else ([], True)
    return Report(render(job.path.name, about, result, drawn, library, is_whole), result, submission.hub)
