"""What the Watchlist page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.watchlist.options import OPTIONS

MODEL = Model(
    command="watchlist",
    title="Watchlist",
    address="watchlist",
    method="A food price index, and each series' price alert and volatility light",
    question="What is happening to prices, and where?",
    options=OPTIONS,
)
