"""Opening a file of target data, and running the rules on it and on its dataset."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from hublint.base.derived import derived
from hublint.base.errors import HublintError
from hublint.engine.findings import RatedFinding, run_rules, unreadable_findings
from hublint.engine.jobs import Job
from hublint.engine.roles.config import faulty_config_files
from hublint.engine.settings import Settings
from hublint.engine.workspace import Site, Workspace
from hublint.files.view import FileView
from hublint.hub.dialects.validations import Validations
from hublint.hub.dialects.workflows import read_workflow
from hublint.hub.hub import Hub
from hublint.hub.layout import HUB_CONFIG, TARGET_FOLDER
from hublint.hub.target_data import VALUE_COLUMNS, Part, kind_at
from hublint.readers.typed_file import Progress
from hublint.readers.unreadable import Unreadable
from hublint.rules import Rule, Scope
from hublint.subjects.target_data.dataset import dataset_of
from hublint.subjects.target_data.file import TargetFile, UnreadableTarget, open_target_file
from hublint.subjects.target_data.rows import TargetRows
from hublint.table.edits import DropColumns, DropRows, Edit, RenameColumns, Retype, SetCells


def open_file(
    job: Job, site: Site, workspace: Workspace, progress: Progress | None = None
) -> TargetFile | UnreadableTarget:
    hub, files = site.hub, job.view(workspace.files)
    if not (hub and (kind := kind_at(hub.root, job.path))):
        raise HublintError("this is no file of a hub's target data", "name a time series or oracle output")
    try:
        job.refuse_link()
        return open_target_file(Part.at(hub.root, job.path), kind, hub, files, job.asked, progress)
    except Unreadable as error:
        return UnreadableTarget(job.path, hub, error)


def findings(file: TargetFile | UnreadableTarget, settings: Settings) -> Iterator[RatedFinding]:
    if isinstance(file, UnreadableTarget):
        yield from unreadable_findings(file.reason, settings, {})
        return
    of_file = list(run_rules(_shared(settings, Scope.HEADER), file, settings, {}))
    if not file.lacks_most_columns:
        rules = [*_shared(settings, Scope.ROW, Scope.GROUP, Scope.TABLE), *settings.rules_of(Scope.TARGET_DATA)]
        of_file += run_rules(rules, TargetRows(file), settings, {})
    for found in of_file:
        is_in_file = found.finding.fix is None or not file.part.cells or _is_within(found.finding.fix.edit, file.width)
        yield found if is_in_file else found._replace(finding=found.finding._replace(fix=None))


def dataset_findings(path: Path, hub: Hub, files: FileView, settings: Settings) -> Iterator[tuple[Path, RatedFinding]]:
    """What a file shares with the other parts of its dataset, each finding with the path that it is about.

    `path` may also be the folder `target-data` itself.
    """

    def run(rules: list[Rule], subject: object, about: Path) -> Iterator[tuple[Path, RatedFinding]]:
        return ((about, found) for found in run_rules(rules, subject, settings, {}))

    if kind := kind_at(hub.root, path):
        dataset = dataset_of(files, hub, kind)
        yield from run(settings.rules_of(Scope.DATASET), dataset, (*dataset.places, hub.root / TARGET_FOLDER / kind)[0])
        yield from run(settings.rules_named("target-config"), faulty_config_files(hub), hub.root / HUB_CONFIG)
        yield from run(settings.rules_named("not-checked"), _own_checks(hub), hub.root / HUB_CONFIG)
    elif not any(
        dataset_of(files, hub, kind).parts or dataset_of(files, hub, kind).places[1:] for kind in VALUE_COLUMNS
    ):
        yield from run(settings.rules_named("no-target-data"), files.names(path), path)


def _shared(settings: Settings, *scopes: Scope) -> list[Rule]:
    return [rule for rule in settings.rules_of(*scopes) if rule.for_target_data]


def _is_within(edit: Edit, width: int) -> bool:
    """Whether an edit leaves alone the columns that are only the names of folders."""
    if isinstance(edit, (SetCells, Retype)):
        return edit.position < width
    if isinstance(edit, (RenameColumns, DropColumns)):
        return max(edit[0]) < width
    return isinstance(edit, DropRows)


@derived
def _own_checks(hub: Hub) -> list[str]:
    return Validations(hub.files, hub.root, read_workflow(hub.files, hub.root).validations_file).for_target_data()
