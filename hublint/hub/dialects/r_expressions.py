"""The few forms of R that hubs put after `!expr`, read as data. Nothing is ever run."""

from __future__ import annotations

import re
from datetime import timedelta
from typing import Any

from hublint.base import limits

_TOKEN = r"""\s*('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|-?[0-9]+(?:\.[0-9]*)?L?|[A-Za-z.][\w.:]*|[(),=])"""
_CONSTANTS = {"TRUE": True, "T": True, "FALSE": False, "F": False, "NULL": None}
_DAYS = {"days": 1, "ddays": 1, "weeks": 7, "dweeks": 7}


class UnknownExpression(ValueError):
    """Code that is more than a literal."""


def parse_expression(code: str) -> Any:
    """Strings, numbers, `c()` and `list()` as Python values, and lubridate's days and weeks as timedelta."""
    tokens = []
    code = code.rstrip()
    position = 0
    pattern = re.compile(_TOKEN, re.DOTALL)
    while position < len(code):
        token = pattern.match(code, position)
        if not token:
            raise UnknownExpression(code)
        tokens.append(token[1])
        position = token.end()
    tokens.reverse()
    try:
        value = _value(tokens, 0)
    except (IndexError, OverflowError, ValueError):
        raise UnknownExpression(code) from None
    if tokens:
        raise UnknownExpression(code)
    return value


def _value(tokens: list[str], depth: int) -> Any:
    token = tokens.pop()
    if token[0] in "'\"":
        return _string(token)
    if token[0] in "-0123456789":
        number = token.rstrip("L")
        return float(number) if "." in number else int(number)
    if token in _CONSTANTS:
        return _CONSTANTS[token]
    if depth > limits.NESTING or tokens.pop() != "(":
        raise UnknownExpression(token)
    named, unnamed = _arguments(tokens, depth + 1)
    function = token.removeprefix("base::").removeprefix("lubridate::")
    if function in ("c", "list") and not (named and unnamed):
        return named or unnamed
    if function in _DAYS:
        (count,) = [*named.values(), *unnamed] or [1]
        if isinstance(count, (int, float)):
            return timedelta(days=count * _DAYS[function])
    raise UnknownExpression(token)


def _arguments(tokens: list[str], depth: int) -> tuple[dict[str, Any], list[Any]]:
    named: dict[str, Any] = {}
    unnamed: list[Any] = []
    while tokens[-1] != ")":
        if (named or unnamed) and tokens.pop() != ",":
            raise UnknownExpression
        if tokens[-2] == "=":
            name, _ = tokens.pop(), tokens.pop()
            named[_string(name) if name[0] in "'\"" else name] = _value(tokens, depth)
        else:
            unnamed.append(_value(tokens, depth))
    tokens.pop()
    return named, unnamed


def _string(token: str) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1], flags=re.DOTALL)
