"""What the Watchlist page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.watchlist.options import OPTIONS

MODEL = Model(
    command="watchlist",
    title="Watchlist",
    address="watchlist",
    method="The price alert and the volatility light of every series, worst first",
    question="Which markets need attention now?",
    options=OPTIONS,
)
