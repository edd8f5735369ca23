"""The backtest of several methods and of historical simulation, on the same dates."""

from collections.abc import Mapping
from functools import reduce

import numpy as np
import pandas as pd

from engine import backtest
from engine.cvar.empirical import TIE
from engine.cvar.result import Result
from engine.cvar.settings import SIGN, Settings
from engine.errors import InputError

HISTORICAL = "historical"


def compare(results: Mapping[str, Result]) -> pd.DataFrame:
    """A row for each result, and one for historical simulation on the first result's window.

    `p_value` is the paper's one-sided test of too many violations; `kupiec`, `christoffersen`,
    `dynamic_quantile` and `shortfall` are p-values too. `loss_ratio` is `pinball_loss` over
    historical simulation's. `preferred` marks the method whose rate is nearest to the promised
    one, which is the paper's choice. `basel_zone` is the Basel traffic light over all the
    dates, and `verdict` is that of `backtest.judge`. What the data cannot support is NaN.
    """
    dates = _shared_dates(results)
    first = next(iter(results.values()))
    frames = {name: result.forecasts.loc[dates] for name, result in results.items()}
    frames[HISTORICAL] = _historical(first).loc[dates]
    table = pd.DataFrame(
        [_backtest(frame, first.settings) for frame in frames.values()],
        index=pd.Index(list(frames), name="method"),
    )
    table["loss_ratio"] = table["pinball_loss"] / (table["pinball_loss"].iloc[-1] or np.nan)
    miss = (table["rate"].drop(HISTORICAL) - (1 - first.settings.level)).abs()
    table["preferred"] = table.index == miss.idxmin()
    table["verdict"] = [
        backtest.judge(
            row.rate,
            1 - first.settings.level,
            row.observations,
            row.kupiec,
            cluster_p_values=(row.christoffersen, row.dynamic_quantile),
            shortfall_p_value=row.shortfall,
        )
        for row in table.itertuples()
    ]
    return table


def _shared_dates(results: Mapping[str, Result]) -> pd.DatetimeIndex:
    if not results or HISTORICAL in results:
        raise InputError(f"Give at least one result to compare, and name none {HISTORICAL!r}.")
    first, *others = results.values()
    for other in others:
        if (other.settings.level, other.settings.tail) != (
            first.settings.level,
            first.settings.tail,
        ) or not other.prices.equals(first.prices):
            raise InputError(
                "These results differ in their prices, level or tail, so they cannot be compared. "
                "Change only the method, the window or the tail share."
            )
    return reduce(pd.Index.intersection, (result.forecasts.index for result in results.values()))


def _historical(result: Result) -> pd.DataFrame:
    forecasts, settings = result.forecasts, result.settings
    returns = np.log(result.prices).diff()
    return forecasts.assign(
        sd=returns.rolling(settings.window).std().shift(),
        var=forecasts["historical"],
        es=forecasts["historical_es"],
        violation=SIGN[settings.tail] * (forecasts["return"] - forecasts["historical"]) > TIE,
        fallback="",
    )


def _backtest(forecasts: pd.DataFrame, settings: Settings) -> dict[str, float | str]:
    probability = 1 - settings.level
    hits = forecasts["violation"]
    realized, var, es = (SIGN[settings.tail] * forecasts[name] for name in ("return", "var", "es"))
    excesses = ((realized - es) / forecasts["sd"].where(forecasts["sd"] > TIE))[hits]
    return {
        "violations": int(hits.sum()),
        "observations": len(hits),
        "rate": float(hits.mean()),
        "p_value": backtest.excess_p_value(int(hits.sum()), len(hits), probability),
        "kupiec": backtest.kupiec(hits, probability).p_value,
        "christoffersen": backtest.christoffersen(hits, probability).p_value,
        "dynamic_quantile": backtest.dynamic_quantile(hits, var, probability).p_value,
        "shortfall": backtest.shortfall_test(excesses).p_value,
        "basel_zone": backtest.basel_zone(hits, probability),
        "pinball_loss": float(backtest.pinball_loss(realized, var, settings.level).mean()),
        "fallbacks": int((forecasts["fallback"] != "").sum()),
    }
