"""What the Volatility outlook page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.har.options import OPTIONS

MODEL = Model(
    command="har",
    title="Volatility outlook",
    address="volatility-outlook",
    method="HAR quantile regression (HAR-QR), with ENSO",
    question="How volatile could it get over my hedging horizon?",
    options=OPTIONS,
)
