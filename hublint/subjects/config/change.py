"""What a change to a hub's config does to the files that the hub has, and to those that teams are preparing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from hublint.base.diagnostics import Diagnostic, Span
from hublint.base.errors import ConfigError
from hublint.hub.narrowing import Narrowing
from hublint.readers.places import KeyPath
from hublint.subjects.config.file import Config, ConfigFile


class ConfigChange(NamedTuple):
    before: ConfigFile
    after: ConfigFile
    """The changed file that the findings are put on."""
    fault: ConfigError | None = None
    """Why the new config cannot be used at all."""
    open_rounds: Mapping[Narrowing, list[str]] = {}
    """How the open rounds take less than they did, and which of them do."""
    broken: Mapping[str, Diagnostic] = {}
    """The merged files that have a new error, each with the first of them."""
    unread: int = 0
    """How many more merged files it may concern: those past the limit, and those that a partial clone lacks."""

    def span(self, key: str | None = None) -> Span | None:
        """The first place that differs; if there is one under `key`, that."""
        if not (isinstance(self.before, Config) and isinstance(self.after, Config)):
            return None
        paths = list(_differences(self.before.root.value, self.after.root.value, ()))
        return self.after.json.span(next((path for path in paths if key in path), (*paths, ())[0]))


def _differences(old: Any, new: Any, path: KeyPath) -> Iterator[KeyPath]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in new | old:
            yield from _differences(old.get(key), new.get(key), (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and new and isinstance(new[0], dict):
        yield from [path] * (len(old) > len(new))
        for number, item in enumerate(new):
            yield from _differences(old[number] if number < len(old) else None, item, (*path, number))
    elif old != new:
        yield path
