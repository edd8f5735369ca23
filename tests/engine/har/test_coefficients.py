import numpy as np
import pandas as pd
import pytest

from engine import har
from engine.har import coefficients
from engine.har.history import TERMS, prepare
from tests.simulated import random_walk

MEDIAN = har.Settings(quantiles=(0.5,))


def test_the_estimates_are_the_ones_behind_todays_outlook(bars):
    estimates = har.coefficient_intervals(bars, 22, MEDIAN, draws=20).set_index("term")["estimate"]
    today = har.outlook(bars, MEDIAN).forecasts.query("horizon == 22 and model == 'har_qr'")
    assert tuple(estimates.index) == TERMS
    assert prepare(bars, MEDIAN).design[-1] @ estimates == pytest.approx(today["forecast"].item())


@pytest.mark.slow
def test_intervals_cover_the_truth_where_single_rows_would_not(monkeypatch):
    def coverage():
        tables = (
            har.coefficient_intervals(random_walk(2500, seed=seed), 22, MEDIAN, draws=100)
            for seed in range(30)
        )
        # Independent returns have no memory, so the true slope is zero.
        monthly = pd.concat(tables).query("term == 'monthly'")
        return np.mean((monthly["lower"] < 0) & (monthly["upper"] > 0))

    assert coverage() >= 0.85
    monkeypatch.setattr(coefficients, "block_length", lambda horizon: 1)
    assert coverage() < 0.7


def test_the_seed_decides_the_draws(bars):
    first, again, other = (har.coefficient_intervals(bars, 5, MEDIAN, 20, s) for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_too_few_blocks_give_no_interval(bars):
    table = har.coefficient_intervals(bars, 252, MEDIAN)
    assert table["estimate"].notna().all()
    assert table[["lower", "upper"]].isna().all(axis=None)
