"""Sea surface temperature off Peru and Ecuador (NOAA's Niño 1+2 region), less its monthly normal.

This is not the Oceanic Niño Index, which is a three-month mean for the central Pacific.
"""

import pandas as pd
from statsmodels.datasets import elnino

_NORMAL_YEARS = slice(1971, 2000)


def make() -> pd.DataFrame:
    table = elnino.load_pandas().data
    table = table.set_index(table.pop("YEAR").astype(int))
    anomalies = (table - table.loc[_NORMAL_YEARS].mean()).to_numpy().ravel()
    months = pd.date_range(f"{table.index[0]}-01-01", periods=len(anomalies), freq="MS")
    return pd.DataFrame(
        # Adding zero turns a rounded -0.0 into 0.0.
        {"date": months.strftime("%Y-%m-%d"), "Niño 1+2 anomaly (°C)": anomalies.round(2) + 0.0}
    )
