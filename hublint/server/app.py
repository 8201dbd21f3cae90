"""The protocol's methods, each handed to the module that does its work."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from lsprotocol import types

from hublint.base.errors import HublintError, explain
from hublint.engine.settings import Options
from hublint.hub.layout import TABLE_FORMATS, YAML_EXTENSIONS
from hublint.server.buffer.lines import Lines
from hublint.server.client import Client
from hublint.server.commands import add_commands
from hublint.server.document import Document, LintedDocument
from hublint.server.features import actions, completion, hover
from hublint.server.features.rule_actions import rule_actions
from hublint.server.protocol import Protocol, Server, path_of
from hublint.server.session import Session
from hublint.server.settings import EditorSettings
from hublint.version import __version__

Answer = TypeVar("Answer")
_WORTH_REPORTING = f"**/*.{{{','.join([*TABLE_FORMATS, *YAML_EXTENSIONS, 'json', 'toml'])}}}"


def serve(options: Options) -> bool:
    """Serve until the client leaves, and say whether it asked for a shutdown first."""
    server = Server("hublint", __version__, protocol_cls=Protocol)
    session = Session(Client(server), options)
    _follow_documents(server, session)
    _follow_files(server, session)
    _follow_settings(server, session, options)
    _answer_requests(server, session)
    add_commands(session)
    was_asked = False

    @server.feature(types.SHUTDOWN)
    def shutdown(_: None) -> None:
        nonlocal was_asked
        was_asked = True
        session.end()

    server.start_io()
    return was_asked


def _follow_documents(server: Server, session: Session) -> None:
    def document_at(uri: str) -> Document | None:
        return session.documents.get(path) if (path := path_of(uri)) else None

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        if path := path_of(item.uri):
            encoding = server.server_capabilities.position_encoding or "utf-16"
            text = Lines(item.text, getattr(encoding, "value", encoding))
            session.opened(Document(item.uri, path, text, item.version))

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        if document := document_at(params.text_document.uri):
            changes = [(getattr(change, "range", None), change.text) for change in params.content_changes]
            session.changed(document, changes)
            document.version = params.text_document.version

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE, types.SaveOptions(include_text=False))
    def did_save(params: types.DidSaveTextDocumentParams) -> None:
        if document := document_at(params.text_document.uri):
            session.files_changed([document.path])

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        if document := document_at(params.text_document.uri):
            session.closed(document)


def _follow_files(server: Server, session: Session) -> None:
    @server.feature(types.INITIALIZED)
    def initialized(_: types.InitializedParams) -> None:
        abilities = server.client_capabilities.workspace
        if abilities and (watched := abilities.did_change_watched_files) and watched.dynamic_registration:
            watchers = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(_WORTH_REPORTING)])
            registration = types.Registration("hublint-files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, watchers)
            server.client_register_capability(types.RegistrationParams([registration]))
        session.roots = frozenset(filter(None, map(path_of, server.workspace.folders or [server.workspace.root_uri])))
        session.client.log("info", f"hublint {__version__} has started")
        session.begin()

    @server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def folders_changed(_: types.DidChangeWorkspaceFoldersParams) -> None:
        session.roots = frozenset(filter(None, map(path_of, server.workspace.folders)))
        session.look_soon()

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def files_changed(params: types.DidChangeWatchedFilesParams) -> None:
        session.files_changed([path for change in params.changes if (path := path_of(change.uri))])


def _follow_settings(server: Server, session: Session, options: Options) -> None:
    def apply(given: Any, key: str) -> None:
        if not (isinstance(given, dict) and isinstance(given.get(key), dict)):
            return
        try:
            settings = EditorSettings.read(given[key])
        except HublintError as error:
            session.client.say("error", f"the editor's settings for hublint are not used: {error}")
            settings = EditorSettings()
        session.client.log_level = settings.log_level
        session.configure(settings.over(options))

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        given = params.initialization_options
        session.client.wants_status = isinstance(given, dict) and bool(given.get("statusNotifications"))
        apply(given, "settings")

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def settings_changed(params: types.DidChangeConfigurationParams) -> None:
        apply(params.settings, "hublint")


def _answer_requests(server: Server, session: Session) -> None:
    def ask(uri: str, question: Callable[[LintedDocument], Answer], settled: bool = False) -> Answer | None:
        if document := session.current(path_of(uri), settled):
            try:
                return question(document)
            except actions.NotFixed as reason:
                session.client.say("warning", str(reason))
            except Exception as error:
                session.board.tell(explain(error))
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
        def offer(document: LintedDocument) -> list[types.CodeAction]:
            fixes = actions.code_actions(document, params, actions.EditSupport.of(server.client_capabilities))
            return [*fixes, *rule_actions(document, params.range)] if actions.wants_quick_fixes(params) else fixes

        # An editor asks at every cursor move. Only a user's own request is worth linting the whole table for.
        invoked = params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
        return ask(params.text_document.uri, offer, invoked)

    @server.feature(types.CODE_ACTION_RESOLVE)
    def on_resolve(action: types.CodeAction) -> types.CodeAction:
        uri, client = (action.data or {}).get("uri", ""), actions.EditSupport.of(server.client_capabilities)
        return ask(uri, lambda document: actions.resolve(document, action, client)) or action
