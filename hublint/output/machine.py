"""Diagnostics for programs: JSON, GitHub's workflow commands and SARIF."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from hublint.base import limits
from hublint.base.diagnostics import SEVERITIES, Diagnostic
from hublint.base.paths import slashed
from hublint.base.phrases import printable
from hublint.engine.batch import RunResult
from hublint.output.text import with_row
from hublint.rules import RULES
from hublint.version import __version__

JSON_FIELDS = (
    *("path", "rule", "severity", "message", "help"),
    *("line", "column", "end_line", "end_column", "row", "field", "count", "fix"),
)
_LONGEST_TEXT = 1024


def as_record(diagnostic: Diagnostic) -> dict[str, Any]:
    return {name: getattr(diagnostic, name) for name in JSON_FIELDS}


def as_json(run: RunResult, more: Mapping[str, object]) -> str:
    summary = {"files": run.checked, "errors": run.count("error"), "warnings": run.count("warning")}
    return json.dumps({"diagnostics": list(map(as_record, run.diagnostics)), "summary": summary, **more}, indent=2)


def as_annotation(diagnostic: Diagnostic) -> str:
    d, path = diagnostic, slashed(diagnostic.path)
    properties: dict[str, object] = {
        "title": f"hublint ({d.rule})",
        "file": path,
        "line": d.line,
    }
    if d.line == d.end_line:
        properties |= {"col": d.column, "endColumn": d.end_column}
    written = ",".join(
        f"{key}={_escape(printable(str(value))).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in properties.items()
        if value
    )
    # The log shows the message alone, and GitHub puts only the first few messages on their lines.
    text = f"{printable(path)}{f':{d.line}' if d.line else ''}: {_full_text(d)}"
    return f"::{'notice' if d.severity == 'note' else d.severity} {written}::{_escape(text)}"


def as_log_line(text: str) -> str:
    """GitHub's runner takes `##[` for the start of a command, anywhere in a plain line."""
    return text.replace("##[", "## [")


def as_sarif(run: RunResult) -> str:
    names = sorted({diagnostic.rule for diagnostic in run.diagnostics})
    rules = [
        {
            "id": name,
            "shortDescription": {"text": RULES[name].summary},
            "fullDescription": {"text": " ".join(RULES[name].explanation.partition("```")[0].split())[:_LONGEST_TEXT]},
            "defaultConfiguration": {"level": RULES[name].severity},
            "help": {"text": RULES[name].explanation, "markdown": RULES[name].explanation},
        }
        for name in names
    ]
    sarif_run = {
        "tool": {"driver": {"name": "hublint", "version": __version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": list(map(_sarif_result, _most_grave(run.diagnostics))),
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return json.dumps({"$schema": schema, "version": "2.1.0", "runs": [sarif_run]}, indent=2)


def _most_grave(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """GitHub refuses a file with more."""
    if len(diagnostics) <= limits.SARIF_RESULTS:
        return diagnostics
    return sorted(diagnostics, key=lambda d: SEVERITIES.index(d.severity))[: limits.SARIF_RESULTS]


def _sarif_result(d: Diagnostic) -> dict[str, Any]:
    import hashlib

    uri = Path(d.path).as_uri() if os.path.isabs(d.path) else quote(os.fsencode(slashed(d.path)))
    # GitHub needs a region, so a finding on a whole file, or on a row of parquet, is put at the file's start.
    line, column = d.line or 1, d.column or 1
    region = {
        "startLine": line,
        "startColumn": column,
        "endLine": d.end_line or line,
        "endColumn": d.end_column or column,
    }
    place = {"artifactLocation": {"uri": uri}, "region": region}
    # It tells an alert from the others, and stays the same when lines move.
    fingerprint = hashlib.sha256(ascii((uri, d.rule, d.field, d.excerpt, d.message)).encode()).hexdigest()[:16]
    # In a SARIF message, brackets make links and braces make placeholders.
    escapes = {"[": "\\[", "]": "\\]", "{": "{{", "}": "}}"}
    text = "".join(escapes.get(character, character) for character in _full_text(d))
    return {
        "ruleId": d.rule,
        "level": d.severity,
        "message": {"text": text},
        "locations": [{"physicalLocation": place}],
        "partialFingerprints": {"primaryLocationLineHash": f"{fingerprint}:1"},
    }


def _full_text(d: Diagnostic) -> str:
    lines = (with_row(d), d.elsewhere and f"also on {d.elsewhere}", d.help and f"help: {d.help}")
    return "\n".join(printable(line) for line in lines if line)


def _escape(text: str) -> str:
    return text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")
