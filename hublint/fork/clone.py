"""A git working tree: what it has checked out, what differs from its last commit, and its remotes."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cached_property

from hublint.files.git import Blob, Blobs, GitError, Repository, commit_named, from_git, to_git
from hublint.files.git_views import GitView
from hublint.files.view import Disk, FileView, Overlay

UNHASHED = "?"
"""The id of content on disk that nobody has needed to compare."""
_SETTINGS = r"^(remote\..*\.(url|promisor)|core\.sparsecheckout|extensions\.partialclone)$"


class Clone:
    def __init__(self, repository: Repository) -> None:
        self.repository = repository
        self.root = repository.root
        config, self.head, branches = repository.ask_all(
            ("config", "-z", "--get-regexp", _SETTINGS),
            commit_named("HEAD"),
            ("for-each-ref", "--format=%(refname:lstrip=2) %(objectname) %(symref:lstrip=2)", "refs/remotes"),
        )
        listed = (line.split(" ") for line in (branches or "").split("\n") if line)
        self.remote_branches = {name: (target or name, commit) for name, commit, target in listed}
        """For each, such as `origin/HEAD`, the branch that it stands for and its commit."""
        entries = (config or "").split("\0")[:-1]
        settings = {key: value for key, _, value in (entry.partition("\n") for entry in entries)}
        self.remotes = {key[7:-4]: url for key, url in settings.items() if key.endswith(".url")}
        """The address of each."""
        promisors = [key[7:-9] for key, value in settings.items() if key.endswith(".promisor") and value == "true"]
        self.promisors = list(dict.fromkeys(filter(None, [*promisors, settings.get("extensions.partialclone")])))
        """The remotes from which a partial clone may download the files that it lacks."""
        self._is_sparse = settings.get("core.sparsecheckout", "false").lower() not in ("false", "no", "off", "0")

    @cached_property
    def working(self) -> FileView:
        """The working tree as it would be if everything were checked out."""
        return Overlay(Disk(), self.not_checked_out) if self._is_sparse else Disk()

    @cached_property
    def not_checked_out(self) -> GitView:
        records = self.repository.run("ls-files", "-t", "-s", "-z").split(b"\0") if self._is_sparse else []
        entries = (record.split(b"\t", 1) for record in records if record.startswith(b"S "))
        blobs = {from_git(name): Blob.of(*about.split()[1:3]) for about, name in entries}
        return GitView(self.repository, {}).changed_by(blobs)

    @property
    def uncommitted(self) -> Blobs:
        """From the last commit to the working tree, with untracked files. Content that git lacks is `UNHASHED`."""
        return self._status[0]

    @property
    def untracked(self) -> set[str]:
        return self._status[1]

    @property
    def ignored(self) -> set[str]:
        """A folder that is ignored whole ends in a slash."""
        return self._status[2]

    def on_disk(self, name: str) -> Blob | None:
        path = self.root / name
        return Blob(UNHASHED, path.is_symlink()) if path.is_file() or path.is_symlink() else None

    def hashed(self, changes: Blobs, known: Blobs) -> Blobs:
        """`changes`, with ids for those files on disk that are to be compared with the `known` ones.

        A file is a known one if git would store it so, or if it has the very bytes: `core.autocrlf` takes the carriage
        returns out of a file, but an upload on GitHub's web page does not.
        """
        stored = self._ids([name for name, blob in changes.items() if blob == Blob(UNHASHED) and known.get(name)])
        raw = self._ids([name for name, blob in stored.items() if blob != known[name]], "--no-filters")
        return {**changes, **stored, **{name: blob for name, blob in raw.items() if blob == known[name]}}

    def _ids(self, names: list[str], *options: str) -> dict[str, Blob]:
        names = [name for name in names if not re.search(r'^"|\n', name)]
        if not names:
            return {}
        listing = to_git("".join(f"{name}\n" for name in names))
        ids = self.repository.run("hash-object", *options, "--stdin-paths", input=listing).decode().split()
        return dict(zip(names, map(Blob, ids), strict=True))

    @cached_property
    def _status(self) -> tuple[Blobs, set[str], set[str]]:
        options = ("--porcelain=v2", "-z", "--no-renames", "--untracked-files=all", "--ignored=matching")
        changes: dict[str, Blob | None] = {}
        untracked, ignored = set(), set()
        in_index: dict[str, Blob | None] = {}
        unstaged = set()
        for record in self.repository.run("status", *options, "--ignore-submodules=all").split(b"\0")[:-1]:
            *fields, name_bytes = record.split(b" ", {b"1": 8, b"u": 10}.get(record[:1], 1))
            name = from_git(name_bytes)
            if fields[0] == b"!":
                ignored.add(name)
            elif fields[0] == b"1" and fields[1].endswith(b"."):  # As it is in the index.
                changes[name] = Blob.of(fields[4], fields[7])
            elif fields[0] != b"#":
                changes[name] = self.on_disk(name)
                untracked |= {name} if fields[0] == b"?" else set()
                if fields[0] == b"1" and fields[1].endswith(b"M"):
                    in_index[name] = Blob.of(fields[4], fields[7])
                    unstaged |= {name} if fields[1] == b".M" else set()
        # git takes a file of another size for changed, though it may differ only in line ends that git converts.
        with suppress(GitError):  # Linting a file that cannot be read says so.
            for name, blob in self._ids([name for name in in_index if changes[name] == Blob(UNHASHED)]).items():
                if blob == in_index[name] and name in unstaged:
                    del changes[name]
                elif blob == in_index[name]:
                    changes[name] = blob
        return changes, untracked, ignored
