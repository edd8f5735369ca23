"""Whether more series are lit than chance explains, in a country or in a part of it.

About one series in ten is lit in a calm month, and series that share a market or a commodity are
lit together. So a count is tested as a binomial one, on fewer series than there are: the file's
own past says by how much its counts scatter more widely than independent ones would.
"""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import betainc

Spread = Literal["unjudged", "calm", "raised", "widespread"]

_CHANCE, _CHANCE_RANGE = 0.1, (0.07, 0.15)
_FEWEST_READ, _FEWEST_MONTHS = 5, 12
_FALSE_ALARMS = 0.04  # a month's chance that any group is named wrongly
_FEWEST_LIT, _LEAST_SHARE = 3, 0.3
_FEWEST_ELSEWHERE = 2  # one lit price in another market is what chance gives
_SCATTER_RANGE, _SCATTER_UNKNOWN = (1.0, 3.0), 1.5
_NORMAL_90 = 1.2816


def usual_share(read: np.ndarray, lit: np.ndarray) -> float:
    """The share lit in an ordinary month, from each earlier month's counts.

    It is bounded, so that a country in lasting crisis is not called calm.
    """
    shares = lit[read >= _FEWEST_READ] / read[read >= _FEWEST_READ]
    usual = np.median(shares) if len(shares) >= _FEWEST_MONTHS else _CHANCE
    return float(np.clip(usual, *_CHANCE_RANGE))


def spread_of(read: int, lit: int, priced: int, usual: float) -> Spread:
    """How common lit prices are in the whole country. A few readings cannot call it calm."""
    is_beyond_chance = lit >= _FEWEST_LIT and _upper_tail(lit, read, usual) < 0.05
    if is_beyond_chance and lit >= max(0.25, 2 * usual) * read:
        return "widespread"
    if lit > 1.5 * usual * read and (is_beyond_chance or lit >= _LEAST_SHARE * read):
        return "raised"
    return "calm" if 2 * read >= priced else "unjudged"


def standing_out(
    is_read: np.ndarray, is_lit: np.ndarray, groups: pd.Series, usual: float
) -> pd.Series:
    """The p-value of each group whose share lit stands out from the rest's in the last row.

    The arrays have a row a month and a column a series. An empty name is no group.
    """
    codes, names = pd.factorize(groups)
    members = np.equal.outer(codes, np.arange(len(names))).astype(np.float32)
    read, lit = ((each.astype(np.float32) @ members).astype(float) for each in (is_read, is_lit))
    rest_read, rest_lit = (each.sum(axis=1, keepdims=True) - each for each in (read, lit))
    # The rest's share, drawn toward the usual one where the rest are few, and never below it.
    expected = np.maximum((rest_lit + _FEWEST_READ * usual) / (rest_read + _FEWEST_READ), usual)
    scatter = _scatter(read[:-1], lit[:-1], expected[:-1])
    read, lit, expected = read[-1], lit[-1], expected[-1]
    p_values = _upper_tail(lit / scatter, read / scatter, expected)
    is_tested = (read >= _FEWEST_LIT) & np.asarray(names != "") & (rest_read[-1] > 0)
    is_named = is_tested & (p_values < _FALSE_ALARMS / max(is_tested.sum(), 1))
    is_named &= (lit >= _FEWEST_LIT) & (lit >= _LEAST_SHARE * read)
    return pd.Series(p_values, names)[is_named].sort_values()


def sole_market(lit: pd.DataFrame) -> str:
    """The one market on which a region's `lit` series rest, or nothing if they reach further."""
    by_market = lit["market"].value_counts()
    return "" if by_market.iloc[1:].sum() >= _FEWEST_ELSEWHERE else str(by_market.index[0])


def _scatter(read: np.ndarray, lit: np.ndarray, expected: np.ndarray) -> float:
    """The variance of past counts over a binomial's, from a quantile that crises hardly move."""
    is_used = read >= _FEWEST_READ
    if is_used.any(axis=1).sum() < _FEWEST_MONTHS:
        return _SCATTER_UNKNOWN
    read, lit, expected = read[is_used], lit[is_used], expected[is_used]
    scores = (lit - read * expected) / np.sqrt(read * expected * (1 - expected))
    return float(np.clip((max(np.quantile(scores, 0.9), 0) / _NORMAL_90) ** 2, *_SCATTER_RANGE))


def _upper_tail(
    lit: np.ndarray | float, read: np.ndarray | float, share: np.ndarray | float
) -> np.ndarray:
    """The chance of that many or more in a binomial count, which need not be whole."""
    return np.where(lit > 0, betainc(np.maximum(lit, 1e-9), read - lit + 1, share), 1.0)
