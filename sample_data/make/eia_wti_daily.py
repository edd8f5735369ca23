"""Daily WTI spot prices, as shipped with arch."""

import pandas as pd
from arch.data import wti


def make() -> pd.DataFrame:
    prices = wti.load().dropna()
    return pd.DataFrame({"date": prices.index, "price": prices["DCOILWTICO"].to_numpy()})
