"""A hub in a team's clone: what the team has changed, what the hub has changed, and what merging the two would give."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from hublint.engine.settings import SETTINGS_FILES
from hublint.files.git import Blob, Blobs, raw_changes
from hublint.files.git_views import GitView
from hublint.files.view import FileView, GivenFiles, Overlay
from hublint.fork.clone import Clone
from hublint.fork.upstream import Upstream, find_upstream, hub_remote
from hublint.hub.addresses import addresses_of
from hublint.hub.discovery import CONFIG_PATHS
from hublint.subjects.change import ConfigSource


class Fork:
    """Files go by their names in git, from the root of the clone, which may be above the root of the hub."""

    def __init__(self, clone: Clone, root: Path, upstream: Upstream | None = None) -> None:
        self.clone, self.repository, self.root = clone, clone.repository, root
        self.prefix = "" if root == clone.root else f"{self.repository.name_of(root)}/"
        self.hub_remote = hub_remote(clone, lambda: self.addresses)
        self.upstream = upstream or find_upstream(clone, self.hub_remote)

    @cached_property
    def addresses(self) -> list[str]:
        return addresses_of(self.clone.working, self.root)

    @cached_property
    def merge_base(self) -> str | None:
        """The last commit that this branch shares with the hub. A shallow clone may not reach back to it."""
        head, theirs = self.clone.head, self.upstream.commit
        if head is None or theirs is None or head == theirs:
            return head
        return self.repository.ask("merge-base", head, theirs)

    @cached_property
    def base(self) -> str | None:
        """The commit from which both sides' changes are counted."""
        if self.merge_base or not self.clone.head:
            return self.merge_base
        return self.repository.ask("rev-list", "--max-parents=0", "-1", self.clone.head, "--")

    @cached_property
    def base_files(self) -> GitView:
        return GitView(self.repository, self.repository.files(self.base))

    @cached_property
    def incoming(self) -> Blobs:
        """What the hub has changed."""
        theirs = self.upstream.commit
        return self.repository.changes(self.base, theirs) if theirs and theirs != self.base else {}

    @cached_property
    def merged(self) -> GitView:
        """The files that the hub has."""
        return self.base_files.changed_by(self.incoming) if self.incoming else self.base_files

    @cached_property
    def committed(self) -> Blobs:
        """What this branch's commits have changed, be it their own work or the hub's."""
        head = self.clone.head
        changes = self.repository.changes(self.base, head) if head and head != self.base else {}
        if self.merge_base is None:
            # Nothing shows what is new, so it is whatever the hub lacks.
            lacking = (name for name, blob in self.incoming.items() if blob is None)
            return {**{name: self.base_files.blobs[name] for name in lacking}, **changes}
        return changes

    @cached_property
    def own(self) -> Blobs:
        """What the team has changed, whether committed, staged or only on disk."""
        changes = {**self.committed, **self.clone.uncommitted}
        return self.without_the_hubs(self.clone.hashed(changes, self.merged.blobs))

    def without_the_hubs(self, changes: Blobs) -> Blobs:
        """Less what the hub has, or had at some time, as after a squash merge in either direction."""
        base = self.base_files.blobs if self.merge_base else {}
        fresh = {
            name: blob
            for name, blob in changes.items()
            if blob != self.merged.blobs.get(name) and (name not in self.incoming or blob != base.get(name))
        }
        earlier = self._earlier_versions([name for name in fresh if name in self.incoming])
        return {name: blob for name, blob in fresh.items() if (name, blob) not in earlier}

    def committed_by_others(self) -> set[str]:
        """Of this branch's changes, those that only other people's commits made, as after GitHub's "Sync fork"."""
        if not (self.committed and self.merge_base):
            return set()
        me = self.repository.ask("var", "GIT_AUTHOR_IDENT") or ""
        options = ("-z", "--name-only", "--no-renames", "--no-show-signature", "--format=%x01<%ae>")
        log = self.repository.ask("log", *options, f"{self.merge_base}..{self.clone.head}", "--") or ""
        commits = [entry.partition("\0")[::2] for entry in log.split("\x01")[1:]]
        mine, others = (
            {name for email, names in commits if (email in me) == is_mine for name in names.lstrip("\n").split("\0")}
            for is_mine in (True, False)
        )
        return (others - mine - self.clone.uncommitted.keys()) & self.own.keys()

    def config_as_in(self, files: FileView) -> FileView:
        """`hub_files`, with any uncommitted edit to the config as some other files have it, such as the index."""
        edited = self._uncommitted_config
        given = GivenFiles({path: files.content(path) for path in edited if files.is_file(path)})
        return Overlay(given, self.hub_files, covering=edited) if edited else self.hub_files

    def is_config(self, name: str) -> bool:
        inner = name.removeprefix(self.prefix)
        is_named = inner in SETTINGS_FILES[:1] or any(f"{inner}/".startswith(f"{path}/") for path in CONFIG_PATHS)
        return is_named and name.startswith(self.prefix)

    @cached_property
    def has_edited_config(self) -> bool:
        return any(self.is_config(name) and name not in self.clone.untracked for name in self.own)

    def with_incoming(self, files: FileView) -> FileView:
        """Some of the team's files, and those that the hub has added since."""
        added = {name: blob for name, blob in self.incoming.items() if blob and name not in self.base_files.blobs}
        return Overlay(files, GitView(self.repository, added)) if added else files

    @cached_property
    def hub_files(self) -> FileView:
        """The config and data that will judge new work: each file as the hub has it, unless the team changed it."""
        if not self._newer:
            return self.clone.working
        newer = GitView(self.repository, {}).changed_by(self._newer)
        deleted = [self.clone.root / name for name, blob in self._newer.items() if blob is None]
        return Overlay(newer, self.clone.working, covering=deleted)

    def config_source(self) -> ConfigSource | None:
        """None if the config on disk is used, and is the latest."""
        changed = [name for name in self.incoming if self.is_config(name) and self._differs_here(name)]
        if any(name in self.own for name in changed):
            return ConfigSource("edited", self.upstream.name)
        if changed:
            return ConfigSource("newer" if set(changed) <= self._newer.keys() else "absent", self.upstream.name)
        is_in_git = any(
            self.is_config(name) and not self.clone.on_disk(name) for name in self.clone.not_checked_out.blobs
        )
        return ConfigSource("not checked out") if is_in_git else None

    @cached_property
    def _newer(self) -> Blobs:
        """The hub's changes that can be taken. A config is taken whole or not at all, if parts were not downloaded."""
        if not (self.incoming and self.upstream.commit):
            return {}
        newer = {name: blob for name, blob in self.incoming.items() if name not in self.own}
        absent = self.repository.absent_blobs(self.upstream.commit) if self.clone.promisors else set()
        lacking = {name for name, blob in newer.items() if blob and blob.id in absent}
        lacks_config = any(map(self.is_config, lacking))
        return {
            name: blob
            for name, blob in newer.items()
            if name not in lacking and not (lacks_config and self.is_config(name))
        }

    @cached_property
    def _uncommitted_config(self) -> list[Path]:
        paths = [self.prefix + path for path in CONFIG_PATHS]
        listing = self.repository.ask("status", "--porcelain", "-z", "--no-renames", "-uno", "--", *paths) or ""
        return [self.clone.root / record[3:] for record in listing.split("\0") if record]

    def _differs_here(self, name: str) -> bool:
        changes = {**self.committed, **self.clone.uncommitted}
        theirs = self.incoming[name]
        return name not in changes or self.clone.hashed(changes, {name: theirs})[name] != theirs

    def _earlier_versions(self, names: Iterable[str]) -> set[tuple[str, Blob | None]]:
        folders = sorted({name.rpartition("/")[0] or name for name in names})
        if not (folders and self.merge_base):
            return set()
        options = (
            "-z",
            "--raw",
            "--no-abbrev",
            "--no-renames",
            "--format=",
            "-m",
            "--first-parent",
            "--no-show-signature",
        )
        log = self.repository.run("log", *options, f"{self.base}..{self.upstream.commit}", "--", *folders[:200])
        return set(raw_changes(log))
