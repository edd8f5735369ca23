"""A crude-like futures panel, drawn from Schwartz and Smith's model.

Thirteen monthly contracts are quoted each weekday for five years. The shocks have fat tails and
share a GARCH variance, and pricing errors persist, as in real settlements.
"""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

KAPPA = 1.4
SHORT_TERM_VOLATILITY = 0.26
LONG_TERM_VOLATILITY = 0.20
CORRELATION = 0.25
B1, B2, B3, B4 = SHORT_TERM_VOLATILITY**2 / (4 * KAPPA), -0.03, -0.01, 0.03
_STEP = 1 / 252


def make() -> pd.DataFrame:
    panel = simulate(pd.bdate_range("2021-03-01", "2025-12-15"), contracts=13, seed=6)
    return panel.assign(price=panel["price"].round(2))


def simulate(
    dates: pd.DatetimeIndex,
    contracts: int,
    seed: int,
    normal: bool = False,
    error: float = 0.0015,
    error_persistence: float = 0.97,
) -> pd.DataFrame:
    """`normal` gives the model as published: normal shocks with a constant variance."""
    rng = np.random.default_rng(seed)
    shocks = rng.multivariate_normal([0, 0], [[1, CORRELATION], [CORRELATION, 1]], len(dates))
    if not normal:
        shocks = _clustered(shocks * np.sqrt(4 / rng.chisquare(6, (len(dates), 1))))
    shocks *= np.sqrt(_STEP) * np.array([LONG_TERM_VOLATILITY, SHORT_TERM_VOLATILITY])
    long_term = np.log(68) + np.cumsum(B4 * _STEP + shocks[:, 0])
    short_term = lfilter([1], [1, -np.exp(-KAPPA * _STEP)], shocks[:, 1])

    months = pd.period_range(dates[0], dates[-1] + pd.DateOffset(months=contracts + 2), freq="M")
    # Trading ends three weekdays before the 25th of the month before delivery.
    expiries = (months - 1).to_timestamp() + pd.Timedelta(days=24) - pd.offsets.BDay(3)
    listed = expiries.searchsorted(dates)[:, None] + np.arange(contracts)
    days_left = (expiries.to_numpy()[listed] - dates.to_numpy()[:, None]) / np.timedelta64(1, "D")
    maturity = days_left / 365.25
    decay = np.exp(-KAPPA * maturity)
    news = rng.normal(0, error * np.sqrt(1 - error_persistence**2), (len(dates), len(months)))
    errors = np.take_along_axis(lfilter([1], [1, -error_persistence], news, axis=0), listed, 1)
    log_price = long_term[:, None] + short_term[:, None] * decay + errors
    log_price += B1 * (1 - decay**2) + B2 * (1 - decay) + B3 * maturity
    return pd.DataFrame(
        {
            "date": dates.repeat(contracts),
            "contract": months.strftime("%Y-%m")[listed.ravel()],
            "expiry": expiries[listed.ravel()],
            "price": np.exp(log_price).ravel(),
        }
    )


def _clustered(shocks: np.ndarray) -> np.ndarray:
    scaled, variance = np.empty_like(shocks), 1.0
    for n, shock in enumerate(shocks):
        scaled[n] = np.sqrt(variance) * shock
        variance = 0.015 + 0.07 * np.mean(scaled[n] ** 2) + 0.915 * variance
    return scaled
