import numpy as np
import pandas as pd
import pytest

from engine.data.calendar.frequency import infer_frequency, reduce_frequency
from engine.data.transforms.returns import log_returns
from engine.errors import InputError
from tests.reference import shared_frame
from tests.simulated import random_walk


def test_the_return_is_taken_across_a_negative_price():
    wti = shared_frame("eia_spot_daily.csv")["wti"]
    returns = log_returns(wti)
    assert returns.series["2020-04-21"] == pytest.approx(
        np.log(wti["2020-04-21"] / wti["2020-04-17"])
    )
    assert "2020-04-20" in returns.notes[0]


def test_a_long_gap_is_named():
    prices = random_walk(300)
    notes = log_returns(prices.drop(prices.index[100:130])).notes
    assert f"{prices.index[99]:%Y-%m-%d} to {prices.index[130]:%Y-%m-%d}" in notes[0]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda prices: prices * 0 + 5, "constant at 5"),
        (lambda prices: prices.iloc[:2], "only 2 prices"),
        (lambda prices: prices.iloc[:0], "only 0 prices"),
        (lambda prices: prices.diff(), "do not look like prices"),
        (lambda prices: prices.drop(prices.index[50:260]), "mostly gaps"),
        (lambda prices: prices.where(prices < prices.max(), 1e-310), "some are not prices"),
        (lambda prices: prices.reset_index(drop=True), "no dates"),
        (lambda prices: pd.concat([prices, prices.iloc[:1]]), "several prices for 1990-01-01"),
    ],
)
def test_unusable_prices_are_explained(spoil, message):
    with pytest.raises(InputError, match=message):
        log_returns(spoil(random_walk(300)))


@pytest.mark.parametrize(
    ("code", "frequency"),
    [("B", "daily"), ("W", "weekly"), ("ME", "monthly"), ("QS", "quarterly"), ("YS", "annual")],
)
def test_frequency_is_not_moved_by_gaps(code, frequency):
    dates = pd.date_range("1950-01-01", periods=80, freq=code)
    assert infer_frequency(dates[np.random.default_rng(0).random(80) < 0.6]) == frequency


def test_reducing_daily_prices():
    prices = pd.Series(np.arange(1.0, 31), index=pd.bdate_range("2024-01-01", periods=30))
    weekly = reduce_frequency(prices, "weekly")
    assert (weekly.index[0], weekly.iloc[0]) == (pd.Timestamp("2024-01-05"), 5)
    assert reduce_frequency(prices, "monthly", "mean").to_dict() == {
        pd.Timestamp("2024-01-01"): 12,
        pd.Timestamp("2024-02-01"): 27,
    }
    with pytest.raises(InputError, match="cannot be made daily"):
        reduce_frequency(weekly, "daily")
