"""What a hub's pull-request workflow adds to its config. The workflow is searched as text, and nothing in it is run."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hublint.base import limits
from hublint.base.errors import NotDownloaded
from hublint.files.view import FileView

_FOLDER = ".github/workflows"
_ABOUT_CHECKING = r"(?i)valid|check|verif|submi|pull|(?<![a-z])pr(?![a-z])"
_NOT_ABOUT_SUBMISSIONS = r"(?i)config|target|link|cache"
_SCRIPT = r"""\b(?:python3?|Rscript|bash|sh|source)[ (]+['"]?(?:\./)?([\w./-]+\.(?:py|[Rr]|sh))\b"""


class Workflow(NamedTuple):
    runs_hubvalidations: bool = False
    validations_file: str | None = None
    """In place of `hub-config/validations.yml`."""
    derived: tuple[str, ...] = ()
    """Derived task ids, which had no place in the config before v4."""
    scripts: tuple[str, ...] = ()
    """The hub's own checks."""
    not_downloaded: tuple[str, ...] = ()
    """One that a partial clone lacks, if any is."""


def read_workflow(files: FileView, root: Path) -> Workflow:
    text, lacking = _read(files, root)
    path = re.search(r"""validations_cfg_path *= *['"]([^'"\n]+)['"]""", text)
    derived = re.search(r"""derived_task_ids *= *(c\([^)]*\)|['"]\w+['"])""", text)
    scripts = (name for name in re.findall(_SCRIPT, text) if re.search(_ABOUT_CHECKING, name.rpartition("/")[2]))
    return Workflow(
        bool(re.search(r"validate_pr\(|hubverse-actions/validate-submission", text)),
        path[1] if path else None,
        tuple(re.findall(r"""['"](\w+)['"]""", derived[1])) if derived else (),
        tuple(dict.fromkeys(scripts)),
        lacking[:1],
    )


def workflow_files(files: FileView, root: Path) -> list[Path]:
    """Those that may check submissions. A hub may have dozens of others, which are told by name and not read."""
    names = (name for name in files.names(root / _FOLDER) if name.endswith((".yml", ".yaml")))
    named_so = (name for name in names if re.search(_ABOUT_CHECKING, name))
    return [root / _FOLDER / name for name in named_so if not re.search(_NOT_ABOUT_SUBMISSIONS, name)]


def _read(files: FileView, root: Path) -> tuple[str, tuple[str, ...]]:
    """The text of those that run on a pull request, and the names of those that a partial clone lacks."""
    texts, lacking = [], []
    for path in workflow_files(files, root):
        try:
            with suppress(OSError):
                texts.append(files.read(path, limits.YAML_BYTES).decode(errors="replace"))
        except NotDownloaded as absence:
            lacking.append(absence.name)
    return "\n".join(re.sub(r"(?m)^\s*#.*", "", text) for text in texts if "pull_request" in text), tuple(lacking)
