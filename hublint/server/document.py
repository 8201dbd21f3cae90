"""A document that is open in the editor."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hublint.base import limits
from hublint.base.diagnostics import Diagnostic
from hublint.base.errors import ConfigError, HublintError, explain
from hublint.engine.findings import RatedFinding, run_rules
from hublint.engine.jobs import Job, is_config_file, role_of
from hublint.engine.lint import remarks, report_config_source
from hublint.files.view import Disk
from hublint.fork.review import Review
from hublint.hub.layout import TARGET_FOLDER, Layout
from hublint.readers.text import Text, decode, sniff
from hublint.readers.unreadable import Unreadable
from hublint.rules import RULES
from hublint.server.buffer.lines import Lines, Splice
from hublint.server.buffer.live import LiveLint
from hublint.server.world.stamps import Stamp
from hublint.server.world.surroundings import Surroundings
from hublint.subjects.change import MAINTAINED

_LINES_FOR_ROLE = 200


class LintedDocument(NamedTuple):
    """An open submission, metadata file, config or file of target data: what the protocol's features work on."""

    uri: str
    version: int
    text: Lines
    live: LiveLint


class Unchecked(NamedTuple):
    """Why a file that looks like a submission has no verdict."""

    reason: HublintError
    is_failure: bool = False
    """hublint should have been able to check it."""


class _Saved(NamedTuple):
    """All that a rule on encodings reads of a file."""

    text: Text


@dataclass
class Document:
    uri: str
    path: Path
    text: Lines
    version: int
    live: LiveLint | None = None
    """None for a file that is no submission, or is `unchecked`."""
    unchecked: Unchecked | None = None
    pending: Splice | None = None
    """Edits that are in `text` and not yet linted."""
    focus: int = 0
    """The line of the last edit. Where there are too many findings to show, those around it are shown."""
    saved_as: list[RatedFinding] = field(default_factory=list)
    """What is wrong with the encoding on disk, which the buffer does not show."""
    remarks: list[Diagnostic] = field(default_factory=list)
    """What was not checked, and which config was used."""
    on_disk: Stamp = None
    is_deleted: bool = False
    """Its file has gone since its last edit."""
    timer: asyncio.TimerHandle | None = None
    relints: int = 0

    @property
    def state(self) -> tuple[int, int]:
        """Results that were worked out in another state are out of date."""
        return self.text.revision, self.relints

    @property
    def linted(self) -> LintedDocument | None:
        return LintedDocument(self.uri, self.version, self.text, self.live) if self.live else None

    def load(self, surroundings: Surroundings) -> None:
        self.live, self.unchecked, self.pending, self.saved_as, self.remarks = None, None, None, [], []
        self.relints += 1
        if self.is_deleted or is_binary(self.path):
            return
        # To open one of the hub's own files is to ask for its rules.
        is_maintained = is_config_file(self.path) or TARGET_FOLDER in self.path.parts
        job = Job(self.path, str(self.path), named=False, asked=self.path if is_maintained else None)
        workspace = surroundings.workspace(self.path.parent)
        site = workspace.site(self.path.parent)
        start = job._replace(content=b"".join(self.text.lines[:_LINES_FOR_ROLE]))
        role = role_of(start, site, workspace.files)
        if role == "other":
            if self._looks_submitted() and role_of(start._replace(named=True), site, workspace.files) != "other":
                help = "save it in the hub under its final name, or run `hublint check` on it with --hub"
                self.unchecked = Unchecked(HublintError("its name and place are not those of a submission", help))
            return
        if role == "target-data" and len(self.text.lines) > limits.LIVE_TARGET_LINES:
            reason = f"target data of over {limits.LIVE_TARGET_LINES:,} lines is too slow to check as you type"
            self.unchecked = Unchecked(HublintError(reason, "run `hublint check target-data`"))
            return
        try:
            self.live = LiveLint(job, site, role, surroundings, self.text.lines)
        except HublintError as error:
            if site.hub or isinstance(error, ConfigError):
                raise
            # Outside a hub, a file of no known format may be just somebody's CSV file.
            self.unchecked = Unchecked(error) if self._looks_submitted() else None
            return
        self.check_disk()
        if role not in MAINTAINED:
            self._explain_judging(self.live, surroundings)

    def fail(self, error: Exception) -> None:
        """A failure costs this document its findings until it or its surroundings change."""
        self.live, reason = None, explain(error)
        is_at_fault = isinstance(reason, ConfigError) and reason.path == self.path
        is_submission = Layout().parse(self.path.name).well_formed or "metadata" in self.path.parent.name
        if is_at_fault or is_submission or self._looks_submitted() or not isinstance(reason, ConfigError):
            self.unchecked = Unchecked(reason, is_failure=True)

    def catch_up(self, surroundings: Surroundings) -> None:
        if self.pending is None:
            return
        splice, self.pending = self.pending, None
        self.focus = splice.first
        # Without a hub, the text itself says whether this is a submission. And an edit makes a merged file new work.
        if self.live and self.live.site.hub and not self.live.excused:
            self.live.edited(*splice)
        else:
            self.load(surroundings)

    def check_disk(self) -> None:
        self.saved_as = []
        if not self.live:
            return
        try:
            text = decode(Disk().read(self.path, limits.BUFFER_BYTES))
        except (OSError, Unreadable):
            return
        settings = self.live.site.settings
        rules = settings.rules_named("config-syntax" if self.live.role == "config" else "encoding")
        for found in run_rules(rules, _Saved(text), settings, {}):
            self.saved_as.append(found._replace(finding=found.finding._replace(fix=None)))

    def _explain_judging(self, live: LiveLint, surroundings: Surroundings) -> None:
        site, forks, shown = live.site, surroundings.forks, str(self.path)
        self.remarks = remarks(live.job, site, live.subject)
        if site.hub and site.hub.has_checkout and (source := forks.config_source(site.hub.root)):
            self.remarks += report_config_source(source, shown, site.settings)
        fork = forks.fork_at(self.path.parent)
        errors = {mark.found.rule.name for mark in live.marks if mark.found.severity == "error"}
        is_the_hubs = errors and fork and fork.repository.name_of(self.path) in fork.merged.blobs
        if is_the_hubs and not surroundings.seen.unsaved.is_file(self.path):
            # The command judges a merged file by the config of its day, and the editor must agree.
            said = Review(forks.afresh(), [Job(self.path, shown)]).lint(parallel=False).diagnostics
            if any(diagnostic.rule == "config-used" and diagnostic.path == shown for diagnostic in said):
                live.excused = errors - {diagnostic.rule for diagnostic in said}
                self.remarks = [diagnostic for diagnostic in said if RULES[diagnostic.rule].is_of_run]

    def _looks_submitted(self) -> bool:
        """Whether it has the header of a forecast, or the keys of a model's metadata."""
        first, start = self.text.lines[0], self.text.lines[:_LINES_FOR_ROLE]
        return (b"output_type" in first and b"value" in first) or any(line.startswith(b"model_abbr:") for line in start)


def is_binary(path: Path) -> bool:
    """Whether a file is parquet or an archive, which an editor can only show as noise."""
    try:
        with path.open("rb") as file:
            return sniff(file.read(512)) != "text"
    except OSError:
        return False
