"""Where pygls departs from LSP 3.17, or does work that hublint has no use for."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.uris import to_fs_path

from hublint.engine.workspace import absolute


class _Malformed(NamedTuple):
    """A request whose parameters do not fit its method."""

    id: int | str
    method: str


class Protocol(LanguageServerProtocol):
    """Every request gets an answer, however early, late or malformed. pygls keeps no copy of a document."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "id" not in data or "method" not in data:
                raise
            return _Malformed(data["id"], data["method"])

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        refusal = self._refusal(message) if method and method != types.EXIT else None
        if refusal is None:
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._send_response(message.id, error=refusal)

    def _refusal(self, message: Any) -> types.ResponseError | None:
        has_begun, codes = self._workspace is not None, types.ErrorCodes
        if self._shutdown:
            return types.ResponseError(codes.InvalidRequest, "the server has been shut down")
        if message.method == types.INITIALIZE and has_begun:
            return types.ResponseError(codes.InvalidRequest, "the server has already been initialized")
        if message.method != types.INITIALIZE and not has_begun:
            return types.ResponseError(codes.ServerNotInitialized, "the server has not been initialized")
        if isinstance(message, _Malformed):
            return types.ResponseError(codes.InvalidParams, f"these are not the parameters of {message.method}")
        return None

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: Any) -> Iterator[Any]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_OPEN], (params,), None

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> Iterator[Any]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None


class Server(LanguageServer):
    def report_server_error(self, error: Exception, source: Any) -> None:
        """What a client got wrong is for its log, and not for a dialog."""
        self.window_log_message(types.LogMessageParams(types.MessageType.Warning, f"protocol error: {error}"))


def path_of(uri: str | None) -> Path | None:
    """Files go by their paths, since one file has many URIs: `file:///c%3A/a` is `file:///C:/a`."""
    path = to_fs_path(uri) if uri else None
    return absolute(path) if path else None
