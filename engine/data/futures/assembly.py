"""A curve in one form, whatever its table said about contracts and expiries."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.data.futures.contracts import month_names, months_of
from engine.data.futures.expiries import Rule, given_rule, rule_from_last_prices
from engine.data.futures.rolls import calendar, fitted_rule, roll_signs, rolls_seen, with_holidays
from engine.data.futures.shapes import Quoted
from engine.data.overrides import MONTH_LETTERS, Overrides
from engine.data.reading.observations import is_intraday, one_for_each
from engine.data.reading.series import excluded
from engine.data.results import Curve
from engine.errors import InputError
from engine.phrases import count, day, days

NEAREST = "Nearest contract"
_SET_THE_RULE = "Set the expiry rule if the exchange's differs."


def assembled(quoted: Quoted, overrides: Overrides) -> Curve:
    if not len(quoted.prices):
        raise InputError("The curve holds no prices. Check the file and the filters.")
    is_assumed = quoted.expiries is None
    if quoted.places is not None:
        quoted = _from_positions(quoted, quoted.places, overrides)
    elif quoted.months is not None and is_assumed:
        quoted = _from_months(quoted, quoted.months, overrides)
    elif quoted.expiries is not None and quoted.months is None:
        quoted = _from_expiries(quoted, quoted.expiries, overrides)
    frame, notes = _tidied(quoted, overrides)
    return Curve(frame, quoted.notes + notes, is_assumed)


def nearest_prices(frame: pd.DataFrame) -> pd.Series:
    first = frame.drop_duplicates("date")
    return pd.Series(first["price"].to_numpy(), pd.DatetimeIndex(first["date"]), name=NEAREST)


def _from_positions(quoted: Quoted, places: np.ndarray, overrides: Overrides) -> Quoted:
    wide = pd.Series(quoted.prices).groupby([quoted.dates.astype("datetime64[D]"), places]).last()
    wide = wide.unstack().reindex(columns=range(1, places.max() + 1))
    dates, signs = wide.index.to_numpy().astype("datetime64[D]"), roll_signs(wide.to_numpy())
    rule, letters = given_rule(overrides), overrides.contract_months
    fitted = None if rule else fitted_rule(dates, signs, letters)
    basis = "as you set" if rule else "for want of any sign of the roll days"
    rule, letters = fitted or (rule or Rule(), letters or MONTH_LETTERS)
    contracts = calendar(dates, places.max(), rule, letters)
    if fitted:
        contracts = with_holidays(contracts, dates, signs)
        basis = "or a day or two off where the prices show it"
    listed = "every month" if letters == MONTH_LETTERS else f"the months {letters}"
    note = (
        "The file gives positions, not contracts. It was assumed that a contract is listed for "
        f"{listed}, and expires {rule}, {basis}. A wrong rule mixes contracts around each roll. "
    )
    if signs.any():
        seen, rolls = rolls_seen(contracts, dates, signs)
        note += f"The prices move up a position on {seen:,} of the {count(rolls, 'roll day')}. "
    which = contracts.nearest(quoted.dates) + places - 1
    return replace(
        quoted,
        months=contracts.months[which],
        expiries=contracts.expiries[which],
        notes=(*quoted.notes, note + _SET_THE_RULE),
    )


def _from_months(quoted: Quoted, months: np.ndarray, overrides: Overrides) -> Quoted:
    dates = quoted.dates.astype("datetime64[D]")
    last_by_contract = pd.Series(dates.astype(int)).groupby(months).max()
    contracts, last = last_by_contract.index.to_numpy(), last_by_contract.to_numpy().astype("M8[D]")
    rule, basis = given_rule(overrides), "as you set"
    has_ended = last < dates.max()
    if rule is None and np.median(np.diff(np.unique(dates)).astype(int).tolist() or [7]) < 5:
        rule = rule_from_last_prices(contracts[has_ended], last[has_ended])
        basis = "which fits the days on which their prices stop"
    if rule is None:
        lead = int(np.clip((contracts - months_of(last)).min(), 0, 1))
        rule, basis = Rule(lead), "for want of any sign in the prices"
    expiries = rule.expiries(contracts)
    note = f"The file gives no expiry dates. Contracts were assumed to expire {rule}, {basis}. "
    is_late = (last > expiries) & (contracts >= months_of(last))
    if is_late.any():
        expiries = np.where(is_late, last, expiries)
        note += f"For {count(int(is_late.sum()), 'contract')} quoted later, the last day was used. "
    expiries = expiries[np.searchsorted(contracts, months)]
    return replace(quoted, expiries=expiries, notes=(*quoted.notes, note + _SET_THE_RULE))


def _from_expiries(quoted: Quoted, expiries: np.ndarray, overrides: Overrides) -> Quoted:
    distinct, which = np.unique(expiries, return_inverse=True)
    lead = overrides.expiry_months_before or 0
    steps = np.arange(len(distinct))
    if len(distinct) > 3 * len(np.unique(months_of(distinct))):
        raise InputError(
            f"The table has {len(distinct):,} expiry dates, many in the same month, so they do "
            "not name monthly contracts. Add a column with each contract's month or code."
        )
    # Two contracts can expire in one month, and must not share a name.
    months = np.maximum.accumulate(months_of(distinct) + lead - steps) + steps
    note = "The file names no contracts, so each is named after the month " + (
        f"{lead} after its expiry." if lead else "of its expiry."
    )
    return replace(quoted, months=months[which], notes=(*quoted.notes, note))


def _tidied(quoted: Quoted, overrides: Overrides) -> tuple[pd.DataFrame, tuple[str, ...]]:
    months, expiries = np.asarray(quoted.months), np.asarray(quoted.expiries)
    dates = quoted.dates.astype("datetime64[D]")
    is_excluded, notes = excluded(pd.DatetimeIndex(dates), (NEAREST,), overrides)
    is_expired = dates > expiries
    if is_expired.all():
        raise InputError(
            f"Every price is dated after its contract's expiry, such as that of "
            f"{day(pd.Timestamp(dates[0]))}. Check the date column and the expiry rule."
        )
    if is_expired.any():
        when = days(pd.DatetimeIndex(np.unique(dates[is_expired])), 3)
        notes += (f"Left out {count(int(is_expired.sum()), 'price')} dated after expiry ({when}).",)
    order = np.lexsort((quoted.dates, months, dates))
    order = order[~(is_excluded | is_expired)[order]]
    if not order.size:
        raise InputError("Every price of the curve is excluded. Remove an exclusion.")
    keys = dates.astype(int) * 100_000 + months
    conflicts = overrides.conflicts
    if is_intraday(np.sort(quoted.dates)):
        order = order[np.append(np.diff(keys[order]) != 0, True)]
        notes += ("Reduced intraday rows to the last price of each day and contract.",)
    kept, prices, repeat_notes = one_for_each(
        keys[order], dates[order], quoted.prices[order, None], conflicts
    )
    order = order[kept]
    contracts, which = np.unique(months[order], return_inverse=True)
    frame = pd.DataFrame(
        {
            "date": dates[order].astype("datetime64[us]"),
            "contract": pd.array(month_names(contracts), "str").take(which),
            "expiry": expiries[order].astype("datetime64[us]"),
            "price": prices[:, 0],
        }
    )
    not_positive = pd.DatetimeIndex(frame["date"][frame["price"] <= 0])
    if len(not_positive):
        some = count(len(not_positive), "price is", "prices are")
        notes += (f"{some} zero or negative ({days(not_positive.unique(), 3)}).",)
    return frame, notes + repeat_notes
