"""The Volatility lights tab: every series' light and thresholds, and their history."""

import numpy as np
import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import STATUS_LABELS, Block, Chart, Table
from dashboard.presentation.formats import CHANGE, PRICE, level
from engine import cvar, watchlist
from engine.backtest.status import STATUSES

_ROW_HEIGHT = 19
_ROWS_IN_VIEW = 30
_MOST_IN_HEAT_MAP = 120
_LONGEST_LABEL = 36
_REMARKS = {
    "stale": "Stale",
    "is_old": "Old light",
    "sticky": "Sticky",
    "last_violation": "Violation",
}


def blocks(table: pd.DataFrame, result: watchlist.Result) -> list[Block]:
    """`table` holds the rows that are shown, each with its `unit`."""
    rank = table["status"].map({name: -rank for rank, name in enumerate(STATUSES)})
    # An old light above today's would read as the worst news.
    table = table.iloc[np.lexsort([table["p_value"], rank, table["stale"], rank.isna()])]
    return [*_heat_map(result.statuses.filter(table.index)), _table(table, result.settings)]


def _table(table: pd.DataFrame, settings: cvar.Settings) -> Table:
    moves = {
        "last_move": "Last move",
        "last_threshold": "Last threshold",
        "next_threshold": "Next threshold",
    }
    table = table.assign(is_old=table["status"].notna() & table["light"].isna())
    remarks = [
        ", ".join(
            filter(None, [*(word for flag, word in _REMARKS.items() if row[flag]), row["problem"]])
        )
        for row in table.to_dict("records")
    ]
    frame = pd.DataFrame(
        {
            "Series": table.index,
            "Light": table["status"].map(STATUS_LABELS),
            "Since": table["since"],
            "Last price": table["last_price"],
            "Unit": table["unit"],
            "Last date": table["last_date"],
            **{header: np.expm1(table[column]) for column, header in moves.items()},
            "Remarks": remarks,
        }
    )
    return Table(
        "Lights",
        frame,
        {"Last price": PRICE} | dict.fromkeys(moves.values(), CHANGE),
        f"Thresholds are the {level(settings.level)} CVaR of a "
        f"{'rise' if settings.tail == 'upper' else 'fall'}. A stale series ends well before the "
        "newest in its file; a sticky one has often stood still. An old light rests on prices "
        "from before a gap or a fault. A violation is a last move past its threshold, and one "
        "alone does not turn the light.",
    )


def _heat_map(statuses: pd.DataFrame) -> list[Chart]:
    if statuses.empty:
        return []
    shown = statuses.iloc[:, :_MOST_IN_HEAT_MAP]
    ranks = shown.apply(lambda status: status.map({s: i for i, s in enumerate(STATUSES)}))
    # No finer than the coarsest series, which would otherwise show as stripes.
    step = max(ranks[name].dropna().index.diff().median() for name in ranks)
    code, unit = ("W", "week") if step <= pd.Timedelta(days=7) else ("MS", "month")
    worst = ranks.astype(float).resample(code).max().T
    colours = [charts.faded(charts.SKY, 0.3), *(charts.STATUS_COLOURS[s] for s in STATUSES[1:])]
    labels = [STATUS_LABELS[name] for name in STATUSES]
    figure = charts.figure("", "Date", height=110 + _ROW_HEIGHT * max(len(worst), 6))
    figure.add_trace(
        charts.heat_map(
            worst.columns,
            worst.index,
            worst,
            colours,
            text=np.array([*labels, ""])[worst.fillna(-1).to_numpy(int)],
            hovertemplate="%{y}<br>%{x|%b %Y}: %{text}<extra></extra>",
        )
    )
    for label, colour in zip(labels, colours, strict=True):
        figure.add_trace(charts.points([np.nan], worst.index[:1], label, colour, 12, "square"))
    figure.update_xaxes(title=None, side="top" if len(worst) > _ROWS_IN_VIEW else "bottom")
    figure.update_layout(legend={"y": 1, "yref": "container", "yanchor": "top"}, margin_t=60)
    figure.update_yaxes(
        type="category",
        autorange="reversed",
        showgrid=False,
        tickvals=list(range(len(worst))),
        ticktext=[charts.shortened(name, _LONGEST_LABEL) for name in worst.index],
    )
    cut = f" It shows the first {len(worst)} series." if len(worst) < statuses.shape[1] else ""
    caption = f"The worst status in each {unit}. A crisis shows as a band down the chart.{cut}"
    return [Chart("Status by series and date", figure, caption, is_wide=True)]
