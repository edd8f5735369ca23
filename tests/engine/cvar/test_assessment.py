from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine import cvar
from tests.simulated import prices_from, random_walk


@pytest.mark.parametrize("method", [None, "two_step", "hill", "filtered"])
@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_each_light_is_that_of_a_whole_run_on_its_tail(method, tail):
    returns = np.random.default_rng(0).normal(0, 0.02, 333)
    returns[-12:] = [0.001, 0.002, -0.15] * 4
    prices = prices_from(returns, "W-FRI")
    settings = cvar.Settings(method=method, tail=tail, level=0.99, status_window=30)
    found = cvar.assess(prices, settings)
    for side in ("upper", "lower"):
        whole = cvar.run(prices, replace(settings, tail=side))
        assert found.lights[side] == whole.forecasts["status"].iloc[-1]
        assert found.violations[side] == whole.light_violations.iloc[-30:].sum()
    assert found.violations["lower"] >= 3


@pytest.mark.parametrize(("method", "sized_by"), [(None, "filtered"), ("hill", "hill")])
def test_the_filtered_method_sizes_the_next_move_unless_one_is_chosen(method, sized_by):
    prices = random_walk(400, "W-FRI")
    found = cvar.assess(prices, cvar.Settings(method=method))
    assert (found.sized_by, found.result.settings.method) == (sized_by, "hill")
    expected = cvar.run(prices, cvar.Settings(method=sized_by)).next_forecast
    assert found.next_forecast.var == pytest.approx(expected.var)


def test_too_few_forecasts_give_no_light():
    found = cvar.assess(random_walk(100, "W-FRI"), cvar.Settings(window=90))
    assert found.lights == {"upper": None, "lower": None}


@pytest.mark.parametrize("method", ["two_step", "filtered"])
@pytest.mark.parametrize("last", [1, 333, 5000])
def test_the_last_forecasts_alone_are_those_of_a_whole_run(method, last):
    prices, settings = random_walk(1500), cvar.Settings(method, window=200)
    whole, recent = cvar.run(prices, settings), cvar.run(prices, settings, last=last)
    size = len(recent.forecasts)
    assert min(last, len(whole.forecasts)) <= size <= last + 20
    pd.testing.assert_frame_equal(recent.forecasts, whole.forecasts.tail(size))
    assert recent.next_forecast == whole.next_forecast
