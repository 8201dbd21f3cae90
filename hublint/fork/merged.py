"""The files that a hub has merged and will not take again."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timezone
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.engine.jobs import Job, role_of
from hublint.engine.workspace import Workspace
from hublint.files.git import Repository
from hublint.fork.proposal import real_path
from hublint.hub.hub import Hub


def closed_to_changes(jobs: Sequence[Job], workspace: Workspace, now: datetime | None) -> set[Path]:
    """Merged forecasts whose round has closed, and other merged submissions that the user has not touched."""
    by_hub: dict[Hub, list[Job]] = {}
    for job in jobs:
        with suppress(HublintError, OSError):  # Linting the file meets the same error, and reports it.
            site = workspace.site(job.path.parent)
            if site.hub and site.folder and role_of(job, site, workspace.files) != "other":
                by_hub.setdefault(site.hub, []).append(job)
    closed = set()
    for hub, own_jobs in by_hub.items():
        try:
            repository = Repository(hub.root)
        except HublintError:
            continue
        branch = repository.upstream() or repository.commit("HEAD")
        merged = repository.files(branch)
        touched = (repository.ask("diff", "--name-only", "--no-renames", "-z", "HEAD") or "").split("\0")
        moment = now or datetime.now(timezone.utc)
        for job in own_jobs:
            name = real_path(str(job.path)).relative_to(repository.root).as_posix()
            window = hub.window(hub.layout.parse(job.path.name).round_id)
            is_late = window and (moment if moment.tzinfo else moment.replace(tzinfo=hub.zone)) >= window[1]
            if name in merged and (is_late if window else name not in touched):
                closed.add(job.path)
    return closed
