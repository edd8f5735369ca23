"""What the Decomposition page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.structural.options import OPTIONS

MODEL = Model(
    command="structural",
    title="Decomposition",
    address="decomposition",
    method="Structural time series model (STM)",
    question="What is trend, season, cycle and break, and where is the price going?",
    options=OPTIONS,
    of_one_series=("breaks", "outliers", "removed"),
)
