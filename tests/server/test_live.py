"""Whatever the edits, incremental linting gives what linting from scratch gives."""

import os
import random
import re

import pytest
from lsprotocol import types
from support import CLEAN, FORECAST, HEADER

from hublint.engine.settings import Options
from hublint.rules import RULES, Scope
from hublint.server.buffer.lines import Lines
from hublint.server.document import Document
from hublint.server.features import diagnostics
from hublint.server.world.surroundings import Surroundings

SAMPLES = "".join(
    f"2025-11-22,wk inc flu hosp,{horizon},2025-11-{22 + 7 * horizon},{location},sample,{location}s{n},{100 + n}\n"
    for location in ("01", "10")
    for horizon in (0, 1)
    for n in range(3)
)
CELLS = [
    *("", "NA", "nan", "1", "01", "56", "Wyoming", "0.5", "0.50", "-4", "1e9", "inf", "abc", " 7", "+1", "é😀"),
    *("2025-11-29", "11/22/2025", "2025-11-15", "quantile", "pmf", "sample", "stable", "01s1", "wk inc flu hops"),
    *("peak inc flu hosp", '"01"', '"', '"1\n"', '"a,b"', '"x\r\ny', 'y"', "\u2028", "\x0c", "\ufeff1", "1;2", "value"),
]
SNIPPETS = ["\n", "\r\n", "\r", '"', '""', ",", ",,,,,,,\n", HEADER, "<<<<<<< HEAD\n", "\n" * 25, " "]


def random_edit(chance, text):
    """A stretch of the text, and what to put in its place."""
    starts = [0, *(match.end() for match in re.finditer(r"\r\n|\r|\n", text))]
    line = 0 if chance.random() < 0.04 else chance.randrange(len(starts))
    start, end = starts[line], (*starts, len(text))[line + 1]
    kind = chance.choice(["cell"] * 6 + ["snippet", "snippet", "delete lines", "paste", "delete some"])
    if kind == "cell":
        cell = chance.choice(list(re.finditer(r"(?<![^,])[^,\r\n]*", text[start:end])))
        return start + cell.start(), start + cell.end(), chance.choice(CELLS)
    if kind == "delete lines":
        return start, (*starts, *[len(text)] * 4)[line + chance.randint(1, 4)], ""
    if kind == "paste":
        return start, start, "".join(CLEAN.splitlines(True)[chance.randrange(1, 150) :][: chance.randint(1, 12)])
    place = chance.randint(start, max(start, end - 2))
    if kind == "snippet":
        return place, place, chance.choice(SNIPPETS)
    end = min(place + chance.randint(1, 90), len(text))
    return place, end + (text[end - 1 : end + 1] == "\r\n"), ""


def position(text, offset, encoding):
    *above, before = re.split(r"\r\n|\r|\n", text[:offset])
    return types.Position(len(above), len(before.encode() if encoding == "utf-8" else before.encode("utf-16-le")[::2]))


def opened(hub, text, surroundings, encoding="utf-16"):
    document = Document("file:///a", hub.forecast, Lines(text, encoding), 0)
    document.load(surroundings)
    return document


def seen(document, scopes=tuple(Scope)):
    return sorted(
        (str(d.range), d.code, d.severity, d.message, str(d.related_information))
        for d in diagnostics.of_document(document)
        if RULES[d.code].scope in scopes
    )


@pytest.mark.parametrize("seed", sorted({184, *range(int(os.environ.get("HUBLINT_FUZZ", 40)))}))
def test_random_edits(hub, seed, monkeypatch):
    for cap in ("MOST_PER_RULE", "_MOST_IN_ALL"):
        monkeypatch.setattr(diagnostics, cap, 10**6)
    chance, surroundings = random.Random(seed), Surroundings(Options())
    encoding = chance.choice(["utf-8", "utf-16"])
    text = chance.choice(["", "\ufeff"]) + (CLEAN + SAMPLES).replace("\n", chance.choice(["\n", "\r\n"]))
    document = opened(hub, text, surroundings, encoding)
    for _ in range(25):
        for _ in range(chance.choice([1, 1, 1, 3])):
            start, end, new = random_edit(chance, text)
            where = types.Range(position(text, start, encoding), position(text, end, encoding))
            text = text[:start] + new + text[end:]
            splice = document.text.apply(None, text) if chance.random() < 0.1 else document.text.apply(where, new)
            document.pending = document.pending.then(splice) if document.pending else splice
        document.catch_up(surroundings)
        fresh = opened(hub, text, surroundings, encoding)
        assert b"".join(document.text.lines) == text.encode()
        assert seen(document, (Scope.ROW, Scope.GROUP)) == seen(fresh, (Scope.ROW, Scope.GROUP))
        if document.live.unsettled and chance.random() < 0.6:
            document.live.settled(document.live.settle(document.live.unsettled)())
        if not document.live.unsettled:
            assert seen(document) == seen(fresh)


def test_an_edit_relints_only_its_own_groups(hub, monkeypatch):
    from hublint.subjects.forecast.forecast import Forecast

    surroundings = Surroundings(Options())
    document = opened(hub, (hub.root / FORECAST).read_text(), surroundings)
    sizes, build = [], Forecast.__init__
    monkeypatch.setattr(
        Forecast, "__init__", lambda self, *arguments: sizes.append(len(arguments[1])) or build(self, *arguments)
    )
    document.pending = document.text.apply(types.Range(types.Position(3, 56), types.Position(3, 56)), "-")
    document.catch_up(surroundings)
    assert sizes == [5] and [found[1] for found in seen(document)] == ["value-bound"]
