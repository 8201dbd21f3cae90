"""The protocol's methods, each handed to the module that does its work."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.uris import to_fs_path

from hublint.engine.settings import Options
from hublint.engine.workspace import absolute
from hublint.server import watching
from hublint.server.buffer.lines import Lines
from hublint.server.document import Document, LintedDocument
from hublint.server.features import actions, completion, hover
from hublint.server.session import Session
from hublint.version import __version__

CHECK_COMMAND = "hublint.checkSavedFile"
Answer = TypeVar("Answer")


class _Protocol(LanguageServerProtocol):
    """Keeps pygls from holding its own copy of each document, and from leaving a late request unanswered."""

    def handle_message(self, message: Any) -> None:
        if self._shutdown and hasattr(message, "id") and hasattr(message, "method"):
            refusal = types.ResponseError(types.ErrorCodes.InvalidRequest, "the server has been shut down")
            self._send_response(message.id, error=refusal)
        else:
            super().handle_message(message)

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: Any) -> Iterator[Any]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_OPEN], (params,), None

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> Iterator[Any]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None


def serve(options: Options) -> bool:
    """Serve until the client leaves, and say whether it asked for a shutdown first."""
    server = LanguageServer("hublint", __version__, protocol_cls=_Protocol)
    session = Session(server, options)
    _follow_documents(server, session)
    _follow_files(server, session)
    _answer_requests(server, session)
    was_asked = False

    @server.feature(types.SHUTDOWN)
    def shutdown(_: None) -> None:
        nonlocal was_asked
        was_asked = True

    server.start_io()
    return was_asked


def _follow_documents(server: LanguageServer, session: Session) -> None:
    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        if path := _path(item.uri):
            encoding = server.server_capabilities.position_encoding or "utf-16"
            session.opened(
                Document(item.uri, path, Lines(item.text, getattr(encoding, "value", encoding)), item.version)
            )

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        if document := session.documents.get(params.text_document.uri):
            session.changed(
                document, [(getattr(change, "range", None), change.text) for change in params.content_changes]
            )
            document.version = params.text_document.version

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE, types.SaveOptions(include_text=False))
    def did_save(params: types.DidSaveTextDocumentParams) -> None:
        if document := session.documents.get(params.text_document.uri):
            session.saved(document)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        if document := session.documents.get(params.text_document.uri):
            session.closed(document)


def _follow_files(server: LanguageServer, session: Session) -> None:
    @server.feature(types.INITIALIZED)
    def initialized(_: types.InitializedParams) -> None:
        uris = [*server.workspace.folders, server.workspace.root_uri or ""]
        abilities = server.client_capabilities.workspace
        watched = abilities and abilities.did_change_watched_files
        client_watches = bool(watched and watched.dynamic_registration)
        if client_watches:
            watchers = types.DidChangeWatchedFilesRegistrationOptions(
                list(map(types.FileSystemWatcher, watching.GLOBS))
            )
            registration = types.Registration("hublint-files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, watchers)
            server.client_register_capability(types.RegistrationParams([registration]))
        session.begin([path for path in map(_path, uris) if path], client_watches)

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def files_changed(params: types.DidChangeWatchedFilesParams) -> None:
        session.files_changed([path for change in params.changes if (path := _path(change.uri))])

    @server.command(CHECK_COMMAND)
    async def check_saved_file(uri: str) -> dict[str, int]:
        path = _path(uri)
        if path is None:
            return {"checked": 0, "errors": 0, "warnings": 0}
        result = await session.check_saved(path, named=True)
        severities = [diagnostic.severity for diagnostic in result.diagnostics]
        return {
            "checked": int(result.checked),
            "errors": severities.count("error"),
            "warnings": severities.count("warning"),
        }


def _answer_requests(server: LanguageServer, session: Session) -> None:
    def ask(uri: str, question: Callable[[LintedDocument], Answer], settled: bool = False) -> Answer | None:
        if document := session.current(uri, settled):
            try:
                return question(document)
            except actions.NotFixed as reason:
                server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, f"hublint: {reason}"))
            except Exception as error:
                session.tell(error)
        return None

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def on_hover(params: types.HoverParams) -> types.Hover | None:
        kind = hover.preferred_markup(server.client_capabilities)
        return ask(params.text_document.uri, lambda document: hover.hover(document, params.position, kind))

    @server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=[","]))
    def on_completion(params: types.CompletionParams) -> types.CompletionList | None:
        return ask(params.text_document.uri, lambda document: completion.complete(document, params.position))

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(actions.KINDS, resolve_provider=True))
    def on_code_action(params: types.CodeActionParams) -> list[types.CodeAction] | None:
        client = actions.EditSupport.of(server.client_capabilities)
        # An editor asks at every cursor move. Only a user's own request is worth linting the whole table for.
        invoked = params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
        return ask(params.text_document.uri, lambda document: actions.code_actions(document, params, client), invoked)

    @server.feature(types.CODE_ACTION_RESOLVE)
    def on_resolve(action: types.CodeAction) -> types.CodeAction:
        uri, client = (action.data or {}).get("uri", ""), actions.EditSupport.of(server.client_capabilities)
        return ask(uri, lambda document: actions.resolve(document, action, client)) or action


def _path(uri: str) -> Path | None:
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return absolute(path) if path else None
