"""Print what applies to a file or hub: profile, round, window, columns, targets, extra checks and samples."""

from __future__ import annotations

import argparse
from pathlib import Path

from hublint.cli.options import add_hub_options, open_forks, tell_config_source
from hublint.engine.jobs import Job, role_of, site_of
from hublint.engine.roles.forecast import open_file
from hublint.files.view import no_such_file
from hublint.hub.model import SAMPLE
from hublint.hub.schedule import current_round
from hublint.output.overview import overview, samples_held
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.pairing import pairings
from hublint.subjects.submission import Submission


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", nargs="?", default=".", metavar="PATH", help="a file or folder (default: this one)")
    parser.add_argument("--round", metavar="ID", help="default: the file's, or the round that is open, next or last")
    add_hub_options(parser)


def run(arguments: argparse.Namespace) -> int:
    forks, job = open_forks(arguments), Job.of(arguments.path)
    files = forks.working([job.path])
    if not files.exists(job.path):
        raise no_such_file(Path(arguments.path))
    folder = job.path if files.is_folder(job.path) else job.path.parent
    workspace = forks.workspace([folder])
    site = workspace.site(folder)
    submission = None
    if files.is_file(job.path) and role_of(job, site, workspace.files) == "forecast":
        submission = open_file(job, site_of(job, workspace), workspace)
        hub, forms = submission.hub, [submission.round]
    else:
        hub = workspace.hub_here(folder)
        forms = [] if arguments.round else hub.known_forms(current_round(hub))
    tell_config_source(forks, hub)
    forms = hub.known_forms(arguments.round) if arguments.round else forms
    print(overview(hub, forms, site.settings.path, forks.cached and forks.cached.address))
    if isinstance(submission, Submission) and SAMPLE in submission.round.output_types and submission.has_rows_to_judge:
        print(f"\n{samples_held(pairings(Forecast(submission, submission.table)))}")
    return 0
