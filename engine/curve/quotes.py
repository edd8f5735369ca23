"""Checking a long table of futures quotes."""

import warnings

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.phrases import count, day, listing

COLUMNS = ("date", "contract", "expiry", "price")


def checked_quotes(data: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """One quote for each date and expiry, in that order, with notes on what was left out."""
    quotes = _typed(data)
    notes = []
    incomplete = quotes.isna().any(axis=1)
    if incomplete.any():
        notes.append(
            f"Left out {count(int(incomplete.sum()), 'row')} without a date, a contract, an "
            "expiry or a price."
        )
        quotes = quotes[~incomplete]
    quotes = quotes.sort_values(["date", "expiry"], kind="stable")
    late = quotes["date"] > quotes["expiry"]
    if late.any():
        notes.append(
            f"Left out {count(int(late.sum()), 'quote')} dated after the contract's expiry "
            f"({name_quotes(quotes[late])})."
        )
        quotes = quotes[~late]
    if quotes.empty:
        raise InputError(" ".join(["The panel holds no usable quote.", *notes, "Check the file."]))
    quotes, repeats = _without_duplicates(quotes)
    quotes, relabelled = _one_label_for_each_expiry(quotes)
    return quotes, (*notes, *repeats, *relabelled)


def name_quotes(quotes: pd.DataFrame, most: int = 3) -> str:
    """'2020-05 on 2020-04-20', for the first few."""
    first = quotes.head(most)
    names = [
        f"{contract} on {day(date)}"
        for contract, date in zip(first["contract"], first["date"], strict=True)
    ]
    # `listing` only counts the items past `most`, so those need no names.
    return listing(names + [""] * (len(quotes) - len(first)), most)


def _typed(data: pd.DataFrame) -> pd.DataFrame:
    wanted = "a table with the columns date, contract, expiry and price"
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"A futures panel must be {wanted}. Read the file with read_curve.")
    if "date" not in data.columns and "date" in data.index.names:
        data = data.reset_index("date")
    lacking = [name for name in COLUMNS if list(data.columns).count(name) != 1]
    if lacking:
        raise InputError(
            f"A futures panel must be {wanted}, once each. Check {listing(lacking)}, "
            "or read the file with read_curve."
        )
    data = data.reset_index(drop=True)
    try:
        prices = data["price"].astype(float)
    except (TypeError, ValueError):
        raise InputError("The prices hold text. Read the file with read_curve.") from None
    return pd.DataFrame(
        {
            "date": _dates(data["date"]),
            "contract": data["contract"].astype("str"),
            "expiry": _dates(data["expiry"]),
            "price": prices.where(np.isfinite(prices)),
        }
    )


def _dates(values: pd.Series) -> pd.Series:
    if not pd.api.types.is_datetime64_any_dtype(values):
        try:
            with warnings.catch_warnings(action="ignore"):
                values = pd.to_datetime(values.astype("str"), format="ISO8601")
        except (TypeError, ValueError):
            raise InputError(
                f"The {values.name} column holds something other than dates such as 2024-12-31. "
                "Read the file with read_curve, which knows other formats."
            ) from None
    return values.dt.tz_localize(None).dt.normalize().dt.as_unit("us")


def _without_duplicates(quotes: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    repeated = quotes.duplicated(["date", "expiry"])
    if not repeated.any():
        return quotes, ()
    conflicting = repeated & ~quotes.duplicated(["date", "expiry", "price"])
    if conflicting.any():
        raise InputError(
            "There are duplicate quotes, with different prices for the same date and expiry "
            f"({name_quotes(quotes[conflicting])}). Keep one for each, from a single market."
        )
    return quotes[~repeated], (
        f"Left out {count(int(repeated.sum()), 'duplicate quote')} with the same price "
        f"({name_quotes(quotes[repeated])}).",
    )


def _one_label_for_each_expiry(quotes: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """A contract is known by its expiry, since labels such as 'Dec' or 'CLZ5' come round again."""
    labels = quotes.groupby("expiry")["contract"].last()
    reused = labels.duplicated(keep=False)
    notes: tuple[str, ...] = ()
    if reused.any():
        notes = (
            f"Some labels stand for several expiries ({listing(list(labels[reused].unique()), 3)})."
            " Each expiry is taken as a contract of its own, and added to its label.",
        )
        labels = labels.mask(reused, labels + labels.index.strftime(" (%Y-%m-%d)"))
    return quotes.assign(contract=quotes["expiry"].map(labels)), notes
