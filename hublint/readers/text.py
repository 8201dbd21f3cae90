"""Recognising what a file's bytes are, and decoding them if they are text."""

from __future__ import annotations

import codecs
import re
from typing import NamedTuple

from hublint.base.diagnostics import Span
from hublint.readers.code_pages import WESTERN, likely_code_pages
from hublint.readers.unreadable import Unreadable

_BOMS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SIGNATURES = (
    (b"PAR1", "parquet"),
    (b"ARROW1", "arrow"),
    (b"\x1f\x8b", "gzip"),
    (b"PK\x03\x04", "zip"),
    (b"\xd0\xcf\x11\xe0", "excel"),
)


class Text(NamedTuple):
    data: bytes
    """The characters in UTF-8, without a byte-order mark."""
    encoding: str = "utf-8"
    bom: bytes = b""
    code_pages: tuple[str, ...] | None = None
    """For text that is not Unicode, the code pages that it may be in. It was read in the first, or as Western."""

    def encode(self, data: bytes) -> bytes:
        """Edited UTF-8 `data`, saved the way this text was."""
        if self.encoding == "utf-8":
            return self.bom + data
        if self.encoding == WESTERN:
            return self.bom + data.decode().translate({v: k for k, v in _western().items()}).encode("latin-1")
        return self.bom + data.decode().encode(self.encoding)


def sniff(start: bytes) -> str:
    """The format that a file's first bytes show: parquet, arrow, gzip, zip, excel or text."""
    found = next((name for signature, name in _SIGNATURES if start.startswith(signature)), "text")
    if found == "zip" and any(part in start for part in (b"[Content_Types]", b"docProps/", b"xl/", b"_rels/")):
        return "excel"
    return found


def decode(raw: bytes) -> Text:
    bom, encoding = next((pair for pair in _BOMS if raw.startswith(pair[0])), (b"", _unmarked(raw)))
    body = raw[len(bom) :] if bom else raw
    code_pages = None
    try:
        if encoding != "utf-8":
            body = body.decode(encoding).encode()
        elif not body.isascii():
            body.decode()
    except UnicodeError:
        if encoding != "utf-8":
            raise _not_text() from None
        code_pages = () if b"\0" in body else tuple(likely_code_pages(body))
        encoding = (*code_pages, WESTERN)[0]
        body = (body.decode("latin-1").translate(_western()) if encoding == WESTERN else body.decode(encoding)).encode()
    if b"\0" in body:
        raise _not_text()
    return Text(body, encoding, bom, code_pages)


def refuse_stand_ins(data: bytes) -> None:
    """Name the text files that end up where a submission should be."""
    if data.startswith(b"version https://git-lfs"):
        raise Unreadable(
            "the file is a Git LFS pointer, not the data it points to",
            "hubs do not fetch LFS files: run `git lfs untrack` on it and commit the real file",
        )
    if data[:200].lstrip().lower().startswith((b"<!doctype html", b"<html")):
        raise Unreadable(
            "the file is a web page", 'it was probably saved from a browser: download the "Raw" file instead'
        )


def refuse_conflicts(data: bytes) -> None:
    if b"<" in data and (marker := re.search(rb"(?<![^\r\n])<{7}(?= |\r|\n|$)", data)):
        line = len(data[: marker.start()].splitlines())
        raise Unreadable(
            "the file holds git's merge conflict markers",
            "keep one side of each conflict and delete the <<<<<<<, ======= and >>>>>>> lines",
            Span(line, 0, line, 7),
            rule="merge-conflict",
        )


def line_text(line: bytes) -> str:
    return line.rstrip(b"\r\n").decode()


def line_end(line: bytes) -> bytes:
    return line[len(line.rstrip(b"\r\n")) :]


def _unmarked(raw: bytes) -> str:
    """UTF-16 without a byte-order mark shows itself by a zero in every other byte."""
    start = raw[:64]
    if len(start) >= 4:
        if not any(start[1::2]) and all(start[::2]):
            return "utf-16-le"
        if not any(start[::2]) and all(start[1::2]):
            return "utf-16-be"
    return "utf-8"


def _western() -> dict[int, int]:
    """Where Windows-1252 differs from Latin-1. Its five unassigned bytes pass through, so none is lost."""
    return {byte: ord(bytes([byte]).decode(WESTERN, "ignore") or chr(byte)) for byte in range(0x80, 0xA0)}


def _not_text() -> Unreadable:
    return Unreadable(
        "the file is not text: it is damaged, or binary data under the wrong name",
        "write it again as UTF-8 text",
    )
