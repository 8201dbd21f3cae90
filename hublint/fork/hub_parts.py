"""Downloading the files of a partial clone that hublint reads, and no forecasts."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from hublint.base.errors import ConfigError, NotDownloaded
from hublint.engine.settings import SETTINGS_FILES, Options
from hublint.engine.workspace import Workspace
from hublint.files.git_views import GitView
from hublint.hub.dialects.workflows import workflow_files
from hublint.hub.discovery import CONFIG_PATHS
from hublint.hub.observations.histories import observation_files
from hublint.hub.reading import unsupported
from hublint.hub.schedule import current_round


def download_hub(files: GitView, root: Path, commit: str, remote: str, with_progress: bool) -> None:
    """The config and the workflows, and then what they name: the metadata, the locations and the target data."""
    repository, absent = files.repository, files.repository.absent_blobs(commit)

    def download(paths: Iterable[Path]) -> bool:
        every = (file for path in paths for file in (path, *files.files_below(path)))
        ids = {blob.id for file in every if (blob := files.blobs.get(repository.name_of(file)))} & absent
        repository.download(remote, sorted(ids), with_progress)
        absent.difference_update(ids)
        return bool(ids)

    download([*(root / name for name in (*CONFIG_PATHS, *SETTINGS_FILES)), *workflow_files(files, root)])
    while True:
        try:
            download(_named_by_config(files, root))
            return
        except NotDownloaded as lacking:  # The config needs another file before it can be read.
            if not download([repository.root / lacking.name]):
                raise


def _named_by_config(files: GitView, root: Path) -> list[Path]:
    workspace = Workspace(Options(), files, files)
    if workspace.root_above(root) != root:
        raise unsupported(root)
    paths = []
    with suppress(ConfigError):  # Whoever uses the hub meets the same error, and reports it.
        hub = workspace.hub_here(root)
        rounds = hub.forms(current_round(hub)) if hub.round_ids else []
        paths = [path for round in rounds[:1] for path in observation_files(hub, round)]
        paths += filter(None, [hub.locations_file])
        paths += [root / hub.layout.metadata_folder] if hub.layout.metadata_folder else []
        # Building these reads the tables that checks and the metadata schema name.
        _ = hub.metadata_schema, list(map(hub.forms, hub.round_ids))
    return paths
