"""A stand-in for an editor, which talks to the real server process."""

import asyncio
import re

import pytest
from lsprotocol import types


class Editor:
    """Keeps the text of open files, and what the server has published."""

    def __init__(self, client):
        self.client, self.texts, self.version, self.published = client, {}, 0, []
        client.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = self.published.append
        client.protocol.fm.features[types.WORKSPACE_APPLY_EDIT] = self._apply

    def _apply(self, params):
        (change,) = params.edit.document_changes
        assert change.text_document.version == self.version
        self.edit(change.edits)
        return types.ApplyWorkspaceEditResult(applied=True)

    async def start(self, root, encoding="utf-16", resolves=False, markup=types.MarkupKind.Markdown, options=None):
        support = types.ClientCodeActionResolveOptions(["edit"]) if resolves else None
        abilities = types.ClientCapabilities(
            workspace=types.WorkspaceClientCapabilities(
                workspace_edit=types.WorkspaceEditClientCapabilities(document_changes=resolves)
            ),
            general=types.GeneralClientCapabilities(position_encodings=[encoding]),
            text_document=types.TextDocumentClientCapabilities(
                code_action=types.CodeActionClientCapabilities(resolve_support=support),
                publish_diagnostics=types.PublishDiagnosticsClientCapabilities(code_description_support=True),
                hover=types.HoverClientCapabilities(content_format=[markup]),
                completion=types.CompletionClientCapabilities(completion_item=types.ClientCompletionItemOptions()),
            ),
        )
        params = types.InitializeParams(abilities, root_uri=root and root.as_uri(), initialization_options=options)
        await self.client.initialize_session(params)

    def open(self, path, text=None):
        self.path, self.version = path, self.version + 1
        self.texts[path] = path.read_text() if text is None else text
        item = types.TextDocumentItem(path.as_uri(), "plaintext", self.version, self.texts[path])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def close(self, path):
        item = types.TextDocumentIdentifier(path.as_uri())
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(item))

    def report_change(self, *paths):
        events = [types.FileEvent(path.as_uri(), types.FileChangeType.Changed) for path in paths]
        self.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams(events))

    async def command(self, name, *arguments):
        params = types.ExecuteCommandParams(f"hublint.{name}", list(arguments))
        return await self.client.workspace_execute_command_async(params)

    async def status(self, state, path=None, saying=""):
        """Wait until a file's status is in this state, and give its words."""
        for _ in range(600):
            status = await self.command("fileStatus", (path or self.path).as_uri())
            words = "\n".join([status["text"], *status["details"]])
            if status["state"] == state and saying in words:
                return words
            await asyncio.sleep(0.05)
        pytest.fail(f"expected {state}, got {status}")

    def edit(self, edits):
        """For ASCII lines."""
        edits = sorted(edits, key=lambda edit: (edit.range.start.line, edit.range.start.character), reverse=True)
        for edit in edits:
            starts = [0, *(end.end() for end in re.finditer("\n", self.text))]
            start, end = (starts[p.line] + p.character for p in (edit.range.start, edit.range.end))
            self.texts[self.path] = self.text[:start] + edit.new_text + self.text[end:]
        self.version += 1
        changes = [types.TextDocumentContentChangePartial(edit.range, edit.new_text) for edit in edits]
        document = types.VersionedTextDocumentIdentifier(self.version, self.path.as_uri())
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, changes))

    def type(self, line, start, end, text):
        self.edit([types.TextEdit(types.Range(types.Position(line, start), types.Position(line, end)), text)])

    @property
    def text(self):
        return self.texts[self.path]

    async def diagnostics(self, *codes, path=None):
        """Wait until the latest diagnostics of a file are of just these rules."""
        for _ in range(3000):
            latest = next((p for p in reversed(self.published) if p.uri == (path or self.path).as_uri()), None)
            if (
                latest
                and (path or latest.version == self.version)
                and {d.code for d in latest.diagnostics} == set(codes)
            ):
                return latest.diagnostics
            await asyncio.sleep(0.01)
        pytest.fail(f"expected {codes}, got {latest}")

    def at(self, line, character):
        return types.TextDocumentIdentifier(self.path.as_uri()), types.Position(line, character)

    async def hover(self, line, character):
        answer = await self.client.text_document_hover_async(types.HoverParams(*self.at(line, character)))
        return answer and answer.contents.value

    async def completions(self, line, character):
        answer = await self.client.text_document_completion_async(types.CompletionParams(*self.at(line, character)))
        return [item.label for item in sorted(answer.items, key=lambda item: item.sort_text)]

    async def actions(self, line, only=None):
        document, place = self.at(line, 0)
        params = types.CodeActionParams(document, types.Range(place, place), types.CodeActionContext([], only))
        return await self.client.text_document_code_action_async(params)

    async def fixes(self, line, only=None):
        return [action for action in await self.actions(line, only) if not action.command]

    async def fix(self, line, title, only=None):
        (action,) = [action for action in await self.actions(line, only) if title in action.title]
        action = action if action.edit else await self.client.code_action_resolve_async(action)
        if action.edit.document_changes:
            (change,) = action.edit.document_changes
            assert change.text_document.version == self.version
        edits = change.edits if action.edit.document_changes else action.edit.changes[self.path.as_uri()]
        assert all(edit.range.start.character == 0 for edit in edits), "clients count columns in different units"
        self.edit(edits)
