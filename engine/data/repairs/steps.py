"""Large steps in a price: a change of unit is corrected, and any other stays."""

from itertools import pairwise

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
_PERIODS_IN_A_MONTH = {"daily": 23, "weekly": 5}
_RESTLESS = 0.06  # a usual move at which a real spike often lands near a power of ten
_MENDED = {
    "unit change": (
        "The unit seems to change by a power of ten: the {}.",
        "Earlier prices were put in the latest unit.",
    ),
    "slipped decimal": ("A decimal point seems to have slipped: the {}.", "It was put back."),
}


def find_steps(dates: np.ndarray, prices: np.ndarray, frequency: Frequency) -> list[Finding]:
    """By date. The cause is a key of `_MENDED`, "late slip", "large step", or else empty.

    The last two stay, and need a look.
    """
    moves = np.log(prices[1:] / prices[:-1])
    large = (np.abs(moves) > _LARGE).nonzero()[0][-_MOST_STEPS:].tolist()
    if not large:
        return []
    periods, powers = (
        periods_between(dates, frequency),
        _powers_of_ten(dates, moves, large, frequency),
    )
    slips = _slips(powers)
    if slips and frequency in ("daily", "weekly") and _is_spiky(moves, large, powers, slips):
        powers[slips] = 0
    found = []
    for i in large:
        if powers[i] or _is_unusual(moves, i, periods[i]):
            cause = "large step" if _is_doubtful(moves, i, frequency) else ""
            if powers[i]:
                cause = "slipped decimal" if i in slips else "unit change"
            elif _is_late_slip(moves, i) and steps_in_days(dates)[i] <= LONG_GAP_DAYS[frequency]:
                cause = "late slip"
            found.append(
                finding_at("jump", dates, i + 1, i + 1, 0, f"From {_step(prices, i)}", cause)
            )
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
    if "late slip" in rows:
        text = f"The {goes('late slip')}, which may be a slipped decimal point or a new unit."
        faults.append(Caution(text, "late slip", "Check it, and exclude it if it is a slip."))
    kinds = [kind for kind in _MENDED if kind in rows]
    if not kinds:
        return None, faults
    told = {kind: _MENDED[kind][0].format(goes(kind)) for kind in kinds}
    if not repair:
        unmended = [Caution(f"{told[kind]} That counts as a move.", kind, REDO) for kind in kinds]
        return None, [*unmended, *faults]
    changes = np.array([row for kind in kinds for row in rows[kind]])
    powers = np.zeros(len(prices))
    powers[changes - 1] = np.round(np.log10(prices[changes] / prices[changes - 1]))
    factors = 10.0 ** np.cumsum(powers[::-1])[::-1]
    rescaled = count(int(np.count_nonzero(factors != 1)), "price")
    done = f"Moved the decimal point of {rescaled}."
    if "unit change" in rows:
        done = f"Put {rescaled} before {iso(dates[changes.max()])} in the latest unit."
    return factors, [
        *(Caution(f"{told[kind]} {_MENDED[kind][1]}", kind, UNDO) for kind in kinds),
        *faults,
        Note(done, kinds[0]),
    ]


def _slips(powers: np.ndarray) -> list[int]:
    """The steps out and back that lie within a few prices of each other."""
    found: list[int] = []
    for out, back in pairwise(np.flatnonzero(powers).tolist()):
        if back - out <= _CALM_PRICES and powers[out] == -powers[back] and out not in found:
            found += [out, back]
    return found


def _is_spiky(moves: np.ndarray, large: list[int], powers: np.ndarray, slips: list[int]) -> bool:
    """Power prices really do collapse for a day, and now and then by about a power of ten."""
    others = sum(not powers[i] for i in large)
    usual = max(_usual_near(moves, i) for i in slips)
    return others > max(len(slips), _CALM_PRICES) or usual > _RESTLESS


def _is_late_slip(moves: np.ndarray, i: int) -> bool:
    """A power of ten out of calm prices, too near the end to tell whether it lasts."""
    if i < max(len(moves) - _CALM_PRICES, _CALM_PRICES) or not round(moves[i] / TENFOLD):
        return False
    near = moves[i - _CALM_PRICES :]
    powers = np.round(near / TENFOLD)
    limit = min(2 * _FEW_USUAL_MOVES * _usual_near(moves, i), _WIDEST_MISS)
    is_once = np.count_nonzero(powers == powers[_CALM_PRICES]) == 1  # hyperinflation goes on
    return bool(is_once and (np.abs(near - powers * TENFOLD) <= limit).all())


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
    # In a crisis a price can really move tenfold while nobody reports it.
    is_gap = periods_between(dates, frequency) > _PERIODS_IN_A_MONTH.get(frequency, 1)
    is_undone = np.isin(powers, -powers[powers != 0])
    powers[is_gap & (np.abs(powers) == 1) & ~is_undone] = 0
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
