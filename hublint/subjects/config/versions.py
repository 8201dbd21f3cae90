"""What a config file's `schema_version` says."""

from __future__ import annotations

import re

from hublint.subjects.config.shapes import Version

_ADDRESS = "https://raw.githubusercontent.com/{owner}/schemas/main/{version}/{stem}-schema.json"
_OWNERS = ("hubverse-org", "Infectious-Disease-Modeling-Hubs")


def version_in(address: object) -> Version | None:
    """The version that a `schema_version` names, even if the rest of it is wrong."""
    found = (
        re.search(r"(?<![\d.])[0-9]{1,3}(?:\.[0-9]{1,3}){2,3}(?![\d])", address) if isinstance(address, str) else None
    )
    return tuple(map(int, found[0].split("."))) if found else None


def addresses_of(version: Version, file_name: str) -> list[str]:
    """What a file of this version may have as its `schema_version`, the usual form first."""
    stem = file_name.removesuffix(".json")
    return [_ADDRESS.format(owner=owner, version=name_of(version), stem=stem) for owner in _OWNERS]


def name_of(version: Version) -> str:
    return "v" + ".".join(map(str, (*version, *[0] * (3 - len(version)))))
