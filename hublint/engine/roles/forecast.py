"""Opening model output with its round, and running the rules on it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import unquote

from hublint.base.phrases import listing
from hublint.engine.findings import RatedFinding, run_rules, unreadable_findings
from hublint.engine.jobs import Job, partition_root
from hublint.engine.recognising import choose_round, known_shares, meant_round, recognise_profile, standalone_profiles
from hublint.engine.settings import Settings
from hublint.engine.workspace import Site, Workspace
from hublint.files.view import FileView
from hublint.hub.hub import Hub
from hublint.readers.source import CsvSource, Source, join_parts, open_source
from hublint.readers.typed_file import Progress
from hublint.readers.unreadable import Unreadable
from hublint.rules import Scope
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.submission import Submission, UnreadableOutput
from hublint.table.table import VALUE

TABLE_SCOPES = (Scope.ROW, Scope.GROUP, Scope.TABLE, Scope.NUMBERS)


def open_file(
    job: Job, site: Site, workspace: Workspace, progress: Progress | None = None
) -> Submission | UnreadableOutput:
    files, path, folder, parts = job.view(workspace.files), job.path, site.folder, []
    hub = site.hub
    try:
        job.refuse_link()
        if hub and (top := partition_root(job, site)):
            parts = list(files.files_below(top))
            folder = str(folder).rsplit("/", len(hub.layout.partition))[0]
            # Writers of partitions number each file: <name>0.parquet.
            path = top.with_name(re.sub(r"0(?=\.)", "", path.name, count=1))
            source = _open_parts(parts, top.parent, hub, files)
        else:
            source = open_source(files.content(path), progress)
        hub = hub or workspace.hub(None, recognise_profile(path.name, source.table, workspace), site.settings)
        name, round, from_rows = choose_round(hub, path.name, source.table)
        if isinstance(source, CsvSource) and round.reads_integers:
            source.keep_value_spellings()
        submission = Submission(path, hub, files, folder, name, round, source, from_rows, parts)
        submission.refuse_too_many_ids(submission.header.positions.keys() - {VALUE})
    except Unreadable as error:
        hub = hub or workspace.hub(None, standalone_profiles()[0], site.settings)
        name, round, _ = choose_round(hub, path.name, None)
        meant = meant_round(hub, round, None, workspace.options.now)
        return UnreadableOutput(path, hub, files, folder, name, round, error, meant_round=meant)
    submission.meant_round = meant_round(hub, round, source.table, workspace.options.now)
    if site.hub is None:
        submission.hub_in_doubt = any(
            share < 1 for share in known_shares(source.table, submission.header, round).values()
        )
    return submission


def findings(
    file: Submission | UnreadableOutput, settings: Settings, forecast: Forecast | None = None
) -> Iterator[RatedFinding]:
    """A caller that already has the file's `forecast` passes it, so that it is not worked out again."""
    if isinstance(file, Submission):
        yield from file_findings(file, settings)
        if file.has_rows_to_judge:
            yield from table_findings(Forecast(file, file.table) if forecast is None else forecast, settings)
        return
    if file.hub.has_checkout:
        yield from run_rules(settings.rules_of(Scope.PATH), file, settings, file.round.severities)
    if not file.is_stray:
        yield from unreadable_findings(file.reason, settings, file.round.severities)


def file_findings(submission: Submission, settings: Settings) -> Iterator[RatedFinding]:
    """On a submission's name, place, format and header."""
    scopes = [Scope.PATH] if submission.is_stray else [Scope.PATH, Scope.HEADER]
    return run_rules(settings.rules_of(*scopes), submission, settings, submission.round.severities)


def table_findings(
    forecast: Forecast, settings: Settings, scopes: Iterable[Scope] = TABLE_SCOPES
) -> Iterator[RatedFinding]:
    return run_rules(settings.rules_of(*scopes), forecast, settings, forecast.round.severities)


def _open_parts(parts: list[Path], model_folder: Path, hub: Hub, files: FileView) -> Source:
    columns = hub.layout.partition
    folders = [part.parent.relative_to(model_folder).parts for part in parts]
    if len({part.name for part in parts}) != 1 or any(len(names) != len(columns) for names in folders):
        raise Unreadable(
            "the parts of this submission do not share one name and one depth of folders",
            f"partition by {listing(columns)}, with bare values as folder names and one file in each",
        )
    sources = (open_source(files.content(part)) for part in parts)
    constants = (dict(zip(columns, map(unquote, names), strict=True)) for names in folders)
    return join_parts(list(zip(sources, constants, strict=True)))
