"""A valid file with one to three mistakes, fixed, and held against the original by a reader that is not hublint's."""

import csv
import io
import random

import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support import CLEAN, Hub

from hublint.engine.jobs import Job
from hublint.engine.lint import lint
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.fixing.fixer import every_fix, fix_file

NAMES, *ROWS = csv.reader(io.StringIO(CLEAN))
OTHER_NAMES = ["V1", "x", "X", "0", "", "index", "geo_value", "estimate", "prediction", "fips", "quantile", "date"]
RESPELLINGS = {
    "location": [lambda c: c.lstrip("0"), str.lower, lambda c: {"01": "AL", "06": "California"}.get(c, c)],
    "horizon": ["{}.0".format, " {}".format],
    "target": [str.upper, "{} ".format],
    "reference_date": [lambda c: "{1}/{2}/{0}".format(*c.split("-")), "{} 00:00:00".format],
    "target_end_date": [lambda c: c.replace("-", ""), lambda c: c.replace("-", "/")],
    "output_type_id": [lambda c: c + "0" if "." in c else c.title()],
}


class Sheet:
    """Columns as [name, cells, the original's name or None]."""

    def __init__(self, chance):
        self.chance, self.encoding, self.separator = chance, "utf-8", ","
        kept = [
            chance.sample(sorted({row[i] for row in ROWS}), chance.randint(1, most)) for i, most in ((2, 3), (4, 4))
        ]
        types = chance.choice([("quantile",), ("quantile", "pmf")])
        self.rows = [row for row in ROWS if row[2] in kept[0] and row[4] in kept[1] and row[5] in types]
        self.columns = [[name, [row[i] for row in self.rows], name] for i, name in enumerate(NAMES)]

    def column(self):
        return self.chance.choice([column for column in self.columns if column[2]])

    def add_index(self):
        name, first = self.chance.choice([("", 0), ("", 1), ("X", 1), ("V1", 1), ("...1", 1), ("Unnamed: 0", 0)])
        if name not in (column[0] for column in self.columns):
            self.columns.insert(0, [name, [str(first + n) for n in range(len(self.rows))], None])

    def respell(self):
        if (column := self.column())[2] in RESPELLINGS and column[1] == [r[NAMES.index(column[2])] for r in self.rows]:
            spell, share = self.chance.choice(RESPELLINGS[column[2]]), self.chance.choice([0.3, 1])
            column[1] = [spell(cell) if self.chance.random() < share else cell for cell in column[1]]

    def recode(self):
        self.encoding = self.chance.choice(["utf-16", "utf-16-le", "utf-8-sig", "cp1252"])

    def separate(self):
        self.separator = self.chance.choice(";\t")

    def capitalise(self):
        column = self.column()
        column[0] = column[0].title()

    def rename(self):
        name = self.chance.choice(OTHER_NAMES)
        if name not in (column[0] for column in self.columns):
            self.column()[0] = name

    def swap(self):
        one, other = self.column(), self.column()
        one[0], other[0] = other[0], one[0]

    def add_column(self):
        name, cell = self.chance.choice([("model_id", "acme-arima"), ("run", "1"), ("population", "5000")])
        if name not in (column[0] for column in self.columns):
            self.columns.insert(self.chance.randint(0, 8), [name, [cell] * len(self.rows), None])

    def remove(self):
        self.columns.remove(self.column())

    def saved(self, format):
        if format == "parquet":
            frame = pd.DataFrame({name: cells for name, cells, _ in self.columns})
            return frame.astype({name: float for name, _, was in self.columns if was == "value"}).to_parquet()
        text = io.StringIO()
        rows = zip(*([name, *cells] for name, cells, _ in self.columns), strict=True)
        csv.writer(text, delimiter=self.separator).writerows(rows)
        return text.getvalue().encode(self.encoding)


SPELLING = [Sheet.add_index, Sheet.respell, Sheet.respell, Sheet.recode, Sheet.separate, Sheet.capitalise]
STRUCTURE = [Sheet.rename, Sheet.swap, Sheet.add_column, Sheet.remove]


def read_back(content, format):
    """Each column's name and cells."""
    if format == "parquet":
        frame = pd.read_parquet(io.BytesIO(content))
        spell = lambda cell: f"{cell:.15g}" if isinstance(cell, float) else str(cell)  # noqa: E731
        return [(name, list(map(spell, frame[name]))) for name in frame]
    text = content.decode("utf-8-sig")
    return [(name, cells) for name, *cells in zip(*csv.reader(io.StringIO(text)), strict=True)]


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    hub = Hub(tmp_path_factory.mktemp("fixes") / "hub")
    hub.forecast.unlink()
    hub.workspace = Workspace(Options())
    return hub


def fix(hub, content, format, unsafe):
    """The fixed bytes, and whether the hub takes them."""
    path = hub.forecast.with_suffix(f".{format}")
    fixed = fix_file(Job.of(path, content), hub.workspace, every_fix(unsafe))
    after = fixed.after if fixed else content
    again = fix_file(Job.of(path, after), hub.workspace, every_fix(unsafe))
    assert not (again and again.applied)
    return after, all(d.severity != "error" for d in lint(Job.of(path, after), hub.workspace).diagnostics)


def spoiled(seed, mistakes):
    sheet = Sheet(random.Random(seed))
    for mistake in sheet.chance.choices(mistakes, k=sheet.chance.randint(1, 3)):
        mistake(sheet)
    return sheet


def original(sheet):
    return {name: [row[position] for row in sheet.rows] for position, name in enumerate(NAMES)}


@given(st.integers(0, 2**32), st.sampled_from(["csv", "csv", "parquet"]), st.booleans())
@example(46956, "parquet", False)
@example(12102, "csv", False)
@example(12180, "csv", False)
@example(4600, "csv", True)
@example(13948, "csv", True)
@example(18633, "csv", True)
def test_nothing_is_lost(hub, seed, format, unsafe):
    sheet = spoiled(seed, SPELLING + STRUCTURE * 2)
    after, is_accepted = fix(hub, sheet.saved(format), format, unsafe)
    columns = read_back(after, format)
    for _, written, name in (column for column in sheet.columns if column[2]):
        # Each cell is as it was before the mistake, or as it was after.
        choices = list(zip(written, original(sheet)[name], strict=True))
        assert any(len(cells) == len(choices) and all(map(tuple.__contains__, choices, cells)) for _, cells in columns)
    assert not is_accepted or dict(columns) == original(sheet)


@given(st.integers(0, 2**32))
def test_mistakes_of_spelling_are_all_undone(hub, seed):
    sheet = spoiled(seed, SPELLING)
    after, is_accepted = fix(hub, sheet.saved("csv"), "csv", unsafe=False)
    assert is_accepted and dict(read_back(after, "csv")) == original(sheet)
