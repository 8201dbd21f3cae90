"""On Windows, numpy 1 makes integers of 32 bits where it is not told otherwise."""

import numpy as np
import pytest

from hublint.table import arrays


@pytest.fixture(autouse=True)
def narrow_defaults(monkeypatch):
    def narrowed(make):
        def function(*given, **options):
            made = make(*given, **options)
            is_told = any(isinstance(one, type | np.dtype) for one in (*given, *options.values()))
            is_wide = any(getattr(one, "dtype", None) == np.int64 for one in given)
            return made.astype(np.int32) if made.dtype == np.int64 and not (is_told or is_wide) else made

        return function

    for name in ("arange", "array", "full", "cumsum"):
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))


def test_samples_whose_keys_agree_in_their_low_32_bits_stay_apart():
    """As with 70,000 distributions and as many sample ids. The last row repeats the second."""
    size = 70_000
    groups, ids = (np.append(np.arange(size), [extra, 1]).astype(np.int32) for extra in divmod(2**32, size))
    keys = [arrays.Key(groups, size), arrays.Key(ids, size)]
    assert np.arange(1).dtype == np.int32
    assert arrays.group_by(keys, size + 2).size == size + 1
    assert arrays.first_with_same_keys(keys, size + 2).tolist() == [*range(size + 1), 1]
    assert arrays.first_with_same_keys([key._replace(codes=key.codes[:-1]) for key in keys], size + 1) is None
