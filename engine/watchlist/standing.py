"""Whether an alert is new, lasts, or is shared by other markets. A lone jump is often noise."""

import numpy as np
import pandas as pd

LIT = ("watch", "alert")
_SHARED_MOVE = np.log(1.08)
_SHARED_SHARE = 1 / 3
_LONGEST_PAUSE = pd.Timedelta(days=100)


def was_lit(alerts: pd.DataFrame) -> pd.Series:
    """By series, whether the reading before its last was lit, and came shortly before.

    `alerts` holds every reading, by series and then by date.
    """
    names, dates = alerts["series"].array, alerts["date"].to_numpy()
    last = np.flatnonzero(np.append(names[1:] != names[:-1], len(alerts) > 0))
    is_near = (np.diff(last, prepend=-1) > 1) & (dates[last] - dates[last - 1] <= _LONGEST_PAUSE)
    is_lit = alerts["alert"].iloc[last - 1].isin(LIT).to_numpy()
    return pd.Series(is_near & is_lit, pd.Index(names[last], tupleize_cols=False))


def is_shared(table: pd.DataFrame, goods: pd.Series, tail: str) -> pd.Series:
    """Of the commodity's other current markets a third are lit, or they moved over 8% in a month.

    `goods` is the same for the series of one commodity in one country, and missing where unknown.
    """
    current = table[~table["stale"] & goods.notna()]
    move = np.log1p(current["change_1"].where(current["change_1"] > -1))
    own = pd.DataFrame(
        {
            "read": current["alert"].notna(),
            "lit": current["alert"].isin(LIT),
            "moved": move.notna(),
            "move": move.fillna(0) * (1 if tail == "upper" else -1),
        },
        dtype=float,
    )
    others = own.groupby(goods[current.index]).transform("sum") - own
    is_so = others["lit"] / others["read"] >= _SHARED_SHARE
    is_so |= others["move"] / others["moved"].where(others["moved"] > 0) > _SHARED_MOVE
    return (is_so & (own["lit"] > 0)).reindex(table.index, fill_value=False)
