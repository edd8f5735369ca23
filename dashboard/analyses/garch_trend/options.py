"""Settings of the Volatility trend page."""

from typing import TYPE_CHECKING

from dashboard.analyses.contract import Data
from dashboard.analyses.deflator import DEFLATOR
from dashboard.presentation.options import Choice, Day, Days, Flag, Number
from engine.garch_trend import Settings

if TYPE_CHECKING:
    from dashboard.series.sources import Dataset

MOST_DRAWS = 9999
_ONE, _MANY = ("view", "one"), ("view", "many")


def _suits_a_panel(dataset: "Dataset") -> bool:
    """Any upload. Of the samples, only the real monthly ones belong in one ranking."""
    comparable = not dataset.is_sample or (
        dataset.frequency == "monthly" and not dataset.is_simulated
    )
    return dataset.is_price and comparable


OPTIONS = (
    Choice(
        "view",
        "Look at",
        "One series in detail, or a ranking of many over several periods.",
        "one",
        choices={"one": "One series", "many": "Many series"},
    ),
    Data(
        "series",
        "Series",
        "The prices to test. Add your own on the Data page.",
        sample="World sugar (World Bank)",
        suits=lambda dataset: dataset.is_filled(Settings.fewest_prices, 1 / 3),
        when=_ONE,
    ),
    Data(
        "panel",
        "Series to rank",
        "Left empty, every series that you uploaded, or else the monthly samples.",
        accepts=_suits_a_panel,
        many=True,
        when=_MANY,
    ),
    DEFLATOR,
    Days(
        "splits",
        "New periods start on",
        "Years or dates with commas between them, such as 1994, 2006. "
        "Leave it empty for one period.",
        (),
        when=_MANY,
    ),
    Day("since", "From", "Leave out earlier prices."),
    Day("until", "Until", "Leave out later prices.", ends=True),
    Number.of(
        Settings,
        "ar_order",
        "AR order",
        "How many past returns the filter uses to take out what is predictable. "
        "Automatic picks by AIC; the paper uses up to 12.",
        slider=False,
        place="advanced",
    ),
    Flag.of(
        Settings,
        "constrained",
        "Constrain the fit",
        "Keeps the variance positive. Turned off, estimates may be negative as in the paper, "
        "and the fit often fails.",
        place="advanced",
    ),
    Choice.of(
        Settings,
        "significance",
        "Significance level",
        "How often a trend should be found where there is none; on real prices it is more often. "
        "Over many series, the share of "
        "the trends found that may be false.",
        choices={0.01: "1%", 0.05: "5%", 0.1: "10%"},
        place="advanced",
    ),
    Number.of(
        Settings,
        "bootstrap",
        "Bootstrap draws",
        "How many series without a trend are simulated. More give a finer p-value, "
        "and take longer.",
        low=19,
        high=MOST_DRAWS,
        step=100,
        slider=False,
        place="advanced",
    ),
    Number.of(
        Settings,
        "bauer_window",
        "Bauer's window",
        "How many recent residuals Bauer's model averages.",
        slider=False,
        place="advanced",
    ),
    Number.of(
        Settings,
        "projection",
        "Projection",
        "How many periods to continue the expected path.",
        slider=False,
        place="advanced",
        when=_ONE,
    ),
    Number.of(
        Settings,
        "seed",
        "Seed",
        "The same seed gives the same draws.",
        high=1_000_000,
        slider=False,
        place="advanced",
    ),
)
