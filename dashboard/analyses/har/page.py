"""What the Volatility outlook page is called, and where it is found."""

from dashboard.analyses.contract import Analyser, Model
from dashboard.analyses.har.options import OPTIONS


def _analyser() -> Analyser:
    from dashboard.analyses.har import analysis

    return analysis


MODEL = Model(
    command="har",
    title="Volatility outlook",
    address="volatility-outlook",
    method="HAR quantile regression (HAR-QR), with ENSO",
    question="How volatile could it get over my hedging horizon?",
    options=OPTIONS,
    analyser=_analyser,
)
