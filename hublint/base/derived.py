"""Keeping what is worked out from an object on that object, so that the two live and die together."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value")


def derived(function: Function) -> Function:
    """Work out `function(owner, *arguments)` once for each owner: a hub, a round, a forecast or a view of files."""

    @wraps(function)
    def remembering(owner: object, *arguments: object) -> object:
        known = vars(owner).setdefault("_derived", {})
        key = (function.__module__, function.__name__, *arguments)
        if key not in known:
            known[key] = function(owner, *arguments)
        return known[key]

    return cast(Function, remembering)


class lazy(Generic[Value]):
    """`functools.cached_property` without the lock that it has before Python 3.12.

    All instances share that lock, so a keystroke in an editor would wait for the thread that lints the whole table.
    """

    def __init__(self, function: Callable[[Any], Value]) -> None:
        self._function, self.__doc__ = function, function.__doc__

    def __get__(self, owner: object, _: type | None = None) -> Value:
        value = vars(owner)[self._function.__name__] = self._function(owner)
        return value
