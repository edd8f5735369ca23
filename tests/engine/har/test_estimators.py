import numpy as np
import pandas as pd
import pytest

from engine import har
from engine.errors import InputError
from engine.har.bars import clean_bars
from engine.har.estimators import daily_variance
from engine.har.settings import ESTIMATORS
from tests.reference import shared_frame

pytestmark = pytest.mark.filterwarnings("error")


def three_bars(middle):
    rows = [(99, 101, 98, 100), middle, (103, 105, 101, 104)]
    dates = pd.bdate_range("2020-01-06", periods=3)
    return pd.DataFrame(rows, dates, columns=["open", "high", "low", "close"])


def variances(bars):
    moves = clean_bars(bars).moves
    return {name: daily_variance(moves, name).iloc[0] for name in ESTIMATORS}


def test_wti_in_december_2015():
    found = har.estimate_volatility(shared_frame("wti_bars.csv")).loc["2015-12-31"]
    expected = {
        "close": 0.469590,
        "parkinson": 0.422625,
        "rogers_satchell": 0.434207,
        "yang_zhang": 0.463325,
    }
    assert found.to_dict() == pytest.approx(expected, abs=5e-7)


def test_one_day_by_hand():
    o, u, d, c = np.log([101 / 100, 105 / 101, 99 / 101, 102 / 101])
    rogers_satchell, k = u * (u - c) + d * (d - c), 0.34 / (1.34 + 23 / 21)
    assert variances(three_bars((101, 105, 99, 102))) == pytest.approx(
        {
            "close": np.log(1.02) ** 2,
            "parkinson": (u - d) ** 2 / (4 * np.log(2)),
            "rogers_satchell": rogers_satchell,
            "yang_zhang": o**2 + k * c**2 + (1 - k) * rogers_satchell,
        }
    )


@pytest.mark.parametrize(
    ("bar", "kind", "words"),
    [
        ((101, 101, 101, 102), "flat", "high equals the low"),
        ((101, 99, 105, 102), "inverted", "high is below the low"),
        ((0, 105, 99, 102), "incomplete", "zero or negative"),
        ((101, 105, -4, 102), "incomplete", "zero or negative"),
        ((101, np.nan, 99, 102), "incomplete", "missing"),
    ],
)
def test_a_bar_without_a_range_uses_its_return_and_is_named(bar, kind, words):
    bars = three_bars(bar)
    assert list(variances(bars).values()) == pytest.approx([np.log(1.02) ** 2] * 4)
    cleaned = clean_bars(bars)
    assert cleaned.repairs.sum().loc[lambda counts: counts > 0].to_dict() == {kind: 1}
    (note,) = cleaned.notes
    assert words in note
    assert "2020-01-07" in note


def test_a_range_is_widened_to_hold_the_open_and_close():
    bars = three_bars((98, 101, 99, 102))
    assert variances(bars) == variances(three_bars((98, 102, 98, 102)))
    assert "Widened the range of 1 bar" in clean_bars(bars).notes[0]


def test_cocoa_has_its_published_share_of_flat_bars():
    repairs = clean_bars(shared_frame("cocoa_bars.csv")).repairs
    assert repairs["flat"].mean() == pytest.approx(0.1390, abs=5e-5)


@pytest.mark.parametrize(("close", "words"), [(-37.0, "at or below zero"), (np.nan, "without a")])
def test_a_bar_without_a_usable_close_is_left_out(bars, close, words):
    date = bars.index[100]
    without = clean_bars(bars.drop(date))
    bars.loc[date, "close"] = close
    cleaned = clean_bars(bars)
    pd.testing.assert_frame_equal(cleaned.moves, without.moves)
    assert any(words in note and f"{date:%Y-%m-%d}" in note for note in cleaned.notes)


def test_a_mistyped_high_is_pointed_out(bars):
    assert not any("Check" in note for note in clean_bars(bars).notes)
    bars.loc["2004-03-03", "high"] *= 2
    assert any("in 1 bar (2004-03-03)" in note for note in clean_bars(bars).notes)
    bars.loc["2004-03-03", "high"] *= 5
    assert "2004-03-03" in clean_bars(bars).returns.cautions[0]


def test_order_case_and_time_zone_do_not_matter(bars):
    untidy = bars.iloc[::-1].rename(columns=str.title).tz_localize("Asia/Tokyo").assign(Volume=1)
    pd.testing.assert_frame_equal(har.estimate_volatility(untidy), har.estimate_volatility(bars))


def test_closes_alone_have_one_estimator(bars):
    assert list(har.estimate_volatility(bars["close"])) == ["close"]


def ticks(days=120, step="1min", seed=0):
    """30% volatility within an eight-hour session, and 15% more overnight."""
    generator = np.random.default_rng(seed)
    times = pd.timedelta_range("9h", "17h", freq=step)
    returns = generator.normal(0, 0.30 / np.sqrt(252 * (len(times) - 1)), (days, len(times)))
    returns[:, 0] = generator.normal(0, 0.15 / np.sqrt(252), days)
    stamps = pd.bdate_range("2024-01-01", periods=days).to_numpy()[:, None] + times.to_numpy()
    return pd.Series(100 * np.exp(returns.cumsum()), pd.DatetimeIndex(stamps.ravel()))


def bars_from(prices):
    return prices.resample("D").ohlc().dropna()


def test_estimators_against_realized_volatility():
    prices = ticks(days=400)
    comparison = har.compare_with_intraday(bars_from(prices), prices)
    summary = comparison.summary
    assert len(comparison.daily) == 399
    realized = np.sqrt((comparison.daily["realized"] ** 2).mean())
    assert realized == pytest.approx(np.hypot(0.30, 0.15), rel=0.02)
    assert summary.loc["yang_zhang", "ratio"] == pytest.approx(1, abs=0.06)
    assert summary.loc["parkinson", "ratio"] < 0.92  # it cannot see the night
    assert summary["rmse"].idxmin() == "yang_zhang"
    assert summary["rmse"].idxmax() == "close"
    assert not any("disagree" in note for note in comparison.notes)


def test_a_missing_intraday_day_is_not_taken_for_one_night():
    prices = ticks()
    gapped = prices[prices.index.normalize() != "2024-02-06"]
    daily = har.compare_with_intraday(bars_from(prices), gapped).daily
    assert daily.loc["2024-02-05":"2024-02-08"].index.day.tolist() == [5, 8]


def test_intraday_prices_of_another_market_are_flagged():
    notes = har.compare_with_intraday(bars_from(ticks()), ticks(seed=1)).notes
    assert any("disagree" in note for note in notes)


def test_intraday_prices_that_cannot_be_compared(bars):
    with pytest.raises(InputError, match=r"2024-01-01.*2003-01-02.*share 0 usable days"):
        har.compare_with_intraday(bars, ticks())
    with pytest.raises(InputError, match="time of day"):
        har.compare_with_intraday(bars, bars["close"])
