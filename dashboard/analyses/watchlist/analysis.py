"""Watchlist: every series' light in one table, and their history in a heat map."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.analyses.cvar.analysis import METHOD
from dashboard.presentation import charts
from dashboard.presentation.blocks import STATUS_LABELS, Analysis, Chart, Metric, Table, Tone
from dashboard.presentation.formats import CHANGE, PRICE, level, period
from dashboard.workspace.model import Limits, Values, engine_settings
from engine import cvar, watchlist
from engine.backtest.status import STATUSES
from engine.compute import Compute
from engine.phrases import count, listing

_ROW_HEIGHT = 19
_ROWS_IN_VIEW = 30
_MOST_IN_HEAT_MAP = 120
_LONGEST_LABEL = 44
_REMARKS = {"stale": "Stale", "sticky": "Sticky", "last_violation": "Violation"}


def limits(values: Values, compute: Compute) -> Limits:
    return {}


def analyse(values: Values, compute: Compute) -> Analysis:
    series = {dataset.name: dataset.prices for dataset in values["series"]}
    result = compute(watchlist.run, series, engine_settings(cvar.Settings, values))
    table = _with_unread(result.table, values["unread"])
    # An old light above today's would read as the worst news.
    table = table.iloc[np.lexsort([table["stale"], table["status"].isna()])]
    answer, tone = _answer(table)
    return Analysis(
        subject="Watchlist",
        answer=answer,
        tone=tone,
        metrics=_metrics(table),
        main=[_table(table, result.settings), *_heat_map(result.statuses.filter(table.index))],
        notes=result.notes,
        method=METHOD,
    )


def _with_unread(table: pd.DataFrame, reasons: dict[str, str]) -> pd.DataFrame:
    """A series that could not even be read keeps its row too."""
    unread = pd.DataFrame(
        {"problem": pd.Series(reasons, dtype="str")} | dict.fromkeys(_REMARKS, False)
    )
    return pd.concat([table, unread]) if reasons else table


def _answer(table: pd.DataFrame) -> tuple[str, Tone]:
    lit = table[table["status"].notna()]
    if lit.empty:
        return "No series has a light. The table gives the reason for each.", "warning"
    current = lit[~lit["stale"]]
    stale_alerts = (lit["stale"] & (lit["status"] != "low")).sum()
    aside = (
        f" {count(stale_alerts, 'stale series was', 'stale series were')} moderate or high when "
        "last priced."
        if stale_alerts
        else ""
    )
    total = count(len(current), "up-to-date series", "up-to-date series")
    as_of = f"With prices to {period(lit['last_date'].max())},"
    high, moderate = (list(current.index[current["status"] == s]) for s in ("high", "moderate"))
    if high and moderate:
        aside = f" Another {count(len(moderate), 'is', 'are')} moderate.{aside}"
    if worst := high or moderate:
        tone: Tone = "high" if high else "moderate"
        share = f"{len(worst):,} of {total} {'is' if len(worst) == 1 else 'are'}"
        return f"{as_of} {share} in a period of {tone} volatility: {listing(worst)}.{aside}", tone
    if current.empty:
        return f"No up-to-date series has a light.{aside}", "warning"
    return f"{as_of} volatility is normal in {'all ' * (len(current) > 1)}{total}.{aside}", "low"


def _metrics(table: pd.DataFrame) -> list[Metric]:
    current = table.loc[~table["stale"], "status"]
    failed, stale = table["status"].isna(), table["stale"] & table["status"].notna()
    return [
        *(Metric(STATUS_LABELS[name], (current == name).sum()) for name in reversed(STATUSES)),
        Metric("Stale, or without a light", (failed | stale).sum()),
    ]


def _table(table: pd.DataFrame, settings: cvar.Settings) -> Table:
    moves = {
        "last_move": "Last move",
        "last_threshold": "Last threshold",
        "next_threshold": "Next threshold",
    }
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
        "newest in the list; a sticky one seldom changes price. A violation is a last move past "
        "its threshold, and one alone does not turn the light.",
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
        go.Heatmap(
            x=worst.columns.to_numpy(),
            y=list(worst.index),
            z=worst.to_numpy(np.float32),
            text=np.array([*labels, ""])[worst.fillna(-1).to_numpy(int)],
            zmin=0,
            zmax=2,
            ygap=2,
            colorscale=[[(i + end) / 3, c] for i, c in enumerate(colours) for end in (0, 1)],
            showscale=False,
            hoverongaps=False,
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
        ticktext=[_shortened(name) for name in worst.index],
    )
    cut = f" It shows the first {len(worst)} series." if len(worst) < statuses.shape[1] else ""
    caption = f"The worst status in each {unit}. A crisis shows as a band down the chart.{cut}"
    return [Chart("Status by series and date", figure, caption)]


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
