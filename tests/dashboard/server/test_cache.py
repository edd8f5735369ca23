import numpy as np
import pandas as pd
import pytest

from dashboard.server.cache import Cache, cached
from engine import cvar, watchlist
from engine.compute import Each
from engine.cvar import stage
from tests.simulated import random_walk

SEEN = []


def copy_of(value, progress=None):
    if progress:
        progress(1.0, "Copied")
    return value.copy()


def test_equal_content_is_computed_once():
    steps = []
    compute = cached(Cache(megabytes=10), lambda done, step: steps.append(step))
    assert compute(copy_of, pd.Series([1.0, 2.0])) is compute(copy_of, pd.Series([1.0, 2.0]))
    assert steps == ["Copied"]


def test_one_changed_row_in_a_long_series_is_seen():
    compute = cached(Cache(megabytes=50))
    series = pd.Series(np.arange(200_000.0))
    compute(copy_of, series)
    changed = series.mask(series == 123_457, -1.0)
    assert compute(copy_of, changed).min() == -1


def test_the_least_recently_used_result_leaves_first():
    compute = cached(Cache(megabytes=2.5))
    first, second, third = (np.full(2**17, value) for value in (1.0, 2.0, 3.0))  # 1 MB each
    kept, dropped = compute(copy_of, first), compute(copy_of, second)
    compute(copy_of, first)
    compute(copy_of, third)
    assert compute(copy_of, first) is kept
    assert compute(copy_of, second) is not dropped


def copies_of(each, times):
    SEEN.append([len(item) for item in each])
    return [item * times for item in each]


def test_a_function_of_a_marked_list_is_given_only_the_items_that_are_new():
    compute = cached(Cache(megabytes=1))
    assert compute(copies_of, Each(["a", "bb", "a"]), 2) == ["aa", "bbbb", "aa"]
    assert compute(copies_of, Each(["ccc", "bb"]), 2) == ["cccccc", "bbbb"]
    assert compute(copies_of, Each(["bb"]), 1) == ["bb"]
    assert compute(copies_of, Each([]), 1) == []
    assert SEEN == [[1, 2], [3], [2]]


def test_a_closure_is_refused():
    with pytest.raises(TypeError, match="closure"):
        cached(Cache(megabytes=1))(lambda: 1)


def test_one_changed_series_does_not_recompute_the_rest_nor_a_status_window_refit(monkeypatch):
    fitted, fit = [], stage.fitted_blocks
    monkeypatch.setattr(
        stage, "fitted_blocks", lambda spans, progress: fitted.extend(spans) or fit(spans, progress)
    )
    compute, series = cached(Cache(50)), {str(n): random_walk(150, "MS", n) for n in range(6)}
    compute(watchlist.run, series, history=False)
    first = len(fitted)
    compute(watchlist.run, series, cvar.Settings(status_window=14, level=0.99), history=False)
    assert len(fitted) == first > 0
    compute(watchlist.run, series | {"0": random_walk(150, "MS", 9)}, history=False)
    assert len(fitted) == first + first / 6


def test_prices_that_take_a_freed_series_place_are_not_taken_for_it():
    compute, dates = cached(Cache(megabytes=1)), pd.date_range("2020", periods=3)
    for price in range(50):
        assert compute(copy_of, pd.Series(float(price), dates)).iloc[0] == price
