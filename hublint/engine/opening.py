"""Opening a file as the subject that rules examine: a submission with its round, metadata, or the hub's own file."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias
from urllib.parse import unquote

from hublint.base import limits
from hublint.base.errors import HublintError
from hublint.base.phrases import listing
from hublint.engine.jobs import Job, partition_root
from hublint.engine.recognising import choose_round, known_shares, meant_round, recognise_profile, standalone_profiles
from hublint.engine.workspace import Site, Workspace
from hublint.files.view import FileView
from hublint.hub.hub import Hub
from hublint.readers.source import CsvSource, Source, join_parts, open_source
from hublint.readers.text import decode, refuse_conflicts, refuse_stand_ins
from hublint.readers.typed_file import Progress
from hublint.readers.unreadable import Unreadable, over_limit
from hublint.subjects.change import Role
from hublint.subjects.metadata import Metadata, UnreadableMetadata
from hublint.subjects.submission import Submission, UnreadableOutput
from hublint.table.table import VALUE

if TYPE_CHECKING:
    from hublint.subjects.config.file import ConfigFile
    from hublint.subjects.target_data.file import TargetFile, UnreadableTarget

Subject: TypeAlias = "Submission | UnreadableOutput | Metadata | UnreadableMetadata | ConfigFile | UnreadableTarget"


def open_subject(job: Job, site: Site, role: Role, workspace: Workspace, progress: Progress | None = None) -> Subject:
    if role == "metadata":
        return open_metadata(job, site, job.view(workspace.files))
    if role == "config":
        from hublint.subjects.config.file import open_config

        return open_config(job.path, job.view(workspace.files))
    if role == "target-data":
        return _open_target_data(job, site, job.view(workspace.files), progress)
    return open_submission(job, site, workspace, progress)


def open_submission(
    job: Job, site: Site, workspace: Workspace, progress: Progress | None = None
) -> Submission | UnreadableOutput:
    files, path, folder, parts = job.view(workspace.files), job.path, site.folder, []
    hub = site.hub
    try:
        _refuse_link(job)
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
        _refuse_too_many_ids(submission)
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


def open_metadata(job: Job, site: Site, files: FileView) -> Metadata | UnreadableMetadata:
    from hublint.readers.yaml_file import YamlFile

    if site.hub is None:
        raise HublintError(
            "this file is not in a hub, and metadata is checked against a hub's own schema",
            "name the hub with --hub, by its git URL or its checkout",
        )
    if not site.hub.has_checkout and site.hub.metadata_schema is None:
        raise HublintError(
            "this profile has no metadata schema of its own", "name the hub with --hub, by its git URL or its checkout"
        )
    text = None
    try:
        _refuse_link(job)
        text = decode(files.read(job.path, 4 * limits.YAML_BYTES + 4))
        refuse_stand_ins(text.data)
        refuse_conflicts(text.data)
        return Metadata(job.path, site.hub, files, site.folder, text, YamlFile(text.data))
    except Unreadable as error:
        return UnreadableMetadata(job.path, site.hub, files, site.folder, text, error)


def _open_target_data(
    job: Job, site: Site, files: FileView, progress: Progress | None
) -> TargetFile | UnreadableTarget:
    from hublint.hub.target_data import Part, kind_at
    from hublint.subjects.target_data.file import UnreadableTarget, open_target_file

    if not (site.hub and (kind := kind_at(site.hub.root, job.path))):
        raise HublintError("this is no file of a hub's target data", "name a time series or oracle output")
    try:
        _refuse_link(job)
        return open_target_file(Part.at(site.hub.root, job.path), kind, site.hub, files, job.asked, progress)
    except Unreadable as error:
        return UnreadableTarget(job.path, site.hub, error)


def _refuse_link(job: Job) -> None:
    if job.is_link:
        help = "git stores only where a link points, so the hub gets no data: put a copy of the file in its place"
        raise Unreadable("the file is a symbolic link", help)


def _refuse_too_many_ids(submission: Submission) -> None:
    for name, position in submission.header.positions.items():
        column = submission.table.columns[position]
        if name != VALUE and (column is None or len(column.spellings) > limits.DISTINCT_IDS):
            raise over_limit(f"more than {limits.DISTINCT_IDS:,} different ids in the column {name}")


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
