"""The US consumer price index less food and energy, as shipped with arch."""

import pandas as pd
from arch.data import core_cpi


def make() -> pd.DataFrame:
    index = core_cpi.load()
    return pd.DataFrame({"date": index.index, "index": index["CPILFESL"].to_numpy()})
