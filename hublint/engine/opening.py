"""Opening a file as the subject that rules examine: a submission with its round, or metadata."""

from __future__ import annotations

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from hublint.base import dates, limits
from hublint.base.errors import HublintError
from hublint.base.phrases import listing
from hublint.engine.jobs import Job, partition_root
from hublint.engine.settings import Options, Settings
from hublint.engine.workspace import Site, Workspace
from hublint.files.view import Tree
from hublint.hub.hub import Hub
from hublint.hub.layout import FileName
from hublint.hub.model import LOCATION, TARGET, Round
from hublint.hub.profiles.profile import built_in, profile_names
from hublint.readers.source import Source, join_parts, open_source
from hublint.readers.text import decode, refuse_conflicts, refuse_stand_ins
from hublint.readers.typed_file import Progress
from hublint.readers.unreadable import Unreadable, over_limit
from hublint.subjects.header.names import match_header, misfit
from hublint.subjects.metadata import Metadata
from hublint.subjects.spelling.lexicon import lexicon_of
from hublint.subjects.submission import Submission
from hublint.table.arrays import count
from hublint.table.table import VALUE, Table, fold_name


def open_submission(job: Job, site: Site, workspace: Workspace, progress: Progress | None = None) -> Submission:
    tree, path, folder = workspace.tree, job.path, site.folder
    source, refusal, parts = None, None, []
    try:
        if site.hub and (top := partition_root(job, site)):
            parts = _files_below(top, tree)
            folder = str(folder).rsplit("/", len(site.hub.layout.partition))[0]
            # Writers of partitions number each file: <name>0.parquet.
            path = top.with_name(re.sub(r"0(?=\.)", "", path.name, count=1))
            source = _open_parts(parts, top.parent, site.hub, tree)
        else:
            source = open_source(tree.content(path) if job.content is None else job.content, progress)
    except Unreadable as error:
        refusal = error
    hub = site.hub or _recognise(path.name, source, site, workspace)
    submission = _submission(path, hub, tree, folder, source)
    submission.refusal, submission.parts = refusal, parts
    submission.hub_in_doubt = site.hub is None and any(share < 1 for share in _known_shares(submission).values())
    if submission.source and submission.refusal is None:
        submission.refusal = _too_varied(submission)
    return submission


def open_metadata(job: Job, site: Site, tree: Tree) -> Metadata:
    from hublint.readers.yaml_file import YamlFile

    raw = tree.read(job.path, 4 * limits.YAML_BYTES + 4) if job.content is None else job.content
    if site.hub is None:
        raise HublintError(
            "this file is not in a hub, and metadata is checked against a hub's own schema",
            "name the hub's checkout with --hub",
        )
    if site.hub.root is None and site.hub.metadata_schema is None:
        raise HublintError("this profile has no metadata schema of its own", "name the hub's checkout with --hub")
    metadata = Metadata(job.path, site.hub, tree, site.folder)
    try:
        metadata.text = decode(raw)
        refuse_stand_ins(metadata.text.data)
        refuse_conflicts(metadata.text.data)
        metadata.yaml = YamlFile(metadata.text.data)
    except Unreadable as error:
        metadata.refusal = error
    return metadata


def _submission(path: Path, hub: Hub, tree: Tree, folder: str | None, source: Source | None) -> Submission:
    name = hub.layout.parse(path.name)
    dated = hub.config.any_date or all(map(dates.iso_date, hub.round_ids[-1:]))
    if name.round_id and dated and not re.fullmatch(dates.ISO_PATTERN, name.round_id):
        name = name._replace(round_id=None, model=None, well_formed=False)
    table = source.table if source else None
    forms = hub.forms(name.round_id or "")
    from_rows = not forms
    if not forms:
        forms = hub.stand_in_forms(name.round_id)
        written = _round_in_rows(table, hub, _pick(forms, name, table)) if table and forms else None
        if written and (hub.forms(written) or not name.round_id):
            forms = hub.forms(written) or hub.stand_in_forms(written)
    if not forms:
        raise HublintError("the hub describes no table for this file's date", "check the date, and the hub's rounds")
    return Submission(path, hub, tree, folder, name, _pick(forms, name, table), from_rows, source)


def _pick(forms: list[Round], name: FileName, table: Table | None) -> Round:
    fitting = [form for form in forms if name.well_formed and form.suffix == name.suffix] or forms
    return min(fitting, key=lambda form: misfit(table.names, form)) if table and fitting[1:] else fitting[0]


def _round_in_rows(table: Table, hub: Hub, form: Round) -> str | None:
    position = match_header(table.names, form).positions.get(form.column or "")
    column = None if position is None else table.columns[position]
    if not column or not len(table):
        return None
    commonest = (column.spellings[int(count(column.key).argmax())] or "").strip()
    days = set(dates.possible_dates(commonest).values())
    if len(days) == 1:
        return str(days.pop())
    return commonest if not form.date or hub.forms(commonest) else None


def _too_varied(submission: Submission) -> Unreadable | None:
    assert submission.source
    for name, position in submission.header.positions.items():
        column = submission.source.table.columns[position]
        if name != VALUE and (column is None or len(column.spellings) > limits.DISTINCT_IDS):
            return over_limit(f"more than {limits.DISTINCT_IDS:,} different ids in the column {name}")
    return None


def _files_below(folder: Path, tree: Tree) -> list[Path]:
    paths = [folder / name for name in tree.names(folder) if name[0] != "."]
    return [file for path in paths for file in (_files_below(path, tree) if tree.names(path) else [path])]


def _open_parts(parts: list[Path], model_folder: Path, hub: Hub, tree: Tree) -> Source:
    columns = hub.layout.partition
    folders = [part.parent.relative_to(model_folder).parts for part in parts]
    if len({part.name for part in parts}) != 1 or any(len(names) != len(columns) for names in folders):
        raise Unreadable(
            "the parts of this submission do not share one name and one depth of folders",
            f"partition by {listing(columns)}, with bare values as folder names and one file in each",
        )
    sources = (open_source(tree.content(part)) for part in parts)
    constants = (dict(zip(columns, map(unquote, names), strict=True)) for names in folders)
    return join_parts(list(zip(sources, constants, strict=True)))


def _recognise(file_name: str, source: Source | None, site: Site, workspace: Workspace) -> Hub:
    """The built-in profile that a file outside any hub fits best."""
    names = [name for name in profile_names() if "tables" in built_in(name).document]
    if source is None:
        return workspace.hub(None, names[0], site.settings)
    scores = {}
    for name in names:
        candidate = _submission(Path(file_name), workspace.hub(None, name, Settings(Options())), Tree(), None, source)
        if (score := _score(candidate, source.table)) is not None:
            scores[name] = score
    best = [name for name, score in scores.items() if score == min(scores.values())]
    if not best:
        raise HublintError(
            "this file is not in a hub, and its columns, targets and locations fit no built-in format",
            f"name the hub's checkout with --hub, or one of {listing(names, 'or', most=9)} with --profile",
        )
    if best[1:]:
        raise HublintError(f"this file could be for {listing(best, 'or')}", "choose one with --profile")
    return workspace.hub(None, best[0], site.settings)


def _score(candidate: Submission, table: Table) -> tuple[int, bool] | None:
    """Lower is better: what the profile cannot explain, and then whether it fails to list the round."""
    header, shares = candidate.header, _known_shares(candidate)
    renamed = sum(fold_name(table.names[i]) != fold_name(name) for name, i in header.positions.items())
    misfits = len(header.missing) + len(header.extra) + renamed
    # Many hubs have the same columns. Only the targets and places tell them apart.
    if misfits > 2 or shares.get(TARGET) == 0 or shares.get(LOCATION, 1) <= 0.5:
        return None
    return 2 * misfits + sum(share < 1 for share in shares.values()), candidate.round.id not in candidate.hub.round_ids


def _known_shares(submission: Submission) -> dict[str, float]:
    """For each task id but the round's, the share of its spellings that the hub knows."""
    if submission.source is None:
        return {}
    table, positions = submission.source.table, submission.header.positions
    table = table if table.flaws is None else table.take(np.flatnonzero(table.flaws == 0)).compacted()
    shares = {}
    for name, vocabulary in lexicon_of(submission.round, table.storage is not None).columns.items():
        column = table.columns[positions[name]] if name in positions else None
        if name != submission.round.column and column and column.spellings:
            known = [vocabulary.read(spelling).known for spelling in column.spellings[:200]]
            shares[name] = sum(known) / len(known)
    return shares
