"""Settings of the Volatility outlook page."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from dashboard.analyses.contract import Data
from dashboard.presentation.options import Choice, Number, Numbers
from engine.har import Settings

if TYPE_CHECKING:
    from dashboard.series.sources import Dataset
    from engine.data.calendar.trading_days import Calendar

ESTIMATORS = {
    "yang_zhang": "Yang–Zhang",
    "rogers_satchell": "Rogers–Satchell",
    "parkinson": "Parkinson",
    "close": "Close-to-close",
}
HORIZONS = {1: "1 day", 5: "1 week", 22: "1 month", 66: "3 months", 126: "6 months", 252: "1 year"}
_AHEAD = ("trading day", "week", "month", "3 months", "6 months", "year")
RECENT_DAYS = 22
LONGEST_HORIZON = 1260
ESTIMATORS_TAB = "Estimators"
CASH_TAB = "Margin cash"


def named_horizons(calendar: "Calendar") -> dict[int, str]:
    """A day to a year, in the series' own trading days."""
    year = calendar.per_year
    if year in HORIZONS and calendar.per_week in HORIZONS:
        return HORIZONS
    days = (1, calendar.per_week, calendar.per_month, round(year / 4), round(year / 2), year)
    return dict(zip(days, HORIZONS.values(), strict=True))


def horizon_names(calendar: "Calendar") -> Callable[[int], str]:
    named = named_horizons(calendar)
    return lambda days: named.get(days, f"{days:,} days")


def period_ahead(days: int, calendar: "Calendar") -> str:
    """To follow "the next": 'month', '3 months', '10 trading days'."""
    ahead = dict(zip(named_horizons(calendar), _AHEAD, strict=True))
    return ahead.get(days, f"{days:,} trading days")


@dataclass(frozen=True, kw_only=True)
class Horizon(Choice):
    """Picked from a list on the page. A flag or an address may give any number up to `longest`."""

    longest: int = LONGEST_HORIZON

    def describe(self, value: Any) -> str:
        if value is None:
            return super().describe(value)
        return self.choices.get(value, f"{value:,} days")

    def _check(self, value: Any) -> int:
        if type(value) is not int or not 1 <= value <= self.longest:
            self._refuse(value, f"Use a whole number of trading days from 1 to {self.longest:,}.")
        return value


def _is_subject(dataset: "Dataset") -> bool:
    """Not a climate index or a few weeks of intraday prices, which are uploaded as companions."""
    if dataset.prices is None or not dataset.is_price:
        return False
    if dataset.intraday is not None:
        return len(dataset.prices) > max(HORIZONS)
    return dataset.frequency != "monthly" or bool((dataset.prices.values > 0).mean() > 0.9)


OPTIONS = (
    Data(
        "series",
        "Series",
        "Daily bars (open, high, low, close), or daily closes. Add your own on the Data page.",
        accepts=_is_subject,
        needs="a daily price series",
        suits=lambda dataset: dataset.frequency == "daily",
        unsuited="not daily",
        sample="Cocoa futures (simulated)",
    ),
    Horizon(
        "horizon",
        "Hedging horizon",
        "The horizon that the answer, the past bands and the coefficients are for, in "
        "trading days. Automatic is 3 months, or the nearest on offer.",
        choices=HORIZONS,
    ),
    Choice(
        "side",
        "Futures hedge",
        "Your side in futures: a seller hedges short, and a buyer long. The answer then gives the "
        "cash that covers its margin calls.",
        choices={None: "No hedge", "short": "Short (sold)", "long": "Long (bought)"},
    ),
    Number(
        "quantity",
        "Quantity hedged",
        "In what the price is quoted for: tonnes, if it is in dollars a tonne. A price in cents "
        "gives cash in dollars, once its unit is stated.",
        1.0,
        low=0.001,
        high=1e12,
        step=1.0,
        slider=False,
    ),
    Choice.of(
        Settings,
        "estimator",
        "Estimator",
        "How a day's volatility is measured. Yang–Zhang uses the whole bar and the overnight "
        "move; Rogers–Satchell and Parkinson leave the night out. The price range and the "
        "margin cash always use the default.",
        choices=ESTIMATORS,
        place="advanced",
    ),
    Data(
        "climate",
        "Climate index",
        "A monthly index to try as a predictor, such as NOAA's Oceanic Niño Index in either "
        "of its text layouts. The ENSO tab says whether it helps.",
        accepts=lambda dataset: (
            dataset.frequency == "monthly" and dataset.role in (None, "climate")
        ),
        needs="a monthly index",
        optional=True,
    ),
    Numbers.of(
        Settings,
        "horizons",
        "Horizons (trading days)",
        "The horizons of the fan chart and the backtest. Pick them, or type others.",
        high=LONGEST_HORIZON,
        offered=(*HORIZONS, 10, 44, 189),
        place="advanced",
    ),
    Numbers.of(
        Settings,
        "quantiles",
        "Quantiles",
        "The highest is the bound in the answer. The median is always forecast, and so is "
        "95% if none is above the median.",
        step=0.01,
        percent=True,
        offered=(0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99),
        place="advanced",
    ),
    Choice(
        "bands",
        "Bands",
        "Widened bands allow for how few independent periods lie behind a long horizon. "
        "Plain ones are the regression's own, and promise too much there.",
        "widened",
        choices={"widened": "Widened", "plain": "Plain"},
        place="advanced",
    ),
    Number.of(
        Settings,
        "window",
        "Rolling window (days)",
        "Fit each forecast on only this many recent days. Automatic uses every earlier day.",
        high=100_000,
        step=50,
        slider=False,
        place="advanced",
    ),
    Data(
        "intraday",
        "Intraday prices",
        "Prices of the same market with a time of day, to check each estimator against "
        "realized volatility. Add them on the Data page.",
        accepts=lambda dataset: dataset.intraday is not None,
        needs="prices with a time of day",
        optional=True,
        section=ESTIMATORS_TAB,
    ),
)
