"""Numbers as the hubs' validators read and print them."""

from __future__ import annotations

import math
import re

_NUMBER = re.compile(r"[+-]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|inf|infinity|nan)", re.I)


def parse_number(text: str) -> float | None:
    """Stricter than `float`, which also takes `1_000` and digits of other scripts."""
    text = text.strip(" \t")
    return float(text) if _NUMBER.fullmatch(text) else None


def parse_value(text: str) -> float | None:
    """A forecast's value: NaN if it is missing, and None if it is no number."""
    return math.nan if text in ("", "NA") else parse_number(text)


def spell_number(value: float) -> str:
    """A number as Arrow casts it to text, which is how the hubverse compares ids: `1`, `0.0005`, `1e-7`."""
    if isinstance(value, int):
        return str(value)
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"
    if value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    digits, _, exponent = repr(value).partition("e")
    if not exponent:
        return digits
    if -6 <= int(exponent) < 0:
        return f"{value:.{len(digits.partition('.')[2]) - int(exponent)}f}"
    return f"{digits}e{int(exponent):+}"
