"""JSON is read with its places, and its faults are named where they are."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hublint.readers.json_file import JsonFile
from hublint.readers.unreadable import Unreadable

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
)


@given(st.dictionaries(st.text(), VALUES, max_size=4), st.sampled_from([None, 2]), st.sampled_from(["\n", "\r\n"]))
def test_every_value_is_found_at_its_place(document, indent, line_end):
    data = json.dumps(document, indent=indent, ensure_ascii=False).replace("\n", line_end).encode()
    file = JsonFile(data)
    for node in (child for holder in file.root.walk() for child in (*holder.members(), *holder.items())):
        if not isinstance(node.value, (dict, list)):
            span = file.span(node.path)
            assert json.loads(data.splitlines()[span.line].decode()[span.start : span.end]) == node.value


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        ('{"a": 1\n "b": 2}', 0, "comma is missing"),
        ("{\n'a': 1}", 1, "double quotes"),
        ("{\n\u201ca\u201d: 1}", 1, "double quotes"),
        ("{\na: 1}", 1, 'write "a"'),
        ('{"a":\n True}', 1, "write true"),
        ('{"a":\n NULL}', 1, "write null"),
        ('{"NaN": 1, "a":\n NaN}', 1, "no number NaN"),
        ('{"a":\n -Infinity}', 1, "no number -Infinity"),
        ('{"a":\n [01]}', 1, "starts with a zero"),
        ('{"a":\n [.5]}', 1, "0.5"),
        ('{"a":\n [2025-11-22]}', 1, "in quotes"),
        ('{"a":\n "^\\d+"}', 1, "backslash"),
        ('{"a":\n "open\n}', 1, "not closed"),
        ('{"a":\n [1}', 1, "closes the wrong thing"),
        ('{"a":\n [1]\n\n', 1, "ends too soon"),
        ('{"a": 1}\n}', 1, "after the end"),
        ('{\n"a" 1}', 1, "colon"),
        (" \n", 0, "empty"),
        ("[" * 100_000, 0, "nested"),
        ("[" * 60 + "]" * 60, 0, "nested"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_is_named_at_its_line(text, line, said):
    with pytest.raises(Unreadable) as raised:
        JsonFile(text.encode())
    assert raised.value.span.line == line
    assert said in f"{raised.value.message} {raised.value.help}"


def test_comments_and_last_commas_are_read_past_but_not_within_text():
    file = JsonFile(b'{"a": "//,]", /* one\ntwo */ "b": [1, // three\n],\n}')
    assert file.root.value == {"a": "//,]", "b": [1]}
    assert [[span.line for span in spans] for spans in (file.comments, file.last_commas)] == [[0, 1], [1, 2]]


@given(st.text('{}[]",:\\/*01.-aeNt \n', max_size=14))
def test_any_text_is_read_or_refused_at_a_place_within_it(text):
    try:
        span = JsonFile(text.encode()).span(())
    except Unreadable as error:
        span = error.span
    assert 0 <= span.line <= text.count("\n") and span.start >= 0
