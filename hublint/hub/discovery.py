"""Finding the hub that a file belongs to, and loading it by its kind of config."""

from __future__ import annotations

from pathlib import Path

from hublint.base.errors import ConfigError
from hublint.files.view import FileView
from hublint.hub.config import HubConfig
from hublint.hub.hub import NO_CHECKOUT, Hub
from hublint.hub.layout import HUB_CONFIG
from hublint.hub.profiles.format import TomlFile
from hublint.hub.profiles.profile import NO_PROFILE, built_in
from hublint.hub.reading import inside

_ROUND_FILES = "code/validation/round_metadata"
_PROJECT_CONFIG = "project-config.json"
CONFIG_PATHS = (HUB_CONFIG, _ROUND_FILES, _PROJECT_CONFIG)


def has_config(files: FileView, folder: Path) -> bool:
    return any(files.exists(folder / name) for name in CONFIG_PATHS)


def load_hub(files: FileView, root: Path, profile: str | None = None, settings: TomlFile | None = None) -> Hub:
    """The hub whose config is at `root`, or else the one that the profile or the settings describe."""
    if not has_config(files, root):
        return describe_hub(profile, settings, files, root)
    return Hub(files, root, _load_config(files, root, settings), built_in(profile) if profile else None, settings)


def describe_hub(
    profile: str | None, settings: TomlFile | None, files: FileView = NO_CHECKOUT, root: Path | None = None
) -> Hub:
    """A hub with no config of its own."""
    from hublint.hub.dialects import described

    chosen = built_in(profile) if profile else NO_PROFILE
    whole = chosen.overlaid(settings) if settings else chosen
    if "tables" not in whole.document:
        raise ConfigError(
            root or Path(whole.name),
            "this profile only adds to a hub's own config" if profile else "this folder is not a hub",
            "lint the file inside a checkout of the hub, or name the checkout with --hub",
        )
    return Hub(files, root or Path(), described.load(files, root or Path(), whole), chosen, settings)


def _load_config(files: FileView, root: Path, settings: TomlFile | None) -> HubConfig:
    if files.exists(root / _PROJECT_CONFIG) and not files.exists(root / HUB_CONFIG):
        from hublint.hub.dialects import project_config

        return project_config.load(files, root / _PROJECT_CONFIG)
    configs = []
    if files.exists(root / _ROUND_FILES):
        from hublint.hub.dialects import round_files

        configs.append(round_files.load(files, root, root / _ROUND_FILES))
    if files.exists(root / HUB_CONFIG):
        from hublint.hub.dialects import hubverse

        other = settings.document.get("layout", {}).get("tasks-file") if settings else None
        tasks = inside(files, root, other, settings.path) if settings and other else None
        configs.append(hubverse.load(files, root, tasks))
    # The flu scenario archive has both kinds, each for its own rounds.
    rounds = {name: builder for config in configs for name, builder in config.rounds.items()}
    return configs[-1]._replace(rounds=rounds)
