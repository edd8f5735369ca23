"""What the Budget page is called, and where it is found."""

from dashboard.analyses.budget.options import OPTIONS
from dashboard.analyses.contract import Model

MODEL = Model(
    command="budget",
    title="Budget",
    address="budget",
    method="A joint simulation of the price outlook",
    question="What will my purchases cost, and what does a hedge change?",
    options=OPTIONS,
)
