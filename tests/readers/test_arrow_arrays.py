"""The conversions that go round `pyarrow.compute` give what it gives."""

import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from hublint.readers.arrow_arrays import as_doubles, dictionary_encode

NEAR_OR_FAR = st.one_of(st.none(), st.integers(-3, 300), st.sampled_from([-(2**31), 2**31 - 1]))


@given(st.lists(NEAR_OR_FAR), st.sampled_from([pa.int32(), pa.int64(), pa.date32()]), st.integers(0, 2))
def test_coding_keeps_every_cell_and_lists_no_other(cells, kind, skipped):
    array = pa.array(cells, kind)[skipped:]
    coded = dictionary_encode(array)
    assert coded.dictionary_decode().equals(array) and coded.type.index_type == pa.int32()
    assert len(coded.dictionary) == len(set(cells[skipped:]) - {None})


@given(st.lists(st.one_of(st.none(), st.integers(-(2**63), 2**63 - 1))), st.integers(0, 2))
def test_integers_become_the_nearest_doubles(cells, skipped):
    array = pa.array(cells, pa.int64())[skipped:]
    assert as_doubles(array).equals(array.cast(pa.float64(), safe=False))
