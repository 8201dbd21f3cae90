"""One file of `hub-config`, with the others beside it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hublint.base import limits
from hublint.base.diagnostics import Span
from hublint.files.view import FileView
from hublint.hub.layout import METADATA_SCHEMA, TARGET_DATA, TASKS
from hublint.readers.json_file import JsonFile, Node
from hublint.readers.places import KeyPath
from hublint.readers.text import Text, decode, refuse_conflicts, refuse_stand_ins
from hublint.readers.unreadable import Unreadable
from hublint.subjects.config.hubverse_format import FORMATS, VERSIONS
from hublint.subjects.config.schema_format import WHOLE_SCHEMA, draft_of
from hublint.subjects.config.shapes import Breach, Version, breaches_of
from hublint.subjects.config.tasks import ModelTask, RoundEntry, Values, task_ids_of
from hublint.subjects.config.versions import version_in


@dataclass
class ConfigFile:
    """What is known of a config file whether or not it can be parsed. This alone stands for one that is absent."""

    path: Path
    files: FileView
    text: Text | None

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def is_absent(self) -> bool:
        return type(self) is ConfigFile


@dataclass
class UnreadableConfig(ConfigFile):
    reason: Unreadable


@dataclass
class Config(ConfigFile):
    text: Text
    json: JsonFile

    @property
    def root(self) -> Node:
        return self.json.root

    def span(self, node: Node, of_key: bool = False) -> Span:
        return self.json.span(node.path, of_key)

    def part(self, name: str) -> Node:
        """The content of this file if it has that name, and else nothing."""
        return self.root if self.name == name else Node(None)

    @cached_property
    def beside(self) -> dict[str, Config]:
        """The other files that have a version, as far as they can be read."""
        others = (open_config(self.path.with_name(name), self.files) for name in FORMATS if name != self.name)
        return {other.name: other for other in others if isinstance(other, Config)}

    @cached_property
    def stated_version(self) -> Version | None:
        return version_in(self.root.get("schema_version").value)

    @cached_property
    def hubs_version(self) -> Version | None:
        """The version that most of the files state. In a tie, that of `tasks.json`."""
        configs = sorted([self, *self.beside.values()], key=lambda config: list(FORMATS).index(config.name))
        stated = [config.stated_version for config in configs]
        votes = Counter(version for version in stated if version and (version in VERSIONS or not _is_among(version)))
        return votes.most_common(1)[0][0] if votes else None

    @cached_property
    def version(self) -> Version:
        """The known version to check by: the file's own, or the hub's, or the one that the file fits best."""
        if self.name == METADATA_SCHEMA:
            return draft_of(self.root.value)
        if self.name == TARGET_DATA:
            return VERSIONS[-1]
        stated = self.stated_version if self.stated_version in VERSIONS else self.hubs_version
        if stated and stated in VERSIONS:
            return stated
        return min(reversed(VERSIONS), key=lambda version: len(self._breaches_in(version)))

    @property
    def has_known_format(self) -> bool:
        """False for a version before or after those that hublint knows."""
        return self.name == METADATA_SCHEMA or self.stated_version is None or _is_among(self.stated_version)

    @cached_property
    def breaches(self) -> list[Breach]:
        return self._breaches_in(self.version)

    def is_sound(self, node: Node) -> bool:
        """Whether all of a part has its format, but for unknown keys. Rules that compare parts pass over the others."""
        return node.path not in self._unsound

    @cached_property
    def entries(self) -> list[RoundEntry]:
        """The sound items of `rounds`."""
        return [entry for entry in self._entries if self.is_sound(entry.node)]

    @cached_property
    def model_tasks(self) -> list[ModelTask]:
        """The sound ones, whatever the rest of their rounds."""
        return [task for entry in self._entries for task in entry.tasks if self.is_sound(task.node)]

    @cached_property
    def hubs_task_ids(self) -> dict[str, list[Values]] | None:
        """Those of all rounds, in this file or in `tasks.json` beside it. None unless every round is sound."""
        if self.name == TARGET_DATA:
            return self.beside[TASKS].hubs_task_ids if TASKS in self.beside else None
        is_whole = self.part(TASKS).has("rounds") and self.is_sound(self.root.get("rounds"))
        return task_ids_of(self.model_tasks) if is_whole else None

    @cached_property
    def _entries(self) -> list[RoundEntry]:
        return list(map(RoundEntry, self.part(TASKS).get("rounds").items()))

    def _breaches_in(self, version: Version) -> list[Breach]:
        return list(breaches_of(self.root, FORMATS.get(self.name, WHOLE_SCHEMA), version))

    @cached_property
    def _unsound(self) -> set[KeyPath]:
        paths = (breach.node.path for breach in self.breaches if breach.problem not in ("unknown", "length"))
        return {path[:end] for path in paths for end in range(len(path) + 1)}


def open_config(path: Path, files: FileView) -> ConfigFile:
    if not (files.has(path) and files.is_file(path)):
        return ConfigFile(path, files, None)
    text = None
    try:
        if len(raw := files.read(path, limits.CONFIG_BYTES + 1)) > limits.CONFIG_BYTES:
            message = f"the file is over {limits.CONFIG_BYTES // limits.MIB} MiB, which is past hublint's limit"
            raise Unreadable(message, "check that this is the file you meant")
        text = decode(raw)
        refuse_stand_ins(text.data)
        refuse_conflicts(text.data)
        return Config(path, files, text, JsonFile(text.data))
    except Unreadable as error:
        return UnreadableConfig(path, files, text, error)


def _is_among(version: Version) -> bool:
    return VERSIONS[0] <= version <= VERSIONS[-1]
