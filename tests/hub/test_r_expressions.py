"""No text after `!expr` crashes its parser."""

import contextlib

from hypothesis import given
from hypothesis import strategies as st

from hublint.hub.dialects.r_expressions import UnknownExpression, parse_expression

R_TOKENS = [
    "list",
    "c",
    "lubridate::weeks",
    "days",
    "(",
    ")",
    ",",
    "=",
    "'a'",
    '"',
    "\\",
    "1",
    "-2.5",
    "9" * 30,
    "L",
    "T",
    " ",
    "NULL",
]


@given(st.lists(st.sampled_from(R_TOKENS)).map("".join) | st.text())
def test_r_expressions_parse_or_are_refused(code):
    with contextlib.suppress(UnknownExpression):
        assert parse_expression(code) == parse_expression(f" {code}\n")
