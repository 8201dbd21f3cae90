"""A document that is open in the editor."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hublint.base import limits
from hublint.base.errors import ConfigError, HublintError
from hublint.engine.findings import RatedFinding, run_rules
from hublint.engine.jobs import Job, role_of
from hublint.engine.workspace import Workspace
from hublint.readers.text import decode, sniff
from hublint.readers.unreadable import Unreadable
from hublint.rules import RULES
from hublint.server.buffer.lines import Lines, Splice
from hublint.server.buffer.live import LiveLint
from hublint.subjects.metadata import MetadataFile

_LARGEST_ON_DISK = 64 * limits.MIB


class LintedDocument(NamedTuple):
    """An open submission or metadata file: what the protocol's features work on."""

    uri: str
    version: int
    text: Lines
    live: LiveLint


@dataclass
class Document:
    uri: str
    path: Path
    text: Lines
    version: int
    live: LiveLint | None = None
    """None for a file that is no submission."""
    pending: Splice | None = None
    """Edits that are in `text` and not yet linted."""
    focus: int = 0
    """The line of the last edit. Where there are too many findings to show, those around it are shown."""
    saved_as: list[RatedFinding] = field(default_factory=list)
    """What is wrong with the encoding on disk, which the buffer does not show."""
    timer: asyncio.TimerHandle | None = None
    reloads: int = 0
    has_diagnostics: bool = False

    @property
    def state(self) -> tuple[int, int]:
        """Results that were worked out in another state are out of date."""
        return self.version, self.reloads

    @property
    def linted(self) -> LintedDocument | None:
        return LintedDocument(self.uri, self.version, self.text, self.live) if self.live else None

    def load(self, workspace: Workspace) -> None:
        self.live, self.pending, self.saved_as = None, None, []
        self.reloads += 1
        job = Job(self.path, str(self.path), named=False, content=b"".join(self.text.lines))
        site = workspace.site(self.path.parent)
        role = role_of(job, site, workspace.files)
        if role == "other" or is_binary(self.path):
            return
        try:
            self.live = LiveLint(job._replace(content=None), site, role, workspace, self.text.lines)
        except HublintError as error:
            # Outside a hub, a file of no known format is just somebody's CSV file.
            if site.hub or isinstance(error, ConfigError):
                raise
        self.check_disk()

    def catch_up(self, workspace: Workspace) -> None:
        if self.pending is None:
            return
        splice, self.pending = self.pending, None
        self.focus = splice.first
        # Without a hub, the text itself says whether this is a submission.
        if self.live and self.live.site.hub:
            self.live.edited(*splice)
        else:
            self.load(workspace)

    def check_disk(self) -> None:
        self.saved_as = []
        if not self.live:
            return
        try:
            text = decode(self.live.workspace.files.read(self.path, _LARGEST_ON_DISK))
        except (OSError, Unreadable):
            return
        subject, settings = self.live.subject, self.live.site.settings
        saved = MetadataFile(self.path, subject.hub, subject.files, None, text)
        for found in run_rules(filter(settings.runs, [RULES["encoding"]]), saved, settings, {}):
            self.saved_as.append(found._replace(finding=found.finding._replace(fix=None)))


def is_binary(path: Path) -> bool:
    """Whether a file is parquet or an archive, which an editor can only show as noise."""
    try:
        with path.open("rb") as file:
            return sniff(file.read(512)) != "text"
    except OSError:
        return False
