"""What the Drivers page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.drivers.options import OPTIONS

MODEL = Model(
    command="drivers",
    title="Drivers",
    address="drivers",
    method="Distributed-lag pass-through",
    question="Is it the world price, the currency, or local?",
    options=OPTIONS,
    of_one_series=("world", "rate", "others"),
)
