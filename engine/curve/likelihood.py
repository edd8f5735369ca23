"""Schwartz and Smith's likelihood, by the Kalman filter.

A parameter vector holds `STRUCTURAL`, then the deviation of the pricing error in each group.
"""

from dataclasses import dataclass

import numpy as np

from engine.kernels import kernel

STRUCTURAL = (
    "kappa",
    "short_term_volatility",
    "short_term_premium",
    "long_term_drift",
    "risk_neutral_drift",
    "long_term_volatility",
    "correlation",
)
PRIOR_VARIANCE = 100.0


@dataclass(frozen=True)
class Observations:
    """Log prices end to end, date by date: date n has those from `starts[n]` to `starts[n + 1]`.

    `maturity` and `step` index `maturities` and `steps`, whose few distinct values spare the
    filter an exponential for every quote.
    """

    log_price: np.ndarray
    starts: np.ndarray
    group: np.ndarray
    maturity: np.ndarray
    maturities: np.ndarray
    step: np.ndarray
    steps: np.ndarray

    @classmethod
    def from_table(
        cls, log_price: np.ndarray, maturity: np.ndarray, steps: np.ndarray, groups: np.ndarray
    ) -> "Observations":
        """From (date, position) tables, the years before each date, and each position's group."""
        used = np.isfinite(log_price)
        maturities, maturity_index = np.unique(maturity[used], return_inverse=True)
        distinct_steps, step_index = np.unique(steps, return_inverse=True)
        return cls(
            log_price=log_price[used],
            starts=np.concatenate([[0], np.cumsum(used.sum(axis=1))]),
            group=np.broadcast_to(groups, used.shape)[used].astype(np.intp),
            maturity=maturity_index,
            maturities=maturities,
            step=step_index,
            steps=distinct_steps,
        )


def reduced_form(theta: np.ndarray) -> np.ndarray:
    """κ and b1 to b4."""
    kappa, short, premium, drift, neutral_drift, long, correlation = theta[: len(STRUCTURAL)]
    return np.array(
        [
            kappa,
            short**2 / (4 * kappa),
            (correlation * short * long - premium) / kappa,
            neutral_drift + long**2 / 2,
            drift,
        ]
    )


def kalman_filter(theta: np.ndarray, seen: Observations) -> tuple[np.ndarray, np.ndarray]:
    """Each date's log-likelihood, and its filtered long and short-term factors.

    The state starts at (first log price, 0), one step before the first date.
    """
    kappa, b1, b2, b3, drift = reduced_form(theta)
    short, long, correlation = theta[1], theta[5], theta[6]
    decay = np.exp(-kappa * seen.maturities)
    persistence = np.exp(-kappa * seen.steps)
    transitions = np.column_stack(
        [
            drift * seen.steps,
            persistence,
            long**2 * seen.steps,
            correlation * short * long * (1 - persistence) / kappa,
            short**2 * (1 - persistence**2) / (2 * kappa),
        ]
    )
    intercepts = b1 * (1 - decay**2) + b2 * (1 - decay) + b3 * seen.maturities
    variances = theta[len(STRUCTURAL) :] ** 2
    return _filter(
        seen.log_price,
        seen.starts,
        seen.group,
        seen.maturity,
        seen.step,
        decay,
        intercepts,
        variances,
        transitions,
    )


@kernel
def _filter(
    log_price: np.ndarray,
    starts: np.ndarray,
    group: np.ndarray,
    maturity: np.ndarray,
    step: np.ndarray,
    decay: np.ndarray,
    intercepts: np.ndarray,
    variances: np.ndarray,
    transitions: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Takes quotes one at a time, which needs no inverse and allows an error variance of zero."""
    loglik = np.empty(step.size)
    states = np.zeros((step.size, 2))
    x, z = log_price[0], 0.0
    xx, xz, zz = PRIOR_VARIANCE, 0.0, PRIOR_VARIANCE
    for n in range(step.size):
        k = step[n]
        persistence = transitions[k, 1]
        x += transitions[k, 0]
        z *= persistence
        xx += transitions[k, 2]
        xz = xz * persistence + transitions[k, 3]
        zz = zz * persistence * persistence + transitions[k, 4]
        total, determinant = 0.0, 1.0
        for i in range(starts[n], starts[n + 1]):
            loading = decay[maturity[i]]
            with_x, with_z = xx + loading * xz, xz + loading * zz
            variance = with_x + loading * with_z + variances[group[i]]
            if not variance > 1e-50:
                for rest in range(n, step.size):
                    loglik[rest] = -np.inf
                return loglik, states
            error = log_price[i] - intercepts[maturity[i]] - x - loading * z
            gain_x, gain_z = with_x / variance, with_z / variance
            x += gain_x * error
            z += gain_z * error
            xx -= gain_x * with_x
            xz -= gain_x * with_z
            zz -= gain_z * with_z
            total += error * error / variance
            # One log for many quotes, taken before the product can underflow.
            determinant *= variance
            if determinant < 1e-200:
                total += np.log(determinant)
                determinant = 1.0
        constant = (starts[n + 1] - starts[n]) * np.log(2 * np.pi)
        loglik[n] = -0.5 * (total + np.log(determinant) + constant)
        states[n, 0], states[n, 1] = x, z
    return loglik, states
