"""Where hubs are on the web: by their own config, or by a short list of public ones."""

from __future__ import annotations

import os
import re
from functools import cache
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.files.view import Disk, FileView
from hublint.hub.layout import ADMIN, HUB_CONFIG
from hublint.hub.model import TARGET
from hublint.hub.profiles.format import Document, read_toml
from hublint.hub.reading import read_json
from hublint.table.table import Table


def addresses_of(files: FileView, root: Path) -> list[str]:
    """The hub's likely addresses, the best first. Many configs still have the address of the hubverse's template."""
    try:
        admin = read_json(files, root / HUB_CONFIG / ADMIN)
    except HublintError:
        return []
    known = [hub["url"] for hub in _known() if "name" in hub and re.search(hub["name"], str(admin.get("name")))]
    about = admin["repository"] if isinstance(admin.get("repository"), dict) else {}
    stated = [
        admin.get("repository_url"),
        about.get("url"),
        f"https://github.com/{about.get('owner')}/{about.get('name')}",
    ]
    is_plain = re.compile(r"https://[\w.-]+/(?!None/|example/)[\w.-]+/[\w.-]+/?").fullmatch
    return [*known, *(url for url in stated if isinstance(url, str) and is_plain(url))]


def is_address(hub: str) -> bool:
    """Whether the user meant an address, be it a usable one or not."""
    return not os.path.isdir(hub) and bool(re.match(r"[^/\\]{2,}:|-", hub))


def is_same_repository(one: str, other: str) -> bool:
    """By owner and name, whether the addresses are of https, of ssh or of a mirror."""
    first, second = (re.split("[/:]", url.lower().rstrip("/").removesuffix(".git"))[-2:] for url in (one, other))
    return first == second


def address_for_profile(profile: str) -> str | None:
    return next((hub["url"] for hub in _known() if hub.get("profile") == profile), None)


def address_for_table(table: Table) -> str | None:
    column = table.columns[table.names.index(TARGET)] if TARGET in table.names else None
    targets = set(column.spellings if column else ())
    for hub in (hub for hub in _known() if "columns" in hub and set(hub["columns"]) <= set(table.names)):
        if "targets" not in hub or targets.intersection(hub["targets"]):
            return str(hub["url"])
    return None


@cache
def _known() -> list[Document]:
    hubs: list[Document] = read_toml(Disk(), Path(__file__).with_name("known_hubs.toml")).document["hubs"]
    return hubs
