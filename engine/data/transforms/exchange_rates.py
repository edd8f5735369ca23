"""Local money for one dollar, by month: where to find it, and whether to believe it."""

from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from babel import Locale
from babel.core import get_global

from engine.data.results import Prices
from engine.data.text.headers import words
from engine.data.text.money import is_same_money, money_and_measure
from engine.data.transforms.linking import common_level
from engine.data.transforms.monthly import monthly_means
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import count, listing

_JUMP, _LONGEST_EXCURSION = np.log(1.4), 3
_SLIP = np.log(1.2)  # an implied rate is trusted less
_REDENOMINATION = np.log(1 / 5)  # no currency gains this much in a month
_LEAST_RANGE = 0.05  # rounded dollar prices move a fixed rate by less
_FEWEST_MONTHS = 24
_FILLERS = {"the", "rep", "republic", "arab", "islamic", "federation", "united", "rb", "pdr"}
# Where the World Bank's name for a country is not the usual one.
_OTHER_NAMES = {"CD": "congo dem", "CG": "congo", "SY": "syrian", "RU": "russian", "LA": "lao"}
_OTHER_NAMES |= {"MM": "myanmar", "KG": "kyrgyz", "VN": "viet nam", "TR": "turkey", "KR": "korea"}
_OTHER_NAMES |= {"CV": "cabo verde", "CZ": "czech"}


def own_rate(
    series: Mapping[str, Prices], currency: str, month: pd.Timestamp
) -> tuple[str, pd.Series] | None:
    """The name and the level of the file's dollar rate that most markets reported in `month`."""
    quoted = defaultdict(list)
    for each in series.values():
        money, base = money_and_measure(each.unit)
        if each.kind == "rate" and money == currency and is_same_money(base, "USD"):
            quoted[each.commodity].append(each.series)
    best, found = 0, None
    for name, rates in quoted.items():
        months, means = monthly_means(rates)
        if (markets := np.isfinite(means[months == month]).sum()) > best:
            best, found = markets, (name, common_level(rates))
    return found


def named_for(currency: str, names: Collection[str]) -> str | None:
    """Among the columns of a table of rates, one with that code or a country that uses it."""
    plain = {" ".join(w for w in words(name) if w not in _FILLERS): name for name in names}
    coded = [name for text, name in plain.items() if currency.lower() in text.split()]
    users = [
        (end is not None, territory)
        for territory, currencies in get_global("territory_currencies").items()
        for code, _, end, _ in currencies
        if code == currency
    ]
    current = [territory for has_ended, territory in users if not has_ended]
    for territory in current or [territory for _, territory in users]:
        name = _OTHER_NAMES.get(territory) or Locale("en").territories.get(territory, "")
        if (text := " ".join(w for w in words(name) if w not in _FILLERS)) in plain:
            coded.append(plain[text])
    return next(iter(coded), None)


def implied_rate(local: Mapping[str, pd.Series], dollars: Mapping[str, pd.Series]) -> pd.Series:
    """From a file's prices and the same in dollars. Raises `InputError` if it fails its checks.

    Publishers convert some files at one fixed rate, and single months at a wrong one.
    """
    names = sorted(local.keys() & dollars.keys())
    if not names:
        raise InputError("The file gives none of these prices in dollars.")
    months, means = monthly_means([prices[name] for prices in (local, dollars) for name in names])
    own, converted = np.hsplit(means, 2)
    rate = pd.DataFrame(own / converted, months).median(axis=1).dropna()
    logs = np.log(rate[~_excursions(np.log(rate.to_numpy()), _SLIP)])
    moves = logs.diff().to_numpy()
    if len(logs) and moves[-1] > _JUMP:  # only a later month could show that it is no slip
        logs, moves = logs[:-1], moves[:-1]
    logs = logs[np.flatnonzero(moves < -_JUMP).max(initial=0) :]
    if len(logs) < _FEWEST_MONTHS:
        raise InputError("The file's dollar prices are too few or too erratic to give a rate.")
    if logs.max() - logs.min() < _LEAST_RANGE:
        raise InputError("The file's dollar prices were converted at one fixed rate.")
    return np.exp(logs)


def sound_rate(rate: pd.Series) -> tuple[pd.Series, tuple[str, ...]]:
    """A monthly rate without slips and redenominations, with a note for each.

    Prices' own repair would not do: it takes a tenfold devaluation for a change of unit.
    """
    notes = []
    if (is_off := _excursions(np.log(rate.to_numpy()), _JUMP)).any():
        when = [f"{each:%Y-%m}" for each in rate.index[is_off]]
        told = f"Left out {count(len(when), 'month')} in which the exchange rate jumped and came"
        notes.append(Note(f"{told} straight back ({listing(when)}).", "spike"))
    rate = rate[~is_off]
    moves = np.log(rate).diff()
    if len(cuts := moves[moves < _REDENOMINATION]):
        when = [f"{each:%Y-%m}" for each in cuts.index]
        told = f"The exchange rate's fall in {listing(when)} was taken for a new currency"
        notes.append(Note(f"{told}, and not for a move.", "unit change"))
        later = cuts.reindex(rate.index).fillna(0)[::-1].cumsum()[::-1].shift(-1, fill_value=0)
        rate = rate * np.exp(later)
    return rate, tuple(notes)


def _excursions(logs: np.ndarray, jump: float) -> np.ndarray:
    """Marks each run of a few months that jumps away, and jumps back to where it left."""
    is_off, last = np.zeros(len(logs), bool), 0
    for row in range(1, len(logs)):
        if not is_off[row] and abs(logs[row] - logs[last]) > jump:
            for back in range(row + 1, min(row + _LONGEST_EXCURSION + 1, len(logs))):
                is_home = abs(logs[back] - logs[last]) < jump / 2
                if is_home and abs(logs[back] - logs[back - 1]) > jump:
                    is_off[row:back] = True
                    break
        last = last if is_off[row] else row
    return is_off
