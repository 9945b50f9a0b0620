import numpy as np

from beatpath.pipeline.core.numeric.arrays import combine_codes


def test_rows_are_numbered_in_order_when_the_columns_have_billions_of_combinations():
    rng = np.random.default_rng(0)
    first, second = (rng.permutation(70_000).astype(np.int32) for _ in range(2))
    count, codes = combine_codes(first, second)
    assert count == 70_000
    assert (codes == first).all()
