"""What a rule is, and what it yields."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from hublint.base.diagnostics import Safety, Severity, Span
from hublint.table.arrays import Mask
from hublint.table.edits import Fix

STALE_CONFIG = "if the hub added it lately, your copy of its config is stale: run `hublint status --fetch`"


class Scope(Enum):
    """What a rule reads. The language server relies on this to re-run it on no more than an edit touched."""

    PATH = "a model output file's name and place"
    HEADER = "a model output file's format and header"
    ROW = "one row"
    GROUP = "the rows of one distribution"
    TABLE = "the whole table"
    NUMBERS = "a forecast's numbers, the hub's observations and the team's other forecasts"
    UNREADABLE = "the reason why a file cannot be read"
    METADATA_PATH = "a metadata file's name and place"
    METADATA = "a metadata file"
    CHANGE = "a change in git"
    CONFIG_FILE = "a file of the hub's config"
    CONFIG = "the content of a file of the hub's config"
    CONFIG_CHANGE = "a change to the hub's config"
    DATASET = "the files of a hub's time series or oracle output"
    TARGET_DATA = "a file of target data"
    RUN = "the run itself"


class Message(NamedTuple):
    """What is said at one place."""

    text: str
    help: str
    label: str = ""
    related: tuple[int | Span, str] | None = None
    """Another row or span, and what it is."""


class Finding(NamedTuple):
    """One cause, at a span, at some rows, or in the file as a whole."""

    message: Message | Callable[[int], Message]
    """With `rows`, it is asked only for the rows that are shown."""
    rows: Mask | None = None
    column: str | None = None
    span: Span | None = None
    fix: Fix | None = None
    severity: Severity | None = None
    """Where the circumstances, not the rule, settle it."""
    summary: Callable[[Message], Message] | None = None
    """Rewords the first row's message to stand for all the rows."""
    unit: str = "row"
    """What each flagged row stands for."""
    continues: bool = False
    """It has the same cause as the rule's finding before it, in another column, and is reported with that."""
    other_spans: Sequence[Span] = ()
    """Where else a finding at a span has the same cause."""

    def at(self, row: int) -> Message:
        return self.message if isinstance(self.message, Message) else self.message(row)


class Rule(NamedTuple):
    name: str
    scope: Scope
    severity: Severity
    fix: Safety | None
    essential: bool
    """It reports that nothing else could be checked, so it cannot be switched off."""
    sees_misshapen_rows: bool
    """Other rules keep quiet about a row of the wrong shape, whose cells may be out of place."""
    timeless: bool
    """It finds a fault of the data, which is one under any config and still matters once the file is merged."""
    for_target_data: bool
    """It is a rule on model output that holds for a hub's target data too."""
    check: Callable[[Any], Iterable[Finding]]

    @property
    def is_of_run(self) -> bool:
        """It says what was checked and how, and finds no fault in the file."""
        return self.scope is Scope.RUN

    @property
    def explanation(self) -> str:
        import inspect

        return inspect.cleandoc(self.check.__doc__ or self.name)

    @property
    def summary(self) -> str:
        return self.explanation.partition("\n")[0]


REGISTERED: dict[str, Rule] = {}
CheckFunction = TypeVar("CheckFunction", bound=Callable[[Any], Iterable[Finding]])


def rule(
    scope: Scope,
    severity: Severity = "error",
    fix: Safety | None = None,
    essential: bool = False,
    sees_misshapen_rows: bool = False,
    timeless: bool = False,
    for_target_data: bool = False,
) -> Callable[[CheckFunction], CheckFunction]:
    """Register a rule. The function's name is the rule's, and its docstring is the rule's page in the manual."""

    def register(check: CheckFunction) -> CheckFunction:
        name = check.__name__.replace("_", "-")
        REGISTERED[name] = Rule(
            name, scope, severity, fix, essential, sees_misshapen_rows, timeless, for_target_data, check
        )
        return check

    return register
