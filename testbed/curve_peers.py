"""The curve's backtest as a plain loop, and its likelihood in statsmodels, to compare with."""

import numpy as np
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from engine.curve.likelihood import PRIOR_VARIANCE, reduced_form
from engine.curve.panel import Panel
from engine.curve.tails import LEVELS

WINDOW, HORIZON, DRAWS = 500, 2, 10_000


def plain_loop(panel: Panel, kappa: float) -> np.ndarray:
    """The paper's recipe: each day refit, draw normal shocks, and sort. Gives the long 99% VaR.

    What does not depend on the window is done once, outside the loop, as a careful user would.
    """
    rng, step = np.random.default_rng(0), panel.step
    log_price, decay = panel.log_price, np.exp(-kappa * panel.maturity)
    used = np.isfinite(log_price)
    terms = np.nan_to_num(np.stack([log_price, 1 - decay**2, panel.maturity], axis=2))
    loadings = np.nan_to_num(np.stack([used, decay], axis=2))
    slopes = np.linalg.pinv(loadings) @ terms
    residuals = terms - loadings @ slopes
    changes = np.stack([panel.later(residuals[..., k], HORIZON) for k in range(3)], 2) - residuals
    persistence = np.exp(-kappa * step)
    tails = np.round(DRAWS * (1 - np.array(LEVELS))).astype(int)
    forecasts = []
    for row in range(WINDOW - 1, len(panel.dates)):
        window, held = slice(row + 1 - WINDOW, row + 1), used[row]
        stacked = residuals[window].reshape(-1, 3)
        b1, b3 = np.linalg.lstsq(stacked[:, 1:], stacked[:, 0])[0]
        mix = np.array([1, -b1, -b3])
        long, short = (slopes[window] @ mix).T
        innovations = np.stack([np.diff(long), short[1:] - persistence * short[:-1]])
        b4, b2 = innovations[0].mean() / step, -innovations[1].mean() / (1 - persistence)
        known = np.nan_to_num(changes[window][:-HORIZON, held] @ mix)
        shocks = rng.multivariate_normal([0, 0], np.cov(innovations), (HORIZON, DRAWS)).sum(axis=0)
        now = panel.maturity[row, held]
        ends = np.stack([now, np.maximum(now - HORIZON * step, 0)])
        end_decay = np.exp(-kappa * ends)
        before, after = b1 * (1 - end_decay**2) + b2 * (1 - end_decay) + b3 * ends
        returns = rng.standard_normal((now.size, DRAWS)) * known.std(axis=0)[:, None]
        returns += shocks[:, 0] + np.outer(end_decay[1], shocks[:, 1])
        returns += (b4 * HORIZON * step + after - before)[:, None]
        profits = np.sort(np.expm1(returns), axis=1)
        measures = [
            (losses[:, tail - 1], losses[:, :tail].mean(axis=1))
            for losses in (-profits[:, : tails[0]], profits[:, : -tails[0] - 1 : -1])
            for tail in tails
        ]
        forecasts.append(measures[LEVELS.index(0.99)][0].copy())
    return np.concatenate(forecasts)


def statsmodels_filter(
    theta: np.ndarray, log_price: np.ndarray, maturity: np.ndarray, step: float, groups: np.ndarray
) -> KalmanFilter:
    """The same model in statsmodels. A single row of maturities makes it time-invariant."""
    kappa, b1, b2, b3, drift = reduced_form(theta)
    short, long, correlation = theta[1], theta[5], theta[6]
    maturity = np.nan_to_num(maturity).T
    decay, persistence = np.exp(-kappa * maturity), np.exp(-kappa * step)
    cross = correlation * short * long * (1 - persistence) / kappa
    noise = np.array(
        [[long**2 * step, cross], [cross, short**2 * (1 - persistence**2) / (2 * kappa)]]
    )
    transition = np.diag([1, persistence])
    model = KalmanFilter(log_price.shape[1], 2)
    model.bind(np.ascontiguousarray(log_price))
    model["design"] = np.stack([np.ones_like(decay), decay], axis=1)
    model["obs_intercept"] = b1 * (1 - decay**2) + b2 * (1 - decay) + b3 * maturity
    model["obs_cov"] = np.diag(theta[7:][groups] ** 2)
    model["transition"], model["selection"], model["state_cov"] = transition, np.eye(2), noise
    model["state_intercept"] = np.array([drift * step, 0])
    model.initialize_known(
        np.array([log_price[0, 0] + drift * step, 0]), PRIOR_VARIANCE * transition**2 + noise
    )
    return model
