"""Settings of the Early warning page."""

from dashboard.analyses.contract import Data
from dashboard.presentation.options import Choice, Day, Number
from engine.cvar import Settings

METHODS = {
    "two_step": "Two-step",
    "two_step_corrected": "Two-step, bias-corrected",
    "hill": "Hill",
    "filtered": "GARCH-filtered",
}
WINDOW_FIT = "m(x) and h(x)"

OPTIONS = (
    Data(
        "series",
        "Series",
        "The prices to watch. Add your own on the Data page.",
        sample="Urea (simulated)",
        suits=lambda each: each.is_filled(Settings.fewest_prices(each.frequency), 1 / 3),
    ),
    Choice.of(
        Settings,
        "tail",
        "Watch for",
        "Rises hurt buyers, and falls hurt sellers.",
        choices={"upper": "Price rises", "lower": "Price falls"},
    ),
    Choice.of(
        Settings,
        "method",
        "Method",
        "Automatic takes the light from two-step on daily prices and from Hill otherwise, "
        "and the size of the next move from GARCH-filtered.",
        choices={None: "Automatic", **METHODS},
    ),
    Number.of(
        Settings,
        "level",
        "Level",
        "How often a move should stay within the threshold. The light always uses 95%.",
        high=0.995,
        step=0.005,
        percent=True,
    ),
    Number.of(
        Settings,
        "window",
        "Window",
        "How many past periods each forecast is fitted on: days for daily prices, months for "
        "monthly ones.",
        high=100_000,
    ),
    Number.of(
        Settings,
        "tail_share",
        "Tail share",
        "The share of the window's residuals that the tail is fitted on. "
        f"The Hill plot under {WINDOW_FIT} helps to choose it.",
        step=0.01,
        percent=True,
        slider=False,
        place="advanced",
    ),
    Number.of(
        Settings,
        "status_window",
        "Status window",
        "How many recent periods the light counts violations in.",
        high=500,
        slider=False,
        place="advanced",
    ),
    Day(
        "fit_date",
        "Forecast date",
        "Show the window behind this date's forecast. Left empty, it is the latest window.",
        section=WINDOW_FIT,
    ),
)
