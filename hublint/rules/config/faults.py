"""From faults at places in a config to findings. A config repeats itself, and so do its faults."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from typing import NamedTuple

from hublint.readers.json_file import Node
from hublint.rules.registry import Finding, Message
from hublint.subjects.config.file import Config


class Fault(NamedTuple):
    node: Node
    text: str
    help: str
    at_key: bool = False
    cause: object = None
    """What it shares with the faults that are one with it. By default, its text."""


def gathered(find: Callable[[Config], Iterable[Fault]]) -> Callable[[Config], Iterator[Finding]]:
    """Make a rule's check of a function that yields faults: one finding for each cause, at its first place."""

    @wraps(find)
    def check(config: Config) -> Iterator[Finding]:
        by_cause: dict[object, list[Fault]] = {}
        for fault in find(config):
            by_cause.setdefault(fault.cause or fault.text, []).append(fault)
        for faults in by_cause.values():
            first, *others = (config.span(fault.node, fault.at_key) for fault in faults)
            yield Finding(Message(faults[0].text, faults[0].help), span=first, other_spans=others)

    return check
