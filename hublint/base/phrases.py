"""Small pieces of English for messages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

LONGEST_QUOTE = 60


def printable(text: str) -> str:
    """Spell out control and invisible characters, so that a file's text cannot act on a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def shorten(text: str, longest: int = LONGEST_QUOTE) -> str:
    return printable(text if len(text) <= longest else text[: longest - 3] + "...")


def quote(text: str | None) -> str:
    return "NA" if text is None else f'"{shorten(text)}"'


def plain(text: str | None) -> str:
    return "NA" if text is None else shorten(text)


def quote_if_spaced(text: str | None) -> str:
    return quote(text) if text and " " in text else plain(text)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def plural(count: int, noun: str) -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun.removesuffix('s')}s"


def listing(items: Iterable[str], joiner: str = "and", most: int = 6) -> str:
    """ "a, b and c", cut short after `most` items."""
    words = list(items)
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} {joiner} {len(words) - most + 1:,} more"
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}"


def amount(value: float) -> str:
    """A number with every digit that it needs to be told from its neighbours."""
    value = float(value)
    return f"{value:.0f}" if value.is_integer() and abs(value) < 1e15 else repr(value)


def roughly(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    import difflib

    by_folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def did_you_mean(word: str, choices: Sequence[str], most: int = 12) -> str:
    """Suggest the nearest choice, or else name the choices."""
    if match := nearest(word, choices):
        return f"did you mean {quote(match)}?"
    return f"use {listing(map(quote, choices), 'or', most)}"
