"""Switching a rule off in the settings file, with the rest of that file left as it was written."""

from __future__ import annotations

from pathlib import Path

from hublint.base.errors import HublintError
from hublint.base.phrases import quote
from hublint.engine.settings import SETTINGS_FILES
from hublint.fixing.writing import create_file, replace_file
from hublint.rules import RULES
from hublint.server.buffer.live import LiveLint
from hublint.server.world.unsaved import Unsaved


def settings_path(live: LiveLint) -> Path:
    """The file in force, or else a new one: at the hub's root, or beside a file that is in no hub."""
    site = live.site
    folder = site.hub.root if site.hub and site.folder else live.job.path.parent
    return site.settings.path or folder / SETTINGS_FILES[0]


def ignore_rule(live: LiveLint, rule: str, unsaved: Unsaved) -> str:
    """Gives the words that tell the user what was done."""
    if rule not in RULES or RULES[rule].essential:
        raise HublintError(f"{quote(rule)} is not a rule that can be switched off")
    if live.workspace.options.select:
        raise HublintError(f"the editor's setting `select` overrules the file, so take {rule} out of that")
    path = settings_path(live)
    if unsaved.is_file(path):
        raise HublintError(f"{path} has unsaved changes", "save it, and try again")
    if path.exists():
        old = path.read_bytes()
        replace_file(path, old, _with_ignored(old, path, rule))
    else:  # The hub may have one that is not on disk yet.
        old = live.workspace.hub_files.read(path) if live.site.settings.path else b""
        create_file(path, _with_ignored(old, path, rule))
    is_in_hub = live.site.hub and live.site.folder and path.is_relative_to(live.site.hub.root)
    return f"{rule} is now ignored in {path}." + " Keep that change out of your pull request." * bool(is_in_hub)


def _with_ignored(old: bytes, path: Path, rule: str) -> bytes:
    import tomlkit

    document = tomlkit.parse(old.decode("utf-8-sig"))
    table = document
    if path.name == "pyproject.toml":
        table = document.setdefault("tool", {}).setdefault("hublint", {})
    if rule not in table.setdefault("ignore", []):
        table.setdefault("ignore", []).append(rule)
    text = tomlkit.dumps(document)
    return (text.replace("\r\n", "\n").replace("\n", "\r\n") if b"\r\n" in old else text).encode()
