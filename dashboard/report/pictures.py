"""The page's charts as still pictures, drawn with matplotlib so that no browser is needed."""

import io
import threading
import warnings
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colors, dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboard.presentation.blocks import Chart
from dashboard.presentation.charts import GREY
from dashboard.presentation.figure import Trace
from dashboard.presentation.formats import Format
from dashboard.presentation.language import Language

_INCH, _DOTS_AN_INCH = 25.4, 200
_INK, _TEXT_SIZE, _NAME_SIZE = "#1b2430", 7, 6
_SCALE = 0.62  # from the screen's pixels to points on paper
_DASHES = {"solid": "-", "dash": "--", "dot": ":"}
_SYMBOLS = {"diamond": "D", "triangle-up": "^", "triangle-down": "v", "square": "s", "x": "x"}
# A user's name may hold dollar signs, which must not be read as mathematics.
_TEXT: dict[str, Any] = {"fontsize": _TEXT_SIZE, "color": _INK, "parse_math": False}
_DRAWING = threading.Lock()  # matplotlib's fonts are not safe to share between threads


def can_draw(chart: Chart) -> bool:
    """Lines, markers, bands and bars, in panels one above another."""
    kinds = {trace["type"] for trace in chart.figure.data}
    return bool(kinds) and kinds <= {"scatter", "bar"}


def png(say: Language, chart: Chart, width: float, height: float) -> bytes:
    """The size is in millimetres."""
    with _DRAWING, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that it lacks
        figure = Figure((width / _INCH, height / _INCH), layout="constrained")
        layout, traces = chart.figure.layout, chart.figure.data
        names = sorted({trace.get("yaxis", "y") for trace in traces})
        panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
        for name, axes in zip(names, panels, strict=True):
            own = [trace for trace in traces if trace.get("yaxis", "y") == name]
            _draw_panel(say, axes, own, layout, f"yaxis{name[1:]}")
        _legend(figure, layout.get("legend", {}).get("traceorder") == "reversed", width)
        content = io.BytesIO()
        figure.savefig(content, format="png", dpi=_DOTS_AN_INCH, metadata={"Software": None})
    return content.getvalue()


def _draw_panel(
    say: Language, axes: Axes, traces: list[Trace], layout: dict[str, Any], axis: str
) -> None:
    across, up = layout["xaxis"], layout.get(axis, {})
    is_stacked = layout.get("barmode") == "relative"
    start = pd.Timestamp(across["range"][0]) if _is_dated(traces) and "range" in across else None
    before: np.ndarray | None = None
    above = below = np.zeros(1)
    for trace in traces:
        is_seen = slice(None) if start is None else trace["x"] >= start.to_datetime64()
        x, y = trace["x"][is_seen], trace["y"][is_seen].astype(float)
        if is_stacked and trace["type"] == "bar":
            above, below = _draw_stacked(axes, trace, x, np.nan_to_num(y), above, below)
        else:
            _draw_trace(axes, trace, x, y, before)
        before = y
    if up.get("visible") is False:  # a map
        axes.set_axis_off()
        _fill_with_map(axes, across["range"], up["range"], up["scaleratio"])
        return
    axes.set_yscale(up.get("type", "linear"))
    if up.get("type") == "log":  # 1, 2, 5 and 10, where there is room for them
        decades = np.ptp(np.log10(axes.get_ylim()))
        axes.yaxis.set_major_locator(
            ticker.LogLocator(subs=(1, 2, 5) if decades < 3.5 else (1,), numticks=12)
        )
    axes.set_ylabel(up.get("title", {}).get("text", ""), **_TEXT)
    is_percent = "%" in up.get("tickformat", "")
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda y, _: _tick(say, y, is_percent)))
    axes.yaxis.set_minor_formatter(ticker.NullFormatter())
    if _is_dated(traces):
        _date_ticks(say, axes)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(GREY)
    axes.grid(axis="y", color=GREY, alpha=0.25, linewidth=0.5)
    axes.tick_params(which="both", labelsize=_TEXT_SIZE, labelcolor=_INK, color=GREY, length=0)


def _draw_trace(
    axes: Axes, trace: Trace, x: np.ndarray, y: np.ndarray, before: np.ndarray | None
) -> None:
    if trace.get("mode") == "text":
        _draw_names(axes, trace)
        return
    is_listed = trace.get("showlegend", True) and np.isfinite(y).any()
    drawn: Any
    if trace.get("fill") == "tonexty" and before is not None:
        drawn = axes.fill_between(x, before, y, color=_colour(trace["fillcolor"]), linewidth=0)
    elif trace["type"] == "bar":
        drawn = axes.vlines(x, 0, y, color=_colour(trace["marker"]["color"]))
    elif "lines" in trace["mode"]:
        line = trace["line"]
        style = {"linewidth": _SCALE * line["width"], "linestyle": _DASHES.get(line["dash"], "-")}
        (drawn,) = axes.plot(x, y, color=_colour(line["color"]), **style)
    else:
        marker, symbol = trace["marker"], trace["marker"]["symbol"]
        (drawn,) = axes.plot(
            x,
            y,
            _SYMBOLS.get(symbol, "o"),
            color=_colour(marker["color"]),
            markersize=_SCALE * marker["size"] * (0.6 if symbol == "diamond" else 0.75),
            fillstyle="none" if symbol.endswith("-open") else "full",
        )
    if "text" in trace.get("mode", "") and len(x):
        placed: dict[str, Any] = {"xytext": (5, -2), "textcoords": "offset points"}
        axes.annotate(trace["text"][-1], (x[-1], y[-1]), fontweight="bold", **placed, **_TEXT)
    # A label that begins with an underscore would be left out, so the name travels apart.
    drawn.set_gid(trace.get("name") if is_listed else None)


def _draw_stacked(
    axes: Axes, trace: Trace, x: np.ndarray, y: np.ndarray, above: np.ndarray, below: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Monthly bars on top of those so far, or under them. Gives the stack's new ends."""
    colour, base = _colour(trace["marker"]["color"]), np.where(y > 0, above, below)
    axes.bar(x, y, np.timedelta64(26, "D"), base, color=colour)[0].set_gid(trace["name"])
    return above + y.clip(min=0), below + y.clip(max=0)


def _draw_names(axes: Axes, trace: Trace) -> None:
    font = {f"font{name}": value for name, value in trace["textfont"].items()}
    look: dict[str, Any] = _TEXT | font | {"fontsize": _NAME_SIZE, "alpha": trace["opacity"]}
    for text, x, y in zip(trace["text"], trace["x"], trace["y"], strict=True):
        axes.text(x, y, text, ha="center", va="center", **look)


def _fill_with_map(axes: Axes, across: list[float], up: list[float], ratio: float) -> None:
    """Widen whichever range is needed for the map to fill its picture at its true shape."""
    width, height = np.multiply(axes.figure.bbox.size, (1, 0.88))  # the rest is the legend
    scale = max(np.ptp(across) / width, np.ptp(up) * ratio / height) / 2
    axes.set_xlim(np.mean(across) - scale * width, np.mean(across) + scale * width)
    axes.set_ylim(np.mean(up) - scale * height / ratio, np.mean(up) + scale * height / ratio)
    axes.set_aspect(ratio)


def _legend(figure: Figure, is_reversed: bool, width: float) -> None:
    drawn = [each for axes in figure.axes for each in axes.get_children() if each.get_gid()]
    named = {str(each.get_gid()): each for each in (drawn[::-1] if is_reversed else drawn)}
    if not named:
        return
    columns = max(int(width // (8 + 1.35 * max(map(len, named)))), 1)
    legend = figure.legend(
        list(named.values()),
        ["label"] * len(named),
        loc="outside upper left",
        ncols=columns,
        frameon=False,
        fontsize=_TEXT_SIZE,
        columnspacing=0.9,
        handletextpad=0.4,
        handlelength=1.5,
        borderpad=0,
    )
    for text, name in zip(legend.get_texts(), named, strict=True):
        text.set(text=name, **_TEXT)


def _date_ticks(say: Language, axes: Axes) -> None:
    pattern = "y" if np.ptp(axes.get_xlim()) > 3 * 365 else "LLL y"
    locator = dates.AutoDateLocator(minticks=3, maxticks=7 if pattern == "y" else 5)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        ticker.FuncFormatter(lambda x, _: say.date(pd.Timestamp(dates.num2date(x)), pattern))
    )


def _tick(say: Language, value: float, is_percent: bool) -> str:
    shown = float(f"{value * (100 if is_percent else 1):.10g}")
    decimals = len(f"{shown:.8f}".rstrip("0").partition(".")[2])
    return say.number(value, Format(decimals, percent=is_percent))


def _is_dated(traces: list[Trace]) -> bool:
    return any(trace["x"].dtype.kind == "M" for trace in traces)


def _colour(css: str) -> tuple[float, float, float, float]:
    if not css.startswith("rgba("):
        return colors.to_rgba(css)
    red, green, blue, opacity = map(float, css[len("rgba(") : -1].split(","))
    return red / 255, green / 255, blue / 255, opacity
