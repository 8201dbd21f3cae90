"""What a loader makes of a checkout's config."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hublint.hub.model import Check, Round
from hublint.hub.profiles.profile import Profile, Traits

RoundBuilder = Callable[[str, Profile], list[Round]]
"""Builds the forms that a round's files can take. Rounds are built on demand: a hub may have hundreds."""


class HubConfig(NamedTuple):
    traits: Traits
    path: Path
    rounds: Mapping[str, RoundBuilder]
    any_date: RoundBuilder | None = None
    """For a hub that takes a submission for whatever date."""
    layout: Mapping[str, Any] = {}
    """Keys of a profile's `[layout]` that the config settles."""
    timezone: str | None = None
    wants_metadata: bool = False
    metadata_schema: Path | None = None
    metadata_stage: Callable[[], tuple[list[Check], list[str]]] = lambda: ([], [])
    """The config's checks on metadata, and the names of those that cannot be run."""
    not_downloaded: tuple[str, ...] = ()
    """Workflows that may add checks, and that a partial clone lacks."""
