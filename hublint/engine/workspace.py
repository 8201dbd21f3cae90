"""The hubs and settings of one run, each found from a file upwards and loaded once."""

from __future__ import annotations

import os
from pathlib import Path
from typing import NamedTuple

from hublint.base.errors import ConfigError, HublintError
from hublint.engine.settings import SETTINGS_FILES, Options, Settings, read_settings
from hublint.files.spelling import as_on_disk
from hublint.files.view import Disk, FileView
from hublint.hub.discovery import describe_hub, has_config, load_hub
from hublint.hub.hub import Hub
from hublint.hub.layout import HUB_CONFIG


class Site(NamedTuple):
    """What applies in a folder."""

    settings: Settings
    hub: Hub | None
    folder: str | None
    """Relative to the hub's root, with forward slashes. None outside the hub."""
    fault: ConfigError | None = None
    """Why there is no hub, in the folder of a config that cannot be loaded. Its files can be linted all the same."""


class Workspace:
    def __init__(self, options: Options, files: FileView | None = None, hub_files: FileView | None = None) -> None:
        """Submissions are read from `files`; configs, settings and the hubs' data from `hub_files`."""
        self.options = options
        self.files = files or Disk()
        self.hub_files = hub_files or Disk()
        self._sites: dict[str, Site] = {}
        self._settings: dict[Path, Settings] = {}
        self._roots: dict[Path, Path | None] = {}
        self._hubs: dict[tuple[Path | None, str | None, Path | None], Hub] = {}

    def site(self, folder: Path) -> Site:
        key = str(folder)  # On Windows, paths that differ in case are equal. To git and to a hub they are not.
        if key not in self._sites:
            self._sites[key] = self._find_site(folder)
        return self._sites[key]

    def hub(self, root: Path | None, profile: str | None, settings: Settings) -> Hub:
        key = (root, profile, settings.path)
        if key not in self._hubs:
            hub = (
                load_hub(self.hub_files, root, profile, settings.file) if root else describe_hub(profile, settings.file)
            )
            self._hubs[key] = hub
        return self._hubs[key]

    def hub_here(self, folder: Path | None = None) -> Hub:
        """The hub that a command with no file of its own works on."""
        _, hub, _, fault = self.site(folder or absolute("."))
        if fault:
            raise fault
        if hub is None:
            help = "run this in a checkout of the hub, or name one with --hub URL, or a built-in format with --profile"
            raise HublintError("this folder is not in a hub", help)
        return hub

    def _find_site(self, folder: Path) -> Site:
        settings = self._settings_for(folder)
        root = self.root_above(folder)
        if named := self.options.hub:
            named = absolute(named)
            # The same hub may be reached by two paths, as through /tmp on macOS.
            if not (root and root.exists() and os.path.samefile(root, named)):
                root = self.root_above(named) or named
                settings = settings if settings.path else self._settings_for(root)
        if root is None:
            alone = settings.profile or "tables" in settings.document
            return Site(settings, self.hub(None, settings.profile, settings) if alone else None, None)
        inside = folder.relative_to(root).as_posix() if folder.is_relative_to(root) else None
        try:
            return Site(settings, self.hub(root, settings.profile, settings), inside)
        except ConfigError as fault:
            if inside != HUB_CONFIG:
                raise
            return Site(settings, None, inside, fault)

    def root_above(self, folder: Path) -> Path | None:
        """The root of the hub that a folder is in."""
        if folder not in self._roots:
            settings = self._settings_for(folder)
            describes = settings.path and settings.path.parent == folder and "tables" in settings.document
            if has_config(self.hub_files, folder) or describes:
                self._roots[folder] = folder
            else:
                self._roots[folder] = None if folder.parent == folder else self.root_above(folder.parent)
        return self._roots[folder]

    def _settings_for(self, folder: Path) -> Settings:
        if folder not in self._settings:
            self._settings[folder] = self._find_settings(folder)
        return self._settings[folder]

    def _find_settings(self, folder: Path) -> Settings:
        at_top = folder.parent == folder
        if self.options.config:
            paths = [absolute(self.options.config)] if at_top else []
        else:
            paths = [folder / name for name in SETTINGS_FILES if self.hub_files.is_file(folder / name)]
        for path in paths:
            if file := read_settings(self.hub_files, path):
                return Settings(self.options, file)
        return Settings(self.options) if at_top else self._settings_for(folder.parent)


def absolute(path: str | os.PathLike[str]) -> Path:
    """In the letter case that it has on disk. Links are not followed: a file is where it appears to be, as to git."""
    return as_on_disk(Path(os.path.abspath(path)))
