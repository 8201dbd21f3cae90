"""When a hub's rounds open and close."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta, timezone, tzinfo
from pathlib import Path
from typing import NamedTuple

from hublint.base.dates import WEEKDAYS, describe_duration, describe_moment, iso_date, week_end
from hublint.base.derived import derived
from hublint.base.errors import ConfigError
from hublint.base.phrases import quote
from hublint.hub.hub import Hub
from hublint.hub.layout import ADMIN

_LONGEST_WINDOW = timedelta(200)
"""A round whose date is longer ago is taken to be closed, so that not every old round need be built."""


class Period(NamedTuple):
    opens: datetime
    closes: datetime
    """The first moment at which the hub's own check rejects a file."""
    deadline: datetime
    """The same, or the earlier hour that the hub's instructions state."""

    def is_open(self, now: datetime) -> bool:
        return self.opens <= now < self.closes

    def describe(self, now: datetime) -> str:
        """Words to follow "the round"."""
        is_stated = self.deadline < self.closes
        last_moment = describe_moment(self.deadline if is_stated else self.closes - timedelta(seconds=1))
        if now < self.opens:
            return f"opens in {_time_between(now, self.opens)}, at {describe_moment(self.opens)}"
        if now < self.deadline:
            return f"closes in {_time_between(now, self.deadline)}, at {last_moment}"
        return f"closed {_time_between(self.deadline, now)} ago, at {last_moment}"


def hub_time(hub: Hub, now: datetime | None) -> datetime:
    """The clock, or a time that the user gave, which is in the hub's zone unless it says otherwise."""
    now = now or datetime.now(timezone.utc)
    return now.astimezone(_hub_zone(hub)) if now.tzinfo else now.replace(tzinfo=_hub_zone(hub))


@derived
def period_of(hub: Hub, round_id: str | None, counted_from: date | None = None) -> Period | None:
    """None for a round that the hub does not have, or gives no window. See `Window.counted_from`."""
    forms = hub.forms(round_id) if round_id else []
    if not forms or not (window := forms[0].window):
        return None
    window = window.from_day(counted_from)
    opens, closes = (
        datetime.combine(day, time(), _hub_zone(hub)) for day in (window.first, window.last + timedelta(1))
    )
    profile = hub.profile_for(round_id)
    if not (stated := profile.section("deadline")):
        return Period(opens, closes, closes)
    days_before = (window.last.weekday() - WEEKDAYS.index(stated["weekday"])) % 7 if "weekday" in stated else 0
    zone = _zone(stated["timezone"], profile.file.path) if "timezone" in stated else _hub_zone(hub)
    deadline = datetime.combine(window.last - timedelta(days_before), stated["time"], zone)
    return Period(opens, closes, deadline if opens < deadline < closes else closes)


def unclosed_rounds(hub: Hub, now: datetime) -> list[str]:
    """The rounds that are open or yet to open, in order. Of the rounds with no window, those to come and the last."""
    ordered = _in_order(hub)
    found = []
    for name in ordered:
        day = iso_date(name)
        if day and day < (now - _LONGEST_WINDOW).date() and name != ordered[-1]:
            continue
        period = period_of(hub, name)
        if now < period.closes if period else name == ordered[-1] or not day or day >= now.date() - timedelta(3):
            found.append(name)
    return found


def current_round(hub: Hub, now: datetime | None = None) -> str:
    """The round that is open, or else the next, or else the last."""
    now = hub_time(hub, now)
    if not hub.round_ids:
        return str(week_end(now.date()))
    unclosed = unclosed_rounds(hub, now)
    open_now = [name for name in unclosed if (period := period_of(hub, name)) and period.is_open(now)]
    # A window may outlast its round's date by months; a later round is then the one in hand.
    fresh = [name for name in open_now if (iso_date(name) or now.date()) >= now.date() - timedelta(3)]
    return (fresh or open_now[::-1] or unclosed or _in_order(hub)[::-1])[0]


def _time_between(earlier: datetime, later: datetime) -> str:
    # Two times of one zone are subtracted by the wall clock, which is wrong across a change to summer time.
    return describe_duration(later.astimezone(timezone.utc) - earlier.astimezone(timezone.utc))


def _in_order(hub: Hub) -> list[str]:
    return sorted(hub.round_ids) if all(map(iso_date, hub.round_ids)) else hub.round_ids


def _hub_zone(hub: Hub) -> tzinfo:
    return _zone(hub.timezone, hub.config.path.with_name(ADMIN) if hub.config.timezone else hub.profile.file.path)


def _zone(name: str, named_in: Path) -> tzinfo:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ConfigError(named_in, f"unknown time zone {quote(name)}", 'use one like "US/Eastern"') from None
