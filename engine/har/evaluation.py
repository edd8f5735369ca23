"""Out-of-sample scores. Two models are always compared on the dates that both forecast."""

import numpy as np
import pandas as pd

from engine.backtest import diebold_mariano, kupiec, pinball_loss
from engine.backtest.judgement import FEWEST_PERIODS, SIGNIFICANCE
from engine.backtest.scores import independent_periods
from engine.har.history import History
from engine.har.quantile_models import Forecasts

_SCORES = {
    "horizon": int,
    "model": str,
    "quantile": float,
    "observations": int,
    "independent_periods": int,
    "exceedance_rate": float,
    "coverage_p_value": float,
    "pinball_loss": float,
    "skill": float,
    "dm_statistic": float,
    "dm_p_value": float,
    "skill_over_har_qr": float,
    "har_qr_dm_statistic": float,
    "har_qr_dm_p_value": float,
}
_VERDICTS = {
    "horizon": int,
    "model": str,
    "independent_periods": int,
    "skill_over_har_qr": float,
    "dm_statistic": float,
    "dm_p_value": float,
    "verdict": str,
}


def evaluate(
    history: History, forecasts: dict[int, dict[str, Forecasts]]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The `scores` and `verdicts` tables of a result."""
    quantiles = history.settings.quantiles
    scores, verdicts = [], []
    for horizon, models in forecasts.items():
        realized = history.realized(horizon)
        values = {name: _on_every_row(model, len(realized)) for name, model in models.items()}
        losses = {name: pinball_loss(realized[:, None], values[name], quantiles) for name in models}
        for name in models:
            scored = np.isfinite(losses[name][:, 0])
            size = int(scored.sum())
            periods = independent_periods(size, horizon)
            own, historical, har = (losses[key][scored] for key in (name, "historical", "har_qr"))
            if name != "har_qr":
                overall = _compare(own.sum(axis=1), har.sum(axis=1), horizon)
                verdicts.append((horizon, name, periods, *overall, _verdict(periods, *overall[1:])))
            beaten = realized[scored, None] > values[name][scored]
            for i, quantile in enumerate(quantiles if size else ()):
                scores.append(
                    (
                        *(horizon, name, quantile, size, periods),
                        beaten[:, i].mean(),
                        coverage_p_value(beaten[:, i].mean(), quantile, periods),
                        own[:, i].mean(),
                        *_compare(own[:, i], historical[:, i], horizon),
                        *_compare(own[:, i], har[:, i], horizon),
                    )
                )
    return _table(scores, _SCORES), _table(verdicts, _VERDICTS)


def _on_every_row(model: Forecasts, rows: int) -> np.ndarray:
    values = np.full((rows, model.values.shape[1]), np.nan)
    values[model.origins] = model.values
    return values


def _compare(loss: np.ndarray, other: np.ndarray, horizon: int) -> tuple[float, float, float]:
    """The share of the other's loss that is saved, and Diebold and Mariano's test of it."""
    test = diebold_mariano(loss, other, horizon)
    return 1 - loss.sum() / other.sum() if other.any() else np.nan, test.statistic, test.p_value


def coverage_p_value(rate: float, quantile: float, periods: int) -> float:
    """Kupiec's test on forecasts that do not overlap.

    Their count of violations depends on the day that they start from, so take its mean.
    """
    if periods < FEWEST_PERIODS:
        return np.nan
    violations = round(periods * (rate if quantile >= 0.5 else 1 - rate))
    return kupiec(np.arange(periods) < violations, min(quantile, 1 - quantile)).p_value


def _verdict(periods: int, statistic: float, p_value: float) -> str:
    if periods < FEWEST_PERIODS:
        return "too_short"
    if p_value < SIGNIFICANCE:
        return "better" if statistic < 0 else "worse"
    return "unclear"


def _table(rows: list, columns: dict[str, type]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)
