"""Which legacy code page some bytes are in. Nothing in a file says, so each is tried for whether it gives words."""

from __future__ import annotations

import re
from itertools import pairwise

WESTERN = "cp1252"
NAMES = {
    WESTERN: "Windows-1252",
    "cp1250": "Windows-1250",
    "mac_roman": "Mac Roman",
    "cp1254": "Windows-1254",
    "cp1257": "Windows-1257",
    "cp1251": "Windows-1251",
}
"""The common ones, the most common first."""

_ALPHABETS = {
    "French": "àâæçéèêëîïôœùûüÿ",
    "German": "äöüßé",
    "Spanish and Catalan": "áéíóúüñàèòçï",
    "Portuguese": "áàâãçéêíóôõú",
    "Italian": "àèéìòù",
    "Nordic": "åäæöøé",
    "Icelandic": "áæðéíóöúýþ",
    "Estonian": "äõöüšž",
    "Polish": "ąćęłńóśźż",
    "Czech and Slovak": "áäčďéěíľňóôřšťúůýž",
    "Hungarian": "áéíóöőúüű",
    "Croatian": "čćđšž",
    "Romanian": "ăâîşţ",
    "Turkish": "çğıöşü",
    "Baltic": "āąčēėęģīįķļņšūųž",
}
_ONE_LETTER_WORDS = "àáåéèíó"
_CYRILLIC_WORD = "[\u0400-\u045f]{2,}"
_SIGNS_WITHIN_WORDS = "\u00a0\u2013\u2014\u2019"
_SIGNS_BESIDE_WORDS = "\u2018“”„«»…°®™¡¿"
_SIGNS_APART = "\u00d7•±©§€£²³½¼¾"
_MOST_WORDS = 2000


def likely_code_pages(raw: bytes) -> list[str]:
    """The code pages in which the bytes read as text, but only one of those that give the same text."""
    sample = b" ".join(dict.fromkeys(word for word in re.split(rb"[\x00-@]+", raw) if not word.isascii()))
    readings: dict[str, str] = {}
    for code_page in NAMES:
        try:
            text = sample.decode(code_page)
        except UnicodeDecodeError:
            continue
        if all(map(_is_wording, text.split(" ")[:_MOST_WORDS])):
            readings.setdefault(text, code_page)
    return list(readings.values())


def _is_wording(text: str) -> bool:
    signs = _SIGNS_WITHIN_WORDS + _SIGNS_BESIDE_WORDS + _SIGNS_APART
    if any(not (character.isascii() or character.isalpha() or character in signs) for character in text):
        return False
    if re.search(rf"\w[{_SIGNS_BESIDE_WORDS}]\w|\w[{_SIGNS_APART}]|[{_SIGNS_APART}]\w", text):
        return False
    return all(word.isascii() or word in _SIGNS_APART or _is_word(word) for word in re.findall(r"[^\W\d_]+", text))


def _is_word(word: str) -> bool:
    """Whether one language has all its letters, with capitals where they belong."""
    if re.fullmatch(_CYRILLIC_WORD, word):
        return True
    accented = {letter.lower() for letter in word if not letter.isascii()}
    has_inner_capital = any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
    # Polish never has its ń before a vowel, where Spanish always has the ñ of the same byte.
    if has_inner_capital or re.search("ń[aeiou]", word):
        return False
    if len(word) == 1:
        return word.lower() in _ONE_LETTER_WORDS
    is_run_of_accents = re.search(r"[^\x00-\x7f]{4}", word)
    return not is_run_of_accents and any(accented <= set(letters) for letters in _ALPHABETS.values())
