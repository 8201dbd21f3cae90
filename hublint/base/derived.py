"""Keeping what is worked out from an object on that object, so that the two live and die together."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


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
