"""One line on a file for a status bar: its hub, its round, the time left and the verdict, or why it has none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from hublint.base.diagnostics import Diagnostic, Severity
from hublint.base.phrases import capitalised, listing, plural, printable, shorten
from hublint.engine.lint import FAILURES
from hublint.engine.workspace import Site
from hublint.hub.hub import Hub
from hublint.hub.schedule import current_round, hub_time, period_of
from hublint.rules import RULES
from hublint.server.world.saved import Verdict

State = Literal["passes", "warnings", "errors", "unchecked", "unrelated"]
_LONGEST_NAME, _LONGEST_REASON = 30, 70


class Status(NamedTuple):
    state: State
    text: str = ""
    details: tuple[str, ...] = ()

    def as_json(self) -> dict[str, object]:
        return {"state": self.state, "text": printable(self.text), "details": list(map(printable, self.details))}


class Judged(NamedTuple):
    """A file that was checked."""

    path: Path
    site: Site
    hub: Hub | None
    """Also one that was only assumed."""
    found: list[tuple[str, Severity]]
    """The rules with findings in its text."""
    said: list[Diagnostic]
    """All else that is said of it."""
    is_buffer: bool


UNRELATED = Status("unrelated")


def unchecked(reason: str, help: str = "") -> Status:
    details = (f"This file is not checked: {reason}", *filter(None, [capitalised(help)]))
    return Status("unchecked", f"not checked: {shorten(reason, _LONGEST_REASON)}", details)


def of_judged(file: Judged, new_work: Verdict | None, now: datetime | None) -> Status:
    if failed := next((diagnostic for diagnostic in file.said if diagnostic.rule in FAILURES), None):
        return unchecked(failed.message, failed.help)
    found = [*file.found, *((diagnostic.rule, diagnostic.severity) for diagnostic in file.said)]
    errors, warnings = (sorted({rule for rule, own in found if own == severity}) for severity in ("error", "warning"))
    state: State = "errors" if errors else "warnings" if warnings else "passes"
    verdict = {"errors": "would be rejected", "warnings": "passes, with warnings", "passes": "passes"}[state]
    off = [RULES[name] for name in sorted(RULES) if not file.site.settings.runs(RULES[name])]
    if not errors and any(rule.severity == "error" for rule in off):
        state, verdict = "warnings", "passes, but some of the hub's checks are off"
    parts, details = _hub_and_round(file.hub, file.path, now) if file.hub else ([], [])
    details += [f"{label}: {listing(rules)}" for label, rules in (("Errors", errors), ("Warnings", warnings)) if rules]
    details += [] if file.is_buffer else ["Checked as it is saved on disk, since the editor does not pass on its text"]
    details += [capitalised(d.message) for d in file.said if RULES[d.rule].is_of_run]
    details += [f"Switched off: {listing(rule.name for rule in off)}"] if off else []
    details += _pull_request(new_work) if new_work else ()
    return Status(state, " · ".join([*parts, verdict]), tuple(details))


def _hub_and_round(hub: Hub, path: Path, now: datetime | None) -> tuple[list[str], list[str]]:
    """For the line, and for the details. A file that is for no round gets the round in hand."""
    parts, details = [shorten(hub.name, _LONGEST_NAME)], [f"Hub: {hub.name}"]
    named = hub.layout.parse(path.name).round_id
    round_id = named if named and hub.forms(named) else current_round(hub, now) if hub.round_ids else None
    if round_id:
        period = period_of(hub, round_id)
        timing = f" {period.describe(hub_time(hub, now))}" if period else ""
        parts.append(f"{shorten(round_id, _LONGEST_NAME)}{timing.partition(', at ')[0]}")
        details.append(f"Round {round_id}{timing}")
    return parts, details


def _pull_request(new_work: Verdict) -> Iterator[str]:
    run = new_work.run
    if new_work.left_out:
        yield f"{plural(new_work.left_out, 'older file')} of your new work not checked: run `hublint status`"
    if faulty := _names(diagnostic for diagnostic in run.diagnostics if diagnostic.severity == "error"):
        outlook = "cannot be checked" if run.exit_code == 2 else "would fail"
        yield f"As saved, your pull request {outlook}: see {faulty}"
    elif run.checked and not new_work.left_out:
        yield f"As saved, your pull request of {plural(run.checked, 'file')} should pass"


def _names(diagnostics: Iterable[Diagnostic]) -> str:
    return listing(dict.fromkeys(Path(diagnostic.path).name for diagnostic in diagnostics))
