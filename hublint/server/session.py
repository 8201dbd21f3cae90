"""When to lint what, and publishing the results. Everything here runs on the event loop."""

from __future__ import annotations

import asyncio
import gc
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from hublint.base.errors import ConfigError, HublintError, explain
from hublint.base.phrases import printable
from hublint.engine.jobs import Job
from hublint.engine.lint import FileResult, failure, lint
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.hub.hub import Hub
from hublint.server import watching
from hublint.server.buffer.marks import Marks
from hublint.server.document import Document, LintedDocument, is_binary
from hublint.server.features import diagnostics

_BURST = 0.001
"""Long enough to read the edits that are already waiting, so that only the last version is linted."""
_PAUSE = 0.3
_POLL = 1.5
_FAR, _FEW = 200, 10


class Session:
    def __init__(self, server: LanguageServer, options: Options) -> None:
        self.server = server
        self.workspace = Workspace(options)
        self.documents: dict[str, Document] = {}
        self.roots: list[Path] = []
        self._faults: dict[str, Path | None] = {}
        """What the user has been told is broken, so that it is said once."""
        self._saved: dict[Path, object] = {}
        """The files that were linted from disk, each with a token of the latest request."""
        self._config: watching.Stamps = {}
        self._binaries: dict[Path, watching.Stamps] = {}
        self._tasks: set[asyncio.Task[Any]] = set()

    def begin(self, roots: list[Path], client_watches: bool) -> None:
        self.roots = roots
        self._config = self._config_stamps()
        self.start(self._watch(binaries_too=not client_watches))

    def opened(self, document: Document) -> None:
        if self._config_stamps() != self._config:
            self.reconfigure()
        self.documents[document.uri] = document
        self._saved.pop(document.path, None)
        self._watch_open_folders()
        self._load(document)
        if is_binary(document.path):
            self.start(self.check_saved(document.path))

    def changed(self, document: Document, changes: list[tuple[types.Range | None, str]]) -> None:
        for where, text in changes:
            # Edits are linted together, and so are the lines between them. A few far apart go one by one.
            pending = document.pending
            if pending and where and abs(where.start.line - pending.first) > _FAR and len(changes) <= _FEW:
                self.current(document.uri)
            splice = document.text.apply(where, text)
            document.pending = document.pending.then(splice) if document.pending else splice
        self._later(document, _BURST, self._refresh)

    def closed(self, document: Document) -> None:
        del self.documents[document.uri]
        self._later(document, 0, None)
        self._watch_open_folders()
        if document.has_diagnostics:
            self._send(document.uri, [])

    def saved(self, document: Document) -> None:
        if watching.is_config(document.path):
            self.reconfigure()
        elif document.live:
            document.check_disk()
            self._refresh(document)

    def current(self, uri: str, settled: bool = False) -> LintedDocument | None:
        """A document with its lint brought up to date, if it is a submission."""
        if document := self.documents.get(uri):
            with self.guarded(document):
                document.catch_up(self.workspace)
                if settled and document.live and document.live.unsettled:
                    document.live.settled(document.live.settle(document.live.unsettled)())
                    self._publish(document)
        return document.linted if document else None

    def files_changed(self, paths: list[Path]) -> None:
        if any(map(watching.is_config, paths)):
            self.reconfigure()
        for path in dict.fromkeys(paths):
            if path.name.endswith(watching.BINARY_ENDINGS):
                self.start(self.check_saved(path))

    def reconfigure(self) -> None:
        self.workspace = Workspace(self.workspace.options)
        self._config = self._config_stamps()
        before, self._faults = self._faults, dict.fromkeys(self._faults)
        for document in self.documents.values():
            self._load(document)
        for text, path in before.items():
            if self._faults[text] is None:
                del self._faults[text]
                if path and path not in self._faults.values():
                    self._send(path.as_uri(), [])
        for path in list(self._saved):
            self.start(self.check_saved(path))
        gc.collect()  # The old hubs hold cycles, and the server otherwise collects rarely.

    async def check_saved(self, path: Path, named: bool = False) -> FileResult:
        """Lint a file as it is on disk: for those that have no buffer."""
        had_findings = path in self._saved
        token = self._saved[path] = object()
        result = FileResult([])
        if path.exists() or named:
            result = await asyncio.to_thread(lint, Job(path, str(path), named), Workspace(self.workspace.options))
        if self._saved.get(path) is token:
            for broken in (d for d in result.diagnostics if d.rule == "invalid-config"):
                self.tell(ConfigError(Path(broken.path), broken.message, broken.help, broken.line))
            own = [d for d in result.diagnostics if d.rule not in ("not-checked", "invalid-config")]
            own = own if result.checked or named else []
            is_live = any(document.live and document.path == path for document in self.documents.values())
            if (own or had_findings or result.checked) and not is_live:
                self._send(path.as_uri(), list(map(diagnostics.of_saved_file, own)))
            if not own:
                del self._saved[path]
        return result

    async def _watch(self, binaries_too: bool) -> None:
        while True:
            for hub in self._hubs() if binaries_too else ():
                now = await asyncio.to_thread(watching.binary_stamps, hub)
                before, self._binaries[hub.root] = self._binaries.get(hub.root, now), now
                self.files_changed([path for path in now.keys() | before.keys() if now.get(path) != before.get(path)])
            await asyncio.sleep(_POLL)
            if self._config_stamps() != self._config:
                self.reconfigure()

    def start(self, work: Coroutine[Any, Any, Any]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    @contextmanager
    def guarded(self, document: Document) -> Iterator[None]:
        """A failure costs this document its diagnostics until its next edit, and never the server its life."""
        try:
            yield
        except Exception as error:
            document.live = None
            self.tell(error)

    def _load(self, document: Document) -> None:
        self._later(document, 0, None)
        with self.guarded(document):
            document.load(self.workspace)
        self._publish(document)

    def _refresh(self, document: Document) -> None:
        self.current(document.uri)
        self._publish(document)
        if document.live and document.live.unsettled:
            self._later(document, _PAUSE, lambda document: self.start(self._settle(document)))

    async def _settle(self, document: Document) -> None:
        live, state = document.live, document.state
        if live is None or live.unsettled is None:
            return

        find = live.settle(live.unsettled)

        def work() -> Marks:
            marks = find()
            # Wording a finding on a large table takes time too, so it is done here and kept.
            for mark, row in diagnostics.choose(marks.marks, document.focus)[0]:
                mark.message(row or 0)
            return marks

        with self.guarded(document):
            marks = await asyncio.to_thread(work)
            if document.state == state and document.pending is None and self.documents.get(document.uri) is document:
                live.settled(marks)
                self._publish(document)

    def _later(self, document: Document, delay: float, action: Callable[[Document], None] | None) -> None:
        if document.timer:
            document.timer.cancel()
        document.timer = asyncio.get_running_loop().call_later(delay, action, document) if action else None

    def _publish(self, document: Document) -> None:
        found = []
        with self.guarded(document):
            found = diagnostics.of_document(document)
        if document.live or document.has_diagnostics:
            self._send(document.uri, found, document.version)
        document.has_diagnostics = bool(found)

    def _send(self, uri: str, found: list[types.Diagnostic], version: int | None = None) -> None:
        self.server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))

    def tell(self, error: Exception) -> None:
        reason = explain(error)
        text, path = printable(f"hublint: {reason}"), reason.path if isinstance(reason, ConfigError) else None
        if text not in self._faults:
            self.server.window_show_message(types.ShowMessageParams(types.MessageType.Error, text))
        if path and self._faults.get(text) is None:
            self._send(path.as_uri(), [diagnostics.of_saved_file(failure(reason, str(path)))])
        self._faults[text] = path

    def _watch_open_folders(self) -> None:
        """Stamps that are known are kept, so that a change since then is still noticed."""
        self._config = {path: self._config.get(path, stamp) for path, stamp in self._config_stamps().items()}

    def _folders(self) -> list[Path]:
        return [*self.roots, *(document.path.parent for document in self.documents.values())]

    def _hubs(self) -> list[Hub]:
        hubs = []
        for folder in self._folders():
            with suppress(HublintError, OSError):
                hubs.append(self.workspace.site(folder).hub)
        return [hub for hub in dict.fromkeys(hubs) if hub and hub.has_checkout]

    def _config_stamps(self) -> watching.Stamps:
        return watching.config_stamps(self._folders(), self._hubs())
