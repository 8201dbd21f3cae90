"""Asking git, in the forms whose output no setting changes. Only `Repository.fetch` may use the network."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hublint.base.derived import derived
from hublint.base.errors import HublintError, NotDownloaded
from hublint.base.paths import slashed
from hublint.files.programs import programs_named

_SUBMODULE, _LINK = b"160000", b"120000"
_ENCODING = "utf-8" if os.name == "nt" else sys.getfilesystemencoding()
_ALWAYS = {"GIT_OPTIONAL_LOCKS": "0", "GIT_LITERAL_PATHSPECS": "1"}
# A partial clone fetches whatever a command lacks. The second of these stops an older git, which ignores the first.
_OFFLINE = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": "none"}
_ONLINE = {"GIT_ALLOW_PROTOCOL": "https:http:ssh:git:file", "GIT_TERMINAL_PROMPT": "0"}
_FETCH = (
    *("-c", f"core.hooksPath={os.devnull}", "-c", "http.lowSpeedLimit=100", "-c", "http.lowSpeedTime=20"),
    *("fetch", "--no-tags", "--recurse-submodules=no"),
)


class Blob(NamedTuple):
    """A file's content, as git names it."""

    id: str
    is_link: bool = False

    @classmethod
    def of(cls, mode: bytes, id: bytes) -> Blob | None:
        """None for what is no file: a submodule, or nothing."""
        return None if mode == _SUBMODULE or not int(mode) else cls(id.decode(), mode == _LINK)


Blobs = Mapping[str, Blob | None]
"""Files by their names from the repository's root. None is a file that was deleted."""


class GitError(HublintError):
    """git is missing, or has failed. The help is what it said."""


class Repository:
    def __init__(self, root: Path, environment: Mapping[str, str] | None = None) -> None:
        self.root = root
        self._environment = dict(os.environ if environment is None else environment) | _ALWAYS
        self._absent: set[Blob] = set()
        self._git = next(programs_named("git", os.get_exec_path(self._environment)), None)

    @classmethod
    def around(cls, folder: Path) -> Repository:
        """The working tree that a folder is in. Its root is spelled as the folder is, whatever links lead there."""
        folders = [one for one in (folder, *folder.parents) if one.is_dir()]
        done = cls(folders[0])._run(("rev-parse", "--show-toplevel"))
        if done.returncode and working_tree_of(folder):
            raise GitError(f"git refuses to work in {slashed(folders[0])}", _complaint(done))
        if done.returncode:
            raise GitError(f"{slashed(folder)} is not in a git checkout", "run this in your fork of the hub")
        top = Path(os.path.abspath(from_git(done.stdout).rstrip("\r\n")))
        return cls(next((one for one in folders if os.path.samefile(one, top)), top))

    def run(self, *arguments: str, input: bytes = b"") -> bytes:
        done = self._run(arguments, input)
        if done.returncode:
            raise GitError(f"git {arguments[0]} failed", _complaint(done))
        return done.stdout

    def ask(self, *arguments: str) -> str | None:
        """A short answer, or None where git has none."""
        return self.ask_all(arguments)[0]

    def ask_all(self, *questions: tuple[str, ...]) -> list[str | None]:
        """Side by side, since starting git is most of the wait, and on Windows a long one."""
        answers = map(_finish, [self._start(arguments) for arguments in questions])
        return [None if done.returncode else from_git(done.stdout).rstrip("\r\n") for done in answers]

    def commit(self, name: str) -> str | None:
        return self.ask(*commit_named(name))

    def git_path(self, *arguments: str) -> Path:
        return Path(os.path.abspath(self.root / str(self.ask("rev-parse", *arguments))))

    def name_of(self, path: Path) -> str:
        """A path as git names it: "." for the root, and ".." for anything outside."""
        depth = len(self.root.parts)
        is_inside = path.parts[:depth] == self.root.parts or path.is_relative_to(self.root)  # The first is quicker.
        return ("/".join(path.parts[depth:]) or ".") if is_inside else ".."

    def read(self, blob: Blob, name: str) -> bytes:
        if blob not in self._absent:
            with suppress(GitError):
                return self.run("cat-file", "blob", blob.id)
        self._absent.add(blob)
        raise NotDownloaded(name)

    def sizes(self, blobs: list[Blob]) -> dict[Blob, int]:
        """Of those that are on this machine."""
        ids = "".join(f"{blob.id}\n" for blob in blobs).encode()
        lines = self._run(("cat-file", "--batch-check=%(objectsize)"), ids).stdout.splitlines() if blobs else []
        return {blob: int(line) for blob, line in zip(blobs, lines, strict=False) if line.isdigit()}

    @derived
    def files(self, commit: str | None) -> Mapping[str, Blob]:
        """Give a commit by its id, since the answer is kept."""
        records = self.run("ls-tree", "-r", "-z", "--full-tree", commit).split(b"\0")[:-1] if commit else []
        entries = (record.split(b"\t", 1) for record in records)
        return {from_git(name): blob for about, name in entries if (blob := Blob.of(about[:6], about[12:]))}

    def changes(self, base: str | None, head: str | None = None) -> dict[str, Blob | None]:
        """From a commit, or from nothing, to another commit or to the index."""
        base = base or self.run("hash-object", "-t", "tree", "--stdin").decode().strip()
        command = (
            ("diff-tree", "-r", base, head) if head else ("diff-index", "--cached", "--ita-invisible-in-index", base)
        )
        # Looking for renames would read the files, which a partial clone may not have.
        return dict(raw_changes(self.run(command[0], "-z", "--no-renames", "--raw", *command[1:], "--")))

    def absent_blobs(self, commit: str) -> set[str]:
        """The ids of those of a commit's files that a partial clone has not downloaded."""
        listing = self.run("rev-list", "--objects", "--no-walk", "--missing=print", commit, "--").split(b"\n")
        return {line[1:].decode() for line in listing if line.startswith(b"?")}

    def fetch(self, remote: str, *refs: str, options: Iterable[str] = (), shown: bool = False) -> None:
        """With `shown`, git draws its own progress on the terminal."""
        self._fetch((*_FETCH, *options), (remote, *refs), b"", shown)

    def learn_main_branch(self, remote: str) -> None:
        """Ask a remote which branch is its main one. Before 2.48, git does so only when it clones."""
        self._run(("remote", "set-head", "--auto", "--", remote), network=_ONLINE)

    def download(self, remote: str, ids: Iterable[str], shown: bool = False) -> None:
        """Fetch some of the blobs that a partial clone lacks, in one request."""
        if wanted := "".join(f"{id}\n" for id in ids).encode():
            # Told of the commits that are here, the server would take their files to be here too.
            command = ("-c", "fetch.negotiationAlgorithm=noop", *_FETCH, "--no-write-fetch-head", "--filter=blob:none")
            self._fetch((*command, "--stdin"), (remote,), wanted, shown)

    def _fetch(self, command: tuple[str, ...], what: tuple[str, ...], input: bytes, shown: bool) -> None:
        done = self._run((*command, "--progress" if shown else "--quiet", "--", *what), input, _ONLINE, shown)
        if done.returncode:
            raise GitError("git fetch failed", _complaint(done))
        self._absent.clear()

    def _run(
        self, arguments: tuple[str, ...], input: bytes = b"", network: Mapping[str, str] = _OFFLINE, shown: bool = False
    ) -> subprocess.CompletedProcess[bytes]:
        return _finish(self._start(arguments, network, shown), input)

    def _start(
        self, arguments: tuple[str, ...], network: Mapping[str, str] = _OFFLINE, shown: bool = False
    ) -> subprocess.Popen[bytes]:
        if self._git is None:
            raise GitError("git was not found", "install git, and put it on the PATH")
        try:
            return subprocess.Popen(
                [self._git, *arguments],
                cwd=self.root,
                env={**self._environment, **network},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if shown else subprocess.PIPE,
            )
        except (FileNotFoundError, NotADirectoryError) as error:  # The folder has gone. Windows raises the second.
            raise GitError(f"git could not be started in {slashed(self.root)}", str(error.strerror)) from None


def working_tree_of(folder: Path) -> Path | None:
    """The root of the git clone that a folder is in, told without running git."""
    return next((one for one in (folder, *folder.parents) if os.path.lexists(os.path.join(one, ".git"))), None)


def commit_named(name: str) -> tuple[str, ...]:
    """The question for a commit's id."""
    return "rev-parse", "--verify", "--quiet", "--end-of-options", f"{name}^{{commit}}"


def from_git(text: bytes) -> str:
    """A name or other text. On Windows, `os.fsdecode` would fail on one that was committed in a legacy code page."""
    return text.decode(_ENCODING, "surrogateescape")


def to_git(text: str) -> bytes:
    return text.encode(_ENCODING, "surrogateescape")


def raw_changes(output: bytes) -> Iterable[tuple[str, Blob | None]]:
    """The name and new content of each change in the output of `--raw -z`, but for submodules and conflicts."""
    fields = iter(output.split(b"\0")[:-1])
    for about in fields:
        old_mode, mode, _, id, status = about.strip(b"\n:").split()
        name = from_git(next(fields))
        if _SUBMODULE not in (old_mode, mode) and status != b"U":
            yield name, Blob.of(mode, id)


def _finish(process: subprocess.Popen[bytes], input: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    with process:
        try:
            output, complaint = process.communicate(input)
        except BaseException:
            process.kill()
            raise
    return subprocess.CompletedProcess(process.args, process.returncode, output, complaint)


def _complaint(done: subprocess.CompletedProcess[bytes]) -> str:
    return " ".join((done.stderr or b"see git's message above").decode(errors="replace").split())[:400]
