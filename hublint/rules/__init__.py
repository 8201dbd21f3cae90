"""The rules, in a folder for each subject. Importing a module registers its rules."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from importlib import import_module

from hublint.rules.registry import REGISTERED, Finding, Message, Rule, Scope

__all__ = ["RULES", "Finding", "Message", "Rule", "Scope"]

# Findings at the same place are reported in this order.
_ON_FORECASTS = """
    config_source file.columns file.column_types ids.relations ids.spellings ids.combinations ids.completeness ids.dates
    values.numbers values.distributions ids.duplicates file.saving file.paths file.neighbours file.rows unchecked
    samples.ids samples.pairing samples.structure values.series
"""
_ON_OTHER_SUBJECTS = {
    (Scope.NUMBERS,): "plausibility.observed plausibility.coherence plausibility.copies",
    (Scope.CHANGE,): "changes",
    (Scope.METADATA_PATH, Scope.METADATA): "metadata.content metadata.files",
    (Scope.CONFIG_FILE, Scope.CONFIG, Scope.CONFIG_CHANGE): (
        "config.files config.tasks config.metadata_schema config.changes"
    ),
    (Scope.DATASET, Scope.TARGET_DATA): "target_data.layout target_data.cells target_data.rows",
}


class _Rules(Mapping[str, Rule]):
    """All rules by name. A short run is mostly imports, so a module is imported only once a rule of its is wanted."""

    def of_scope(self, scope: Scope) -> list[Rule]:
        _load(*(modules for scopes, modules in _ON_OTHER_SUBJECTS.items() if scope in scopes))
        return [rule for rule in list(REGISTERED.values()) if rule.scope is scope]

    def __getitem__(self, name: str) -> Rule:
        if name in REGISTERED or name in iter(self):
            return REGISTERED[name]
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        """Those at hand come first, so that a search imports no more than it must."""
        given: set[str] = set()
        for modules in ("", *_ON_OTHER_SUBJECTS.values()):
            _load(modules)
            yield from (fresh := [name for name in list(REGISTERED) if name not in given])
            given.update(fresh)

    def __len__(self) -> int:
        return len(list(iter(self)))


def _load(*lists: str) -> None:
    for module in " ".join(lists).split():
        import_module(f"{__name__}.{module}")


_load(_ON_FORECASTS)
RULES = _Rules()
