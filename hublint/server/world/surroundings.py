"""What open files are judged by: the hubs as the command sees them, with unsaved edits laid over."""

from __future__ import annotations

from copy import copy
from pathlib import Path

from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.fork.forks import Forks
from hublint.server.world.stamps import git_stamps
from hublint.server.world.unsaved import Unsaved
from hublint.server.world.watching import Seen


class Surroundings:
    """It is made anew when `seen` has changed: a config, a hub's data, or git."""

    def __init__(self, options: Options, unsaved: Unsaved | None = None) -> None:
        self.forks, self.seen = Forks(options), Seen(unsaved)
        self._workspaces: dict[Path | None, Workspace] = {}

    def workspace(self, folder: Path, seen: Seen | None = None) -> Workspace:
        """Hubs are loaded once. Submissions are looked at afresh, and those that are read are noted in `seen`."""
        self.seen.note(git_stamps, folder)
        fork, plain = self.forks.fork_at(folder), self.forks.workspace([folder])
        root = fork.root if fork else None
        if root not in self._workspaces:
            self._workspaces[root] = Workspace(plain.options, hub_files=self.seen.watch(plain.hub_files))
        workspace = copy(self._workspaces[root])
        workspace.files = seen.watch(plain.files) if seen else plain.files
        return workspace
