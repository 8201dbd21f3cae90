"""A progress bar for runs that take long enough to wonder about."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

_DELAY, _INTERVAL, _WIDTH = 0.5, 0.1, 30


@contextmanager
def progress_bar(stream: TextIO) -> Iterator[Callable[[float], None] | None]:
    """Yields a function to call with the share done, or None if nobody is watching."""
    if not stream.isatty():
        yield None
        return
    due = time.monotonic() + _DELAY
    drawn = 0

    def draw(share: float) -> None:
        nonlocal due, drawn
        if time.monotonic() >= due:
            due = time.monotonic() + _INTERVAL
            drawn = stream.write(f"\rChecking [{'=' * int(share * _WIDTH):<{_WIDTH}}] {share:4.0%}")
            stream.flush()

    try:
        yield draw
    finally:
        if drawn:
            stream.write("\r" + " " * drawn + "\r")
            stream.flush()
