"""Running rules over a subject."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from hublint.base.diagnostics import Severity
from hublint.engine.settings import Settings
from hublint.rules import RULES, Finding, Rule, Scope
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.metadata import Metadata
from hublint.subjects.submission import Submission
from hublint.table.table import VALUE

TABLE_SCOPES = (Scope.ROW, Scope.GROUP, Scope.TABLE)


class RatedFinding(NamedTuple):
    rule: Rule
    severity: Severity
    finding: Finding


def run_rules(
    rules: Iterable[Rule], subject: object, settings: Settings, severities: Mapping[str, Severity]
) -> Iterator[RatedFinding]:
    flawed = subject.flawed if isinstance(subject, Forecast) else None
    file = subject.submission if isinstance(subject, Forecast) else subject
    may_fix = not (isinstance(file, Submission) and file.hub_in_doubt)
    for rule in rules:
        for finding in rule.check(subject):
            finding = finding if may_fix else finding._replace(fix=None)
            if finding.rows is not None:
                if flawed is not None and not rule.sees_flawed_rows:
                    finding = finding._replace(rows=finding.rows & ~flawed)
                if finding.rows is None or not finding.rows.any():
                    continue
            yield RatedFinding(rule, settings.severity(rule, finding, severities), finding)


def file_findings(submission: Submission, settings: Settings) -> Iterator[RatedFinding]:
    """On a submission's name, place, format and header."""
    rules = [*settings.rules[Scope.PATH], *([] if submission.is_stray else settings.rules[Scope.HEADER])]
    if submission.hub.root is None and submission.source is None:
        rules = [rule for rule in rules if rule.essential]
    return run_rules(rules, submission, settings, submission.round.severities)


def has_rows_to_judge(submission: Submission) -> bool:
    hub, round_id = submission.hub, submission.round.id
    readable = submission.source and not (submission.refusal or submission.is_no_submission)
    readable = readable and VALUE not in submission.header.swapped
    return bool(readable and (hub.forms(round_id) or hub.resembles_a_round(round_id)))


def table_findings(
    forecast: Forecast, settings: Settings, scopes: Iterable[Scope] = TABLE_SCOPES
) -> Iterator[RatedFinding]:
    rules = [rule for scope in scopes for rule in settings.rules[scope]]
    return run_rules(rules, forecast, settings, forecast.round.severities)


def all_findings(
    subject: Submission | Metadata, settings: Settings, forecast: Forecast | None = None
) -> Iterator[RatedFinding]:
    """A caller that already has the submission's `forecast` passes it, so that it is not worked out again."""
    if isinstance(subject, Metadata):
        shared = (RULES[name] for name in ("unreadable-file", "merge-conflict", "size-limit", "encoding"))
        rules = [*filter(settings.runs, shared), *settings.rules[Scope.METADATA]]
        yield from run_rules(rules, subject, settings, subject.hub.profile.severities(None))
        return
    yield from file_findings(subject, settings)
    if subject.source and has_rows_to_judge(subject):
        yield from table_findings(Forecast(subject, subject.source.table) if forecast is None else forecast, settings)
