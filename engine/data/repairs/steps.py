"""Large steps in a price: a change of unit is corrected, and any other stays."""

import numpy as np

from engine.data.calendar.frequency import LONG_GAP_DAYS, Frequency, steps_in_days
from engine.data.calendar.trading_days import periods_between
from engine.data.repairs.faults import RECENT_PERIODS, REDO, UNDO, Fault, iso
from engine.data.repairs.quality import usual_move
from engine.phrases import count, listing

TENFOLD = np.log(10)
_LARGE, _VERY_LARGE, _HUGE = np.log(1.95), np.log(5), np.log(8)
_LARGE_IN_USUAL_MOVES, _VERY_LARGE_IN_USUAL_MOVES = 12, 5
_FEW_USUAL_MOVES = 5
_WIDEST_MISS = 0.4
_CALM_PRICES = 3
_NEIGHBOURS = 30
_LEAST_USUAL = 0.01
_MOST_STEPS = 200


def unit_changes(
    dates: np.ndarray, prices: np.ndarray, frequency: Frequency, repair: bool
) -> tuple[np.ndarray | None, list[Fault]]:
    """Factors that put every price in the latest unit, if any, and the faults of large steps."""
    moves = np.log(prices[1:] / prices[:-1])
    large = (np.abs(moves) > _LARGE).nonzero()[0][-_MOST_STEPS:].tolist()
    if not large:
        return None, []
    powers = _powers_of_ten(dates, moves, large, frequency)
    faults = _other_steps(dates, prices, moves, [i for i in large if not powers[i]], frequency)
    changes = np.flatnonzero(powers)
    if not changes.size:
        return None, faults
    told = [f"{_step(prices, i)} on {iso(dates[i + 1])}" for i in changes[::-1]]
    done = f"Earlier prices were put in the latest unit. {UNDO}"
    text = f"The unit seems to change by a power of ten: the price goes {listing(told, 3)}. " + (
        done if repair else f"That counts as a move. {REDO}"
    )
    factors = 10.0 ** np.append(np.cumsum(powers[::-1])[::-1], 0)
    faults.insert(0, Fault("unit change", text, True, repair))
    if not repair:
        return None, faults
    rescaled = count(int(np.count_nonzero(factors != 1)), "price")
    note = f"Put {rescaled} before {iso(dates[changes[-1] + 1])} in the latest unit."
    return factors, [*faults, Fault("unit change", note, is_repaired=True)]


def _powers_of_ten(
    dates: np.ndarray, moves: np.ndarray, large: list[int], frequency: Frequency
) -> np.ndarray:
    powers = np.zeros(len(moves), int)
    limits: dict[int, float] = {}
    steps = steps_in_days(dates)
    for i in large:
        power = round(moves[i] / TENFOLD)
        has_sides = _CALM_PRICES - 1 <= i < len(moves) - _CALM_PRICES
        if power and has_sides and steps[i] <= 4 * LONG_GAP_DAYS[frequency]:
            limit = min(_FEW_USUAL_MOVES * _usual_near(moves, i), _WIDEST_MISS)
            if abs(moves[i] - power * TENFOLD) <= limit:
                powers[i], limits[i] = power, min(2 * limit, _WIDEST_MISS)

    def is_calm(i: int) -> bool:
        near = slice(max(0, i - _CALM_PRICES), i + _CALM_PRICES + 1)
        # A slipped decimal point steps out and back. Hyperinflation steps the same way again.
        is_exempt = powers[near] == -powers[i]
        is_exempt[i - near.start] = True
        return bool((np.abs(moves[near][~is_exempt]) <= limits[i]).all())

    while restless := [i for i in limits if powers[i] and not is_calm(i)]:
        powers[restless] = 0
    return powers


def _usual_near(moves: np.ndarray, i: int) -> float:
    near = np.concatenate([moves[max(0, i - _NEIGHBOURS) : i], moves[i + 1 : i + 1 + _NEIGHBOURS]])
    return max(usual_move(near[np.abs(near) < _VERY_LARGE]), _LEAST_USUAL)


def _other_steps(
    dates: np.ndarray, prices: np.ndarray, moves: np.ndarray, large: list[int], frequency: Frequency
) -> list[Fault]:
    """A doubling long ago is history. One that is recent, or is like a new unit, needs a look."""
    periods = periods_between(dates, frequency)
    doubtful: list[str] = []
    old: list[str] = []
    for i in reversed(large):
        size = abs(moves[i])
        in_usual_moves = size / np.sqrt(periods[i]) / _usual_near(moves, i)
        least = _VERY_LARGE_IN_USUAL_MOVES if size > _VERY_LARGE else _LARGE_IN_USUAL_MOVES
        if size < _HUGE and in_usual_moves < least:
            continue
        age = (len(moves) - i) / RECENT_PERIODS[frequency]
        is_like_a_unit = _is_clean_shift(moves, i) and (age <= 20 or frequency == "daily")
        is_doubtful = size > _VERY_LARGE or age <= 1 or is_like_a_unit
        (doubtful if is_doubtful else old).append(f"{_step(prices, i)} on {iso(dates[i + 1])}")
    faults = []
    if doubtful:
        text = (
            f"The price goes {listing(doubtful, 3)}, which counts as real. If it is a slip or a "
            "change of unit, exclude those prices or start the dates after it."
        )
        faults.append(Fault("large step", text, True))
    if old:
        text = f"The price goes {listing(old, 3)}, which counts as real."
        faults.append(Fault("large step", text))
    return faults


def _is_clean_shift(moves: np.ndarray, i: int) -> bool:
    """A crisis builds up or falls back, while a new unit has nothing like it nearby."""
    near = np.abs(moves[max(0, i - _CALM_PRICES) : i + _CALM_PRICES + 1])
    return bool(np.count_nonzero(near > abs(moves[i]) / 4) == 1)


def _step(prices: np.ndarray, i: int) -> str:
    return f"from {prices[i]:,.6g} to {prices[i + 1]:,.6g}"
