"""Settings of the Price outlook page."""

from dataclasses import replace
from typing import TYPE_CHECKING

from dashboard.analyses.budget.options import MONTHS
from dashboard.analyses.contract import Data
from dashboard.analyses.deflator import DEFLATOR
from dashboard.presentation.options import Choice, Numbers
from engine.price_outlook import Settings

if TYPE_CHECKING:  # it imports pandas, which --help does not wait for
    from dashboard.series.sources import Dataset

FEWEST_MONTHS = 3
BUDGET = "Budget"
INDICATORS = "IFPA and ALPS"


def _has_an_outlook(dataset: "Dataset") -> bool:
    if dataset.prices is None or not dataset.has_months(FEWEST_MONTHS):
        return False
    return bool(dataset.prices.values.min() < dataset.prices.values.max())


OPTIONS = (
    Data(
        "series",
        "Series",
        "Daily, weekly or monthly prices, from three months on. Add your own on the Data page.",
        accepts=lambda dataset: dataset.is_price,
        needs="a price series",
        suits=_has_an_outlook,
        unsuited="too short or constant",
        sample="Arabica coffee (World Bank)",
    ),
    Choice.of(
        Settings,
        "tail",
        "Watch for",
        "Rises hurt buyers, and falls hurt sellers.",
        choices={"upper": "Price rises", "lower": "Price falls"},
    ),
    Numbers.of(
        Settings,
        "horizons",
        "Months ahead",
        "The answer is for the furthest, and the backtest covers each. The alert does not change.",
        offered=tuple(range(1, 13)),
    ),
    Numbers.of(
        Settings,
        "quantiles",
        "Quantiles",
        "The bands of the fan, beside the answer's 5% to 95%.",
        step=0.005,
        percent=True,
        offered=(0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99),
        place="advanced",
    ),
    replace(MONTHS, name="budget_months", section=BUDGET, twin=("budget", MONTHS.name)),
    replace(
        DEFLATOR,
        help="FAO takes IFPA on real prices. Nothing else is deflated.",
        section=INDICATORS,
    ),
)
