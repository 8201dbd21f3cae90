"""When to lint what. Everything here runs on the event loop."""

from __future__ import annotations

import asyncio
import gc
import time
from collections.abc import Callable, Collection, Coroutine, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from lsprotocol import types

from hublint.base.errors import explain
from hublint.engine.settings import Options
from hublint.server.board import Board
from hublint.server.buffer.marks import Marks
from hublint.server.client import Client
from hublint.server.document import Document, LintedDocument, is_binary
from hublint.server.features import diagnostics
from hublint.server.world.saved import Interests, SavedFiles
from hublint.server.world.stamps import file_stamp
from hublint.server.world.surroundings import Surroundings
from hublint.server.world.unsaved import Unsaved

_BURST = 0.001
"""Long enough to read the edits that are already waiting, so that only the last version is linted."""
_PAUSE = 0.3
_POLL = 1.5
"""Not every editor reports changes on disk, and none does outside its folders, so the server also looks."""
_IDLE_PER_LOOK = 50
"""In a large hub, looks are spaced out, so that they take no more than a fiftieth of the time."""
_FAR, _FEW = 200, 10


class Session:
    def __init__(self, client: Client, options: Options) -> None:
        self.client, self.options = client, options
        self.documents: dict[Path, Document] = {}
        self.board = Board(client, self.documents)
        self.unsaved = Unsaved()
        self.surroundings = Surroundings(options, self.unsaved)
        self.roots: frozenset[Path] = frozenset()
        self.tabs: frozenset[Path] = frozenset()
        """Files that the editor shows, but whose text it does not pass on."""
        self._named: set[Path] = set()
        self._reported: set[Path] = set()
        self._saved = SavedFiles(options)
        self._looking, self._wake = asyncio.Lock(), asyncio.Event()
        self._tasks: set[asyncio.Task[Any]] = set()

    def begin(self) -> None:
        self._start(self._watch_saved_files())
        self._start(self._watch_surroundings())

    def end(self) -> None:
        for task in self._tasks:
            task.cancel()
        for document in self.documents.values():
            self._later(document, 0, None)

    def opened(self, document: Document) -> None:
        self._follow_hubs()
        if document.path in self.documents:
            self.closed(self.documents[document.path])
        self.documents[document.path] = document
        document.on_disk = file_stamp(document.path)
        if not is_binary(document.path):
            self.unsaved.add(document.path, document.text)
        self._load(document)
        self.follow()
        self.look_soon()

    def changed(self, document: Document, changes: list[tuple[types.Range | None, str]]) -> None:
        if document.is_deleted:
            self._set_deleted(document, False)
        for where, text in changes:
            # Edits are linted together, and so are the lines between them. A few far apart go one by one.
            pending = document.pending
            if pending and where and abs(where.start.line - pending.first) > _FAR and len(changes) <= _FEW:
                self.current(document.path)
            splice = document.text.apply(where, text)
            document.pending = document.pending.then(splice) if document.pending else splice
        self._later(document, _BURST, self._refresh)

    def closed(self, document: Document) -> None:
        del self.documents[document.path]
        self.unsaved.remove(document.path)
        self._later(document, 0, None)
        self.board.closed(document)
        self.follow()
        self.look_soon()

    def files_changed(self, paths: list[Path]) -> None:
        self.follow(paths)
        self._reported.update(paths)
        self.look_soon()

    def configure(self, options: Options) -> None:
        if options != self.options:
            self.options = options
            self._reload("the settings have changed")
            self.look_soon()

    def current(self, path: Path | None, settled: bool = False) -> LintedDocument | None:
        """A document with its lint brought up to date, if it is a submission."""
        if document := self.documents.get(path) if path else None:
            with self._guarded(document):
                document.catch_up(self.surroundings)
                if settled and document.live and document.live.unsettled:
                    document.live.settled(document.live.settle(document.live.unsettled)())
                    self.board.show(document)
        return document.linted if document else None

    def follow(self, reported: Collection[Path] = ()) -> None:
        """Lint again the open files whose findings rest on something that has changed."""
        self._follow_hubs(reported)
        for document in self.documents.values():
            stamp = file_stamp(document.path)
            if stamp != document.on_disk:
                document.on_disk = stamp
                self._follow_own_file(document)
            elif document.live and not document.pending and document.live.seen.has_changed(reported):
                self.client.log("debug", f"Linting {document.path} again: a file beside it has changed")
                document.relints += 1
                with self._guarded(document):
                    document.live.neighbours_changed()
                self._refresh(document)

    def is_awaited(self, path: Path) -> bool:
        """Whether a file is in view, and can only be checked as it is saved."""
        return path in self.tabs or (path in self.documents and is_binary(path))

    def look_soon(self) -> None:
        self._wake.set()

    async def check_saved(self, path: Path) -> None:
        """Check a file at the user's request. It is then followed for as long as it exists."""
        self._named.add(path)
        await self._look()

    def _follow_hubs(self, reported: Collection[Path] = ()) -> None:
        if self.surroundings.seen.has_changed(reported):
            self._reload("a hub's config, its data or git has changed")

    def _follow_own_file(self, document: Document) -> None:
        if document.is_deleted or document.on_disk is None:
            self._set_deleted(document, document.on_disk is None)
            self._load(document)
        elif document.live:
            document.check_disk()
            self._refresh(document)

    def _set_deleted(self, document: Document, is_deleted: bool) -> None:
        """An editor keeps the tab of a deleted file. Until it is edited, it has no findings and is no neighbour."""
        document.is_deleted = is_deleted
        if is_deleted:
            self.unsaved.remove(document.path)
        elif not is_binary(document.path):
            self.unsaved.add(document.path, document.text)

    def _reload(self, why: str) -> None:
        self.client.log("debug", f"Linting all open files again: {why}")
        self.surroundings = Surroundings(self.options, self.unsaved)
        for document in self.documents.values():
            self._load(document)
        gc.collect()  # The old hubs hold cycles, and the server otherwise collects rarely.

    async def _watch_surroundings(self) -> None:
        while True:
            await asyncio.sleep(_POLL)
            with self._telling_failure():
                self.follow()

    async def _watch_saved_files(self) -> None:
        idle_look = 0.0
        while True:
            self._wake.clear()
            started, before = time.monotonic(), self.board.verdicts
            with self._telling_failure():
                await self._look()
            if self.board.verdicts is before:
                idle_look = min(time.monotonic() - started, 2 * idle_look + 0.03)
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(self._wake.wait(), max(_POLL, _IDLE_PER_LOOK * idle_look))

    async def _look(self) -> None:
        async with self._looking:
            sites = [document.live.site for document in self.documents.values() if document.live]
            hubs = frozenset(site.hub.root for site in sites if site.hub and site.folder)
            tabs = self.tabs.union(filter(self.is_awaited, self.documents))
            interests = Interests(self.options, self.roots, hubs, tabs, frozenset(self._named))
            reported, self._reported = self._reported, set()
            self._named = {path for path in self._named if path.exists()}
            self.board.take(await asyncio.to_thread(self._saved.look, interests, reported))

    def _start(self, work: Coroutine[Any, Any, Any]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    @contextmanager
    def _guarded(self, document: Document) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            document.fail(error)

    @contextmanager
    def _telling_failure(self) -> Iterator[None]:
        """Whatever goes wrong in one look, the next one is still made."""
        try:
            yield
        except Exception as error:
            self.board.tell(explain(error))

    def _load(self, document: Document) -> None:
        self._later(document, 0, None)
        started = time.monotonic()
        with self._guarded(document):
            document.load(self.surroundings)
        self.board.show(document)
        if document.live:
            self.client.log("debug", f"Linted {document.path} in {1000 * (time.monotonic() - started):.0f} ms")

    def _refresh(self, document: Document) -> None:
        self.current(document.path)
        self.board.show(document)
        self._later(document, _PAUSE, self._after_pause)

    def _after_pause(self, document: Document) -> None:
        self._start(self._settle(document))
        self.follow()

    async def _settle(self, document: Document) -> None:
        live, state = document.live, document.state
        if live is None or live.unsettled is None:
            return

        def work() -> Marks:
            marks = find()
            # Wording a finding on a large table takes time too, so it is done here and kept.
            for mark, row in diagnostics.choose(marks.marks, document.focus)[0]:
                mark.message(row or 0)
            return marks

        with self._guarded(document):
            find = live.settle(live.unsettled)
            marks = await asyncio.to_thread(work)
            if document.state == state:
                live.settled(marks)
        if document.state == state and self.documents.get(document.path) is document:
            self.board.show(document)

    def _later(self, document: Document, delay: float, action: Callable[[Document], None] | None) -> None:
        if document.timer:
            document.timer.cancel()
        document.timer = asyncio.get_running_loop().call_later(delay, action, document) if action else None
