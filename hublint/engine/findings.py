"""Running rules over a subject."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from hublint.base.diagnostics import Severity
from hublint.base.errors import NotDownloaded
from hublint.engine.settings import Settings
from hublint.readers.unreadable import Unreadable
from hublint.rules import Finding, Rule
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.submission import Submission


class RatedFinding(NamedTuple):
    rule: Rule
    severity: Severity
    finding: Finding


def run_rules(
    rules: Iterable[Rule], subject: object, settings: Settings, severities: Mapping[str, Severity]
) -> Iterator[RatedFinding]:
    misshapen = subject.misshapen if isinstance(subject, Forecast) else None
    may_fix = _may_fix(subject)
    for rule in rules:
        for finding in _check(rule, subject):
            if isinstance(finding, NotDownloaded):
                yield from run_rules(settings.rules_named("not-checked"), finding, settings, severities)
                continue
            finding = finding if may_fix else finding._replace(fix=None)
            if finding.rows is not None:
                if misshapen is not None and not rule.sees_misshapen_rows:
                    finding = finding._replace(rows=finding.rows & ~misshapen)
                if finding.rows is None or not finding.rows.any():
                    continue
            yield RatedFinding(rule, settings.severity(rule, finding, severities), finding)


def unreadable_findings(
    reason: Unreadable, settings: Settings, severities: Mapping[str, Severity]
) -> Iterator[RatedFinding]:
    return run_rules(settings.rules_named(reason.rule), reason, settings, severities)


def _may_fix(subject: object) -> bool:
    """Nothing is fixed while the hub is in doubt, and no row while a column is missing: any other may be that one."""
    if isinstance(subject, Forecast):
        return _may_fix(subject.submission) and not subject.header.missing
    return not (isinstance(subject, Submission) and subject.hub_in_doubt)


def _check(rule: Rule, subject: object) -> Iterator[Finding | NotDownloaded]:
    """A warning can do without a file that a partial clone lacks. The verdict cannot."""
    try:
        yield from rule.check(subject)
    except NotDownloaded as absence:
        if rule.severity == "error":
            raise
        yield absence
