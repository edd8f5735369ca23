"""Settings of the Watchlist. They are the Early warning page's, over many series."""

from dataclasses import replace

from dashboard.analyses.contract import Data
from dashboard.analyses.cvar import options as cvar
from dashboard.presentation.options import Filters, Option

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
    *(replace(option, help=_OF_LEVEL) for option in cvar.OPTIONS if option.name == "level"),
    *(replace(o, place="advanced") for o in cvar.OPTIONS if o.name in _ADVANCED),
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
