"""What one spelling in an id column means. A column has few spellings, so each is judged once, in Python."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from hublint.base.dates import ISO_PATTERN, iso_date, possible_dates
from hublint.base.numbers import parse_number, spell_number
from hublint.hub.model import Conventions, Domain
from hublint.hub.places import Places
from hublint.table.column import Cell

Cause = Literal["space", "missing", "date", "zero", "place", "number", "case"]

SPACES = " \t\r\n\u00a0\u2007\u202f\u200b\ufeff"
_MISSING_WORDS = {"", "na", "nan", "n/a", "#n/a", "<na>", "none", "null", "nat", "na_character_"}
_PATHOGENS = {name: name for name in ("flu", "covid", "rsv", "ili", "ari", "sari", "wnv")}
_PATHOGENS |= {"influenza": "flu", "covid19": "covid", "sarscov2": "covid"}
_MOST_GUESSES = 2000
_MOST_REMEMBERED = 100_000


class Reading(NamedTuple):
    meaning: Cell
    known: bool
    """Whether the meaning is a value that the hub allows."""
    cause: Cause | None = None
    """How the spelling departs from its meaning."""
    guessed: bool = False
    """The meaning is only the nearest allowed value."""
    tasks: tuple[bool, ...] = ()
    """Which of the round's tasks take it. An unknown value rules out none."""


class Vocabulary:
    """The values of one column, in each of the round's tasks."""

    def __init__(
        self, domains: Sequence[Domain], conventions: Conventions, typed: bool, places: Places | None = None
    ) -> None:
        self.domains = domains
        self.domain = Domain.union(domains)
        self._conventions = conventions
        self._places = places
        # A typed file has real nulls, so there "NA" is just text.
        self._missing = set(conventions.missing) - ({"", "NA"} if typed else set())
        self._readings: dict[Cell, Reading] = {}
        self._guesses = 0

    def read(self, spelling: Cell) -> Reading:
        reading = self._readings.get(spelling)
        if reading is None:
            if len(self._readings) > _MOST_REMEMBERED:
                self._readings.clear()
            reading = self._judge(spelling)
            tasks = tuple(not reading.known or reading.meaning in domain for domain in self.domains)
            reading = self._readings[spelling] = reading._replace(tasks=tasks)
        return reading

    def listed_spellings(self) -> list[Cell]:
        return [*self.domain.listed, *(self._missing if None in self.domain else ())]

    @cached_property
    def words(self) -> list[str]:
        return [cell for cell in self.domain.listed if cell is not None]

    @cached_property
    def has_dates(self) -> bool:
        return self.domain.takes_any_date or any(map(iso_date, self.words))

    def _judge(self, spelling: Cell) -> Reading:
        if spelling is None or spelling in self._missing:
            return Reading(None, None in self.domain)
        if self._allows(spelling):
            return Reading(spelling, True)
        text = spelling.strip(SPACES)
        if text != spelling and text and (inner := self._judge(text)).known and not inner.guessed:
            return inner._replace(cause=inner.cause or "space")
        return (
            self._as_place(text)
            or self._as_number(text)
            or self._as_word(text)
            or self._as_missing(text)
            or self._as_date(text)
            or self._guess(text)
            or Reading(spelling, False)
        )

    def _allows(self, text: str) -> bool:
        if text in self.domain.listed:
            return True
        looks_like_date = self.has_dates and re.fullmatch(ISO_PATTERN, text)
        return text in self.domain and not (looks_like_date and not iso_date(text))

    def _as_place(self, text: str) -> Reading | None:
        if self._places is None:
            return None
        if digits := re.fullmatch(r"0*([0-9]{1,9})(?:\.0+)?", text):
            padded = [word for word in self.words if word.lstrip("0") == digits[1]]
            return Reading(padded[0], True, "zero") if len(padded) == 1 else None
        if self._as_word(text):
            return None
        location = self._places.location_named(text)
        return Reading(location, True, "place") if location else None

    def _as_number(self, text: str) -> Reading | None:
        number = parse_number(text.replace("\u2212", "-").replace(",", ".") if text.count(",") < 2 else text)
        if number is None or number != number or re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
            return None
        # Seven digits take in the noise of single precision too.
        nearby = (number, float(f"{number:.12g}"), number if number.is_integer() else float(f"{number:.7g}"))
        for candidate in nearby:
            word = self._numbers.get(candidate) or spell_number(candidate)
            if word in self.domain:
                how = self._conventions.numbers
                fine = parse_number(text) is not None and (how == "close" or (how == "equal" and candidate == number))
                return Reading(word, True, None if fine else "number")
        return None

    def _as_word(self, text: str) -> Reading | None:
        word = self._folded.get(_fold(text))
        return Reading(word, True, "case") if word else None

    def _as_missing(self, text: str) -> Reading | None:
        if is_missing_word(text) and None in self.domain:
            return Reading(None, True, "missing")
        return None

    def _as_date(self, text: str) -> Reading | None:
        if not self.has_dates:
            return None
        readings = possible_dates(text)
        if (order := self._conventions.date_order) and order in readings:
            readings = {order: readings[order]}
        days = {str(day) for day in readings.values()}
        listed = days & self.domain.listed.keys()
        if not listed:
            days = {str(day) for kind, day in readings.items() if kind not in ("serial", "year-first")}
        if len(days := listed or days) > 1:
            return Reading(text, False, "date")
        return (
            Reading(day, day in self.domain, None if day == text else "date")
            if (day := min(days, default=""))
            else None
        )

    def _guess(self, text: str) -> Reading | None:
        """One slip of the keys. Anything further off may be another thing, which the hub has added since."""
        # A week without its zero, as in EW20261, is week 1 and no slip for week 10.
        if (padded := re.sub(r"(?<=[0-9]{4})(\D*)([1-9])$", r"\g<1>0\2", text)) != text and self._allows(padded):
            return Reading(padded, True, guessed=True)
        if not re.search("[A-Za-z]{3}", text) or self._guesses > _MOST_GUESSES:
            return None
        self._guesses += 1
        words = [word for word in self.words if _is_slip(_fold(text), _fold(word))]
        return Reading(words[0], True, guessed=True) if len(words) == 1 and not other_pathogen(text, words) else None

    @cached_property
    def _numbers(self) -> dict[float, str]:
        parsed = ((parse_number(word), word) for word in self.words)
        return {number: word for number, word in parsed if number is not None}

    @cached_property
    def _folded(self) -> dict[str, str | None]:
        folded: dict[str, str | None] = {}
        for word in self.words:
            folded[_fold(word)] = None if _fold(word) in folded else word
        return folded


def is_missing_word(cell: Cell) -> bool:
    return (cell or "").lower() in _MISSING_WORDS


def other_pathogen(target: str, targets: Sequence[str]) -> str | None:
    """The disease that `target` names, if none of `targets` does."""
    ours = {_PATHOGENS.get(word) for name in targets for word in re.findall("[a-z0-9]+", name.lower())}
    named = (word for word in re.findall("[a-z0-9]+", target.lower()) if word in _PATHOGENS)
    return next((word for word in named if _PATHOGENS[word] not in ours), None)


def _is_slip(written: str, meant: str) -> bool:
    """Whether one letter is added, lost or changed, or two are exchanged, in a word of some length."""
    head = _shared_start(written, meant)
    tail = _shared_start(written[head:][::-1], meant[head:][::-1])
    wrong, right = written[head : len(written) - tail], meant[head : len(meant) - tail]
    is_one_slip = max(len(wrong), len(right)) == 1 or (len(wrong) == 2 and wrong == right[::-1])
    # The A of "flu A" and the 5 of "week 5" name other things.
    word = re.split(r"\W", meant[:head])[-1] + re.split(r"\W", meant[head:])[0]
    return is_one_slip and len(word) >= 3 and not re.search(r"\d", wrong + right)


def _shared_start(one: str, other: str) -> int:
    return next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other)))


def _fold(text: str) -> str:
    # Between letters only: the hyphen of "-1" or "0-4" means something.
    return re.sub(r"(?<=[a-z])[\s_-]+(?=[a-z])|\s+", " ", text.casefold())
