"""Grouping rows, held against numpy."""

import numpy as np
import pytest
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


@pytest.mark.parametrize("has_twins", [False, True])
def test_a_full_grid_is_told_from_one_with_a_repeat(has_twins):
    rows = np.random.default_rng(1).permutation(300 * 256)
    rows[-1] = rows[0] if has_twins else rows[-1]
    keys = [arrays.Key((rows // 256).astype(np.uint16), 300), arrays.Key((rows % 256).astype(np.uint8), 256)]
    twins = arrays.first_with_same_keys(keys, len(rows))
    assert twins[-1] == 0 if has_twins else twins is None


@pytest.mark.parametrize("run", [1, 100, 70_000])
@pytest.mark.parametrize(("operation", "start"), [(np.add, 0), (np.fmin, np.nan)])
def test_folding_agrees_with_numpy_however_the_rows_are_ordered(run, operation, start):
    random = np.random.default_rng(run)
    codes = random.integers(0, 7, 140_000 // run).repeat(run).astype(np.uint8)
    values = random.integers(0, 1000, len(codes)).astype(float)
    values[:3] = np.nan
    expected = np.full(8, start, float)
    operation.at(expected, codes, values)
    assert np.array_equal(arrays.fold(operation, arrays.Key(codes, 8), values, start), expected, equal_nan=True)
