"""The Samuelson effect: near contracts move more than far ones."""

import numpy as np
import pandas as pd

from engine.curve.panel import Panel
from engine.curve.pricing import model_volatility
from engine.curve.result import Fit


def by_maturity(fit: Fit) -> pd.DataFrame:
    """The paper's panel B for each nearby position, with the model beside it.

    It has the columns of `by_expiry_month`, and the mean `maturity` in years.
    `volatility` and `model_volatility` are yearly; `error_mean` and `rmse` are in logs.
    """
    panel = fit.panel
    quotes = _quotes(panel)
    quoted = panel.contract >= 0
    modelled = model_volatility(fit.params["kappa"], fit.covariance, panel.maturity[quoted])
    groups = quotes.assign(
        variance=modelled**2, error=fit.errors[quoted], squared=fit.errors[quoted] ** 2
    ).groupby("nearby")
    table = _statistics(groups)
    return table.assign(
        maturity=groups["maturity"].mean(),
        volatility=table["return_sd"] / np.sqrt(panel.step),
        model_volatility=np.sqrt(groups["variance"].mean()),
        error_mean=groups["error"].mean(),
        rmse=np.sqrt(groups["squared"].mean()),
    )


def by_expiry_month(fit: Fit) -> pd.DataFrame:
    """The paper's panel A, for months 1 to 12, and for all contracts as month 0.

    The columns count the `prices` and log `returns`, and give `price_mean`, `price_sd`,
    `return_mean` and `return_sd`.
    """
    quotes = _quotes(fit.panel)
    tables = [quotes.groupby("month"), quotes.assign(month=0).groupby("month")]
    return pd.concat([_statistics(groups) for groups in tables])


def _quotes(panel: Panel) -> pd.DataFrame:
    """A return follows its contract to the next date, and is filed under where it started."""
    quoted = panel.contract >= 0
    return pd.DataFrame(
        {
            "nearby": np.nonzero(quoted)[1] + 1,
            "month": panel.expiries.month.to_numpy()[panel.contract[quoted]],
            "maturity": panel.maturity[quoted],
            "price": panel.price[quoted],
            "return": panel.moves(1)[quoted],
        }
    )


def _statistics(groups: pd.api.typing.DataFrameGroupBy) -> pd.DataFrame:
    return groups.agg(
        prices=("price", "count"),
        price_mean=("price", "mean"),
        price_sd=("price", "std"),
        returns=("return", "count"),
        return_mean=("return", "mean"),
        return_sd=("return", "std"),
    )
