"""What a commit or pull request may do. These run only with `status`, `--staged`, `--since` and the hook."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from pathlib import PurePosixPath

from hublint.base import limits
from hublint.base.dates import iso_date
from hublint.base.diagnostics import Severity
from hublint.base.phrases import listing, quote
from hublint.hub.schedule import Period, period_of
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.change import SUBMITTED, Change, ChangedFile, team_of

_GITHUB_LIMIT = 100 * limits.MIB
_RESTORE = "restore it with `git checkout <upstream branch> -- <path>`"


@rule(Scope.CHANGE, "warning")
def submission_window(file: ChangedFile) -> Iterator[Finding]:
    """A new forecast is outside its round's submission window, by the clock of the hub's time zone.

    Within the window, this is a note with the time left. With `status` and `--since` it is an error, as at
    the hub. After an earlier hour that the hub's instructions state, it is a warning.

    ```sh
    git mv model-output/acme-arima/2025-11-22-acme-arima.csv model-output/acme-arima/2025-11-15-acme-arima.csv
    ```
    """
    period, now = _period(file, file.window_date), file.change.proposal.now
    if period is None or file.change.action == "delete":
        return
    message = f"the round {period.describe(now)}"
    if period.opens <= now < period.deadline:
        hour = "; the hub's instructions may set an earlier hour" * (period.deadline == period.closes)
        yield Finding(Message(message, f"open the pull request before then{hour}"), severity="note")
    elif period.is_open(now):
        help = "that is the hour in the hub's instructions; its check still passes, but ask whether it takes the file"
        yield Finding(Message(message, help))
    elif not file.change.merged or file.hub.layout.updates == "always":
        help = "check the date in the file's name, or ask the maintainers whether they take late forecasts"
        if now < period.opens:
            help = "check the date in the file's name, or wait to open the pull request"
        tolerated = file.hub.profile.severities(None).get("submission-window")
        yield Finding(Message(message, help), severity=tolerated or _if_refused(file.change))


@rule(Scope.CHANGE, "warning")
def merged_file_changed(file: ChangedFile) -> Iterator[Finding]:
    """A file that the hub has already merged is changed, renamed or deleted.

    Model output may change only within its round's window, and is rarely meant to be deleted even then. Metadata may
    be edited, but not renamed or deleted.

    ```sh
    git rm model-metadata/acme-arima.yml
    ```
    """
    change, updates = file.change, file.hub.layout.updates
    if not change.merged or file.role not in SUBMITTED or (file.role == "metadata" and change.action != "delete"):
        return
    # The hub counts this window from the round's date, whatever column its config names.
    period = _period(file, iso_date(_round_id(file)))
    is_in_time = updates == "always" or (updates == "in-window" and period and period.is_open(change.proposal.now))
    if file.role == "forecast" and is_in_time:
        if change.action == "delete" and not change.renamed_to:
            help = f"the hub allows that; if you did not mean to withdraw it, {_RESTORE}"
            yield Finding(Message("the hub has already merged this forecast, and it is deleted", help))
        return
    done = (
        f"renamed to {change.renamed_to}"
        if change.renamed_to
        else "deleted"
        if change.action == "delete"
        else "changed"
    )
    when = " outside its round's window" if file.role == "forecast" and updates == "in-window" else ""
    yield Finding(
        Message(
            f"the hub has already merged this file, and it is {done}{when}",
            f"{_RESTORE}, or agree the change with the maintainers",
        ),
        severity=_if_refused(change),
    )


@rule(Scope.CHANGE, "warning")
def unrelated_file(file: ChangedFile) -> Iterator[Finding]:
    """A file that is no submission would end up in the pull request to the hub.

    With `status` and `--since` this is an error at the hubs that refuse such a pull request, such as RespiCast.

    ```sh
    echo "x <- 1" > fit.R && git add fit.R
    ```
    """
    layout, change = file.hub.layout, file.change
    among_submissions = file.path.startswith((f"{layout.output_folder}/", f"{layout.metadata_folder}/"))
    if file.role in SUBMITTED or among_submissions or (change.action == "delete" and not change.merged):
        return
    if change.proposal.has_submissions or (change.action == "add" and file.role == "other"):
        help = "unstage it with `git restore --staged`; list files of your own in .git/info/exclude"
        if change.proposal.is_pull_request:
            help = "take it out of the branch, or propose it in a pull request of its own"
        is_refused = change.is_tracked and file.hub.profile.severities(None).get("unrelated-file") == "error"
        yield Finding(
            Message("this file is not a submission, but would be part of the pull request", help),
            severity=_if_refused(change) if is_refused else None,
        )


@rule(Scope.CHANGE, "warning")
def other_team(file: ChangedFile) -> Iterator[Finding]:
    """The change touches another team's files.

    Your team is the one whose files your earlier commits added, or else the one whose forecasts this change adds.

    ```sh
    cp model-output/acme-arima/2025-11-22-acme-arima.csv model-output/acme-arima/2025-11-29-acme-arima.csv
    git add . && git rm -r model-output/birch-seir
    ```
    """
    team, ours = team_of(file.hub, file.path), file.change.proposal.teams
    undoes_own_work = file.change.action == "delete" and not file.change.merged
    if file.change.proposal.is_other_team(team) and not undoes_own_work:
        yield Finding(
            Message(
                f"this file belongs to the team {quote(team)}, and you submit for {listing(map(quote, sorted(ours)))}",
                "if that is not meant, leave it out of the change",
            )
        )


@rule(Scope.CHANGE, "warning")
def file_size(file: ChangedFile) -> Iterator[Finding]:
    """A file is over GitHub's limit of 100 MB, so the push will be refused.

    ```python
    with open(hub / "big.csv", "wb") as big:
        big.truncate(101 * 1024 * 1024)
    ```
    """
    if file.change.size > _GITHUB_LIMIT:
        yield Finding(
            Message(
                f"the file has {file.change.size / limits.MIB:,.0f} MB, and GitHub refuses files over 100 MB",
                "round the values and write gzip-compressed parquet; once committed, it blocks every push",
            ),
            severity=_if_refused(file.change),
        )


def _if_refused(change: Change) -> Severity | None:
    return "error" if change.proposal.is_pull_request else None


def _round_id(file: ChangedFile) -> str | None:
    return file.hub.layout.parse(PurePosixPath(file.path).name).round_id


def _period(file: ChangedFile, counted_from: date | None) -> Period | None:
    return period_of(file.hub, _round_id(file), counted_from) if file.role == "forecast" else None
