"""The clones and forks that one run's files are in, each found once."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from hublint.base.errors import HublintError
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace, absolute
from hublint.files.git import GitError, Repository, working_tree_of
from hublint.files.view import Disk, FileView, Overlay
from hublint.fork.clone import Clone
from hublint.fork.fork import Fork
from hublint.fork.upstream import Upstream
from hublint.hub.addresses import is_address
from hublint.subjects.change import ConfigSource

if TYPE_CHECKING:
    from hublint.fork.hub_cache import CachedHub


class Forks:
    def __init__(
        self,
        options: Options,
        cached: CachedHub | None = None,
        upstream: Upstream | None = None,
        base: FileView | None = None,
    ) -> None:
        """`cached` is a hub that was named by its address. `upstream` stands for the hub in every fork.

        If there is a `base`, its configs and settings judge every file, whatever the clone has changed in them.
        """
        self.options = options._replace(hub=cached.root) if cached else options
        self.cached, self._upstream, self.base = cached, upstream, base
        self._clones: dict[Path, tuple[Clone, Workspace] | None] = {}
        self._by_root: dict[Path, Fork | None] = {}
        self._by_folder: dict[Path, Fork | None] = {}
        self._failures: dict[Path, ConfigSource] = {}

    def afresh(self) -> Forks:
        """For after files have changed."""
        return Forks(self.options, self.cached, self._upstream, self.base)

    def add(self, clone: Clone) -> None:
        self._clones[clone.root] = clone, Workspace(self.options, clone.working, self.base or clone.working)

    def fork_at(self, folder: Path) -> Fork | None:
        """None outside a hub, outside git, and where git will not answer."""
        if folder not in self._by_folder:
            self._by_folder[folder] = self._find_fork(folder)
        return self._by_folder[folder]

    def working(self, paths: Iterable[Path]) -> FileView:
        """The disk, and whatever the clones around some paths have not checked out."""
        files: FileView = Disk()
        for clone in dict.fromkeys(found[0] for found in map(self._clone_at, paths) if found):
            files = Overlay(files, clone.not_checked_out) if clone.not_checked_out.blobs else files
        return files

    def workspace(self, folders: Iterable[Path], files: FileView | None = None) -> Workspace:
        """For linting in some folders, with submissions read from `files` or else from the working tree."""
        folders = [
            *dict.fromkeys(folders),
            *([absolute(self.options.hub)] if self.options.hub and not self.cached else []),
        ]
        hub_files = self.working(folders)
        given, files = files, files or hub_files
        for fork in dict.fromkeys(filter(None, map(self.fork_at, folders))):
            files = fork.with_incoming(files)
            judging = fork.config_as_in(given) if given else fork.hub_files
            if judging is not fork.clone.working:
                hub_files = Overlay(judging, hub_files, covering=[fork.root])
        if self.cached:
            files, hub_files = (Overlay(view, self.cached.files) for view in (files, hub_files))
        return Workspace(self.options, files, self.base or hub_files)

    def config_source(self, root: Path) -> ConfigSource | None:
        """What to say of the config of the hub at `root`, if anything."""
        if self.cached and root == self.cached.root:
            return self.cached.staleness
        fork = self.fork_at(root)
        if fork and self.base:
            return ConfigSource("base", fork.upstream.name) if any(map(fork.is_config, fork.committed)) else None
        return fork.config_source() if fork else self._failures.get(working_tree_of(root) or root)

    def _clone_at(self, path: Path) -> tuple[Clone, Workspace] | None:
        top = working_tree_of(path) or next((root for root in self._clones if root in path.parents), None)
        if top and top not in self._clones:
            try:
                self.add(Clone(Repository.around(top)))
            except GitError as error:
                self._clones[top] = None
                self._failures[top] = ConfigSource("no git", error.message, error.help)
        return self._clones.get(top) if top else None

    def _find_fork(self, folder: Path) -> Fork | None:
        if not (found := self._clone_at(folder)):
            return None
        clone, finder = found
        try:
            root = finder.root_above(folder)
        except HublintError:  # Linting meets the same error, and reports it.
            return None
        if root is None or not root.is_relative_to(clone.root):
            return None
        if root not in self._by_root:
            self._by_root[root] = None
            try:
                fork = Fork(clone, root, self._upstream)
                fork.config_source()  # So that a git that fails does so here, once.
                self._by_root[root] = fork
            except GitError as error:
                self._failures[clone.root] = ConfigSource("no git", error.message, error.help)
        return self._by_root[root]


def forks_for(hub: str | os.PathLike[str] | None, options: Options) -> Forks:
    """For a hub that the user may have named, by its folder or by its address. An address is fetched."""
    if isinstance(hub, str) and is_address(hub):
        from hublint.fork.hub_cache import fetch_hub

        return Forks(options, fetch_hub(hub))
    options = options._replace(hub=None if hub is None else Path(hub))
    options.validate()
    return Forks(options)
