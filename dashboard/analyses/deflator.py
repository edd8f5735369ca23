"""The price index, for the pages that can work on real prices."""

from dashboard.analyses.contract import Data

DEFLATOR = Data(
    "deflator",
    "Deflate by",
    "A price index, such as a CPI, to turn the prices into real ones.",
    accepts=lambda dataset: dataset.prices is not None and dataset.role in (None, "deflator"),
    needs="a price index",
    optional=True,
)
