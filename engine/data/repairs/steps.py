"""Large steps in a price: a change of unit is corrected, and any other stays."""

import numpy as np

from engine.data.calendar.frequency import LONG_GAP_DAYS, Frequency, steps_in_days
from engine.data.calendar.trading_days import periods_between
from engine.data.repairs.faults import RECENT_PERIODS, REDO, UNDO, Finding, finding_at, iso
from engine.data.repairs.moves import usual_move
from engine.notes import Caution, Note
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


def find_steps(dates: np.ndarray, prices: np.ndarray, frequency: Frequency) -> list[Finding]:
    """By date. The cause is "unit change", "large step" where it needs a look, or else empty."""
    moves = np.log(prices[1:] / prices[:-1])
    large = (np.abs(moves) > _LARGE).nonzero()[0][-_MOST_STEPS:].tolist()
    if not large:
        return []
    powers, periods = (
        _powers_of_ten(dates, moves, large, frequency),
        periods_between(dates, frequency),
    )
    found = []
    for i in large:
        if powers[i] or _is_unusual(moves, i, periods[i]):
            doubt = "large step" if _is_doubtful(moves, i, frequency) else ""
            text = f"From {_step(prices, i)}"
            cause = "unit change" if powers[i] else doubt
            found.append(finding_at("jump", dates, i + 1, i + 1, 0, text, cause))
    return found


def unit_changes(
    dates: np.ndarray, prices: np.ndarray, frequency: Frequency, repair: bool
) -> tuple[np.ndarray | None, list[Note]]:
    """Factors that put every price in the latest unit, if any, and the notes on large steps."""
    rows: dict[str, list[int]] = {}
    for step in reversed(find_steps(dates, prices, frequency)):
        rows.setdefault(step.cause, []).append(int(dates.searchsorted(step.start.to_datetime64())))

    def goes(cause: str) -> str:
        told = [f"from {_step(prices, row - 1)} on {iso(dates[row])}" for row in rows[cause]]
        return f"price goes {listing(told, 3)}"

    faults: list[Note] = []
    if "large step" in rows:
        remedy = (
            "If it is a slip or a change of unit, exclude those prices or start the dates after it."
        )
        text = f"The {goes('large step')}, which counts as real."
        faults.append(Caution(text, "large step", remedy))
    if "" in rows:
        faults.append(Note(f"The {goes('')}, which counts as real.", "large step"))
    if "unit change" not in rows:
        return None, faults
    text = f"The unit seems to change by a power of ten: the {goes('unit change')}."
    if not repair:
        return None, [Caution(f"{text} That counts as a move.", "unit change", REDO), *faults]
    changes, powers = np.array(rows["unit change"]), np.zeros(len(prices))
    powers[changes - 1] = np.round(np.log10(prices[changes] / prices[changes - 1]))
    factors = 10.0 ** np.cumsum(powers[::-1])[::-1]
    rescaled = count(int(np.count_nonzero(factors != 1)), "price")
    return factors, [
        Caution(f"{text} Earlier prices were put in the latest unit.", "unit change", UNDO),
        *faults,
        Note(f"Put {rescaled} before {iso(dates[changes[0]])} in the latest unit.", "unit change"),
    ]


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


def _is_unusual(moves: np.ndarray, i: int, periods: float) -> bool:
    size = abs(moves[i])
    least = _VERY_LARGE_IN_USUAL_MOVES if size > _VERY_LARGE else _LARGE_IN_USUAL_MOVES
    return bool(size >= _HUGE or size / np.sqrt(periods) / _usual_near(moves, i) >= least)


def _is_doubtful(moves: np.ndarray, i: int, frequency: Frequency) -> bool:
    """A doubling long ago is history. One that is recent, or is like a new unit, needs a look."""
    age = (len(moves) - i) / RECENT_PERIODS[frequency]
    is_like_a_unit = _is_clean_shift(moves, i) and (age <= 20 or frequency == "daily")
    return bool(abs(moves[i]) > _VERY_LARGE or age <= 1 or is_like_a_unit)


def _is_clean_shift(moves: np.ndarray, i: int) -> bool:
    """A crisis builds up or falls back, while a new unit has nothing like it nearby."""
    near = np.abs(moves[max(0, i - _CALM_PRICES) : i + _CALM_PRICES + 1])
    return bool(np.count_nonzero(near > abs(moves[i]) / 4) == 1)


def _step(prices: np.ndarray, i: int) -> str:
    return f"{prices[i]:,.6g} to {prices[i + 1]:,.6g}"
