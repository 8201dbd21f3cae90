"""The form of `hublint.toml`, which the built-in profiles share. docs/profiles.md explains each key."""

from __future__ import annotations

import re
import sys
from datetime import date, time
from pathlib import Path
from typing import Any, NamedTuple

from hublint.base.dates import WEEKDAYS
from hublint.base.diagnostics import SEVERITIES
from hublint.base.errors import ConfigError
from hublint.base.phrases import did_you_mean, listing, quote
from hublint.files.view import FileView
from hublint.hub.profiles.shapes import MapOf, Needs, Shape, ShapeError, check_shape
from hublint.hub.reading import read_config

FORMAT_VERSION = 1
Document = dict[str, Any]

_SEVERITY = set(SEVERITIES)
_SCALAR = (str, float, date)
_SELECTION = MapOf((*_SCALAR, [_SCALAR]))
_VALUES = (str, [_SCALAR])
_DOMAIN = (*_VALUES, {"required": _VALUES, "optional": _VALUES, "pattern": str, "format": str})
_SETS = MapOf(([_SCALAR], {"first": int, "last": int, "pattern": str, "epiweeks": int}))
_COLUMN_TYPES = {"text", "integer", "double", "date", "timestamp", "boolean", "null", "categorical"}
_PERIOD = {"from": date, "until": date}


class _Parameters(NamedTuple):
    needed: dict[str, Shape] = {}
    optional: dict[str, Shape] = {}


_CHECKS = {
    "above-population": _Parameters({}, {"share": float}),
    "age-coverage": _Parameters({"column": str}),
    "cumulative-falls": _Parameters(),
    "decimal-places": _Parameters({"maximum": int}),
    "discouraged-row": _Parameters({"reason": str}, {"column": str}),
    "end-date": _Parameters({"column": str}, {"start": str, "horizon": str, "days": int, "offset": int}),
    "final-probability": _Parameters(),
    "flat-series": _Parameters(),
    "incomplete-grid": _Parameters({"columns": [str]}, {"values": _SELECTION}),
    "name-length": _Parameters({"maximum": int}),
    "paired-value": _Parameters({"column": str, "by": str, "pairs": MapOf((str, date))}),
    "past-date": _Parameters({"column": str}),
    "sum-to-one": _Parameters({"column": str}, {"tolerance": float}),
    "team-models": _Parameters({"maximum": int}, {"designated-only": bool}),
    "value-bound": _Parameters({}, {"minimum": float, "maximum": float}),
    "weekday": _Parameters({"columns": [str], "weekday": set(WEEKDAYS)}),
    "whole-number": _Parameters(),
}
_EVERY_CHECK = {
    "rule": str,
    "where": (_SELECTION, [_SELECTION]),
    "unless": (_SELECTION, [_SELECTION]),
    "severity": _SEVERITY,
    "reason": str,
    **_PERIOD,
}
_OUTPUT = {
    "ids": _DOMAIN,
    "required": bool,
    "whole": bool,
    "minimum": float,
    "maximum": float,
    "count": (str, [int]),
    "joint-across": (str, [str]),
    "longest-id": int,
    "highest-id": int,
}
_TASK = Needs(("ids", "outputs"), {"ids": MapOf(_DOMAIN), "outputs": MapOf(_OUTPUT), "description": str, "units": str})
_TABLE = {
    "round-column": str,
    "type-column": (str, bool),
    "id-column": str,
    "sample-columns": [str],
    "suffix": str,
    "derived": [str],
    "types": MapOf({"text", "integer", "double", "date"}),
    "window": [int],
    "ids": MapOf(_DOMAIN),
    "tasks": [_TASK],
    "checks": [dict],
    **_PERIOD,
}
_DOCUMENT = {
    "format-version": int,
    "select": [str],
    "ignore": [str],
    "strict": bool,
    "exclude": [str],
    "severity": MapOf(_SEVERITY),
    "profile": str,
    "title": str,
    "timezone": str,
    "deadline": Needs(("time",), {"time": time, "weekday": set(WEEKDAYS), "timezone": str}),
    "unchecked": [str],
    "known-scripts": [str],
    "layout": {
        "output-folder": str,
        "metadata-folder": (str, bool),
        "formats": [str],
        "suffixes": [str],
        "companions": [str],
        "skip-models": [str],
        "locations-file": str,
        "tasks-file": str,
        "partition": [str],
        "updates": {"never", "in-window", "always"},
    },
    "conventions": {
        "numbers": {"exact", "equal", "close"},
        "missing": [str],
        "unpadded-dates": [str],
        "retraction": str,
        "order-tolerance": float,
        "accepted-types": MapOf([_COLUMN_TYPES]),
        "tolerated-types": MapOf([_COLUMN_TYPES]),
        "partial-submissions": bool,
        "paired-samples": bool,
        "sample-columns": [str],
        "check-window": bool,
    },
    "metadata": {
        "schema": dict,
        "advice": dict,
        "name-key": str,
        "licences-file": str,
        "lower-case-booleans": bool,
        "renamed-keys": MapOf(str),
    },
    "column-hints": MapOf(str),
    "observations": [Needs(("file", "target"), {"file": str, "target": str, "date": str, "value": str})],
    "checks": [dict],
    "periods": [{"severity": MapOf(_SEVERITY), **_PERIOD}],
    "sets": _SETS,
    "rounds": [{"id": (str, date), "sets": _SETS}],
    "tables": [Needs(("tasks",), _TABLE)],
}


class TomlFile(NamedTuple):
    path: Path
    document: Document
    text: str = ""

    def mistake(self, message: str, help: str, word: str) -> ConfigError:
        """At the line where a word first stands outside a comment. The TOML parser keeps no positions."""
        pattern = re.compile(rf"[^#]*(?<![\w-]){re.escape(word)}(?![\w-])")
        lines = (number for number, line in enumerate(self.text.split("\n"), 1) if pattern.match(line))
        return ConfigError(self.path, message, help, next(lines, None))


def read_toml(files: FileView, path: Path) -> TomlFile:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    help = "see the configuration page of hublint's manual for the form of each setting"
    text = re.sub(r"\r\n?", "\n", read_config(files, path, help).decode())
    try:
        return TomlFile(path, tomllib.loads(text), text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        raise ConfigError(path, f"not valid TOML: {error}", help, int(line[1]) if line else None) from None


def validate(file: TomlFile) -> None:
    document = file.document
    try:
        version = document.get("format-version", FORMAT_VERSION)
        if version != FORMAT_VERSION:
            message = f"this hublint reads format-version {FORMAT_VERSION}, not {version}"
            raise ShapeError(message, "upgrade hublint", "format-version")
        check_shape(document, _DOCUMENT)
        for holder in (document, *document.get("tables", ())):
            for check in holder.get("checks", ()):
                _validate_check(check)
    except ShapeError as error:
        raise file.mistake(error.message, error.help, error.word) from None


def _validate_check(check: Document) -> None:
    rule = str(check.get("rule", ""))
    if rule not in _CHECKS:
        message = f"{quote(rule)} is not a rule that a check can switch on" if rule else 'a check lacks "rule"'
        raise ShapeError(message, did_you_mean(rule, list(_CHECKS), most=20), rule or "checks")
    needed, optional = _CHECKS[rule]
    check_shape(check, _EVERY_CHECK | needed | optional, "checks")
    if absent := [quote(name) for name in needed if name not in check]:
        raise ShapeError(f"the {rule} check lacks {listing(absent)}", "add it", rule)
    if rule == "value-bound" and not optional.keys() & check.keys():
        raise ShapeError("the value-bound check has no bound", 'add "minimum" or "maximum"', rule)
