import numpy as np
import pytest

from beatpath.pipeline.core.numeric.arrays import as_slice, combine_codes


def test_rows_are_numbered_in_order_when_the_columns_have_billions_of_combinations():
    rng = np.random.default_rng(0)
    first, second = (rng.permutation(70_000).astype(np.int32) for _ in range(2))
    count, codes = combine_codes(first, second)
    assert count == 70_000
    assert (codes == first).all()


@pytest.mark.parametrize("indices", [[], [0], [0, 1, 2], [1, 2, 3], [0, 2, 1, 3], [0, 0, 2], [0, 1, 3]])
def test_a_slice_takes_what_its_indices_do(indices):
    values = np.arange(10, 15)
    taken = values[as_slice(np.array(indices, np.int64))]
    assert taken.tolist() == [10 + index for index in indices]
    assert np.shares_memory(taken, values) == (indices in ([0], [0, 1, 2]))
