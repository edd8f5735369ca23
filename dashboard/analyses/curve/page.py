"""What the Futures curve page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.curve.options import OPTIONS

MODEL = Model(
    command="curve",
    title="Futures curve",
    address="futures-curve",
    method="Schwartz–Smith two-factor model, with value at risk and margin",
    question="What can my futures position lose, and what margin covers it?",
    options=OPTIONS,
    of_one_series=("position", "contract_size"),
)
