"""How closely each daily estimator tracks the volatility realized within the day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.transforms.returns import positive_prices
from engine.errors import InputError
from engine.har.bars import clean_bars
from engine.har.estimators import daily_variance
from engine.har.settings import ESTIMATORS
from engine.notes import Note
from engine.phrases import count, day, days

# Finer returns mostly measure the bounce between bid and ask.
_SAMPLING = "5min"
_FEWEST_PRICES = 5
_FEWEST_DAYS = 10
_SAME_MARKET_CORRELATION = 0.8


@dataclass(frozen=True)
class IntradayComparison:
    """`daily` has each day's annualised volatility: `realized`, then a column an estimator.

    `summary` has a row an estimator: its `volatility` over all the days, the `ratio` of that to
    the realized figure, and the `correlation` and `rmse` of its daily values.
    `same_market` is false where the two inputs disagree on the daily returns.
    """

    daily: pd.DataFrame
    summary: pd.DataFrame
    same_market: bool
    notes: tuple[str, ...]


def compare_with_intraday(
    data: pd.DataFrame | pd.Series, intraday: pd.Series
) -> IntradayComparison:
    """Each daily estimator against the volatility realized within the day.

    `data` is as for `run`, and `intraday` holds the same market's prices with their times. Realized
    variance is the sum of a day's squared returns, the overnight one included.
    """
    bars = clean_bars(data)
    prices, notes = positive_prices(intraday)
    sessions = _sessions(prices)
    calendar = bars.closes.index.normalize()
    on_bars = sessions.reindex(calendar)
    overnight = on_bars["first"] - on_bars["last"].shift()
    variances = {"realized": (on_bars["squares"] + overnight**2).to_numpy()[1:]}
    for name in ESTIMATORS if bars.has_ranges else ESTIMATORS[-1:]:
        variances[name] = daily_variance(bars.moves, name).to_numpy()
    daily = np.sqrt(
        bars.calendar.per_year * pd.DataFrame(variances, calendar[1:].rename("date")).dropna()
    )
    if len(daily) < _FEWEST_DAYS or not daily["realized"].any():
        raise InputError(
            f"The intraday prices ({day(prices.index[0])} to {day(prices.index[-1])}) and the "
            f"daily ones ({day(calendar[0])} to {day(calendar[-1])}) share "
            f"{count(int((daily['realized'] > 0).sum()), 'usable day')}, and the comparison needs "
            f"{_FEWEST_DAYS}. Upload intraday prices for the same dates."
        )
    left_out = prices.index.normalize().unique().difference(daily.index)
    notes += (
        f"Left out {count(len(left_out), 'day')} of intraday prices with no daily price, fewer "
        f"than {_FEWEST_PRICES} prices, or none on the day before ({days(left_out, 3)}).",
    )
    agreement = _correlation(on_bars["last"].diff().iloc[1:], bars.moves["change"])
    same_market = agreement >= _SAME_MARKET_CORRELATION
    if not same_market:
        notes += (
            Note(
                "The two files disagree on how the price moved from day to day.",
                "other market",
                "Check that they are for the same market, contract and time zone.",
            ),
        )
    return IntradayComparison(daily, _summary(daily), same_market, notes)


def _sessions(prices: pd.Series) -> pd.DataFrame:
    """For each calendar day: its first and last log price, and its sum of squared returns."""
    dates = prices.index.normalize()
    # The last price in each step, and the day's first so that the opening move is not lost.
    steps = pd.DataFrame({"date": dates, "step": prices.index.ceil(_SAMPLING)})
    kept = ~steps.duplicated(keep="last").to_numpy() | ~dates.duplicated()
    by_day = np.log(prices[kept]).groupby(dates[kept])
    sessions = by_day.agg(["first", "last", "size"])
    sessions["squares"] = (by_day.diff() ** 2).groupby(dates[kept]).sum()
    if sessions["size"].max() < _FEWEST_PRICES:
        raise InputError(
            f"No day from {day(dates[0])} to {day(dates[-1])} has {_FEWEST_PRICES} or more "
            "intraday prices. Upload prices with a time of day, hourly or finer."
        )
    return sessions[sessions["size"] >= _FEWEST_PRICES]


def _correlation(first: pd.Series, second: pd.Series) -> float:
    return float(pd.DataFrame({0: first.to_numpy(), 1: second.to_numpy()}).corr().iloc[0, 1])


def _summary(daily: pd.DataFrame) -> pd.DataFrame:
    realized, estimates = daily["realized"], daily.drop(columns="realized")
    overall = np.sqrt((daily**2).mean())
    columns = {
        "volatility": overall[estimates.columns],
        "ratio": overall[estimates.columns] / overall["realized"],
        "correlation": estimates.apply(_correlation, second=realized),
        "rmse": np.sqrt((estimates.sub(realized, axis=0) ** 2).mean()),
    }
    return pd.DataFrame(columns).rename_axis("estimator")
