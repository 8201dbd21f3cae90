"""The commands that an editor can run in the server. The server words their results, so that all editors agree."""

from __future__ import annotations

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from hublint.base.cache import cache_folder
from hublint.base.errors import HublintError, explain
from hublint.base.phrases import printable, quote
from hublint.engine.jobs import Job
from hublint.engine.settings import Options
from hublint.fork.forks import Forks
from hublint.output.manual import rule_page
from hublint.rules import RULES
from hublint.server.board import why_unchecked
from hublint.server.document import LintedDocument
from hublint.server.features import actions, status
from hublint.server.features.ignoring import ignore_rule
from hublint.server.features.rule_actions import EXPLAIN_COMMAND, IGNORE_COMMAND
from hublint.server.protocol import path_of
from hublint.server.session import Session
from hublint.subjects.change import SUBMITTED
from hublint.subjects.metadata import MetadataFile
from hublint.subjects.submission import OutputFile

_REPORTS_KEPT = 5


def add_commands(session: Session) -> None:
    client, server = session.client, session.client.server

    @server.command("hublint.fileStatus")
    def file_status(uri: str) -> dict[str, object]:
        try:
            return (_status(session, path) if (path := path_of(uri)) else status.UNRELATED).as_json()
        except Exception as error:
            return status.unchecked(why_unchecked(explain(error)), explain(error).help).as_json()

    @server.command("hublint.followSavedFiles")
    def follow_saved_files(ls: LanguageServer, uris: list[str]) -> None:
        # pygls asks whether the first parameter is the server, and from Python 3.13 that fails on a `list[str]`.
        session.tabs = frozenset(filter(None, map(path_of, uris)))
        session.look_soon()

    @server.command("hublint.checkSavedFile")
    async def check_saved_file(uri: str) -> dict[str, int]:
        verdict, severities = None, []
        if path := path_of(uri):
            with _refusing():
                await session.check_saved(path)
            if verdict := session.board.verdicts.about(path):
                severities = [diagnostic.severity for diagnostic in verdict.concerning(path)]
        return {
            "checked": int(bool(verdict and verdict.run.checked)),
            "errors": severities.count("error"),
            "warnings": severities.count("warning"),
        }

    @server.command("hublint.applySafeFixes")
    async def apply_safe_fixes(uri: str) -> dict[str, str]:
        try:
            document = _linted(session, uri)
            edit = actions.all_safe_fixes(document, actions.EditSupport.of(client.abilities))
        except (actions.NotFixed, HublintError) as reason:
            return {"message": printable(f"Nothing was fixed: {reason}")}
        if edit is None:
            return {"message": "Nothing in this file has a safe fix."}
        with _refusing():
            answer = await server.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit, "hublint's fixes"))
        return {"message": "Applied the safe fixes." if answer.applied else "The editor did not apply the fixes."}

    @server.command("hublint.writeReport")
    async def write_report(uri: str) -> dict[str, str]:
        with _refusing():
            if (path := path_of(uri)) is None:
                raise HublintError("only a file on disk has a report", "save it first")
            content = session.unsaved.read(path) if session.unsaved.is_file(path) else None
            page = await asyncio.to_thread(_write_report, Job(path, path.name, content=content), session.options)
        return {"uri": page.as_uri(), "path": str(page)}

    @server.command(IGNORE_COMMAND)
    def on_ignore_rule(uri: str, rule: str) -> None:
        try:
            client.say("info", ignore_rule(_linted(session, uri).live, rule, session.unsaved))
        except Exception as error:
            client.say("warning", f"{rule} was not switched off: {explain(error)}")
        session.files_changed([])

    @server.command(EXPLAIN_COMMAND)
    def explain_rule(rule: str) -> None:
        with _refusing():
            if rule not in RULES:
                raise HublintError(f"unknown rule {quote(rule)}")
        window, link = client.abilities.window, client.pages.link(rule)
        if link and window and window.show_document and window.show_document.support:
            server.window_show_document(types.ShowDocumentParams(link.href, take_focus=True))
        else:
            server.window_show_message(types.ShowMessageParams(types.MessageType.Info, rule_page(RULES[rule])))


def _status(session: Session, path: Path) -> status.Status:
    session.current(path)
    document, verdicts = session.documents.get(path), session.board.verdicts
    if document and document.is_deleted:
        return status.unchecked("the file has been deleted")
    if document and document.unchecked:
        return status.unchecked(why_unchecked(document.unchecked.reason), document.unchecked.reason.help)
    if document and (live := document.live):
        found = [*(mark.found for mark in live.marks), *document.saved_as]
        said = list(dict.fromkeys([*document.remarks, *session.board.beside_the_text(document)]))
        rules = [(one.rule.name, one.severity) for one in found]
        # The hub's own files are for no round.
        hub = (
            live.subject.hub
            if isinstance(live.subject, (OutputFile, MetadataFile)) and live.role in SUBMITTED
            else None
        )
        file = status.Judged(path, live.site, hub, rules, said, is_buffer=True)
    elif (verdict := verdicts.about(path)) and path in verdict.submissions:
        site = session.surroundings.workspace(path.parent).site(path.parent)
        file = status.Judged(path, site, site.hub, [], verdict.concerning(path), is_buffer=False)
    elif verdict is None and session.is_awaited(path):
        return status.unchecked("the check of the saved file has not finished")
    else:
        return status.UNRELATED
    return status.of_judged(file, verdicts.new_work.get(file.hub.root) if file.hub else None, session.options.now)


def _linted(session: Session, uri: str) -> LintedDocument:
    if document := session.current(path_of(uri), settled=True):
        return document
    raise HublintError("this is not a submission that is open as text", "for a saved file, run `hublint --fix`")


def _write_report(job: Job, options: Options) -> Path:
    from hublint.report.building import build_report

    report = build_report(job, Forks(options).workspace([job.path.parent]))
    folder = cache_folder("reports")
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):  # Another server may be tidying too.
        for old in sorted(folder.glob("*.html"), key=lambda page: -page.stat().st_mtime)[_REPORTS_KEPT - 1 :]:
            old.unlink()
    page = folder / f"{job.path.name}.html"
    page.write_text(report.page, "utf-8")
    return page


@contextmanager
def _refusing() -> Iterator[None]:
    """pygls would answer a failure with its traceback."""
    try:
        yield
    except JsonRpcException:
        raise
    except Exception as error:
        raise JsonRpcException(printable(str(explain(error))), types.LSPErrorCodes.RequestFailed) from None
