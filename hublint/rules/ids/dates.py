"""The round's own date in the rows, and dates that fall on the wrong day."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from functools import partial

from hublint.base import dates
from hublint.base.phrases import listing, plain, quote
from hublint.hub.model import Check
from hublint.rules.ids.spellings import likewise
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast


@rule(Scope.ROW, timeless=True)
def round_mismatch(forecast: Forecast) -> Iterator[Finding]:
    """The round in the rows is not the round in the file's name, or the file holds more than one round.

    ```csv
    2025-11-15,wk inc flu hosp,0,2025-11-15,01,quantile,0.5,12
    ```
    """
    round, name = forecast.round, forecast.round.column
    if not name or not forecast.fit.other_round.any():
        return
    ambiguous = [reading.cause == "date" and not reading.known for reading in forecast.ids.readings[name]]
    blocks = forecast.fit.other_round & ~forecast.blocks.written[name].having(ambiguous)
    whose = "the file's other rows are" if forecast.submission.round_from_rows else "the file is named"

    def message_at(row: int) -> Message:
        written = forecast.cell(name, row)
        day = dates.iso_date(written)
        help = f"if the rows are this round's, write {round.id}; if they are another's, they belong in its file"
        if day and round.date and day.weekday() != round.date.weekday():
            help = f"{day} is a {dates.weekday(day)}; the round is {dates.describe(round.date)}"
        shown = plain(written) if day or written is None else quote(written)
        return Message(f"{name} is {shown}, but {whose} for {round.id}", help, f"expected {round.id}")

    def summary(first: Message) -> Message:
        rounds = forecast.blocks.cells[name].take((~forecast.fit.empty_or_header).nonzero()[0]).used()
        if len(rounds) < 2 or not all(map(dates.iso_date, rounds)):
            return first
        return first._replace(
            text=f"the file holds more than one round: {listing(sorted(map(str, rounds)))}",
            help=f"keep only the rows of {round.id}; each round has its own file",
        )

    if blocks.any():
        yield Finding(message_at, forecast.blocks.rows(blocks), name, summary=summary)


@rule(Scope.ROW, "warning")
def weekday(forecast: Forecast) -> Iterator[Finding]:
    """A date is not on the day of the week that the hub's instructions ask for.

    ```toml
    [[checks]]
    rule = "weekday"
    columns = ["reference_date"]
    weekday = "Sunday"
    ```
    """

    def message_at(check: Check, name: str, row: int) -> Message:
        day = date.fromisoformat(str(forecast.cell(name, row)))
        end = dates.week_end(day)
        help = f"its epiweek ends on {dates.describe(end)}" if check.weekday == "Saturday" else f"use a {check.weekday}"
        return Message(f"{name} {day} is a {dates.weekday(day)}, not a {check.weekday}", check.reason or help)

    for check in forecast.round.checks_of("weekday"):
        for name in (name for name in check.columns if name in forecast.ids.columns):
            if name == forecast.round.column and not forecast.submission.hub.forms(forecast.round.id):
                continue
            if not forecast.fit.selected(check).any():
                continue
            column, readings = forecast.ids.read(name)
            days = [dates.iso_date(reading.meaning) if reading.known else None for reading in readings]
            flags = [day is not None and dates.weekday(day) != check.weekday for day in days]
            if any(flags):
                # A date that is wrong for its round or its horizon has that finding already.
                fresh = forecast.fit.selected(check) & ~forecast.fit.other_round
                for relation, expected in forecast.fit.expectations:
                    fresh &= expected.where(lambda cell: cell is None) | (relation.column != name)
                rows = column.having(flags) & forecast.blocks.rows(fresh)
                summary = partial(likewise, column, flags, rows)
                yield Finding(partial(message_at, check, name), rows, name, severity=check.severity, summary=summary)


@rule(Scope.ROW, "warning")
def past_date(forecast: Forecast) -> Iterator[Finding]:
    """A row predicts a period that had already ended by the round's date.

    ```toml
    [[checks]]
    rule = "past-date"
    column = "target_end_date"
    ```
    """
    today = forecast.round.id

    def message_at(check: Check, row: int) -> Message:
        message = f"{check.column} {forecast.cell(check.column, row)} is not after the round's date, {today}"
        return Message(message, check.reason or "the hub asks only for periods still to come: drop these rows")

    for check in forecast.round.checks_of("past-date"):
        past = forecast.blocks.cells[check.column].where(lambda cell: dates.iso_date(cell) and str(cell) <= today)
        if forecast.round.date and (blocks := past & forecast.fit.selected(check)).any():
            yield Finding(
                partial(message_at, check), forecast.blocks.rows(blocks), check.column, severity=check.severity
            )
