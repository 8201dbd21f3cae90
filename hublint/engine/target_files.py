"""Running the rules on a file of target data, and on its dataset. A team's check never imports this."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from hublint.base.derived import derived
from hublint.engine.config_files import faulty_config_files
from hublint.engine.findings import RatedFinding, run_rules
from hublint.engine.settings import Settings
from hublint.files.view import FileView
from hublint.hub.dialects.validations import Validations
from hublint.hub.dialects.workflows import read_workflow
from hublint.hub.discovery import HUB_CONFIG
from hublint.hub.hub import Hub
from hublint.hub.target_data import FOLDER, VALUE_COLUMNS, kind_at
from hublint.rules import RULES, Rule, Scope
from hublint.subjects.target_data.dataset import dataset_of
from hublint.subjects.target_data.file import TargetFile, UnreadableTarget
from hublint.subjects.target_data.rows import TargetRows
from hublint.table.edits import DropColumns, DropRows, Edit, RenameColumns, Retype, SetCells


def target_findings(file: TargetFile | UnreadableTarget, settings: Settings) -> Iterator[RatedFinding]:
    if isinstance(file, UnreadableTarget):
        yield from run_rules([RULES[file.reason.rule]], file.reason, settings, {})
        return
    findings = list(run_rules(_shared(settings, Scope.HEADER), file, settings, {}))
    if not file.lacks_most_columns:
        rules = [*_shared(settings, Scope.ROW, Scope.GROUP, Scope.TABLE), *settings.rules_of(Scope.TARGET_DATA)]
        findings += run_rules(rules, TargetRows(file), settings, {})
    for found in findings:
        is_in_file = found.finding.fix is None or not file.part.cells or _is_within(found.finding.fix.edit, file.width)
        yield found if is_in_file else found._replace(finding=found.finding._replace(fix=None))


def dataset_findings(path: Path, hub: Hub, files: FileView, settings: Settings) -> Iterator[tuple[Path, RatedFinding]]:
    """What a file shares with the other parts of its dataset, each finding with the path that it is about.

    `path` may also be the folder `target-data` itself.
    """

    def run(rules: list[Rule], subject: object, about: Path) -> Iterator[tuple[Path, RatedFinding]]:
        return ((about, found) for found in run_rules(filter(settings.runs, rules), subject, settings, {}))

    if kind := kind_at(hub.root, path):
        dataset = dataset_of(files, hub, kind)
        yield from run(settings.rules_of(Scope.DATASET), dataset, (*dataset.places, hub.root / FOLDER / kind)[0])
        yield from run([RULES["target-config"]], _faulty_config_files(hub), hub.root / HUB_CONFIG)
        yield from run([RULES["not-checked"]], _own_checks(hub), hub.root / HUB_CONFIG)
    elif not any(
        dataset_of(files, hub, kind).parts or dataset_of(files, hub, kind).places[1:] for kind in VALUE_COLUMNS
    ):
        yield from run([RULES["no-target-data"]], files.names(path), path)


def _shared(settings: Settings, *scopes: Scope) -> list[Rule]:
    return [rule for rule in settings.rules_of(*scopes) if rule.for_target_data]


def _is_within(edit: Edit, width: int) -> bool:
    """Whether an edit leaves alone the columns that are only the names of folders."""
    if isinstance(edit, (SetCells, Retype)):
        return edit.position < width
    if isinstance(edit, (RenameColumns, DropColumns)):
        return max(edit[0]) < width
    return isinstance(edit, DropRows)


_faulty_config_files = derived(faulty_config_files)


@derived
def _own_checks(hub: Hub) -> list[str]:
    return Validations(hub.files, hub.root, read_workflow(hub.files, hub.root).validations_file).for_target_data()
