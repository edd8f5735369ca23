"""Where the trouble is, and how widespread it has been."""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.watchlist.words import MOVES
from dashboard.presentation import charts
from dashboard.presentation.blocks import ALERT_LABELS, Block, Chart, Text
from dashboard.presentation.figure import Trace, updated
from engine.phrases import count

_STATES = {"unjudged": "Not judged", **ALERT_LABELS}
_COLOURS = [
    charts.faded(charts.GREY, 0.2),
    charts.faded(charts.SKY, 0.35),
    charts.ALERT_COLOURS["watch"],
    charts.ALERT_COLOURS["alert"],
]
# So that colour is not the only sign. Plotly is many times slower to draw them as the cells' text.
_MARKS = {
    "normal": (charts.GREY, 3, "circle"),
    "watch": ("#1b2430", 7, "diamond"),
    "alert": ("#ffffff", 9, "triangle-up"),
}
_MOST_COMMODITIES, _MOST_MARKETS = 20, 28
_ROW_HEIGHT, _LETTER_WIDTH = 21, 6
_FEWEST_SERIES = 5
_MOST_BARS = 120


def grid(table: pd.DataFrame, tail: str) -> list[Chart]:
    """Commodities by markets, each cell the worst of its series."""
    placed = table[(table["commodity"] != "") & (table["market"] != "")]
    if placed["commodity"].nunique() < 2 or placed["market"].nunique() < 2:
        return []
    ranks = placed["alert"].fillna("unjudged").map({name: i for i, name in enumerate(_STATES)})
    every = ranks.groupby([placed["commodity"], placed["market"]]).max().unstack()
    # One alert outweighs any number of cells that are normal.
    trouble = every.replace({1: 1e-3, 2: 1, 3: 2})
    cells = every.loc[
        trouble.sum(axis=1).nlargest(_MOST_COMMODITIES).index,
        trouble.sum().nlargest(_MOST_MARKETS).index,
    ]
    cells = cells.dropna(how="all").dropna(axis=1, how="all")
    states = cells.fillna(-1).to_numpy(int)
    figure = charts.figure("", "Market", height=190 + _ROW_HEIGHT * len(cells))
    figure.add_trace(
        charts.heat_map(
            cells.columns,
            cells.index,
            cells,
            _COLOURS,
            customdata=np.array([*_STATES.values(), ""])[states],
            hovertemplate="%{y}, %{x}<br>%{customdata}<extra></extra>",
            xgap=2,
        )
    )
    for name, mark in _MARKS.items():
        rows, columns = np.nonzero(states == list(_STATES).index(name))
        marks = charts.points(cells.columns[columns], cells.index[rows], name, *mark)
        figure.add_trace(marks | {"showlegend": False, "hoverinfo": "skip"})
    for label, colour in reversed(list(zip(_STATES.values(), _COLOURS, strict=True))):
        figure.add_trace(
            charts.points(np.array([None]), np.array([None]), label, colour, 12, "square")
        )
    across, down = _names(cells.columns, 20), _names(cells.index, 24)
    figure.update_xaxes(**across, title=None, tickangle=-45, showline=False)
    figure.update_yaxes(**down | {"range": down["range"][::-1]})
    # With room for the names, Plotly need not draw it twice.
    left, bottom = (_LETTER_WIDTH * max(map(len, axis["ticktext"])) for axis in (down, across))
    figure.update_layout(margin={"l": 36 + left, "b": 40 + 0.71 * bottom})
    figure.update_layout(legend_title_text=f"Latest reading, for price {MOVES[tail][0]}s:")
    caption = "Each cell is the worst current series there, and a blank one has none."
    if cells.shape != every.shape:
        shown = (
            f"Shown are the {len(cells)} of {len(every)} commodities and the {cells.shape[1]} of "
            f"{every.shape[1]} markets with the most trouble."
        )
        # In the figure itself, so that a saved picture says so too.
        figure.update_xaxes(title={"text": shown, "font": {"size": 12}})
        figure.update_layout(margin_b=70 + 0.71 * bottom, height=figure.layout["height"] + 30)
    return [Chart("Commodities by markets", figure, caption, is_wide=True)]


def _names(names: pd.Index, longest: int) -> dict[str, Any]:
    texts = [charts.shortened(name, longest) for name in names]
    return {
        "type": "category",
        "showgrid": False,
        "tickvals": list(range(len(names))),
        "ticktext": texts,
        "range": [-0.5, len(names) - 0.5],
    }


def shares(alerts: pd.DataFrame, names: pd.Index, tail: str) -> list[Block]:
    alerts = alerts[alerts["series"].isin(names)]
    if alerts.empty:
        return [
            Text("No series has had a price alert reading yet: it takes four months of prices.")
        ]
    counts = alerts.groupby(["date", "alert"]).size().unstack(fill_value=0)
    read = counts.sum(axis=1)
    # The share of one or two series, in a file of hundreds, would be all noise.
    read = read[read >= min(_FEWEST_SERIES, read.max())]
    figure = charts.figure("Share of the series with a reading", percent=True, height=320)
    for name in ("alert", "watch"):
        share = counts.reindex(index=read.index, columns=[name], fill_value=0)[name] / read
        figure.add_trace(_stacked(share, read, ALERT_LABELS[name], charts.ALERT_COLOURS[name]))
    figure.update_layout(barmode="stack", bargap=0, xaxis_hoverformat="%B %Y")
    figure.update_layout(legend_title_text=f"For price {MOVES[tail][0]}s:")
    caption = (
        "Over the years about one reading in nine is lit, so a share well above that is a crisis."
    )
    if missing := _missing_months(read):
        caption += f" {count(missing, 'month is', 'months are')} blank for lack of readings."
    return [Chart("Share of series on alert", figure, caption)]


def _stacked(share: pd.Series, read: pd.Series, name: str, colour: str) -> Trace:
    """Many bars are drawn as one outline, which looks the same and is far quicker."""
    more: dict[str, Any] = {"customdata": read.values, "hovertemplate": "%{y:.0%} of %{customdata}"}
    if len(share) <= _MOST_BARS or _missing_months(read):  # an outline would bridge a gap
        return charts.bars(share.index, share, name, colour, **more)
    outline = charts.line(share.index, share, name, colour, 0, **more)
    return updated(outline, line_shape="hvh", stackgroup="lit", fillcolor=colour)


def _missing_months(read: pd.Series) -> int:
    return int(np.ptp(read.index.values.astype("datetime64[M]").astype(int))) + 1 - len(read)
