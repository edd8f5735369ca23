"""Prices that were made and not observed, and so have a volatility that is not the market's."""

import numpy as np

from engine.data.calendar.frequency import PERIODS_PER_YEAR, Frequency, infer_frequency
from engine.data.repairs.checks import extremes
from engine.data.repairs.faults import iso
from engine.data.repairs.moves import median
from engine.notes import Caution, Note

BACK_ADJUSTED, PEGGED = "back-adjusted", "pegged"
_FEWEST_PRICES, _FEWEST_ADJUSTED = 36, 250
# How far a move may differ from the one before on a straight line. Days are rounded more.
_STRAIGHT = {"daily": 0.25, "weekly": 0.1, "monthly": 0.02}
_MOSTLY = 0.5
_RECENT = 66
_PEG_WIDTH, _PEG_YEARS, _PEG_MOVES = 0.002, 2, 10


def interpolation(prices: np.ndarray, frequency: Frequency) -> list[Note]:
    """A market's move is seldom like the one before it, and a filled-in one nearly always is."""
    if frequency not in _STRAIGHT or len(prices) < _FEWEST_PRICES:
        return []
    moves = prices[1:] - prices[:-1]
    is_straight = np.abs(moves[1:] - moves[:-1]) < _STRAIGHT[frequency] * np.abs(moves[1:])
    for which, some in (("prices", is_straight), ("recent prices", is_straight[-_RECENT:])):
        if (share := np.count_nonzero(some) / len(some)) > _MOSTLY:
            text = (
                f"Of the {which}, {share:.0%} lie on a straight line between their neighbours, as "
                "when gaps are interpolated. The true volatility may be many times higher."
            )
            remedy = "Use only the observed prices, or reduce the prices to a longer period."
            return [Caution(text, "interpolated", remedy)]
    return []


def back_adjustment(dates: np.ndarray, values: np.ndarray) -> list[Note]:
    """Subtracting the rolls leaves early prices near zero, with moves as large as the late ones."""
    if len(values) < _FEWEST_ADJUSTED or values.min() > values.max() / 8:
        return []
    if infer_frequency(dates) not in ("daily", "weekly"):
        return []
    sizes, quarter = np.abs(values[1:] - values[:-1]), len(values) // 4
    order = np.argsort(values[1:])
    low, high = order[:quarter], order[-quarter:]
    usual = median(sizes[low])
    # A power price also passes zero, but does not wander there slowly.
    is_near_zero = values.min() < 10 * usual and median(values[low]) < median(values[high]) / 3
    is_slow = 0 < usual < (median(values[high]) - median(values[low])) / 15
    is_early = median(low) < len(values) / 2 < median(high)
    if not (is_near_zero and is_slow and is_early and usual > median(sizes[high]) / 2):
        return []
    text = (
        "These look like futures joined by subtraction (back-adjusted): early prices lie around "
        "zero, yet move as much as later ones. Their percentage moves are far too large."
    )
    return [Caution(text, BACK_ADJUSTED, "Use unadjusted prices, or ones joined by ratio.")]


def peg(dates: np.ndarray, prices: np.ndarray, frequency: Frequency) -> list[Note]:
    """Against moves in the last decimal, any rounding would count as high volatility."""
    start = max(len(prices) - _PEG_YEARS * PERIODS_PER_YEAR[frequency], 0)
    lowest, highest = extremes(prices[start:])
    if not 0 < highest - lowest <= _PEG_WIDTH * highest:
        return []
    if np.count_nonzero(np.diff(prices[start:])) < _PEG_MOVES:
        return []
    text = (
        f"The price hardly moves, as under a peg: since {iso(dates[start])} it has stayed between "
        f"{lowest:,.6g} and {highest:,.6g}. That says nothing of the risk that the peg breaks."
    )
    return [Caution(text, PEGGED)]
