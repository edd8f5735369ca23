"""What the Early warning page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.cvar.options import OPTIONS

MODEL = Model(
    command="cvar",
    title="Early warning",
    address="early-warning",
    method="Two-step CVaR (conditional value at risk), Hill and GARCH-filtered",
    question="Is this market abnormally volatile, and how large can the next move be?",
    options=OPTIONS,
)
