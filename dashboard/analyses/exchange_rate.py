"""The exchange rate, for the pages that can use one."""

from dashboard.analyses.contract import Data

RATE = Data(
    "rate",
    "Exchange rate",
    "Local money for one dollar.",
    accepts=lambda dataset: dataset.is_price and (dataset.kind == "rate" or not dataset.market),
    needs="an exchange rate",
    suits=lambda dataset: not dataset.is_world_price,
    unsuited="a world price",
    optional=True,
)
