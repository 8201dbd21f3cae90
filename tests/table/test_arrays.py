"""Grouping rows, held against numpy."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hublint.table import arrays


@given(
    st.lists(st.sampled_from([1, 2, 300, 70_000, 2**31 - 1]), max_size=4),
    st.sampled_from([0, 1, 50, 70_000]),
    st.integers(0, 99),
)
def test_grouping_agrees_with_numpy(sizes, length, seed):
    random = np.random.default_rng(seed)
    keys = [
        arrays.Key(random.choice(random.integers(0, size, 9), length).astype(arrays.code_type(size)), size)
        for size in sizes
    ]
    _, first, of = np.unique(
        np.array([np.zeros(length), *(key.codes for key in keys)]), axis=1, return_index=True, return_inverse=True
    )
    groups, twins = arrays.group_by(keys, length), arrays.first_with_same_keys(keys, length)
    assert np.array_equal(groups.first, first) and np.array_equal(groups.of, of.ravel())
    assert np.array_equal(np.arange(length) if twins is None else twins, first[of.ravel()])
