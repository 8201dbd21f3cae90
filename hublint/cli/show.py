"""Print what applies to a file or hub: profile, round, window, columns, targets and extra checks."""

from __future__ import annotations

import argparse
import os

from hublint.cli.options import add_hub_options, read_options
from hublint.engine.jobs import Job, role_of, site_of
from hublint.engine.opening import open_submission
from hublint.engine.workspace import Workspace, absolute
from hublint.output.overview import overview


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", nargs="?", default=".", metavar="PATH", help="a file or folder (default: this one)")
    parser.add_argument("--round", metavar="ID", help="default: the file's, or the round that is open, next or last")
    add_hub_options(parser)


def run(arguments: argparse.Namespace) -> int:
    workspace = Workspace(read_options(arguments))
    os.stat(arguments.path)
    job = Job.of(arguments.path)
    folder = absolute(arguments.path) if job.path.is_dir() else job.path.parent
    site = workspace.site(folder)
    if job.path.is_file() and role_of(job, site, workspace.files) == "forecast":
        submission = open_submission(job, site_of(job, workspace), workspace)
        hub, forms = submission.hub, [submission.round]
    else:
        hub = workspace.hub_here(folder)
        forms = [] if arguments.round else hub.forms(hub.current_round())
    print(overview(hub, hub.known_forms(arguments.round) if arguments.round else forms, site.settings.path))
    return 0
