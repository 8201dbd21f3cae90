"""Finding cells again in the text, for any text."""

import io
import itertools

import pyarrow as pa
from hypothesis import example, given
from hypothesis import strategies as st
from pyarrow import csv as arrow_csv

from hublint.readers.csv_cells import read_record, regular_line, split_cells, unquote


@given(st.text(alphabet='a,"é ', min_size=1))
@example('"a""')
@example('"a"b",c')
def test_cells_are_split_as_pyarrow_splits_them(line):
    cells, open_quote = split_cells(line, ",")
    assert ",".join(cells) == line
    assert bool(regular_line(",", len(cells)).fullmatch(line.encode() + b"\n")) == (open_quote is None)
    if open_quote is None:
        names = list(map(str, range(len(cells))))
        options = arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()))
        table = arrow_csv.read_csv(
            io.BytesIO(line.encode() + b"\n"), arrow_csv.ReadOptions(column_names=names), None, options
        )
        assert list(table.to_pylist()[0].values()) == list(map(unquote, cells))


@given(st.text(alphabet='a,"é\r\n', min_size=1), st.integers(1, 4))
def test_a_cells_span_holds_that_cell(text, width):
    lines = text.encode().splitlines(keepends=True)
    record = read_record(lines, 0, ",", width)
    starts = [0, *itertools.accumulate(len(line.decode()) for line in lines)]
    for position, cell in enumerate(record.cells):
        span = record.span(position)
        assert text[starts[span.line] + span.start : starts[span.end_line] + span.end] == cell
