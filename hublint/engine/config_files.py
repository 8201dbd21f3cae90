"""Running the rules on a file of a hub's config. A team's check never imports this."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.engine.findings import RatedFinding, run_rules
from hublint.engine.settings import Options, Settings
from hublint.hub.discovery import CONFIG_FILES, HUB_CONFIG
from hublint.hub.hub import Hub
from hublint.rules import Scope
from hublint.subjects.config.file import Config, ConfigFile, open_config


def config_findings(file: ConfigFile, settings: Settings) -> Iterator[RatedFinding]:
    scopes = [Scope.CONFIG_FILE, Scope.CONFIG] if isinstance(file, Config) else [Scope.CONFIG_FILE]
    return run_rules(settings.rules_of(*scopes), file, settings, {})


def faulty_config_files(hub: Hub) -> list[str]:
    """The names of those with an error, whichever rules the user has switched off."""
    every_rule = Settings(Options())
    files = (open_config(hub.root / HUB_CONFIG / name, hub.files) for name in CONFIG_FILES)
    return [
        file.name for file in files if any(found.severity == "error" for found in config_findings(file, every_rule))
    ]
