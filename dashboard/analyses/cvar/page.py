"""What the Early warning page is called, and where it is found."""

from dashboard.analyses.contract import Analyser, Model
from dashboard.analyses.cvar.options import OPTIONS


def _analyser() -> Analyser:
    from dashboard.analyses.cvar import analysis

    return analysis


MODEL = Model(
    command="cvar",
    title="Early warning",
    address="early-warning",
    method="Two-step CVaR (conditional value at risk), Hill and GARCH-filtered",
    question="Is this market abnormally volatile, and how large can the next move be?",
    options=OPTIONS,
    analyser=_analyser,
)
