"""Day first, month first or year first: one answer for a whole column."""

import datetime
from dataclasses import dataclass

import numpy as np

from engine.data.layout.date_cells import DateCells
from engine.data.overrides import CHOICES, Ambiguity
from engine.errors import InputError
from engine.phrases import count

ORDERS = CHOICES["date_order"]
_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST = range(3)
_TYPING_ERRORS = 0.01
_HANDFUL = 8
_YEARS_AHEAD = 15


@dataclass(frozen=True)
class _Candidate:
    order: int
    days: np.ndarray
    unread: int


def ordered_days(
    cells: DateCells, codes: np.ndarray, lines: np.ndarray, order: str | None, settled: str | None
) -> tuple[np.ndarray, str | None, tuple[str, ...]]:
    """The day of each of `codes`, the order if it mattered, and notes.

    `settled` is the order of another column of the same table, which breaks a tie.
    """
    is_new = np.append(True, np.diff(codes) != 0)
    sequence, lengths = codes[is_new], np.diff(np.flatnonzero(is_new), append=len(codes))
    readings = cells.readings
    used = readings[np.bincount(sequence, minlength=len(readings)) > 0]
    if (used == used[:, :1]).all():
        days, swap_notes = _unswapped_months(_days(readings[:, 0], sequence), readings, sequence)
        return days.repeat(lengths), None, swap_notes

    every = [_days(readings[:, i], sequence) for i in range(3)]
    candidates = [_Candidate(i, days, int(np.isnat(days).sum())) for i, days in enumerate(every)]
    notes: tuple[str, ...] = ()
    if order is not None:
        best = candidates[ORDERS.index(order)]
        if best.unread > len(sequence) / 2:
            first = np.isnat(best.days).argmax()
            raise InputError(
                f"The date {cells.texts[sequence[first]]} in row {lines[is_new][first]:,} cannot "
                f"be read {order}. Choose another date order."
            )
    else:
        _refuse_mixed_orders(candidates, cells, sequence, lines[is_new])
        best, notes = _likeliest(candidates, cells, sequence, settled)
    days, swap_notes = _unswapped(best.days, readings, sequence)
    return days.repeat(lengths), ORDERS[best.order], notes + swap_notes


def _days(readings: np.ndarray, sequence: np.ndarray) -> np.ndarray:
    if len(sequence) > len(readings) and (readings[readings[:, 1] > 0, 0] >= 100).all():
        return _days(readings, np.arange(len(readings)))[sequence]  # each distinct date once
    year, month, day = readings[sequence].T
    year = _with_century(year, month > 0)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    return np.where(month > 0, days, np.datetime64("NaT", "D"))


def _with_century(year: np.ndarray, is_valid: np.ndarray) -> np.ndarray:
    """A two-digit year is in the last hundred years, unless the rows run on past their ends."""
    is_short = (year < 100) & is_valid
    if not is_short.any():
        return year
    this_year = datetime.date.today().year
    full = np.where(is_short, year + np.where(year + 2000 <= this_year + 1, 2000, 1900), year)
    jumps = np.diff(full[is_short], prepend=full[is_short][0])
    unwrapped = full[is_short] - 100 * np.cumsum(np.sign(jumps) * (np.abs(jumps) >= 90))
    if unwrapped.max() > this_year + _YEARS_AHEAD:
        unwrapped -= 100
    elif unwrapped.max() + 100 <= this_year + _YEARS_AHEAD and (unwrapped != full[is_short]).any():
        unwrapped += 100
    steps = np.diff(unwrapped)
    if unwrapped.min() > 1800 and unwrapped.max() <= this_year + _YEARS_AHEAD:
        is_in_order = (steps >= 0).all() or (steps <= 0).all()
        if is_in_order or np.ptp(unwrapped) < np.ptp(full[is_short]):
            full[is_short] = unwrapped
    return full


def _refuse_mixed_orders(
    candidates: list[_Candidate], cells: DateCells, sequence: np.ndarray, lines: np.ndarray
) -> None:
    day_first, month_first, year_first = (~np.isnat(one.days) for one in candidates)
    only_day, only_month = day_first & ~month_first, month_first & ~day_first
    is_mixed = min(only_day.sum(), only_month.sum()) > _TYPING_ERRORS * len(sequence)
    if is_mixed and not year_first.all():
        one, other = only_day.argmax(), only_month.argmax()
        raise Ambiguity(
            f"The dates mix two orders: {cells.texts[sequence[one]]} in row {lines[one]:,} has "
            f"the day first, and {cells.texts[sequence[other]]} in row {lines[other]:,} the "
            "month. Download the file again, or choose one order and lose the other rows.",
            "date_order",
            ORDERS[:2],
        )


def _likeliest(
    candidates: list[_Candidate], cells: DateCells, sequence: np.ndarray, settled: str | None
) -> tuple[_Candidate, tuple[str, ...]]:
    fewest = min(one.unread for one in candidates)
    left = [one for one in candidates if one.unread <= fewest + _TYPING_ERRORS * len(sequence)]
    left = [
        one
        for i, one in enumerate(left)
        if not any(np.array_equal(one.days, other.days, equal_nan=True) for other in left[:i])
    ]
    if len(left) == 1:
        return left[0], ()
    differs = next(
        i for i, (a, b) in enumerate(zip(left[0].days, left[1].days, strict=True)) if a != b
    )
    example = cells.texts[sequence[differs]]
    is_named = any(letter.isalpha() for letter in example)
    # No country writes the month first with dots, and 02-Jan-20 has the year last.
    customary = settled or ("day first" if "." in example or is_named else None)
    for keep in (_evenly_filled, _fewest_unread, _in_order, _not_yearly_from_two_digits):
        left = keep(left)
    best = next((one for one in left if ORDERS[one.order] == customary), left[0])
    if len(left) > 1 and ORDERS[best.order] != customary:
        meanings = " or ".join(f"{one.days[differs]} ({ORDERS[one.order]})" for one in left)
        raise Ambiguity(
            f"The dates can be read in more than one way: {example} may be {meanings}. "
            "Choose the date order.",
            "date_order",
            [ORDERS[one.order] for one in left],
        )
    is_obvious = is_named or candidates[_MONTH_FIRST - best.order].unread > 0
    if best.order != _YEAR_FIRST and is_obvious:
        return best, ()
    reason = "their spacing suggests" if len(left) == 1 else "is usual for this form"
    meaning = f"{example} is {best.days[differs]}"
    return best, (f"The dates were read {ORDERS[best.order]}, as {reason}: {meaning}.",)


def _evenly_filled(candidates: list[_Candidate]) -> list[_Candidate]:
    """Monthly dates read in the wrong order are twelve days in a row, and then a year's gap."""
    filled = [_share_filled(one.days) for one in candidates]
    # A handful of dates fill some calendar loosely by chance.
    is_handful = len(np.unique(candidates[0].days)) < _HANDFUL
    if max(filled) < (0.9 if is_handful else 0.5):
        return candidates
    return [one for one, share in zip(candidates, filled, strict=True) if share > max(filled) / 2]


def _share_filled(days: np.ndarray) -> float:
    days = np.unique(days[~np.isnat(days)])
    steps = np.diff(days).astype(int)
    if not len(steps) or (usual := np.quantile(steps, 0.5, method="lower")) > 370:
        return 0.0
    skips_weekends = usual == 1 and np.is_busday(days).mean() > 0.8
    return min(1.0, usual * (7 / 5 if skips_weekends else 1) / steps.mean())


def _fewest_unread(candidates: list[_Candidate]) -> list[_Candidate]:
    return [one for one in candidates if one.unread == min(other.unread for other in candidates)]


def _in_order(candidates: list[_Candidate]) -> list[_Candidate]:
    turns = [_turns(one.days) for one in candidates]
    return [one for one, some in zip(candidates, turns, strict=True) if some <= 2 * min(turns)]


def _turns(days: np.ndarray) -> int:
    """How many steps go against the direction of the rest."""
    steps = np.diff(days[~np.isnat(days)]).astype(int)
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def _not_yearly_from_two_digits(candidates: list[_Candidate]) -> list[_Candidate]:
    """The days of one month, 13/03/20 to 27/03/20, could also be 20 March of fifteen years."""
    last = candidates[-1]
    if len(candidates) == 1 or last.order != _YEAR_FIRST:
        return candidates
    steps = np.diff(np.unique(last.days[~np.isnat(last.days)])).astype(int)
    return candidates[:-1] if len(steps) and np.median(steps) > 300 else candidates


def _unswapped(
    days: np.ndarray, readings: np.ndarray, sequence: np.ndarray
) -> tuple[np.ndarray, tuple[str, ...]]:
    """A spreadsheet in another locale converts 03/04 the wrong way, and leaves 13/04 as text."""
    is_converted = (readings == readings[:, :1]).all(axis=(1, 2))[sequence]
    if not is_converted.any() or (readings[sequence[is_converted], 0, 2] > 12).any():
        return days, ()
    swapped = np.where(is_converted, _days(readings[:, 0, [0, 2, 1]], sequence), days)
    if _turns(swapped) >= _turns(days):
        return days, ()
    changed = count(len(np.unique(days[is_converted & (swapped != days)])), "date")
    return swapped, (
        f"A spreadsheet had swapped the day and the month of {changed}, leaving them out of "
        "order. They were swapped back.",
    )


def _unswapped_months(
    days: np.ndarray, readings: np.ndarray, sequence: np.ndarray
) -> tuple[np.ndarray, tuple[str, ...]]:
    """It converts every first of a month, leaving 1 to 12 January of each year."""
    year, month, day = readings[np.unique(sequence[:5000]), 0].T
    if (month != 1).any() or day.max() > 12 or len(set(day)) < 4 or np.ptp(year) == 0:
        return days, ()
    swapped = _days(readings[:, 0, [0, 2, 1]], sequence)
    if readings[sequence, 0, 2].max() > 12 or not _share_filled(swapped) > 0.8 > _share_filled(
        days
    ):
        return days, ()
    return swapped, (
        "All dates fall on 1 to 12 January, as when a spreadsheet swaps the day and the month. "
        "They were swapped back.",
    )
