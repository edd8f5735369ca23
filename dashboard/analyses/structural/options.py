"""Settings of the Decomposition page."""

from typing import Any

from dashboard.analyses.contract import Data
from dashboard.analyses.deflator import DEFLATOR
from dashboard.presentation.options import Choice, Days, Flag, Number
from engine.structural import Settings

TRENDS = {
    "smooth": "Smooth",
    "local_level": "Local level",
    "random_walk_drift": "Random walk with drift",
    "local_linear": "Local linear",
    "deterministic": "Straight line",
}
STEPS: dict[Any, str] = {
    None: "Automatic",
    "weekly": "Weeks",
    "monthly": "Months",
    "quarterly": "Quarters",
    "annual": "Years",
}
BREAKS = "Breaks and outliers"
FORECAST = "Forecast"

OPTIONS = (
    Data(
        "series",
        "Series",
        "The prices to decompose. Add your own on the Data page.",
        sample="Arabica coffee (World Bank)",
        suits=lambda each: each.has_months(Settings.fewest_prices) and each.is_filled(1, 1 / 3),
    ),
    Choice.of(
        Settings,
        "trend",
        "Trend",
        "A smooth trend bends slowly and leaves the swings to the cycle. "
        "A local level wanders with no direction, a drift adds steady growth, and a local linear "
        "trend lets the growth wander too. The tab Trends compared shows how each kind forecasts.",
        choices=TRENDS,
    ),
    Choice.of(
        Settings,
        "season",
        "Season",
        "Either each month or quarter has its own effect (the dummy form), or the year is a sum "
        "of waves (the trigonometric form). Both can change over the years, the waves more evenly.",
        choices={"dummy": "Month by month", "trigonometric": "Smooth waves", "none": "No season"},
    ),
    Flag.of(Settings, "cycle", "Cycle", "Allow for swings about the trend that last some years."),
    Flag.of(
        Settings,
        "detect",
        "Find breaks and outliers",
        "Turn it off to use only those that you give under Breaks and outliers.",
    ),
    DEFLATOR,
    Number.of(
        Settings,
        "holdout",
        "Holdout",
        "How many of the last periods are hidden from the model, to test its forecast. "
        "Zero turns the test off.",
        default=24,
        high=600,
        slider=False,
        place="advanced",
    ),
    Number.of(
        Settings,
        "cycle_years",
        "Shortest cycle (years)",
        "The cycle's length is estimated between this and the longest.",
        name="shortest_cycle",
        default=Settings.cycle_years[0],
        step=0.5,
        slider=False,
        place="advanced",
        when=("cycle", True),
    ),
    Number.of(
        Settings,
        "cycle_years",
        "Longest cycle (years)",
        "Swings slower than this are left to the trend.",
        name="longest_cycle",
        default=Settings.cycle_years[1],
        step=0.5,
        slider=False,
        place="advanced",
        when=("cycle", True),
    ),
    Number.of(
        Settings,
        "threshold",
        "Detection threshold",
        "The t-statistic that a break or outlier must pass. Lower finds more, and more that "
        "are false.",
        low=2.5,
        high=6,
        step=0.1,
        place="advanced",
        when=("detect", True),
    ),
    Number.of(
        Settings,
        "most_detected",
        "Most to find",
        "The limit on breaks and outliers found. Automatic is one for each five years.",
        high=40,
        slider=False,
        place="advanced",
        when=("detect", True),
    ),
    Flag.of(
        Settings,
        "logs",
        "Model the log price",
        "In logs, each part is a percentage of the price. Otherwise it is an amount.",
        place="advanced",
    ),
    Choice(
        "average_to",
        "Average to",
        "Automatic averages daily and weekly prices to months, and keeps coarser ones.",
        choices=STEPS,
        place="advanced",
    ),
    Days.of(
        Settings,
        "breaks",
        "Add breaks",
        "The first period at the new level, such as 2008-10. Put commas between dates.",
        section=BREAKS,
    ),
    Days.of(
        Settings,
        "outliers",
        "Add outliers",
        "A period whose price stands apart, such as 1973-11. Put commas between dates.",
        section=BREAKS,
    ),
    Days.of(
        Settings,
        "removed",
        "Remove found ones",
        "The dates of breaks or outliers that were found and that you do not want.",
        section=BREAKS,
        when=("detect", True),
    ),
    Number.of(
        Settings,
        "horizon",
        "Periods ahead",
        "How far to forecast, up to five years (ten on annual prices).",
        high=260,
        section=FORECAST,
    ),
)
