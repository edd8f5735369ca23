import numpy as np
import pandas as pd
import pytest

from engine.price_outlook.kernels import fade
from engine.price_outlook.months import running_sum

RANDOM = np.random.default_rng(0)
VALUES = np.where(RANDOM.random((300, 3)) < 0.2, np.nan, RANDOM.normal(size=(300, 3)))
GROUPS = RANDOM.integers(0, 40, 300)


def test_a_running_sum_keeps_to_its_group_and_passes_over_what_is_missing():
    sums = running_sum(VALUES, GROUPS)
    for group in np.unique(GROUPS):
        rows = group == GROUPS
        assert sums[rows] == pytest.approx(np.nancumsum(VALUES[rows], axis=0), abs=1e-13)
    assert np.array_equal(running_sum(VALUES[:, 1], GROUPS), sums[:, 1])


def test_a_fading_mean_is_that_of_pandas_within_each_series():
    means, series = VALUES[:, 0].copy(), np.sort(GROUPS)
    fade(means, series, 0.5 ** (1 / 4))
    expected = pd.Series(VALUES[:, 0]).groupby(series).ewm(halflife=4).mean().fillna(0)
    assert means == pytest.approx(expected.to_numpy(), abs=1e-13)
