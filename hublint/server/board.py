"""What is shown on each file: an open buffer's findings, a saved file's, or the fault of a config."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from hublint.base.diagnostics import Diagnostic
from hublint.base.errors import ConfigError, HublintError
from hublint.base.phrases import plural
from hublint.engine.lint import failure
from hublint.rules import RULES, Scope
from hublint.server.client import Client
from hublint.server.document import Document
from hublint.server.features import diagnostics
from hublint.server.world.saved import Verdicts

WINDOW_RULE = "submission-window"
_OF_CHANGES = (Scope.CHANGE, Scope.CONFIG_CHANGE)


class Board:
    def __init__(self, client: Client, documents: Mapping[Path, Document]) -> None:
        self._client, self._documents = client, documents
        self.verdicts = Verdicts()
        self._saved: dict[Path, list[Diagnostic]] = {}
        self._broken: dict[Path, Diagnostic] = {}
        """Configs that keep other files from being checked."""
        self._saved_faults: list[ConfigError] = []
        self._told: set[str] = set()

    def show(self, document: Document) -> None:
        found = []
        try:
            found = diagnostics.of_document(document)
        except Exception as error:
            document.fail(error)
        self._show_broken_configs(but=document.path)
        if document.unchecked and document.unchecked.is_failure:
            self._tell_failure(document.unchecked.reason)
        found += map(diagnostics.of_saved_file, map(_as_marked, self.beside_the_text(document)))
        if document.live or found or self._client.is_showing(document.path):
            self._client.publish(document.path, found, document.uri, document.version)
        elif document.is_deleted:
            self._client.status_changed()

    def closed(self, document: Document) -> None:
        self._show_broken_configs()
        self._show_saved(document.path)

    def take(self, verdicts: Verdicts) -> None:
        """The latest verdicts on saved files."""
        if verdicts == self.verdicts:
            return
        for root, verdict in verdicts.new_work.items():
            if verdict is not self.verdicts.new_work.get(root):
                files, errors = plural(verdict.run.checked, "file"), plural(verdict.run.count("error"), "error")
                self._client.log("info", f"New work in {root}: {files} checked, {errors}")
        self.verdicts, before, self._saved = verdicts, self._saved, {}
        said = dict.fromkeys(d for verdict in verdicts.all() for d in verdict.run.diagnostics)
        faults = (d for d in said if d.rule == "invalid-config")
        self._saved_faults = [ConfigError(Path(d.path), d.message, d.help, d.line) for d in faults]
        for diagnostic in said:
            if (path := Path(diagnostic.path)).is_file() and diagnostic.severity != "note":
                self._saved.setdefault(path, []).append(diagnostic)
        self._show_broken_configs()
        for path in before.keys() | self._saved.keys():
            if before.get(path) != self._saved.get(path):
                self._show_saved(path)
        self._client.status_changed()

    def beside_the_text(self, document: Document) -> list[Diagnostic]:
        """What is said of an open file but does not come from linting its buffer."""
        saved = self._saved.get(document.path, [])
        if document.live:
            remarks = (diagnostic for diagnostic in document.remarks if diagnostic.severity != "note")
            beside = [*remarks, *(diagnostic for diagnostic in saved if RULES[diagnostic.rule].scope in _OF_CHANGES)]
            # A config that keeps other files from being checked says so, unless an error of its own says more.
            is_explained = any(mark.found.severity == "error" for mark in document.live.marks)
            fault = None if is_explained else self._broken.get(document.path)
            return [*beside, fault] if fault else beside
        if document.path in self._broken:
            return [self._broken[document.path]]
        if document.unchecked:
            reason, is_failure = document.unchecked
            said = failure(HublintError(f"not checked: {why_unchecked(reason)}", reason.help), str(document.path))
            return [said if is_failure else replace(said, severity="note")]
        return [] if document.is_deleted else saved

    def tell(self, reason: HublintError) -> None:
        """In a dialog, once for as long as it lasts."""
        if str(reason) not in self._told:
            self._told.add(str(reason))
            self._client.say("error", str(reason))

    def _tell_failure(self, reason: HublintError) -> None:
        # Whoever has the config open sees the fault there, and may be in the midst of typing.
        if not (isinstance(reason, ConfigError) and reason.path in self._documents):
            self.tell(reason)

    def _show_saved(self, path: Path) -> None:
        if path in self._documents:
            # With edits pending, the marks do not fit the text. They are about to be shown anyway.
            if not self._documents[path].pending:
                self.show(self._documents[path])
            return
        said = [self._broken[path]] if path in self._broken else self._saved.get(path, [])
        if said or self._client.is_showing(path):
            self._client.publish(path, [diagnostics.of_saved_file(_as_marked(diagnostic)) for diagnostic in said])

    def _show_broken_configs(self, but: Path | None = None) -> None:
        reasons = [document.unchecked.reason for document in self._documents.values() if document.unchecked]
        reasons += self._saved_faults
        faults = {reason.path: reason for reason in reversed(reasons) if isinstance(reason, ConfigError)}
        before, self._broken = self._broken, {path: failure(reason, str(path)) for path, reason in faults.items()}
        if before and not self._broken:
            self._told.clear()
        for path in before.keys() | self._broken.keys():
            if before.get(path) != self._broken.get(path):
                if path in faults:
                    self._tell_failure(faults[path])
                if path != but:
                    self._show_saved(path)


def why_unchecked(reason: HublintError) -> str:
    return f"{reason.path.name} cannot be used: {reason.message}" if isinstance(reason, ConfigError) else reason.message


def _as_marked(diagnostic: Diagnostic) -> Diagnostic:
    """No edit mends the clock, so it gets no red line. The file's status gives it its full weight."""
    return replace(diagnostic, severity="note") if diagnostic.rule == WINDOW_RULE else diagnostic
