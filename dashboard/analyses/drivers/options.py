"""Settings of the Drivers page."""

from dataclasses import replace
from typing import TYPE_CHECKING

from dashboard.analyses.contract import Data
from dashboard.analyses.exchange_rate import RATE
from dashboard.presentation.options import Choice, Day, Flag, Number

if TYPE_CHECKING:
    from dashboard.series.sources import Dataset

WHAT_IF = "What if"
_FEWEST_MONTHS = 13


def _is_local(dataset: "Dataset") -> bool:
    is_price = dataset.kind in ("price", "index") and not dataset.is_world_price
    return is_price and dataset.has_months(_FEWEST_MONTHS)


def _shock(name: str, label: str, default: float) -> Number:
    about = "A lasting change from today, up or down."
    return Number(
        name, label, about, default, low=-0.5, high=1.0, step=0.05, percent=True, section=WHAT_IF
    )


OPTIONS = (
    Data(
        "series",
        "Local price",
        "A price or a basket, with over a year of history. Add your own on the Data page.",
        needs="a local price",
        suits=_is_local,
        unsuited="too short, or not a local price",
        sample="Wheat flour (simulated)",
    ),
    Choice(
        "scope",
        "Markets",
        "All markets gives the country's price of the same item, which is steadier.",
        "market",
        choices={"market": "This one", "country": "All"},
    ),
    Data(
        "world",
        "World price",
        "In dollars. With the Pink Sheet loaded, one is suggested from the local price's name.",
        accepts=lambda dataset: dataset.is_price and dataset.kind != "rate" and not dataset.market,
        needs="a world price",
        optional=True,
        suggested=True,
    ),
    replace(
        RATE,
        help="Local money for one dollar. Left empty: the file's own, a loaded one of that "
        "country, or the one behind the file's dollar prices.",
        suggested=True,
    ),
    Data(
        "others",
        "Other drivers",
        "Such as oil, urea or local diesel. Each starts from no effect.",
        optional=True,
        many=True,
        empty="None",
    ),
    Day(
        "until",
        "Explain the year to",
        "Left empty, the last month. Nothing later is used.",
        ends=True,
    ),
    Flag(
        "suggest",
        "Suggest drivers",
        "Turn it off to leave out the world price or the exchange rate.",
        True,
        place="advanced",
    ),
    _shock("world_shock", "World price changes by", 0.3),
    _shock("rate_shock", "Dollar changes by", 0.1),
    _shock("other_shock", "Each other driver changes by", 0.3),
)
