"""A futures curve made fit for a model: its unit, its bad quotes and a frozen end."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import infer_frequency
from engine.data.repairs.choices import chosen_repairs
from engine.data.repairs.faults import REDO, UNDO, cautions_of, notes_of
from engine.data.repairs.moves import usual_move
from engine.data.repairs.staleness import frozen_end
from engine.data.repairs.steps import TENFOLD, unit_changes
from engine.notes import Caution, Note
from engine.phrases import day, listing

_FEWEST_QUOTES = 3
_OFF_THE_CURVE = np.log(7)
_SMALLEST_SPIKE = 0.15
_SPIKE_IN_USUAL_MOVES = 15
_SMALLEST_FRONT_SPIKE = np.log(1.9)  # a squeeze does move the nearest contract alone
_LONGEST_SPIKE = 3
_NEAR_A_POWER = 0.15


@dataclass(frozen=True)
class RepairedCurve:
    """`frame` ends on the last live date, and `last_date` is the last as given."""

    frame: pd.DataFrame
    last_date: pd.Timestamp
    faults: tuple[Note, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        return notes_of(self.faults)

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_of(self.faults)


def repaired_curve(frame: pd.DataFrame, repair: bool = True) -> RepairedCurve:
    """`frame` has a row for each date and contract, with its expiry and price, in any order.

    A bad quote is replaced, since dropping it would move every later contract up a position.
    """
    repair, _ = chosen_repairs(frame, repair)
    last_date = frame["date"].max()
    prices = frame["price"].to_numpy(float, copy=True)
    rows = np.lexsort((frame["date"], frame["expiry"]))
    rows = rows[prices[rows] > 0]
    quotes = frame.iloc[rows].reset_index(drop=True)
    when, distinct = pd.factorize(quotes["date"], sort=True)
    if len(distinct) < _FEWEST_QUOTES:
        return RepairedCurve(frame, last_date, ())
    dates, frequency = distinct.values, infer_frequency(distinct)
    moves = np.log(quotes["price"]).groupby(quotes["expiry"]).diff()
    common = moves.groupby(when).median().fillna(0).to_numpy()
    is_still = (moves.abs().groupby(when).max() < 1e-12).to_numpy()[1:]

    level = np.cumsum(common)
    level += np.log(quotes["price"][when == when.max()].median()) - level[-1]
    factors, faults = unit_changes(dates, np.exp(level.clip(-300, 300)), frequency, repair)
    corrected, found = _without_bad_quotes(quotes, when, level, repair)
    prices[rows] = corrected if factors is None else corrected * factors[when]
    size, frozen = frozen_end(dates, is_still, frequency, repair, "The curve")
    frame = frame.assign(price=prices)
    if size < len(dates):
        frame = frame[frame["date"] <= distinct[size - 1]]
    return RepairedCurve(frame, last_date, (*faults, *found, *frozen))


def _without_bad_quotes(
    quotes: pd.DataFrame, when: np.ndarray, level: np.ndarray, repair: bool
) -> tuple[np.ndarray, list[Note]]:
    """`quotes` run by contract and then by date. `level` is the log of the curve as a whole."""
    prices, contract = quotes["price"].to_numpy(float), quotes["expiry"]
    logs = pd.Series(np.log(prices))
    middle = logs.groupby(when).transform("median")
    has_company = np.bincount(when)[when] >= _FEWEST_QUOTES
    is_far = ((logs - middle).abs() > _OFF_THE_CURVE) & has_company
    own = (logs - level[when]).mask(is_far)
    is_front = contract == contract.groupby(when).transform("min")
    is_spike, is_unproven = _spikes(own, contract, when, is_front.to_numpy())
    is_bad = is_far.to_numpy() | (is_spike & has_company)

    good = own.mask(is_bad).groupby(contract)
    expected = (good.ffill().fillna(good.bfill()) + level[when]).fillna(middle).to_numpy()
    powers = np.round((logs.to_numpy() - expected) / TENFOLD)
    is_slip = (powers != 0) & (np.abs(logs - expected - powers * TENFOLD) < _NEAR_A_POWER)
    likely = np.where(is_slip, prices / 10**powers, np.exp(expected))

    def named(is_so: np.ndarray, likely: np.ndarray) -> str:
        some = quotes[is_so].assign(likely=likely[is_so]).sort_values("date", ascending=False)
        told = [
            f"{one.contract} at {one.price:,.6g} on {day(one.date)}, "
            f"where about {one.likely:,.4g} fits"
            for one in some.head(3).itertuples()
        ]
        return listing(told + [""] * (len(some) - len(told)), 3)

    faults: list[Note] = []
    if is_bad.any():
        done = "The fitting price was used." if repair else "It counts as real."
        text = f"A quote is far out of line with its curve: {named(is_bad, likely)}. {done}"
        faults.append(Caution(text, "bad quote", UNDO if repair else REDO))
    if (is_unproven := is_unproven & has_company & ~is_bad).any():
        before = np.exp(own.groupby(contract).shift().to_numpy() + level[when])
        text = (
            f"A last quote moves far more than its curve: {named(is_unproven, before)}. It counts "
            "as real."
        )
        remedy = "If it is a slip, correct it or end the dates before it."
        faults.append(Caution(text, "large step", remedy))
    return np.where(is_bad & repair, likely, prices), faults


def _spikes(
    own: pd.Series, contract: pd.Series, when: np.ndarray, is_front: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Quotes that leave the curve alone and come back, and those that leave it on the last date."""
    moves = own.groupby(contract).diff().fillna(0).to_numpy()
    least = max(_SMALLEST_SPIKE, _SPIKE_IN_USUAL_MOVES * usual_move(moves))
    is_large = np.abs(moves) > np.where(is_front, max(least, _SMALLEST_FRONT_SPIKE), least)
    sizes = pd.Series(np.abs(moves))
    # In a real dislocation the neighbouring contracts move too.
    stirred = np.bincount(when, sizes > sizes.groupby(when).transform("max") / 3)
    is_large &= stirred[when] == 1
    is_spike, expiries, values = np.zeros(len(own), bool), contract.to_numpy(), own.to_numpy()
    is_back = np.zeros(len(own), bool)
    for out in np.flatnonzero(is_large).tolist():
        for back in range(out + 1, min(out + _LONGEST_SPIKE + 1, len(own))):
            has_returned = abs(values[back] - values[out - 1]) < abs(moves[out]) / 5
            if not is_back[out] and expiries[back] == expiries[out] and has_returned:
                is_spike[out:back], is_back[back] = True, True
                break
    return is_spike, is_large & ~is_back & (when == when.max())
