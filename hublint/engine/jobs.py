"""From the paths that a user names to the files worth linting."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from hublint.base.errors import HublintError
from hublint.base.paths import slashed
from hublint.engine.workspace import Site, Workspace, absolute
from hublint.files.view import FileView, GivenFiles, Overlay
from hublint.hub.hub import Hub
from hublint.hub.layout import CONFIG_FILES, HUB_CONFIG, TABLE_FORMATS, TARGET_FOLDER, YAML_EXTENSIONS, Layout
from hublint.hub.model import matches
from hublint.hub.target_data import kind_at
from hublint.readers.unreadable import Unreadable
from hublint.subjects.change import Change, Role

MAINTAINED_FOLDERS = (HUB_CONFIG, TARGET_FOLDER)
_NEVER_SUBMISSIONS = (*MAINTAINED_FOLDERS, "auxiliary-data", "data-locations", "data-truth", ".github")
_HUBS_OWN_FILE = r"(?i)(readme|licen[cs]e|template|example)[^-]*"
_HUBS_OWN_FOLDER = (
    r"(?i)(?<![a-z])(archive[sd]?|examples?|templates?|past|previous|old|retired|tests?|docs?|supporting)(?![a-z])"
)


class Job(NamedTuple):
    path: Path
    shown: str
    """The path as the user gave it, with forward slashes."""
    named: bool = True
    """The user asked for this very file, rather than for its folder or commit."""
    content: bytes | None = None
    """In place of what is on disk."""
    change: Change | None = None
    asked: Path | None = None
    """For one of the hub's own files: the folder that the user named, or the file itself if a change brings it up."""
    is_past: bool = False
    """The hub has merged it, so it is too late to doubt its numbers."""

    def is_asked_for(self, folder: Path) -> bool:
        """Whether it is in one of the hub's own folders, and not just part of the whole hub."""
        asked = self.path if self.named else self.asked
        return asked is not None and asked.is_relative_to(folder)

    @property
    def is_deletion(self) -> bool:
        return self.change is not None and self.change.action == "delete"

    @property
    def is_link(self) -> bool:
        """Whether git would store a symbolic link for it."""
        return self.change is not None and self.change.is_link

    def refuse_link(self) -> None:
        if self.is_link:
            help = "git stores only where a link points, so the hub gets no data: put a copy of the file in its place"
            raise Unreadable("the file is a symbolic link", help)

    def view(self, files: FileView) -> FileView:
        """`files`, with this job's content in its place."""
        return files if self.content is None else Overlay(GivenFiles({self.path: self.content}), files)

    @classmethod
    def of(cls, path: str | os.PathLike[str], content: bytes | None = None) -> Job:
        return cls(absolute(path), slashed(path), content=content)


def find_jobs(paths: Iterable[str], files: FileView) -> list[Job]:
    """Each file once, in the order given; a folder's files in the order of their names."""
    jobs: dict[Path, Job] = {}
    for path in (slashed(match) for pattern in paths for match in _expand(pattern)):
        for job in _in_folder(path, files) if files.is_folder(absolute(path)) else [Job.of(path)]:
            first = jobs.setdefault(job.path, job)
            if first is not job and not first.asked:  # As in `hublint . hub-config`.
                jobs[job.path] = first._replace(asked=job.path if job.named else job.asked)
    return list(jobs.values())


def config_jobs(folder: Path, shown: str) -> list[Job]:
    """A job for each file of a hubverse config, be it there or not. They are valid only together."""
    prefix = _prefix(shown)
    return [Job(folder / name, prefix + name, named=False, asked=folder) for name in CONFIG_FILES]


def is_config_file(path: Path) -> bool:
    return path.name in CONFIG_FILES and path.parent.name == HUB_CONFIG


def site_of(job: Job, workspace: Workspace) -> Site:
    site = workspace.site(job.path.parent)
    is_bare_name = job.content is not None and not os.path.dirname(job.shown)
    return site._replace(folder=None) if is_bare_name and workspace.options.hub else site


def role_of(job: Job, site: Site, files: FileView) -> Role:
    name = job.path.name
    extension = name.rpartition(".")[2].lower()
    is_yaml = extension in YAML_EXTENSIONS or (extension == "txt" and "metadata" in name.lower())
    if site.settings.excludes(job.path) or "README" in name:
        return "other"
    if is_config_file(job.path) and job.is_asked_for(job.path.parent):
        return "config"
    if site.fault:
        if job.asked:
            return "other"
        raise site.fault
    if site.hub and site.folder and job.is_asked_for(site.hub.root / TARGET_FOLDER) and _is_target_data(job, site.hub):
        return "target-data"
    if site.hub is None or site.folder is None:
        if job.named:
            return "metadata" if is_yaml else "forecast"
        if is_yaml and site.hub and _reads_as_metadata(job, files):
            return "metadata"
        parsed = (site.hub.layout if site.hub else Layout(suffixes=("-sample", "-RETRO"))).parse(name)
        return "forecast" if extension in TABLE_FORMATS and parsed.model and "-" in str(parsed.round_id) else "other"
    layout, folder = site.hub.layout, PurePosixPath(site.folder)
    is_new = job.change is not None and not job.change.merged
    if not is_new and _is_the_hubs_own(job, folder, layout):
        return "other"
    parsed = layout.parse(name)
    named_as_forecast = extension in TABLE_FORMATS and bool(parsed.round_id and parsed.model)
    if folder.is_relative_to(layout.output_folder):
        model = (*folder.relative_to(layout.output_folder).parts, "")[0]
        if layout.is_companion(name) or matches(model, layout.skip_models) or "README" in site.folder:
            return "other"
        return "metadata" if is_yaml else "forecast"
    if layout.metadata_folder and folder.is_relative_to(layout.metadata_folder):
        if matches(name.partition(".")[0], layout.skip_models):
            return "other"
        return "forecast" if named_as_forecast else "metadata"
    if site.folder.partition("/")[0] in _NEVER_SUBMISSIONS or job.is_deletion:
        return "other"
    if is_yaml:
        return "metadata" if _reads_as_metadata(job, files) else "other"
    if named_as_forecast:
        # Hubs keep copies of submissions in reports and archives; those are not lost forecasts.
        is_copy = files.has(site.hub.root / layout.output_folder / str(parsed.model) / name)
        is_lost = site.folder == "." or (not is_copy and bool(site.hub.forms(str(parsed.round_id))))
        return "forecast" if job.named or is_lost else "other"
    return "forecast" if job.named and extension in TABLE_FORMATS and _reads_as_forecast(job, files) else "other"


def partition_root(job: Job, site: Site) -> Path | None:
    """For a part of a partitioned submission, the folder that holds all its parts."""
    if not (site.hub and site.folder and site.hub.layout.partition):
        return None
    layout, folder = site.hub.layout, PurePosixPath(site.folder)
    if not folder.is_relative_to(layout.output_folder):
        return None
    parts = folder.relative_to(layout.output_folder).parts
    if len(parts) != 1 + len(layout.partition):
        return None
    return site.hub.root.joinpath(layout.output_folder, *parts[:2])


def nothing_found(path: str) -> HublintError:
    return HublintError(
        f"{slashed(path)} is not in a hub, and holds no files named like submissions",
        "run hublint in a checkout of the hub, or name the files, with --hub URL",
    )


def _is_target_data(job: Job, hub: Hub) -> bool:
    is_dataset = job.path == hub.root / TARGET_FOLDER or (job.path.name[0] != "." and kind_at(hub.root, job.path))
    return bool(is_dataset) and hub.config.path.parent.name == HUB_CONFIG


def _is_the_hubs_own(job: Job, folder: PurePosixPath, layout: Layout) -> bool:
    """Notes, examples and archives. The validator would reject many of them, but no pull request brings them."""
    for top in filter(None, (layout.output_folder, layout.metadata_folder)):
        if folder == PurePosixPath(top):
            return bool(re.fullmatch(_HUBS_OWN_FILE, job.path.name))
        if folder.is_relative_to(top):
            first = folder.relative_to(top).parts[0]
            return not job.named and "-" not in first and bool(re.search(_HUBS_OWN_FOLDER, first))
    return not job.named and bool(re.search(_HUBS_OWN_FOLDER, str(folder)))


def _prefix(folder: str) -> str:
    """What stands before the name of a file in a folder, as that is shown."""
    return slashed(os.path.join(folder, "")).removeprefix("./")


def _expand(pattern: str) -> list[str]:
    """Shells on Windows leave wildcards to the program."""
    if not re.search(r"[*?]", pattern) or os.path.lexists(pattern):
        return [pattern]
    import glob

    return sorted(glob.glob(pattern)) or [pattern]


def _in_folder(shown: str, files: FileView) -> Iterator[Job]:
    folder = absolute(shown)
    if folder.name == HUB_CONFIG:
        yield from config_jobs(folder, shown)
    elif folder.name == TARGET_FOLDER:
        yield Job(folder, shown, named=False, asked=folder)  # For a word on it, if it has no dataset.
    is_maintained = folder.name == HUB_CONFIG or TARGET_FOLDER in folder.parts
    yield from (job._replace(asked=folder) if is_maintained else job for job in _walk(shown, files))


def _walk(shown: str, files: FileView) -> Iterator[Job]:
    folder = absolute(shown)
    names = [name for name in files.names(folder) if name[0] != "." and name != "node_modules"]
    if not names and os.path.isdir(folder) and not os.access(folder, os.R_OK):
        yield Job.of(shown)  # Linting it says that it is locked.
    prefix = _prefix(shown)
    subfolders = []
    for job in (Job(folder / name, prefix + name, named=False) for name in names):
        if not files.is_folder(job.path):
            yield job
        elif not os.path.islink(job.path):
            subfolders.append(job.shown)
    for subfolder in subfolders:
        yield from _walk(subfolder, files)


def _reads_as_metadata(job: Job, files: FileView) -> bool:
    return bool(re.search(rb"(?m)^\W{0,3}(team|model)_abbr\W?:", job.view(files).read(job.path, 1 << 14)))


def _reads_as_forecast(job: Job, files: FileView) -> bool:
    start = job.view(files).read(job.path, 1 << 10).replace(b"\0", b"")
    return start.startswith((b"PAR1", b"ARROW1")) or bool(re.search(rb"output_type|quantile", start))
