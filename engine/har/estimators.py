"""Four ways to measure volatility from daily bars. Equation numbers are Köhler's."""

import numpy as np
import pandas as pd

from engine.errors import require_whole
from engine.har.bars import clean_bars
from engine.har.settings import ESTIMATORS, Estimator

MONTH = 22


def daily_variance(moves: pd.DataFrame, estimator: Estimator) -> pd.Series:
    """One day's variance. A day without a usable range has its squared return."""
    squared_return = moves["change"] ** 2
    if estimator == "close":
        return squared_return
    if estimator == "parkinson":
        variance = (moves["up"] - moves["down"]) ** 2 / (4 * np.log(2))
    elif estimator == "rogers_satchell":
        variance = _rogers_satchell(moves)
    else:
        k = _session_weight(MONTH)
        variance = (
            moves["overnight"] ** 2 + k * moves["session"] ** 2 + (1 - k) * _rogers_satchell(moves)
        )
    return variance.where(moves["ranged"], squared_return)


def estimate_volatility(data: pd.DataFrame | pd.Series, days: int = MONTH) -> pd.DataFrame:
    """Annualised volatility over the last `days` days, a column for each estimator.

    `data` is as for `run`. The columns are `yang_zhang`, `rogers_satchell`, `parkinson` and
    `close`; closes alone give the last only.
    """
    require_whole("number of days", days, 2)
    bars = clean_bars(data)
    moves = bars.moves
    variances = {"close": moves["change"].rolling(days).var()}  # (2.1)
    if bars.has_ranges:
        k = _session_weight(days)
        variances["yang_zhang"] = (  # (2.2)
            moves["overnight"].rolling(days).var()
            + k * moves["session"].rolling(days).var()
            + (1 - k) * _rogers_satchell(moves).rolling(days).mean()
        )
        for name in ("rogers_satchell", "parkinson"):
            variances[name] = daily_variance(moves, name).rolling(days).mean()
    ordered = pd.DataFrame({name: variances[name] for name in ESTIMATORS if name in variances})
    return np.sqrt(bars.calendar.per_year * ordered.dropna().clip(lower=0))


def _rogers_satchell(moves: pd.DataFrame) -> pd.Series:
    up, down, session = moves["up"], moves["down"], moves["session"]
    return up * (up - session) + down * (down - session)  # (2.3)


def _session_weight(days: int) -> float:
    return 0.34 / (1.34 + (days + 1) / (days - 1))
