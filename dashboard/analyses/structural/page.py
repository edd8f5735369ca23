"""What the Decomposition page is called, and where it is found."""

from dashboard.analyses.contract import Analyser, Model
from dashboard.analyses.structural.options import OPTIONS


def _analyser() -> Analyser:
    from dashboard.analyses.structural import analysis

    return analysis


MODEL = Model(
    command="structural",
    title="Decomposition",
    address="decomposition",
    method="Structural time series model (STM)",
    question="What is trend, season, cycle and break, and where is the price going?",
    options=OPTIONS,
    analyser=_analyser,
    of_one_series=("breaks", "outliers", "removed"),
)
