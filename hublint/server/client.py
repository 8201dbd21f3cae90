"""All that the server says to the editor unasked: diagnostics, dialogs and the log."""

from __future__ import annotations

from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from hublint.base.phrases import printable
from hublint.server.features.rule_pages import RulePages

LOG_LEVELS = {
    "error": types.MessageType.Error,
    "warning": types.MessageType.Warning,
    "info": types.MessageType.Info,
    "debug": types.MessageType.Log,
}
_STATUS_CHANGED = "hublint/statusChanged"


class Client:
    def __init__(self, server: LanguageServer) -> None:
        self.server, self.pages = server, RulePages()
        self.log_level = "info"
        self.wants_status = False
        self._showing: dict[Path, str] = {}
        """The files that have diagnostics, and the URI under which each got them."""

    @property
    def abilities(self) -> types.ClientCapabilities:
        return self.server.client_capabilities

    def is_showing(self, path: Path) -> bool:
        return path in self._showing

    def publish(
        self, path: Path, found: list[types.Diagnostic], uri: str | None = None, version: int | None = None
    ) -> None:
        before = self._showing.pop(path, None)
        uri = uri or before or path.as_uri()
        if before and before != uri:  # Some editors take two spellings for two files.
            self._send(before, [], None)
        if found:
            self._showing[path] = uri
        wanted = self.abilities.text_document and self.abilities.text_document.publish_diagnostics
        if wanted and wanted.code_description_support:
            for diagnostic in found:
                diagnostic.code_description = self.pages.link(str(diagnostic.code))
        self._send(uri, found, version)

    def status_changed(self) -> None:
        if self.wants_status:
            self.server.protocol.notify(_STATUS_CHANGED, {})

    def say(self, level: str, text: str) -> None:
        """In a dialog, and in the log."""
        self.server.window_show_message(types.ShowMessageParams(LOG_LEVELS[level], printable(f"hublint: {text}")))
        self.log(level, text)

    def log(self, level: str, text: str) -> None:
        if LOG_LEVELS[level] <= LOG_LEVELS[self.log_level]:
            self.server.window_log_message(types.LogMessageParams(LOG_LEVELS[level], printable(text)))

    def _send(self, uri: str, found: list[types.Diagnostic], version: int | None) -> None:
        self.server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))
