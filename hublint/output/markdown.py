"""A run as Markdown, for the summary of a pull request's check. Whatever a file or a hub wrote is set as code."""

from __future__ import annotations

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence

from hublint.base import limits
from hublint.base.diagnostics import SEVERITIES, Diagnostic
from hublint.base.paths import slashed
from hublint.base.phrases import listing, plural, printable, shorten
from hublint.engine.batch import RunResult
from hublint.output.recurring import Recurring, condense
from hublint.output.text import Painter, location, marked_excerpt, other_places, summary

_MOST_PATHS = 10
_LONGEST_TEXT = 1000
_WORD = r'(?:"[^"]*"|`[^`]*`|\{[^}]*\}|\S)+'
_PLAIN_WORD = r"\(?[A-Za-z0-9]+(?:(?:['-]|(?<=[0-9])[,.:](?=[0-9]))[A-Za-z0-9]+)*'?\)?"
"""Of these, Markdown and GitHub make nothing: no markup, link, mention or emoji."""


def as_markdown(run: RunResult, closing: Sequence[str] = ()) -> str:
    """`closing` takes the place of the summary line."""
    lines = [re.sub(r"\x1b\[[0-9;]*m", "", line) for line in closing]
    head = [f"## hublint: {_verdict(run)}", _block(lines) if lines else _text(summary(run, Painter(None)))]
    head += map(_text, run.remarks[:_MOST_PATHS])
    causes = sorted(condense(run.diagnostics, most_apart=1), key=lambda cause: SEVERITIES.index(cause.first.severity))
    parts, room = head, limits.SUMMARY_BYTES - _size(head) - _LONGEST_TEXT
    for number, cause in enumerate(causes):
        section = list(_section(cause))
        if (room := room - _size(section)) < 0:
            parts.append(_left_out(causes[number:]))
            break
        parts += section
    return "\n\n".join(parts)


def _verdict(run: RunResult) -> str:
    if run.exit_code == 2:
        return "the check could not be completed"
    if run.exit_code:
        return "the check failed" + ", since warnings count as errors here" * (not run.count("error"))
    if not run.checked:
        return "nothing was checked"
    return "the check passed" + ", with warnings" * bool(run.count("warning"))


def _section(cause: Recurring) -> Iterator[str]:
    d, others = cause
    yield f"### {d.severity.capitalize()}: {_text(d.message)}"
    places = [_code(shorten(location(d), _LONGEST_TEXT)), *map(_text, other_places(d))]
    if others:
        names = listing((_code(shorten(path, 200)) for path in others[:_MOST_PATHS]), most=_MOST_PATHS)
        places.append(
            f"likewise in {plural(len(others), 'more file')}{', such as' if others[_MOST_PATHS:] else ':'} {names}"
        )
    yield f"In {'; '.join(places)}."
    if d.excerpt:
        yield _block(_excerpt(d))
    yield f"**What to do:** {_text(d.help)} ({_code(f'hublint rule {d.rule}')})"
    if d.fix == "safe":
        yield "To fix it, run this in your fork, and then commit and push:"
        yield _block([_command("--fix", [d.path, *others])], "sh")
    elif d.fix:
        yield "This can correct it, but may change what the file says, so look over the result before you commit:"
        yield _block([_command("--unsafe-fixes", [d.path, *others])], "sh")


def _excerpt(d: Diagnostic) -> list[str]:
    if not (d.line and d.column):
        return [d.excerpt]
    excerpt, indent, width = marked_excerpt(d)
    return [f"{d.line} | {excerpt}", f"{' ' * len(str(d.line))} | {' ' * indent}{'^' * width} {d.label}".rstrip()]


def _command(flag: str, paths: list[str]) -> str:
    """It will be pasted into a shell, so a path is either quoted whole or not named."""
    names = [shlex.quote("./" * path.startswith("-") + slashed(path)) for path in paths]
    command = f"hublint check {flag} {' '.join(names)}"
    return command if command.isprintable() and len(command) <= _LONGEST_TEXT else f"hublint status {flag}"


def _left_out(causes: list[Recurring]) -> str:
    counts = Counter(cause.first.severity for cause in causes)
    more = listing(plural(count, f"more {severity}") for severity, count in counts.items())
    return f"**Not shown here:** {more}. The job's log has them all, and so has `hublint status` in your fork."


def _text(text: str) -> str:
    def marked(found: re.Match[str]) -> str:
        word = found[0].rstrip(",;.:?") or found[0]
        bare = word[1:-1] if re.fullmatch("`[^`]+`", word) else word
        return found[0] if re.fullmatch(_PLAIN_WORD, word) else _code(bare) + found[0][len(word) :]

    return re.sub(_WORD, marked, shorten(text, _LONGEST_TEXT))


def _code(text: str) -> str:
    fence, padding = _fence(text, 1), " " * ("`" in text)
    return f"{fence}{padding}{text}{padding}{fence}"


def _block(lines: Sequence[str], language: str = "text") -> str:
    body = "\n".join(printable(line)[:_LONGEST_TEXT] for line in lines)
    fence = _fence(body, 3)
    return f"{fence}{language}\n{body}\n{fence}"


def _fence(text: str, shortest: int) -> str:
    """More backticks than the text has in a row."""
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", text))])


def _size(parts: Sequence[str]) -> int:
    return sum(len(part.encode()) + 2 for part in parts)
