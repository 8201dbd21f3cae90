"""What a fix would change, as a unified diff."""

from __future__ import annotations

import difflib
from collections.abc import Iterator

from hublint.base.paths import slashed
from hublint.base.phrases import printable
from hublint.output.text import Painter
from hublint.readers.text import decode, line_end, line_text, sniff

_CONTEXT = 2
_LONGEST_ALIGNED = 3000


def unified_diff(path: str, before: bytes, after: bytes, paint: Painter) -> bytes:
    """Empty for a binary file, and where only the encoding changes."""
    if sniff(before[:512]) != "text":
        return b""
    old, new = (decode(content).data.splitlines(keepends=True) for content in (before, after))
    if old == new:
        return b""
    name = printable(slashed(path))
    parts = [f"--- {name}\n+++ {name}\n".encode()]
    for hunk in _hunks(old, new):
        (_, a, _, c, _), (_, _, b, _, d) = hunk[0], hunk[-1]
        parts.append((paint("frame", f"@@ -{a + 1},{b - a} +{c + 1},{d - c} @@") + "\n").encode())
        for tag, a, b, c, d in hunk:
            sides = [(" ", old[a:b])] if tag == "equal" else [("-", old[a:b]), ("+", new[c:d])]
            parts += (_line(sign, line, paint) for sign, lines in sides for line in lines)
    return b"".join(parts)


def _hunks(old: list[bytes], new: list[bytes]) -> Iterator[list[tuple[str, int, int, int, int]]]:
    # Aligning is quadratic when most lines differ. Lines of the same number need no aligning.
    if len(old) == len(new):
        start = None
        for number, differs in enumerate([*map(bytes.__ne__, old, new), False]):
            if differs and start is None:
                start = number
            elif not differs and start is not None:
                yield [("replace", start, number, start, number)]
                start = None
    elif len(set(old) - set(new)) > _LONGEST_ALIGNED:
        yield [("replace", 0, len(old), 0, len(new))]
    else:
        for group in difflib.SequenceMatcher(None, old, new).get_grouped_opcodes(_CONTEXT):
            yield list(group)


def _line(sign: str, line: bytes, paint: Painter) -> bytes:
    text = sign + "\t".join(map(printable, line_text(line).split("\t")))
    shown = text if sign == " " else paint("removed" if sign == "-" else "added", text)
    ending = line_end(line)
    return shown.encode() + (
        ending if ending.endswith(b"\n") else b"\n" if ending else b"\n\\ No newline at end of file\n"
    )
