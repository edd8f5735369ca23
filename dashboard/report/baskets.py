"""The bulletin's table of a basket: its cost, its alert and its budget in each market."""

import pandas as pd

from dashboard.analyses.price_outlook import budget
from dashboard.analyses.price_outlook.files import file_outlook
from dashboard.analyses.watchlist.rows import CHANGES
from dashboard.presentation.blocks import ALERT_LABELS, Table
from dashboard.presentation.formats import CHANGE, PRICE, WHOLE_PERCENT
from dashboard.series.sources import LoadedFile
from dashboard.workspace.state import Workspace
from engine import price_outlook
from engine.compute import Compute

_CARRIED = "Not priced"
_MOSTLY = 0.5


def by_market(
    name: str,
    made: LoadedFile,
    listed: pd.DataFrame,
    months: int,
    workspace: Workspace,
    compute: Compute,
) -> Table | None:
    """Of the markets among the watchlist's `listed` rows: the lit ones, then the rest by name."""
    baskets = {each.name: each for each in made.datasets if each.basket and each.market}
    frame = listed[listed["Series"].isin(list(baskets))]
    if frame.empty:
        return None
    shown = [baskets[each] for each in frame["Series"]]
    panel = file_outlook(shown[0], workspace.datasets(), compute)
    settings, column = price_outlook.Settings((months,)), f"Budget for {months} months"
    results = [None if d.name in panel.problems else panel.of(d.name, settings) for d in shown]
    carried = pd.Series([each.basket.carried for each in shown if each.basket], frame.index)
    is_normal = frame["Alert"] == ALERT_LABELS["normal"]
    table = pd.DataFrame(
        {
            "Market": [each.market for each in shown],
            "Alert": frame["Alert"].mask(is_normal & (carried > _MOSTLY)),
            "Last month": frame["Last date"].dt.strftime("%b %Y"),
            "Cost": frame["Last price"],
            _CARRIED: carried.where(carried > 0),
            **{header: frame[header] for header in CHANGES.values()},
            column: [each and budget.amount(each) for each in results],
            "Currency": frame["Unit"],
        }
    )
    rank = table["Alert"].map({ALERT_LABELS["alert"]: 0, ALERT_LABELS["watch"]: 1})
    table = table.assign(rank=rank).sort_values(["rank", "Market"]).drop(columns="rank")
    caption = [
        f"The basket is {made.source.recipe}.",
        "Each budget is for one basket a month after its row's last month, and aims to be enough "
        f"19 times in 20{_record(next(filter(None, results), None))}.",
    ]
    if carried.any():
        caption.append(
            f"“{_CARRIED}” is the share of the cost that rests on earlier months' prices; past "
            "half, a market is not called normal."
        )
    else:
        table = table.drop(columns=_CARRIED)
    if doubtful := [
        d.market for d in shown if d.basket and len(d.cautions) > bool(d.basket.carried)
    ]:
        caption.append(f"A price may be faulty in {', '.join(sorted(doubtful))}.")
    if lacking := len(baskets) + len(made.failures) - len(frame):
        caption.append(f"Left out: {lacking:,} markets without a current price of every item.")
    formats = {"Cost": PRICE, column: PRICE, _CARRIED: WHOLE_PERCENT}
    formats |= dict.fromkeys(CHANGES.values(), CHANGE)
    formats = {header: each for header, each in formats.items() if header in table}
    return Table(f"{name} by market", table, formats, " ".join(caption))


def _record(result: price_outlook.Result | None) -> str:
    """Over all the markets, where there are several."""
    if result is None:
        return ""
    record = result.backtest.sort_values("forecasts").iloc[-1]
    return (
        "" if pd.isna(record["budget_short"]) else f"; in the past they {budget.ran_short(record)}"
    )
