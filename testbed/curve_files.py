"""The four reference curves, and the dates that the paper used."""

import pandas as pd

FILES = {
    "Brent": "brent_curve.csv.gz",
    "WTI": "wti_curve.csv.gz",
    "Natural gas": "natgas_curve.csv.gz",
    "Corn": "corn_curve.csv",
}
PAPER_DATES = {"Brent": ("2005-02-14", "2014-03-28"), "WTI": ("2005-02-23", "2014-03-11")}


def in_paper_dates(name: str, quotes: pd.DataFrame) -> pd.DataFrame:
    return quotes[quotes["date"].between(*PAPER_DATES[name])]
