"""Checking parsed TOML against the shape it should have, with errors that say what to write."""

from __future__ import annotations

from datetime import date, time
from typing import Any, NamedTuple

from hublint.base.phrases import did_you_mean, quote

Shape = Any
"""A type, `[item]`, `{key: shape}`, a set of allowed words, a tuple of alternatives, `MapOf` or `Needs`."""


class MapOf(NamedTuple):
    values: Shape


class Needs(NamedTuple):
    """A table with keys that it cannot do without."""

    keys: tuple[str, ...]
    table: dict[str, Shape]


class ShapeError(Exception):
    def __init__(self, message: str, help: str, word: str) -> None:
        super().__init__(message)
        self.message = message
        self.help = help
        self.word = word
        """What to look for in the file, to name a line."""


_NAMES: dict[type, str] = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    date: "a date without quotes",
    time: "a time without quotes, such as 23:00:00",
    list: "a list in [brackets]",
    dict: "a table",
}


def check_shape(value: Any, shape: Shape, key: str = "") -> None:
    options = shape if type(shape) is tuple else (shape,)
    fitting = next((option for option in options if _fits(value, _base(option))), None)
    word = key.rpartition(".")[2]
    if fitting is None:
        wanted = " or ".join(dict.fromkeys(_NAMES[_base(option)] for option in options))
        raise ShapeError(f"{key} has the wrong type", f"it takes {wanted}", word)
    if isinstance(fitting, Needs):
        check_shape(value, fitting.table, key)
        if absent := next((name for name in fitting.keys if name not in value), None):
            raise ShapeError(f"{key} lacks {quote(absent)}", "add it", word)
    elif isinstance(fitting, set) and value not in fitting:
        raise ShapeError(f"{key} cannot be {quote(value)}", did_you_mean(value, sorted(fitting)), value)
    elif isinstance(fitting, list):
        for item in value:
            check_shape(item, fitting[0], key)
    elif isinstance(fitting, (dict, MapOf)):
        for name, item in value.items():
            path = f"{key}.{name}".lstrip(".")
            if isinstance(fitting, dict) and name not in fitting:
                raise ShapeError(f"unknown setting {quote(path)}", did_you_mean(name, list(fitting)), name)
            check_shape(item, fitting[name] if isinstance(fitting, dict) else fitting.values, path)


def _base(shape: Shape) -> type:
    if isinstance(shape, type):
        return shape
    return str if isinstance(shape, set) else list if isinstance(shape, list) else dict


def _fits(value: Any, base: type) -> bool:
    return type(value) is base or (base is float and type(value) is int)
