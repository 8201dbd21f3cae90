"""What must hold for any input. Seeded; set HUBLINT_FUZZ to a number of examples to search afresh."""

import csv
import io

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol import types
from support import CLEAN, HEADER, Hub

from hublint.engine.jobs import Job
from hublint.engine.lint import lint
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.fixing.fixer import every_fix, fix_file
from hublint.server.buffer.lines import Lines
from hublint.server.document import Document
from hublint.server.features import actions, completion, diagnostics, hover
from hublint.server.world.surroundings import Surroundings

ROWS = [line.split(",") for line in CLEAN.splitlines()[1:]]
SMALL = [row for row in ROWS if row[4] == "01"]
SPELLINGS = [
    *(
        "",
        "NA",
        "NaN",
        "1",
        "1.0",
        "AL",
        " 01",
        "0.50",
        "0.3",
        "-1",
        "1e3",
        "abc",
        "é😀",
        "11/22/2025",
        "1/2/25",
        "inf",
    ),
    *("2025-11-29", "Stable", "pmf", "sample", "wk inc flu hops", "peak inc flu hosp", "a,b", 'a"b', "a\nb", "1e400"),
]
MARKS = st.sampled_from(
    [*(bytes([byte]) for byte in b"\",;\t\n\r\0 :-[]{}&*!#|'\xff\xe9"), b"\xef\xbb\xbf", b"\xe2\x80\xa8"]
)


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    hub = Hub(tmp_path_factory.mktemp("properties") / "hub")
    hub.clean_frame = hub.frame()
    hub.forecast.unlink()
    hub.workspace = Workspace(Options())
    return hub


@st.composite
def damaged(draw, original):
    data = bytearray(original)
    for _ in range(draw(st.integers(1, 6))):
        start = draw(st.integers(0, len(data)))
        data[start : start + draw(st.sampled_from([0, 0, 1, 1, 7, 300]))] = draw(MARKS | st.binary(max_size=4))
    return bytes(data)


@st.composite
def spoiled_rows(draw):
    rows = [list(row) for row in SMALL]
    for _ in range(draw(st.integers(0, 5))):
        row, column, spelling = (
            draw(st.integers(0, len(rows) - 1)),
            draw(st.integers(0, 7)),
            draw(st.sampled_from(SPELLINGS)),
        )
        action = draw(st.sampled_from(["cell", "cell", "column", "drop", "repeat"]))
        for changed in {"cell": [rows[row]], "column": rows}.get(action, ()):
            changed[column] = spelling
        rows[row : row + 1] = [list(rows[row]) for _ in range({"drop": 0, "repeat": 2}.get(action, 1))]
    return rows


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode()


def check(hub, content, path=None):
    result = lint(Job.of(path or hub.forecast, content), hub.workspace)
    assert result.checked, result.diagnostics
    return result.diagnostics


def fix(job, workspace, unsafe=False):
    fixed = fix_file(job, workspace, every_fix(unsafe))
    return fixed if fixed and fixed.applied else None


NAMES = HEADER.strip().split(",")
TEXT = as_csv([NAMES, *SMALL])
YAML = b'team_abbr: acme\nmodel_contributors:\n  - {name: A, email: "a@b.c"}\n'
YAML += b"license: odbl\nmodel_version: 1.0\nkeywords: [a]\n"


@given(damaged(TEXT) | damaged(TEXT.replace(b",", b";")) | damaged(TEXT.decode().encode("utf-16")) | st.binary())
def test_no_bytes_crash_the_csv_reader_or_the_fixer(hub, content):
    check(hub, content)
    if fixed := fix(Job.of(hub.forecast, content), hub.workspace, unsafe=True):
        assert fix(Job.of(hub.forecast, fixed.after), hub.workspace, unsafe=True) is None


@given(damaged(YAML) | st.binary())
def test_no_bytes_crash_the_yaml_reader_or_the_fixer(hub, content):
    check(hub, content, hub.metadata)
    fix(Job.of(hub.metadata, content), hub.workspace, unsafe=True)


@given(st.data(), st.sampled_from(["parquet", "feather", "gzip", "zip"]))
def test_no_bytes_crash_the_binary_readers(hub, data, format):
    frame, saved = hub.clean_frame[:5], io.BytesIO()
    if format in ("gzip", "zip"):
        frame.to_csv(saved, compression={"method": format, **({"mtime": 0} if format == "gzip" else {})})
    else:
        getattr(frame, f"to_{format}")(saved, compression=None if format == "parquet" else "uncompressed")
    content = bytearray(saved.getvalue())
    for _ in range(3):
        content[data.draw(st.integers(4, len(content) - 1))] = data.draw(st.integers(0, 255))
    check(hub, bytes(content))


@given(
    st.tuples(st.just(0), damaged(TEXT)) | st.tuples(st.just(1), damaged(YAML)), st.integers(0, 30), st.integers(0, 70)
)
def test_no_text_crashes_the_server(hub, sample, line, character):
    text = Lines(sample[1].decode(errors="surrogateescape"), "utf-16")
    document = Document("file:///a", (hub.forecast, hub.metadata)[sample[0]], text, 0)
    document.load(Surroundings(Options()))
    for diagnostic in diagnostics.of_document(document):
        assert diagnostic.range.start <= diagnostic.range.end and diagnostic.range.end.line < len(text.lines)
    place = types.Position(line, character)
    hover.hover(document.linted, place, types.MarkupKind.Markdown)
    completion.complete(document.linted, place)
    where = types.Range(types.Position(0, 0), place)
    actions.code_actions(
        document, types.CodeActionParams(None, where, types.CodeActionContext([])), actions.EditSupport()
    )


def is_rejected(found):
    return any(diagnostic.severity == "error" for diagnostic in found)


@given(spoiled_rows(), st.randoms(use_true_random=False))
def test_shuffling_keeps_the_verdict(hub, rows, chance):
    order = chance.sample(range(8), 8)
    shuffled = [[row[column] for column in order] for row in [NAMES, *chance.sample(rows, len(rows))]]
    assert is_rejected(check(hub, as_csv([NAMES, *rows]))) == is_rejected(check(hub, as_csv(shuffled)))


@given(
    st.lists(
        st.tuples(
            st.integers(0, 191),
            st.sampled_from(["value", "location", "horizon", "output_type_id"]),
            st.integers(0, 191),
        )
    )
)
def test_parquet_with_the_right_types_gets_the_same_findings(hub, copies):
    frame = hub.clean_frame.copy()
    for target, column, source in copies:
        frame.loc[target, column] = frame.loc[source, column]
    saved = {".csv": frame.to_csv(index=False).encode(), ".parquet": frame.to_parquet(index=False)}
    results = [check(hub, content, hub.forecast.with_suffix(suffix)) for suffix, content in saved.items()]
    assert {(d.rule, d.message, d.row) for d in results[0]} == {(d.rule, d.message, d.row) for d in results[1]}


@given(spoiled_rows(), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), st.sampled_from(["\n", "\r\n", "\n\n"]))
def test_each_position_holds_the_reported_cell(hub, rows, quoting, ending):
    content = as_csv([NAMES, *rows], quoting=quoting, lineterminator=ending)
    lines = content.decode().splitlines(True)
    for d in (d for d in check(hub, content) if d.row and d.field):
        end = sum(map(len, lines[d.line - 1 : d.end_line - 1])) + d.end_column - 1
        written = "".join(lines[d.line - 1 : d.end_line])[d.column - 1 : end]
        assert (next(csv.reader(io.StringIO(written)), None) or [""]) == [rows[d.row - 1][NAMES.index(d.field)]]


@given(spoiled_rows())
def test_safe_fixes_change_no_number(hub, rows):
    content = as_csv([NAMES, *rows])
    if fixed := fix(Job.of(hub.forecast, content), hub.workspace):
        after = list(pd.read_csv(io.BytesIO(fixed.after), dtype=str, keep_default_na=False).value)
        remaining = iter(row[7] for row in rows)
        assert all(value in remaining for value in after)
        dropped_repeats = any(applied.rule == "duplicate-row" for applied in fixed.applied)
        assert len(after) == len(rows) or dropped_repeats
        assert len(set(map(str, pd.to_numeric(after, "coerce")))) == len(
            set(map(str, pd.to_numeric([r[7] for r in rows], "coerce")))
        )
