"""Dates: the ISO form that hubs want, the forms that spreadsheets write, and MMWR weeks."""

from __future__ import annotations

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal

from hublint.base.phrases import plural

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
ISO_PATTERN = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
Order = Literal["fixed", "month-first", "day-first", "year-first", "serial"]

_ISO = re.compile(ISO_PATTERN)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MIDNIGHT = r"(?i)[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM) ?(?:Z|UTC|\+00:?00)?$"
_R_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = date(1899, 12, 30)


def iso_date(text: str | None) -> date | None:
    return _iso_date(text) if text and len(text) == 10 and text[4] == "-" else None


@lru_cache(maxsize=4096)
def _iso_date(text: str) -> date | None:
    return _date(int(text[:4]), int(text[5:7]), int(text[8:])) if _ISO.fullmatch(text) else None


def possible_dates(text: str) -> dict[Order, date]:
    """Every date that a spelling could mean, by the order of its parts."""
    text = re.sub(_MIDNIGHT, "", text)
    readings: dict[Order, date | None] = {}
    if match := re.fullmatch(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})", text) or re.fullmatch(
        r"([0-9]{4})([0-9]{2})([0-9]{2})", text
    ):
        readings["fixed"] = _date(*map(int, match.groups()))
    elif match := re.fullmatch(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}|[0-9]{2})", text):
        first, second, last = map(int, match.groups())
        readings["month-first"] = _date(_full_year(last), first, second)
        readings["day-first"] = _date(_full_year(last), second, first)
        if len(match[1]) == len(match[3]) == 2:
            readings["year-first"] = _date(_full_year(first), second, last)
    elif match := re.fullmatch(r"([1-5][0-9]{4})(?:\.0+)?", text):
        days = int(match[1])
        readings["serial"] = (_EXCEL_EPOCH if days > 36_000 else _R_EPOCH) + timedelta(days)
    else:
        readings["fixed"] = _with_month_name(text)
    return {order: day for order, day in readings.items() if day}


def weekday(day: date) -> str:
    return WEEKDAYS[day.weekday()]


def epiweek(day: date) -> tuple[int, int]:
    """The MMWR year and week."""
    from epiweeks import Week

    week = Week.fromdate(day)
    return week.year, week.week


def describe(day: date) -> str:
    return f"{weekday(day)} {day}, week {epiweek(day)[1]}"


def describe_moment(moment: datetime) -> str:
    return moment.strftime("%H:%M on %a %Y-%m-%d %Z")


def describe_duration(span: timedelta) -> str:
    hours, minutes = divmod(int(span.total_seconds()) // 60, 60)
    if hours >= 48:
        return plural(hours // 24, "day")
    return f"{hours} h {minutes} min" if hours else plural(minutes, "minute")


def week_end(day: date) -> date:
    """The Saturday that ends a date's epiweek."""
    from epiweeks import Week

    return Week.fromdate(day).enddate()


def week_ahead_end(start: date, weeks: int) -> date:
    """The Saturday of "N wk ahead": week 1 is this epiweek on a Sunday or Monday, and else the next."""
    late_in_week = weekday(start) not in ("Sunday", "Monday")
    return week_end(start) + timedelta(weeks=weeks - 1 + late_in_week)


def _with_month_name(text: str) -> date | None:
    words = re.findall(r"[a-z]+|[0-9]+", text.lower()[:60])
    months = [_MONTHS.index(word[:3]) + 1 for word in words if word[:3] in _MONTHS]
    numbers = [int(word) for word in words if word.isdigit()]
    if len(months) != 1 or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if numbers[0] > 31 else numbers
    return _date(_full_year(year), months[0], day)


def _full_year(year: int) -> int:
    return year + 2000 if year < 100 else year


def _date(year: int, month: int, day: int) -> date | None:
    # The bounds keep later arithmetic clear of the ends of the calendar.
    if not 1000 <= year <= 9000:
        return None
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None
