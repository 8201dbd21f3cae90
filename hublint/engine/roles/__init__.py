"""How a file of each role is opened and judged. A role's module is imported only once a file has that role."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast

from hublint.engine.findings import RatedFinding
from hublint.engine.jobs import Job
from hublint.engine.settings import Settings
from hublint.engine.workspace import Site, Workspace
from hublint.readers.typed_file import Progress
from hublint.subjects.change import Role

if TYPE_CHECKING:
    from hublint.subjects.config.file import ConfigFile
    from hublint.subjects.metadata import MetadataFile
    from hublint.subjects.submission import OutputFile
    from hublint.subjects.target_data.file import UnreadableTarget

Subject: TypeAlias = "OutputFile | MetadataFile | ConfigFile | UnreadableTarget"


class Handler(Protocol):
    """What each module of this folder has."""

    def open_file(self, job: Job, site: Site, workspace: Workspace, progress: Progress | None = None) -> Subject: ...

    def findings(self, file: Any, settings: Settings) -> Iterator[RatedFinding]:
        """On what `open_file` gave."""


@cache
def handler_of(role: Role) -> Handler:
    return cast(Handler, import_module(f"{__name__}.{role.replace('-', '_')}"))
