"""Diagnostics for programs: JSON, GitHub's workflow commands and SARIF."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from hublint.base.diagnostics import Diagnostic
from hublint.base.phrases import printable
from hublint.engine.batch import RunResult
from hublint.rules import RULES
from hublint.version import __version__

JSON_FIELDS = (
    *("path", "rule", "severity", "message", "help"),
    *("line", "column", "end_line", "end_column", "row", "field", "count", "fix"),
)


def as_record(diagnostic: Diagnostic) -> dict[str, Any]:
    return {name: getattr(diagnostic, name) for name in JSON_FIELDS}


def as_json(run: RunResult, more: Mapping[str, object]) -> str:
    summary = {"files": run.checked, "errors": run.count("error"), "warnings": run.count("warning")}
    return json.dumps({"diagnostics": list(map(as_record, run.diagnostics)), "summary": summary, **more}, indent=2)


def as_annotation(diagnostic: Diagnostic) -> str:
    d = diagnostic
    properties: dict[str, object] = {
        "title": f"hublint ({d.rule})",
        "file": d.path.replace(os.sep, "/"),
        "line": d.line,
    }
    if d.line == d.end_line:
        properties |= {"col": d.column, "endColumn": d.end_column}
    written = ",".join(
        f"{key}={_escape(printable(str(value))).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in properties.items()
        if value
    )
    return f"::{'notice' if d.severity == 'note' else d.severity} {written}::{_escape(_full_text(d))}"


def as_sarif(run: RunResult) -> str:
    names = sorted({diagnostic.rule for diagnostic in run.diagnostics})
    rules = [
        {
            "id": name,
            "shortDescription": {"text": RULES[name].summary},
            "help": {"text": RULES[name].explanation, "markdown": RULES[name].explanation},
        }
        for name in names
    ]
    sarif_run = {
        "tool": {"driver": {"name": "hublint", "version": __version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_sarif_result(diagnostic) for diagnostic in run.diagnostics],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return json.dumps({"$schema": schema, "version": "2.1.0", "runs": [sarif_run]}, indent=2)


def _sarif_result(d: Diagnostic) -> dict[str, Any]:
    uri = Path(d.path).as_uri() if os.path.isabs(d.path) else quote(os.fsencode(d.path.replace(os.sep, "/")))
    place: dict[str, Any] = {"artifactLocation": {"uri": uri}}
    if d.line:
        region = {
            "startLine": d.line,
            "startColumn": d.column,
            "endLine": d.end_line,
            "endColumn": d.end_column,
        }
        place["region"] = {key: value for key, value in region.items() if value}
    # In a SARIF message, brackets make links and braces make placeholders.
    escapes = {"[": "\\[", "]": "\\]", "{": "{{", "}": "}}"}
    text = "".join(escapes.get(character, character) for character in _full_text(d))
    return {
        "ruleId": d.rule,
        "level": d.severity,
        "message": {"text": text},
        "locations": [{"physicalLocation": place}],
    }


def _full_text(d: Diagnostic) -> str:
    row = f"row {d.row}: " if d.row and not d.line else ""
    lines = (row + d.message, d.elsewhere and f"also on {d.elsewhere}", d.help and f"help: {d.help}")
    return "\n".join(printable(line) for line in lines if line)


def _escape(text: str) -> str:
    return text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")
