"""Opening a model's metadata, and running the rules on it."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.base import limits
from hublint.base.errors import HublintError
from hublint.engine.findings import RatedFinding, run_rules, unreadable_findings
from hublint.engine.jobs import Job
from hublint.engine.settings import Settings
from hublint.engine.workspace import Site, Workspace
from hublint.readers.text import decode, refuse_conflicts, refuse_stand_ins
from hublint.readers.typed_file import Progress
from hublint.readers.unreadable import Unreadable
from hublint.readers.yaml_file import YamlFile
from hublint.rules import Scope
from hublint.subjects.metadata import Metadata, UnreadableMetadata


def open_file(
    job: Job, site: Site, workspace: Workspace, progress: Progress | None = None
) -> Metadata | UnreadableMetadata:
    if site.hub is None:
        raise HublintError(
            "this file is not in a hub, and metadata is checked against a hub's own schema",
            "name the hub with --hub, by its git URL or its checkout",
        )
    if not site.hub.has_checkout and site.hub.metadata_schema is None:
        raise HublintError(
            "this profile has no metadata schema of its own", "name the hub with --hub, by its git URL or its checkout"
        )
    files, text = job.view(workspace.files), None
    try:
        job.refuse_link()
        text = decode(files.read(job.path, 4 * limits.YAML_BYTES + 4))
        refuse_stand_ins(text.data)
        refuse_conflicts(text.data)
        return Metadata(job.path, site.hub, files, site.folder, text, YamlFile(text.data))
    except Unreadable as error:
        return UnreadableMetadata(job.path, site.hub, files, site.folder, text, error)


def findings(file: Metadata | UnreadableMetadata, settings: Settings) -> Iterator[RatedFinding]:
    severities = file.hub.profile.severities(None)
    if isinstance(file, UnreadableMetadata):
        yield from unreadable_findings(file.reason, settings, severities)
    scopes = [Scope.METADATA_PATH, Scope.METADATA] if isinstance(file, Metadata) else [Scope.METADATA_PATH]
    rules = [*settings.rules_named("encoding", "name-case"), *settings.rules_of(*scopes)]
    yield from run_rules(rules, file, settings, severities)
