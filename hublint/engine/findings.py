"""Running rules over a subject."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple, cast

from hublint.base.diagnostics import Severity
from hublint.base.errors import NotDownloaded
from hublint.engine.opening import Subject
from hublint.engine.settings import Settings
from hublint.rules import RULES, Finding, Rule, Scope
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.metadata import Metadata, MetadataFile, UnreadableMetadata
from hublint.subjects.submission import Submission, UnreadableOutput
from hublint.table.table import VALUE

if TYPE_CHECKING:
    from hublint.subjects.target_data.file import TargetFile, UnreadableTarget

TABLE_SCOPES = (Scope.ROW, Scope.GROUP, Scope.TABLE, Scope.NUMBERS)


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
                yield from run_rules(filter(settings.runs, [RULES["not-checked"]]), finding, settings, severities)
                continue
            finding = finding if may_fix else finding._replace(fix=None)
            if finding.rows is not None:
                if misshapen is not None and not rule.sees_misshapen_rows:
                    finding = finding._replace(rows=finding.rows & ~misshapen)
                if finding.rows is None or not finding.rows.any():
                    continue
            yield RatedFinding(rule, settings.severity(rule, finding, severities), finding)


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


def file_findings(submission: Submission, settings: Settings) -> Iterator[RatedFinding]:
    """On a submission's name, place, format and header."""
    scopes = [Scope.PATH] if submission.is_stray else [Scope.PATH, Scope.HEADER]
    return run_rules(settings.rules_of(*scopes), submission, settings, submission.round.severities)


def has_rows_to_judge(submission: Submission) -> bool:
    hub, round_id = submission.hub, submission.round.id
    has_usable_header = not submission.lacks_most_columns and VALUE not in submission.header.swapped
    return has_usable_header and bool(hub.forms(round_id) or hub.resembles_a_round(round_id))


def table_findings(
    forecast: Forecast, settings: Settings, scopes: Iterable[Scope] = TABLE_SCOPES
) -> Iterator[RatedFinding]:
    return run_rules(settings.rules_of(*scopes), forecast, settings, forecast.round.severities)


def all_findings(subject: Subject, settings: Settings, forecast: Forecast | None = None) -> Iterator[RatedFinding]:
    """A caller that already has the submission's `forecast` passes it, so that it is not worked out again."""
    if isinstance(subject, Submission) and not subject.is_target_data:
        yield from file_findings(subject, settings)
        if has_rows_to_judge(subject):
            yield from table_findings(Forecast(subject, subject.table) if forecast is None else forecast, settings)
    elif isinstance(subject, UnreadableOutput):
        severities = subject.round.severities
        if subject.hub.has_checkout:
            yield from run_rules(settings.rules_of(Scope.PATH), subject, settings, severities)
        if not subject.is_stray:
            yield from run_rules([RULES[subject.reason.rule]], subject.reason, settings, severities)
    elif isinstance(subject, MetadataFile):
        severities = subject.hub.profile.severities(None)
        if isinstance(subject, UnreadableMetadata):
            yield from run_rules([RULES[subject.reason.rule]], subject.reason, settings, severities)
        scopes = [Scope.METADATA_PATH, Scope.METADATA] if isinstance(subject, Metadata) else [Scope.METADATA_PATH]
        rules = [*filter(settings.runs, [RULES["encoding"], RULES["name-case"]]), *settings.rules_of(*scopes)]
        yield from run_rules(rules, subject, settings, severities)
    else:
        yield from _on_hubs_own(subject, settings)


def _on_hubs_own(subject: Subject, settings: Settings) -> Iterator[RatedFinding]:
    from hublint.engine.config_files import config_findings
    from hublint.subjects.config.file import ConfigFile

    if isinstance(subject, ConfigFile):
        return config_findings(subject, settings)
    from hublint.engine.target_files import target_findings

    return target_findings(cast("TargetFile | UnreadableTarget", subject), settings)
