"""The one chart template, and the traces that most charts are drawn with.

Text and paper colours are left unset, so that a chart takes those of the page that it is on.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dashboard.presentation.figure import Figure, Trace

# After Okabe and Ito, with each colour legible on both white and near-black.
BLUE, ORANGE, GREEN, RED = "#1f7fc2", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, OLIVE, GREY = "#cc79a7", "#56b4e9", "#9a9a1f", "#8a919c"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, OLIVE, GREY)
STATUS_COLOURS = {"low": SKY, "moderate": ORANGE, "high": RED}
ALERT_COLOURS = {"normal": SKY, "watch": ORANGE, "alert": RED}

OPENING_YEARS = 3
"""How much of a long daily chart is in view at first."""

PERCENT_AXIS: dict[str, Any] = {"tickformat": "~%", "hoverformat": ".2%"}
NUMBER_AXIS: dict[str, Any] = {
    "exponentformat": "none",
    "separatethousands": True,
    "hoverformat": ",.5~r",
}

_GRID = "rgba(138,145,156,0.22)"
_CLEAR = "rgba(0,0,0,0)"
_AXIS = {
    "automargin": True,
    "gridcolor": _GRID,
    "linecolor": _GRID,
    "zerolinecolor": "rgba(138,145,156,0.5)",
    "title": {"standoff": 10},
    "ticklabelstandoff": 6,
}
_SCENE_AXIS = {"gridcolor": "rgba(138,145,156,0.5)", "showbackground": False}
TEMPLATE = {
    "layout": {
        "colorway": PALETTE,
        "xaxis": _AXIS | {"showgrid": False, "showline": True, "zeroline": False},
        "yaxis": _AXIS,
        "scene": dict.fromkeys(("xaxis", "yaxis", "zaxis"), _SCENE_AXIS),
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "bgcolor": _CLEAR},
        "hoverlabel": {"namelength": -1, "bordercolor": GREY},
        "modebar": {"bgcolor": _CLEAR, "color": GREY, "activecolor": BLUE},
    }
}


def figure(y_title: str, x_title: str = "", percent: bool = False, height: int = 380) -> Figure:
    """An empty chart. Without `x_title` it is over dates, and one hover covers every trace."""
    axes = {
        "xaxis": {"title": {"text": x_title}} if x_title else {},
        "yaxis": _axis(y_title, percent),
    }
    return Figure(_layout(height, over_dates=not x_title) | axes)


def stacked(panels: dict[str, bool], height: int = 520) -> Figure:
    """Panels over shared dates. Each axis title maps to whether it is in percent."""
    chart = Figure(_layout(height, over_dates=True)).stack(len(panels), gap=0.05)
    for panel, (title, percent) in enumerate(panels.items(), start=1):
        chart.update_yaxes(panel, **_axis(title, percent))
    return chart


def line(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str = BLUE,
    width: float = 1.6,
    dash: str = "solid",
    **more: Any,
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return _trace("scatter", x, y, name=name, mode="lines", line=style, **more)


def points(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str = BLUE,
    size: float = 6,
    symbol: str = "circle",
    **more: Any,
) -> Trace:
    style = {"color": colour, "size": size, "symbol": symbol}
    return _trace("scatter", x, y, name=name, mode="markers", marker=style, **more)


def bars(x: ArrayLike, y: ArrayLike, name: str, colour: str = BLUE, **more: Any) -> Trace:
    style = {"color": colour, "line": {"width": 0}}
    return _trace("bar", x, y, name=name, marker=style, **more)


def band(
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    name: str,
    colour: str = BLUE,
    opacity: float = 0.2,
    showlegend: bool = True,
) -> list[Trace]:
    """A filled interval, for `add_traces`."""
    fill: dict[str, Any] = {
        "fill": "tonexty",
        "fillcolor": faded(colour, opacity),
        "showlegend": showlegend,
    }
    return [
        line(x, low, f"{name}, low end", colour, 0, legendgroup=name, showlegend=False),
        line(x, high, name, colour, 0, legendgroup=name, **fill),
    ]


def shortened(label: str, longest: int) -> str:
    """Cut in the middle, since names that begin alike differ at the end."""
    end = longest // 3
    return label if len(label) <= longest else f"{label[: longest - end - 1]}…{label[-end:]}"


def heat_map(
    x: ArrayLike, y: ArrayLike, z: ArrayLike, colours: Sequence[str], **more: Any
) -> Trace:
    """A heat map whose values 0, 1, 2 and so on each have one of `colours`."""
    steps = [
        [(i + end) / len(colours), colour] for i, colour in enumerate(colours) for end in (0, 1)
    ]
    shape = {"ygap": 2, "showscale": False, "hoverongaps": False}
    scale = {"colorscale": steps, "zmin": 0, "zmax": len(colours) - 1}
    return _trace("heatmap", x, y, z=np.asarray(z, np.float32), **scale, **shape, **more)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def _layout(height: int, over_dates: bool) -> dict[str, Any]:
    return {
        "height": height,
        # Enough for most labels: Plotly draws a chart again for each margin that it has to widen.
        "margin": {"l": 84, "r": 10, "t": 50, "b": 38 if over_dates else 64},
        "plot_bgcolor": _CLEAR,
        "hovermode": "x unified" if over_dates else "closest",
    }


def _axis(title: str, percent: bool) -> dict[str, Any]:
    return {"title": {"text": title}, **(PERCENT_AXIS if percent else NUMBER_AXIS)}


def _trace(kind: str, x: ArrayLike, y: ArrayLike, /, **more: Any) -> Trace:
    return {"type": kind, "x": np.asarray(x), "y": np.asarray(y), **more}
