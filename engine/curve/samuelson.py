"""The shape of the curve, and the Samuelson effect: near contracts move more than far ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.curve.panel import Panel
from engine.curve.pricing import model_volatility
from engine.curve.result import Fit


@dataclass(frozen=True)
class Slope:
    """`change` is the far contract's price over the near one's, less 1: above 0 is contango."""

    date: pd.Timestamp
    near: str
    far: str
    change: float


def slope(panel: Panel) -> Slope:
    """On the last fitted date, from the front to a year behind it, which cancels any season."""
    row = int(np.flatnonzero(panel.fittable)[-1])
    quotes = panel.quotes_on(row).query("price > 0")
    near = quotes.index[0]
    far = (quotes["maturity"].iloc[1:] - quotes.at[near, "maturity"] - 1).abs().idxmin()
    change = quotes.at[far, "price"] / quotes.at[near, "price"] - 1
    return Slope(panel.dates[row], near, far, float(change))


def by_maturity(fit: Fit) -> pd.DataFrame:
    """The paper's panel B for each nearby position, with the model beside it.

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
    """The paper's panel A, for months 1 to 12, and for all contracts as month 0."""
    quotes = _quotes(fit.panel)
    tables = [quotes.groupby("month"), quotes.assign(month=0).groupby("month")]
    return pd.concat([_statistics(groups) for groups in tables])


def near_and_far(panel: Panel, far: int = 23) -> tuple[pd.DataFrame, int]:
    """The `near` and `far` prices by date, and the far one's position: the paper's, if quoted."""
    usually_quoted = int(((panel.contract >= 0).mean(axis=0) >= 0.5).sum())
    far = min(far, max(usually_quoted, 2))
    return pd.DataFrame(panel.price[:, [0, far - 1]], panel.dates, ["near", "far"]), far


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
