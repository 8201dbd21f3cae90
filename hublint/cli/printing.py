"""Printing a run in the format that was asked for."""

from __future__ import annotations

from typing import TextIO

from hublint.engine.batch import RunResult
from hublint.output import text

FORMATS = ("full", "concise", "json", "github", "sarif")


def print_run(run: RunResult, format: str, stream: TextIO) -> None:
    paint = text.Painter(stream)
    if format in ("full", "concise"):
        render = text.annotated if format == "full" else text.concise
        lines = [*(render(diagnostic, paint) for diagnostic in run.diagnostics), text.summary(run, paint)]
    else:
        from hublint.output import machine

        if format == "github":
            lines = [*map(machine.as_annotation, run.diagnostics), text.summary(run, paint)]
        else:
            lines = [machine.as_json(run) if format == "json" else machine.as_sarif(run)]
    print("\n".join(lines), file=stream)
