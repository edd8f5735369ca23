"""Settings of the Watchlist. They are the Early warning page's, over many series."""

from dataclasses import replace

from dashboard.analyses.contract import Data
from dashboard.analyses.cvar import options as cvar
from dashboard.analyses.deflator import DEFLATOR
from dashboard.analyses.exchange_rate import RATE
from dashboard.presentation.options import Choice, Filters, Option

_OF_LEVEL = "Of the thresholds in the Volatility lights tab. It changes no alert and no light."
_ADVANCED = ("method", "window", "status_window")

OPTIONS = (
    Data(
        "series",
        "Series",
        "Left empty, every series that you uploaded, or else the samples.",
        accepts=lambda dataset: dataset.is_price,
        needs="a price series",
        many=True,
    ),
    *(option for option in cvar.OPTIONS if option.name == "tail"),
    replace(
        DEFLATOR,
        help="A price index, such as a CPI, to show a country's food prices in real terms.",
        accepts=lambda dataset: DEFLATOR.accepts(dataset) and not dataset.market,
    ),
    replace(
        RATE,
        help="Local money for one dollar, to show a country's food prices in dollars. Left empty, "
        "the file's own if it has one.",
    ),
    *(replace(o, help=_OF_LEVEL, place="advanced") for o in cvar.OPTIONS if o.name == "level"),
    *(replace(o, place="advanced") for o in cvar.OPTIONS if o.name in _ADVANCED),
    Choice(
        "samples",
        "Samples",
        "Which samples are listed while nothing is uploaded.",
        "country",
        choices={"country": "A simulated country", "others": "World prices and other samples"},
        place="view",
    ),
    Option("country", "Country or file", "Show this one alone, and sum it up.", place="view"),
    Option(
        "weights",
        "Weights",
        "A basket whose shares weigh the food price index. Left empty, all items weigh the same.",
        place="view",
    ),
    Option(
        "search", "Search", "Keep the series whose name or labels hold these words.", place="view"
    ),
    Filters(
        "labels",
        "Labels",
        "Keep the series with these labels, while the others still inform them: market=Nairobi.",
        {},
        place="view",
    ),
    Option(
        "group_by", "Group by", "One of the file's labels, to count the alerts by.", place="view"
    ),
)
