"""Early warning: the main chart, and the charts of one window's fit."""

import numpy as np
import pandas as pd

from dashboard.analyses.cvar import tables
from dashboard.analyses.cvar.answer import MOVES, source
from dashboard.presentation import charts
from dashboard.presentation.blocks import STATUS_LABELS, Block, Chart, Text
from dashboard.presentation.figure import Figure, Trace
from dashboard.presentation.formats import CHANGE, PERCENT, in_unit, level, period
from engine import cvar
from engine.backtest.status import status_spells
from engine.cvar import WindowFit
from engine.data.calendar.frequency import PERIOD_NAME
from engine.phrases import count

# So that the two shades differ in more than colour.
_HATCHING = {"moderate": "", "high": "/"}


def overview(sized: cvar.Result, lit: cvar.Result, unit: str, is_recent: bool) -> Chart:
    """The threshold of the answer up to its next forecast, under the shading of the light."""
    forecasts, settings = sized.forecasts, sized.settings
    dates = forecasts.index.union(lit.forecasts.index)
    prices, moves = sized.prices[dates], np.expm1(forecasts[["return", "var", "es"]])
    passed = moves.loc[forecasts["violation"], "return"]
    chance, ahead = level(1 - settings.level), tables.moves_to_next(sized)
    coming = ahead["var"].tail(1)
    figure = charts.stacked(
        {in_unit("Price", unit): False, f"{sized.frequency.capitalize()} change": True}
    )
    above = [*_shading(lit.forecasts["status"], prices), charts.line(dates, prices, "Price")]
    below = [
        charts.line(ahead.index, ahead["return"], "Change", charts.GREY, 0.8),
        charts.line(ahead.index, ahead["es"], "Expected shortfall", charts.PURPLE, 1, "dot"),
        charts.line(ahead.index, ahead["var"], f"{level(settings.level)} CVaR", charts.GREEN, 1.2),
        charts.points(passed.index, passed, "Passed", charts.RED, 7, "x", hoverinfo="skip"),
        charts.points(
            coming.index,
            coming,
            f"Next: {CHANGE(coming.iloc[0])}",
            charts.GREEN,
            11,
            "diamond",
            hoverinfo="skip",
        ),
    ]
    figure.add_traces(above, panel=1).add_traces(below, panel=2)
    caption = (
        f"The CVaR is the threshold of the answer. Since {period(moves.index[0], sized.frequency)} "
        f"it was passed {count(len(passed), 'time')} in {len(moves):,} "
        f"({PERCENT(len(passed) / len(moves))}), against a promised {chance}. "
        f"Each rests on the {count(settings.window, PERIOD_NAME[sized.frequency])} before it. "
        f"Shading marks a moderate or high light for {MOVES[settings.tail]}."
    )
    if lit.settings.method != settings.method:
        window = count(lit.settings.window, PERIOD_NAME[sized.frequency])
        caption += f" The light counts against a steadier threshold, from {window}."
    starts = sized.prices.index[settings.window + 2] if is_recent else None
    title = "Price, and returns against their threshold"
    return Chart(title, figure, caption, about=tables.made_by(sized), starts=starts)


def _shading(status: pd.Series, prices: pd.Series) -> list[Trace]:
    """One filled trace a status: hundreds of separate shapes are slow to draw."""
    spells = status_spells(status)
    # A spell starts with the move that turned the light, so a single period has a width.
    starts = status.index[status.index.searchsorted(spells["start"]) - 1]
    heights = [prices.min(), prices.max(), prices.max(), prices.min()]
    traces = []
    for name, hatching in _HATCHING.items():
        chosen = (spells["status"] == name).to_numpy()
        if chosen.any():
            edges = np.column_stack([starts[chosen], spells["end"][chosen]])
            colour = charts.STATUS_COLOURS[name]
            fill = charts.faded(colour, 0.25)
            pattern = {"shape": hatching, "bgcolor": fill, "fgcolor": colour, "solidity": 0.1}
            traces.append(
                charts.line(
                    np.repeat(edges.ravel(), 2),
                    np.tile(heights, len(edges)),
                    STATUS_LABELS[name],
                    width=0,
                    fill="toself",
                    fillcolor=fill,
                    fillpattern=pattern,
                    hoverinfo="skip",
                )
            )
    return traces


def window_fit(fit: WindowFit) -> list[Block]:
    target = "the coming period" if fit.date is None else period(fit.date)
    first, last = (period(date) for date in fit.pairs.index[[0, -1]])
    blocks: list[Block] = [
        Text(f"The light's threshold for {target} rests on log returns from {first} to {last}.")
    ]
    if fit.sticky:
        blocks.append(
            Text(
                f"This fit was not used. The forecast was made {source(fit.fallback)}.",
                "warning",
            )
        )
    if not fit.curves.empty:
        blocks += [_mean(fit), _variance(fit)]
    if not fit.hill.empty:
        blocks.append(_hill(fit))
    if not fit.qq.empty:
        blocks.append(_tail_qq(fit))
    return blocks


def _over_previous(fit: WindowFit, figure: Figure, dots: pd.Series, curve: pd.Series) -> None:
    figure.add_traces(
        [
            charts.points(fit.pairs["previous"], dots, str(dots.name), charts.GREY, 4, opacity=0.6),
            charts.line(fit.curves["previous"], curve, str(curve.name), width=2.5),
        ]
    )
    figure.add_vline(fit.last_return, line={"color": charts.ORANGE, "dash": "dash", "width": 1.5})
    figure.update_xaxes(**charts.PERCENT_AXIS)


def _mean(fit: WindowFit) -> Chart:
    figure = charts.figure("Return", "Previous return", percent=True)
    _over_previous(
        fit, figure, fit.pairs["return"].rename("Returns"), fit.curves["mean"].rename("m(x)")
    )
    return Chart(
        "Conditional mean, m(x)",
        figure,
        "The expected return after a given one. The forecast is read off at the dashed line.",
    )


def _variance(fit: WindowFit) -> Chart:
    figure = charts.figure("Variance (percent, squared)", "Previous return")
    squares = 1e4 * fit.pairs["squared_residual"].rename("Squared residuals")
    curve = 1e4 * fit.curves["variance"].rename("h(x)")
    _over_previous(fit, figure, squares, curve)
    top = 1.15 * max(squares.quantile(0.98), curve.max())
    figure.update_yaxes(range=[0, top])
    return Chart(
        "Conditional variance, h(x)",
        figure,
        "The expected squared surprise after a given return. "
        f"Squared residuals above the top of the chart: {(squares > top).sum()}.",
    )


def _hill(fit: WindowFit) -> Chart:
    share = fit.tail_size / fit.settings.window
    figure = charts.figure("Tail shape (higher is heavier)", "Share of the window in the tail")
    figure.add_trace(charts.line(fit.hill["share"], fit.hill["shape"], "Hill's estimate"))
    figure.add_vline(share, line={"color": charts.ORANGE, "dash": "dash", "width": 1.5})
    figure.update_xaxes(**charts.PERCENT_AXIS)
    return Chart(
        "Hill plot",
        figure,
        f"A good tail share lies where the curve is level. The dashed line is the {PERCENT(share)} "
        "in use; it can be changed under Advanced.",
    )


def _tail_qq(fit: WindowFit) -> Chart:
    figure = charts.figure("Observed shock (deviations)", "Fitted tail (deviations)")
    ends = [fit.qq["fitted"].min(), fit.qq["fitted"].max()]
    figure.add_traces(
        [
            charts.line(ends, ends, "Perfect fit", charts.GREY, dash="dash"),
            charts.points(fit.qq["fitted"], fit.qq["observed"], "Shocks in the tail"),
        ]
    )
    return Chart(
        "Tail QQ plot",
        figure,
        "Points above the line are larger than the fitted tail expects; points below are smaller.",
    )
