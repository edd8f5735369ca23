"""The same decomposition as statsmodels' own model, and the paper's figures, to compare with."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from engine.structural import Result

PAPER_END = "2016-08"
PAPER: dict[str, dict[str, Any]] = {
    "palm_oil": {
        "breaks": {"1973-09": -0.288, "1984-07": -0.280, "2001-07": 0.269, "2008-10": -0.313},
        "outliers": {},
        "period": 50.59,
        "period_to_2014": 50.54,
        "damping": 0.9592,
        "slope_variance": 4.79e-6,
        "cycle_variance": 0.00370,
        "level": 7.142,
    },
    "soybean_oil": {
        "breaks": {
            "1983-08": 0.298,
            "1986-08": -0.209,
            "1988-06": 0.222,
            "2001-07": 0.264,
            "2008-10": -0.256,
        },
        "outliers": {"1973-11": -0.153},
        "period": 52.62,
        "period_to_2014": 52.42,
        "damping": 0.9597,
        "slope_variance": 3.24e-6,
        "cycle_variance": 0.00268,
        "level": 6.327,
    },
}
_TRENDS = {
    "smooth": "smooth trend",
    "local_level": "local level",
    "random_walk_drift": "local linear deterministic trend",
    "local_linear": "local linear trend",
    "deterministic": "deterministic trend",
}


def peer_model(result: Result) -> Any:
    """For monthly prices. Interventions are in the state, and all but the cycle starts diffuse."""
    from statsmodels.tsa.statespace.initialization import Initialization
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    settings, dates = result.settings, result.prices.index
    columns = [
        dates >= row.date if row.kind == "break" else dates == row.date
        for row in result.interventions.itertuples()
    ]
    model = UnobservedComponents(
        result.values.to_numpy(),
        _TRENDS[settings.trend],
        seasonal=12 if settings.season == "dummy" else None,
        freq_seasonal=[{"period": 12}] if settings.season == "trigonometric" else None,
        cycle=settings.cycle,
        stochastic_cycle=settings.cycle,
        damped_cycle=settings.cycle,
        cycle_period_bounds=[12 * years for years in settings.cycle_years],
        exog=np.array(columns, float).T if columns else None,
        mle_regression=False,
        use_exact_diffuse=True,
    )
    if settings.cycle:
        first = model.state_names.index("cycle")
        start = Initialization(model.k_states)
        start.set((0, first), "diffuse")
        start.set((first, first + 2), "stationary")
        if columns:
            start.set((first + 2, model.k_states), "diffuse")
        model.ssm.initialization = start
    return model


def peer_parameters(result: Result) -> np.ndarray:
    """Our estimates, in statsmodels' order."""
    order = pd.Index(["irregular", "level", "slope", "season", "cycle"])
    variances = result.variances.estimate.reindex(order).dropna()
    return np.append(
        variances, [2 * np.pi / result.cycle_period, result.damping] if result.cycle else []
    )


def default_fit(model: Any) -> Any:
    with warnings.catch_warnings(record=True):  # it often stops short, and says so
        return model.fit(disp=False)
