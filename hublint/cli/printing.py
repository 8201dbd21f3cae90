"""Printing a run in the format that was asked for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TextIO

from hublint.base.phrases import printable
from hublint.engine.batch import RunResult
from hublint.output import text
from hublint.output.recurring import condense

TEXT_FORMATS = ("full", "concise")
FORMATS = (*TEXT_FORMATS, "json", "github", "sarif", "markdown")


def print_run(
    run: RunResult,
    format: str,
    stream: TextIO,
    closing: Sequence[str] | None = None,
    more_json: Mapping[str, object] | None = None,
) -> None:
    """`closing` takes the place of the summary line."""
    if format == "markdown":
        from hublint.output.markdown import as_markdown

        print(as_markdown(run, closing or ()), file=stream)
        return
    paint = text.Painter(stream)
    closing = [*(closing or [text.summary(run, paint)]), *map(printable, run.remarks)]
    if format in TEXT_FORMATS:
        render = text.annotated if format == "full" else text.concise
        lines = [*(render(first, paint, others) for first, others in condense(run.diagnostics)), *closing]
    else:
        from hublint.output import machine

        if format == "github":
            lines = [*map(machine.as_annotation, run.diagnostics), *map(machine.as_log_line, closing)]
        else:
            lines = [machine.as_json(run, more_json or {}) if format == "json" else machine.as_sarif(run)]
    print("\n".join(lines), file=stream)
