"""Asking git. Only its plumbing is used, whose output no setting changes, and nothing is ever fetched."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path
from typing import NamedTuple

from hublint.base.errors import HublintError

_SUBMODULE, _LINK = b"160000", b"120000"


class Blob(NamedTuple):
    """A file's content, as git names it."""

    id: str
    is_link: bool = False


class Difference(NamedTuple):
    path: str
    blob: Blob | None
    """None for a deletion."""
    is_new: bool = False
    renamed_to: str | None = None


class Repository:
    def __init__(self, inside: Path) -> None:
        self.root = inside
        is_bare = self.ask("rev-parse", "--is-bare-repository") == "true"
        top = self.ask("rev-parse", "--absolute-git-dir" if is_bare else "--show-toplevel")
        if not top:
            raise HublintError(f"{inside} is not in a git checkout", "run this in your fork of the hub")
        self.root = Path(os.path.abspath(top))

    def run(self, *arguments: str, input: bytes | None = None) -> bytes:
        done = self._run(arguments, input)
        if done.returncode:
            raise HublintError(f"git {arguments[0]} failed", done.stderr.decode(errors="replace").strip()[:300])
        return done.stdout

    def ask(self, *arguments: str) -> str | None:
        """A short answer, or None where git has none."""
        done = self._run(arguments)
        return None if done.returncode else os.fsdecode(done.stdout).rstrip("\r\n")

    def commit(self, name: str) -> str | None:
        return self.ask("rev-parse", "--verify", "--quiet", "--end-of-options", f"{name}^{{commit}}")

    def git_path(self, *arguments: str) -> Path:
        return Path(os.path.abspath(self.root / str(self.ask("rev-parse", *arguments))))

    def name_of(self, path: Path) -> str:
        """A path as git names it: "." for the root, and ".." for anything outside."""
        return path.relative_to(self.root).as_posix() if path.is_relative_to(self.root) else ".."

    def read(self, blob: Blob, name: str) -> bytes:
        return self.run("cat-file", "blob", blob.id)

    def files(self, commit: str | None) -> dict[str, Blob]:
        records = self.run("ls-tree", "-r", "-z", "--full-tree", commit).split(b"\0")[:-1] if commit else []
        entries = (record.split(b"\t", 1) for record in records)
        return {
            os.fsdecode(path): Blob(about[12:].decode(), about[:6] == _LINK)
            for about, path in entries
            if about[:6] != _SUBMODULE
        }

    def differences(self, base: str | None, head: str | None = None) -> list[Difference]:
        """From a commit, or from nothing, to another commit or to the index. A rename is a deletion and an addition."""
        base = base or self.run("hash-object", "-t", "tree", "--stdin", input=b"").decode().strip()
        command = (
            ("diff-tree", "-r", base, head) if head else ("diff-index", "--cached", "--ita-invisible-in-index", base)
        )
        fields = iter(self.run(command[0], "-z", "-M", "--raw", *command[1:], "--").split(b"\0")[:-1])
        found = []
        for about in fields:
            _, mode, _, blob, status = about.split()
            path = os.fsdecode(next(fields))
            if status.startswith(b"R"):
                old, path = path, os.fsdecode(next(fields))
                found.append(Difference(old, None, renamed_to=path))
            if mode != _SUBMODULE and status != b"U":
                content = None if status == b"D" else Blob(blob.decode(), mode == _LINK)
                found.append(Difference(path, content, status[:1] in b"AR"))
        return found

    def sizes(self, blobs: list[Blob]) -> dict[Blob, int]:
        ids = "".join(f"{blob.id}\n" for blob in blobs).encode()
        return dict(
            zip(blobs, map(int, self.run("cat-file", "--batch-check=%(objectsize)", input=ids).split()), strict=True)
        )

    def upstream(self) -> str | None:
        """The hub's main branch as last fetched: of the remote `upstream` if there is one, and else of `origin`."""
        refs = (self.ask("for-each-ref", "--format=%(refname)", "refs/remotes") or "").split("\n")
        # A remote of any other name may be a colleague's fork, unless origin is the only alternative.
        remotes = dict.fromkeys(ref.split("/")[2] for ref in refs if ref)
        others = [remote for remote in remotes if remote != "origin"]
        for remote in ("upstream", *(others if len(others) == 1 else ()), "origin"):
            for branch in ("HEAD", "main", "master"):
                if (ref := f"refs/remotes/{remote}/{branch}") in refs:
                    return self.ask("rev-parse", "--abbrev-ref", ref)
        return None

    def _run(self, arguments: tuple[str, ...], input: bytes | None = None) -> subprocess.CompletedProcess[bytes]:
        try:
            return subprocess.run(["git", *arguments], cwd=self.root, input=input or b"", capture_output=True)
        except FileNotFoundError:
            raise HublintError("git was not found", "install git, and put it on the PATH") from None
