"""Settings of the Watchlist. They are the Early warning page's, over many series."""

from dataclasses import replace

from dashboard.options import cvar
from dashboard.options.kinds import Data, Model

_MAIN = ("tail", "level")
_ADVANCED = ("method", "window", "status_window")

MODEL = Model(
    command="watchlist",
    title="Watchlist",
    method="The early warning light and CVaR of every series, worst first",
    question="Which markets are abnormally volatile now?",
    options=(
        Data(
            "series",
            "Series",
            "Left empty, every series that you uploaded, or else the samples.",
            accepts=lambda dataset: dataset.is_price,
            needs="a price series",
            many=True,
        ),
        *(option for option in cvar.MODEL.options if option.name in _MAIN),
        *(replace(o, place="advanced") for o in cvar.MODEL.options if o.name in _ADVANCED),
    ),
)
