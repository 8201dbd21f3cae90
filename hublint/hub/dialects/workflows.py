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


def read_workflow(files: FileView, root: Path) -> Workflow:
    text = "\n".join(_texts(files, root / _FOLDER))
    path = re.search(r"""validations_cfg_path *= *['"]([^'"\n]+)['"]""", text)
    derived = re.search(r"""derived_task_ids *= *(c\([^)]*\)|['"]\w+['"])""", text)
    scripts = (name for name in re.findall(_SCRIPT, text) if re.search(_ABOUT_CHECKING, name.rpartition("/")[2]))
    return Workflow(
        bool(re.search(r"validate_pr\(|hubverse-actions/validate-submission", text)),
        path[1] if path else None,
        tuple(re.findall(r"""['"](\w+)['"]""", derived[1])) if derived else (),
        tuple(dict.fromkeys(scripts)),
    )


def _texts(files: FileView, folder: Path) -> list[str]:
    """Of the workflows that check submissions. A hub may have dozens of others, which are told by name and not read."""
    texts = []
    for name in files.names(folder):
        is_named_so = re.search(_ABOUT_CHECKING, name) and not re.search(_NOT_ABOUT_SUBMISSIONS, name)
        if is_named_so and name.endswith((".yml", ".yaml")):
            with suppress(OSError, NotDownloaded):
                texts.append(files.read(folder / name, limits.YAML_BYTES).decode(errors="replace"))
    return [re.sub(r"(?m)^\s*#.*", "", text) for text in texts if "pull_request" in text]
