"""Opening a file of a hub's config, and running the rules on it."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.base.derived import derived
from hublint.engine.findings import RatedFinding, run_rules
from hublint.engine.jobs import Job
from hublint.engine.settings import Options, Settings
from hublint.engine.workspace import Site, Workspace
from hublint.hub.hub import Hub
from hublint.hub.layout import CONFIG_FILES, HUB_CONFIG
from hublint.readers.typed_file import Progress
from hublint.rules import Scope
from hublint.subjects.config.file import Config, ConfigFile, open_config


def open_file(job: Job, site: Site, workspace: Workspace, progress: Progress | None = None) -> ConfigFile:
    return open_config(job.path, job.view(workspace.files))


def findings(file: ConfigFile, settings: Settings) -> Iterator[RatedFinding]:
    scopes = [Scope.CONFIG_FILE, Scope.CONFIG] if isinstance(file, Config) else [Scope.CONFIG_FILE]
    return run_rules(settings.rules_of(*scopes), file, settings, {})


@derived
def faulty_config_files(hub: Hub) -> list[str]:
    """The names of those with an error, whichever rules the user has switched off."""
    every_rule = Settings(Options())
    files = (open_config(hub.root / HUB_CONFIG / name, hub.files) for name in CONFIG_FILES)
    return [file.name for file in files if any(found.severity == "error" for found in findings(file, every_rule))]
