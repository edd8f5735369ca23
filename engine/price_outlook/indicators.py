"""FAO's indicator of food price anomalies (IFPA) and WFP's alert for price spikes (ALPS)."""

import numpy as np
import pandas as pd

from engine.price_outlook.months import YEAR, Months, running_sum

# Each class begins at its number, and below the first a month is normal.
IFPA_CLASSES = {"moderately high": 0.5, "abnormally high": 1.0}
ALPS_CLASSES = {"stress": 0.25, "alert": 1.0, "crisis": 2.0}
_IFPA_WEIGHTS = {3: 0.4, 12: 0.6}
_IFPA_YEARS = 4
_ALPS_PRICES = 36
_NO_VARIATION = 1e-7


def both(months: Months) -> pd.DataFrame:
    """By row: `ifpa`, `ifpa_class`, `alps` and `alps_class`."""
    fao, wfp = ifpa(months), alps(months)
    return pd.DataFrame(
        {
            "ifpa": fao,
            "ifpa_class": _classes(fao, IFPA_CLASSES),
            "alps": wfp,
            "alps_class": _classes(wfp, ALPS_CLASSES),
        }
    )


def ifpa(months: Months) -> np.ndarray:
    """The monthly mean's growth over 3 and 12 months, against that month's in earlier years."""
    price = months.mean_price
    growths = {k: np.expm1(np.log(price / months.at(price, -k)) / k) for k in _IFPA_WEIGHTS}
    scores = [share * _anomaly(growths[k], _calendar(months)) for k, share in _IFPA_WEIGHTS.items()]
    return np.sum(scores, axis=0)


def yearly_ifpa(monthly: pd.Series) -> pd.DataFrame:
    """By calendar year: the mean `ifpa` of its `months`, and its class once all twelve are in."""
    years = monthly.dropna().groupby(lambda date: date.year).agg(ifpa="mean", months="size")
    whole = years["ifpa"].where(years["months"] == YEAR).to_numpy(float)
    return years.assign(ifpa_class=_classes(whole, IFPA_CLASSES)).rename_axis("year")


def alps(months: Months) -> np.ndarray:
    """The price's residual from a line and twelve month effects, over the residuals' deviation.

    Every month's regression comes from running sums within each calendar month (Welford's).
    """
    calendar = _calendar(months)
    seen = running_sum(np.ones(len(months)), calendar)
    age = (months.month - months.month[months.first_row]).astype(float)
    time, price = (
        values - running_sum(values, calendar) / seen for values in (age, np.exp(months.log_price))
    )
    share = seen / np.maximum(seen - 1, 1)
    times, products, squares = (
        months.running_sum(share * each) for each in (time**2, time * price, price**2)
    )
    slope = products / np.where(times > 0, times, np.nan)
    deviation = np.sqrt(np.maximum(squares - slope * products, 0) / np.maximum(months.count - 1, 1))
    level = months.running_sum(np.exp(months.log_price)) / months.count
    is_defined = (months.count >= _ALPS_PRICES) & (deviation > _NO_VARIATION * level)
    return (price - slope * time) / np.where(is_defined, deviation, np.nan)


def _classes(scores: np.ndarray, starts: dict[str, float]) -> pd.api.extensions.ExtensionArray:
    ranks = np.where(scores < np.inf, np.digitize(scores, list(starts.values())), -1)
    return pd.array(["normal", *starts], "str").take(ranks, allow_fill=True)


def _calendar(months: Months) -> np.ndarray:
    return months.series * YEAR + months.month % YEAR


def _anomaly(growth: np.ndarray, calendar: np.ndarray) -> np.ndarray:
    """Earlier years weigh 1 to n, the newest heaviest."""
    is_known = np.isfinite(growth)
    weight = running_sum(is_known.astype(float), calendar)
    years = np.where(is_known & (weight > _IFPA_YEARS), weight - 1, np.nan)
    total = years * (years + 1) / 2
    mean, mean_square = (
        (running_sum(weight * each, calendar) - weight * each) / total
        for each in (growth, growth**2)
    )
    deviation = np.sqrt(np.maximum(mean_square - mean**2, 0) * years / (years - 1))
    return (growth - mean) / np.where(deviation > _NO_VARIATION, deviation, np.nan)
