"""Trend, persistence and clustering of many series: the paper's pin plot, and a flat chart."""

from itertools import cycle

import numpy as np
import pandas as pd

from dashboard.analyses.garch_trend.words import FOUND
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Text
from dashboard.presentation.figure import Figure, updated
from dashboard.presentation.formats import level

_TREND_TITLE = "Trend, a year"
_TREND_MEANING = "The trend is the yearly change in the constant, as a share of the mean variance."
_LONGEST_LABEL = 34
_MOST_PIN_PLOTS = 6  # a browser allows only a few 3-D scenes at once
_MOST_LARGE_HEADS = 20
_STEMS = {
    "rising": ("Rising trend", charts.RED, "solid"),
    "falling": ("Falling trend", charts.BLUE, "longdash"),
    "other": ("No evidence of a trend", charts.GREY, "dot"),
}
# A mark's meaning, then its symbol in the flat chart and on a pin.
_MARKS = {
    "Significant": ("circle", "diamond"),
    "Not significant": ("circle-open", "circle-open"),
    "At its limit": ("x-thin-open", "cross"),
}


def flat(periods: dict[str, pd.DataFrame], significance: float) -> Chart:
    fitted = _fitted(periods)
    # In the order of the newest ranking, and then those that it lacks.
    names = list(
        dict.fromkeys(name for rows in reversed(fitted.values()) for name in rows["series"])
    )
    place = {name: position for position, name in enumerate(names)}
    height = 130 + (14 + 6 * min(len(fitted), 4)) * max(len(names), 5)
    figure = charts.figure("", _TREND_TITLE, height=height)
    figure.side_by_side(3, gap=0.04)
    panels = {"trend": "relative_trend", "persistence": "persistence", "clustering": "clustering"}
    for number, ((label, rows), colour) in enumerate(zip(fitted.items(), cycle(charts.PALETTE))):
        offset = 0.7 * ((number + 0.5) / len(fitted) - 0.5)
        figure.add_trace(
            charts.points([np.nan], [np.nan], label, colour, 10, "square", legendgroup=label)
        )
        for column, (parameter, values) in enumerate(panels.items(), start=1):
            marks = _marks(rows, parameter, significance)
            trace = charts.points(
                rows[values], rows["series"].map(place) + offset, label, colour, 8
            )
            trace = updated(
                trace,
                marker={
                    "symbol": [_MARKS[mark][0] for mark in marks],
                    "line": {"width": 1.5, "color": colour},
                },
                text=list(rows["series"] + f", {label}\n" + marks),
                hovertemplate="%{text}: %{x}<extra></extra>",
                legendgroup=label,
                showlegend=False,
            )
            figure.add_trace(trace, panel=column)
    for mark, (symbol, _) in _MARKS.items():
        figure.add_trace(charts.points([np.nan], [np.nan], mark, charts.GREY, 8, symbol))
    figure.update_xaxes(side="top", showgrid=True, zeroline=True, hoverformat=".3f")
    figure.update_xaxes(panel=1, **charts.PERCENT_AXIS)
    figure.update_xaxes(panel=2, title_text="Persistence")
    figure.update_xaxes(panel=3, title_text="Clustering")
    figure.update_yaxes(
        range=[len(names) - 0.5, -0.5],
        tickvals=list(place.values()),
        ticktext=[charts.shortened(name, _LONGEST_LABEL) for name in names],
        showgrid=False,
        zeroline=False,
        minor={
            "tickvals": [position + 0.5 for position in place.values()],
            "showgrid": True,
            "gridcolor": charts.faded(charts.GREY, 0.22),
        },
    )
    figure.update_layout(legend={"y": 0, "yanchor": "top"}, margin={"t": 70, "b": 40})
    caption = (
        f"{_TREND_MEANING} Filled marks are significant at {level(significance)}; for the trend, "
        "after allowing for false discoveries."
    )
    return Chart("Trend, persistence and clustering", figure, caption)


def pins(periods: dict[str, pd.DataFrame], significance: float) -> list[Block]:
    fitted = list(_fitted(periods).items())
    everything = pd.concat([rows for _, rows in fitted])
    blocks: list[Block] = [
        Text(
            "Each pin is a series, and its height is its clustering. Its stem and colour show "
            f"the trend, and its head the persistence. {_TREND_MEANING} All "
            "periods share the same axes. Point at a head for its name, and drag to turn a plot."
        )
    ]
    if len(fitted) > _MOST_PIN_PLOTS:
        blocks.append(Text(f"Only the last {_MOST_PIN_PLOTS} periods are drawn.", "warning"))
    return blocks + [
        Chart(f"Pin plot, {label}", _pin_figure(rows, everything, significance))
        for label, rows in fitted[-_MOST_PIN_PLOTS:]
    ]


def _pin_figure(rows: pd.DataFrame, everything: pd.DataFrame, significance: float) -> Figure:
    figure = charts.figure("", _TREND_TITLE, height=560)
    stems = rows["verdict"].where(rows["verdict"].isin(FOUND), "other")
    for kind, (name, colour, dash) in _STEMS.items():
        if len(group := rows[stems == kind]):
            # Foot, head and a gap for each pin, so that one trace draws them all.
            _add_3d(
                figure,
                x=np.outer(group["relative_trend"], [1, 1, np.nan]).ravel(),
                y=np.outer(group["persistence"], [1, 1, np.nan]).ravel(),
                z=np.outer(group["clustering"], [0, 1, np.nan]).ravel(),
                mode="lines",
                name=name,
                line={"color": colour, "dash": dash, "width": 5},
                hoverinfo="skip",
            )
    _add_3d(
        figure,
        x=rows["relative_trend"].to_numpy(),
        y=rows["persistence"].to_numpy(),
        z=rows["clustering"].to_numpy(),
        mode="markers",
        text=list(rows["series"]),
        marker={
            "symbol": [_MARKS[mark][1] for mark in _marks(rows, "persistence", significance)],
            "color": [_STEMS[kind][1] for kind in stems],  # without clustering there is no stem
            "size": 6 if len(rows) <= _MOST_LARGE_HEADS else 3.5,
        },
        showlegend=False,
        hovertemplate="%{text}<br>Trend %{x:.2%} a year<br>Persistence %{y:.3f}"
        "<br>Clustering %{z:.3f}<extra></extra>",
    )
    for mark, (_, symbol) in _MARKS.items():
        name = f"Persistence {mark.lower()}"
        figure.add_trace(charts.points([np.nan], [np.nan], name, charts.GREY, 9, symbol))
    figure.update_layout(
        xaxis_visible=False,
        yaxis_visible=False,
        scene={
            "xaxis": _scene_axis(_TREND_TITLE, everything["relative_trend"]) | charts.PERCENT_AXIS,
            "yaxis": _scene_axis("Persistence", everything["persistence"]),
            "zaxis": _scene_axis("Clustering", everything["clustering"]),
            "aspectmode": "manual",
            "aspectratio": {"x": 1.6, "y": 1.2, "z": 0.8},
            "camera": {"eye": {"x": 0.8, "y": -1.85, "z": 0.95}, "center": {"z": -0.18}},
        },
    )
    return figure


def _add_3d(figure: Figure, **trace: object) -> None:
    figure.add_trace({"type": "scatter3d", **trace})


def _scene_axis(title: str, values: pd.Series) -> dict[str, object]:
    low, high = min(values.min(), 0.0), max(values.max(), 0.0)
    margin = 0.05 * (high - low) or 0.05
    return {
        "title": {"text": title},
        "range": [low - margin, high + margin],
        "gridcolor": charts.GREY,
    }


def _fitted(periods: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    fitted = {label: rows[rows["problem"] == ""] for label, rows in periods.items()}
    return {label: rows for label, rows in fitted.items() if len(rows)}


def _marks(rows: pd.DataFrame, parameter: str, significance: float) -> pd.Series:
    if parameter == "trend":
        significant, on_bound = rows["verdict"].isin(FOUND), np.zeros(len(rows), dtype=bool)
    else:
        significant = rows[f"{parameter}_p_value"] <= significance
        on_bound = rows["bounds"].map(lambda bounds: parameter in bounds or "clustering" in bounds)
    marks = np.select([on_bound, significant], ["At its limit", "Significant"], "Not significant")
    return pd.Series(marks, rows.index)
