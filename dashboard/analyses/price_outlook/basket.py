"""What has driven a basket's cost."""

import pandas as pd

from dashboard.analyses.price_outlook.words import LIT
from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import CHANGE, PERCENT, PRICE, in_unit, month
from engine import derived, price_outlook
from engine.phrases import listing

_SPAN_WITHOUT_AN_ALERT = 3


def drivers(basket: derived.Basket, result: price_outlook.Result) -> tuple[str, Table]:
    """Each item's part in the change that set off the alert, or else in that of three months."""
    last = result.alerts.iloc[-1]
    costs = basket.costs.resample("MS").last().dropna()
    months = last["horizon"] if last["alert"] in LIT else _SPAN_WITHOUT_AN_ALERT
    earlier = costs[: costs.index[-1] - pd.DateOffset(months=int(months))]
    before, now = (earlier if len(earlier) else costs[:1]).iloc[-1], costs.iloc[-1]
    parts = (now - before) / before.sum()
    cost = in_unit("Cost now", basket.unit)
    frame = pd.DataFrame(
        {
            "Item": costs.columns,
            cost: now,
            "Share of the cost": now / now.sum(),
            "Its own change": now / before - 1,
            "Added to the basket": parts,
        }
    ).sort_values("Added to the basket", ascending=parts.sum() < 0)
    formats = {cost: PRICE, "Share of the cost": PERCENT} | dict.fromkeys(
        frame.columns[-2:], CHANGE
    )
    told = f"Since {month(before.name)} the cost has changed by {CHANGE(parts.sum())}"
    table = Table("What drove the cost", frame, formats, f"{told}.", column_keys={cost: "Cost now"})
    leading = frame["Item"][frame["Added to the basket"] * parts.sum() > 0].iloc[:1]
    return f"Most was added by {listing(list(leading))}." if last["alert"] in LIT and len(
        leading
    ) else "", table
