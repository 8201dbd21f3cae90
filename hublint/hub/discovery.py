"""Finding the hub that a file belongs to, and loading it by its kind of config."""

from __future__ import annotations

import os
from pathlib import Path

from hublint.base.errors import ConfigError
from hublint.hub.config import HubConfig
from hublint.hub.hub import Hub
from hublint.hub.profiles.format import Document
from hublint.hub.profiles.profile import NO_PROFILE, built_in
from hublint.hub.reading import RESTORE, inside

_HUBVERSE = "hub-config"
_ROUND_FILES = "code/validation/round_metadata"
_PROJECT_CONFIG = "project-config.json"
CONFIG_PATHS = (_HUBVERSE, _ROUND_FILES, _PROJECT_CONFIG)


def has_config(folder: Path) -> bool:
    return any(os.path.exists(os.path.join(folder, name)) for name in CONFIG_PATHS)


def load_hub(root: Path | None, profile: str | None, overlay: tuple[Document, Path] | None) -> Hub:
    """The hub checked out at `root`, or else the one that the profile or overlay describes."""
    chosen = built_in(profile) if profile else None
    if root and has_config(root):
        return Hub(root, _load_config(root, overlay), chosen, overlay)
    from hublint.hub.dialects import described

    chosen = chosen or NO_PROFILE
    whole = chosen.overlaid(*overlay) if overlay else chosen
    if "tables" not in whole.document:
        raise ConfigError(
            root or Path(whole.name),
            "this profile only adds to a hub's own config" if profile else "this folder is not a hub",
            "lint the file inside a checkout of the hub, or name the checkout with --hub",
        )
    return Hub(root, described.load(root or Path(), whole), chosen, overlay)


def _load_config(root: Path, overlay: tuple[Document, Path] | None) -> HubConfig:
    if (root / _PROJECT_CONFIG).exists() and not (root / _HUBVERSE).exists():
        from hublint.hub.dialects import project_config

        return project_config.load(root / _PROJECT_CONFIG)
    configs = []
    if (root / _ROUND_FILES).exists():
        from hublint.hub.dialects import round_files

        configs.append(round_files.load(root, root / _ROUND_FILES))
    if (root / _HUBVERSE).exists():
        from hublint.hub.dialects import hubverse

        other = overlay[0].get("layout", {}).get("tasks-file") if overlay else None
        configs.append(hubverse.load(root, inside(root, other, overlay[1]) if overlay and other else None))
    # The flu scenario archive has both kinds, each for its own rounds.
    rounds = {name: builder for config in configs for name, builder in config.rounds.items()}
    if not rounds:
        raise ConfigError(configs[-1].path, "the config lists no rounds", RESTORE)
    return configs[-1]._replace(rounds=rounds)
