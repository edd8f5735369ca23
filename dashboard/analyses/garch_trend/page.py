"""What the Volatility trend page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.garch_trend.options import OPTIONS

MODEL = Model(
    command="garch-trend",
    title="Volatility trend",
    address="volatility-trend",
    method="GARCH with trend, beside ARCH(1), GARCH(1,1) and Bauer's model",
    question="Is volatility rising over the years, and in which products?",
    options=OPTIONS,
)
