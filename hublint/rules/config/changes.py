"""What a change to a hub's config does to its teams. These need git, to know the config as it was."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.base.phrases import listing, plural, quote
from hublint.hub.layout import TASKS
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.config.change import ConfigChange

_NARROWINGS = {
    "round": "is no longer in the config",
    "window": "has a shorter window",
    "dropped": "no longer takes {key} {values}",
    "required": "now requires {key} {values}",
    "type": "now gives {key} the type {values}",
    "values": "has tighter bounds on {key} values, or wants them whole",
    "samples": "wants another number or structure of samples",
    "check": "has a new or changed check, {key}",
    "folder": "has its files in another folder",
}


@rule(Scope.CONFIG_CHANGE)
def breaks_config(change: ConfigChange) -> Iterator[Finding]:
    """After a change, hublint could no longer read the hub's config or settings, and so could check no submission.

    ```sh
    echo "default: [" > hub-config/validations.yml
    ```
    """
    if fault := change.fault:
        line = f", line {fault.line}" if fault.line else ""
        text = f"after this change, no submission could be checked: {fault.message} ({fault.path.name}{line})"
        yield Finding(Message(text, "correct that before the change is merged"))


@rule(Scope.CONFIG_CHANGE, "warning")
def breaks_open_round(change: ConfigChange) -> Iterator[Finding]:
    """A change to the config takes less, or asks for more, in a round that is open. Teams may have their files ready.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"end": -3', '"end": 99999'))
    ```
    ```sh
    git commit -am "Keep the rounds open"
    ```
    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace(', "56"', ""))
    ```
    """
    help = "files that teams have prepared may now fail: make the change from the next round on, or tell the teams"
    for (how, key, values), rounds in change.open_rounds.items():
        words = _NARROWINGS[how].format(key=key, values=listing(map(quote, values), most=4))
        others = f"; likewise {listing(rounds[1:], most=3)}" if rounds[1:] else ""
        yield Finding(Message(f"the open round {rounds[0]} {words}{others}", help), span=change.span(key))


@rule(Scope.CONFIG_CHANGE, "warning")
def breaks_merged_files(change: ConfigChange) -> Iterator[Finding]:
    """A change to the config would make files invalid that the hub has merged: forecasts, metadata or target data.

    hublint checks the files that the change could concern under the old config and under the new.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"US", ', ""))
    ```
    """
    by_cause: dict[tuple[str, str | None], list[str]] = {}
    for path, error in change.broken.items():
        by_cause.setdefault((error.rule, error.field), []).append(path)
    help = "keep what they need: to change later rounds only, give those an item of their own in rounds"
    if change.after.name != TASKS:
        help = "keep what they need, or bring those files up to date as well"
    for (_, field), paths in by_cause.items():
        count = f"{'at least ' * bool(change.unread)}{plural(len(paths), 'merged file')}"
        text = f"this change makes {count} invalid, such as {paths[0]}: {change.broken[paths[0]].message}"
        yield Finding(Message(text, help), span=change.span(field))
    if change.unread and not change.broken:
        text = f"this change may make merged files invalid, and {change.unread:,} that it concerns were not read"
        yield Finding(Message(text, f"if the hub has files that need the old config, {help}"), span=change.span())
