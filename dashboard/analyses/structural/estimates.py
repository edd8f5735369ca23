"""The paper's tables, its trend lines, and the checks on the residuals."""

import numpy as np
import pandas as pd

from dashboard.analyses.structural.parts import price_figure, space_ticks, with_units
from dashboard.analyses.structural.words import Z_95
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.diagnostics import autocorrelation_figure
from dashboard.presentation.formats import COUNT, NUMBER, P_VALUE, PERCENT, RATIO, Format
from engine.data.calendar.frequency import PERIOD_NAME
from engine.phrases import period_label
from engine.structural import Diagnostics, Result, diagnose, trend_lines

_HEADERS = {
    "price": "Price",
    "log_price": "Log price",
    "estimate": "Estimate",
    "std_error": "Standard error",
    "q_ratio": "q-ratio",
    "statistic": "Statistic",
    "degrees_of_freedom": "Degrees of freedom",
    "p_value": "p-value",
}
_STATISTICS = {
    "mean": "Mean",
    "median": "Median",
    "max": "Maximum",
    "min": "Minimum",
    "std": "Standard deviation",
    "count": "Observations",
}
_FIT = {
    "mse": ("Mean squared error", NUMBER),
    "rmse": ("Root mean squared error", NUMBER),
    "mape": ("Mean absolute percentage error", PERCENT),
    "max_percentage_error": ("Largest percentage error", PERCENT),
    "r_squared": ("R²", Format(3)),
    "adjusted_r_squared": ("Adjusted R²", Format(3)),
    "r_squared_random_walk": ("R² against a random walk", Format(3)),
    "loglik": ("Log-likelihood", RATIO),
}


def _worded(frame: pd.DataFrame, first: str, rows: dict[str, str]) -> pd.DataFrame:
    labels = [rows.get(name, name[0].upper() + name[1:]) for name in frame.index]
    return frame.set_axis(labels).rename(columns=_HEADERS).reset_index(names=first)


def estimates(result: Result, price_unit: str) -> list[Block]:
    unit = PERIOD_NAME[result.frequency]
    scale = "In logs" if result.settings.logs else f"In {price_unit or 'the unit of the price'}"
    blocks: list[Block] = [
        Table(
            "Variances",
            _worded(result.variances, "Shock to", {"irregular": "Noise (irregular)"}),
            {"q-ratio": Format(6)},
            f"{scale}. The q-ratio is each variance over the largest. A variance of zero means "
            "that the part is fixed or absent, and has no standard error.",
        )
    ]
    if result.cycle:
        rows = {
            "period": f"Period ({unit}s)",
            "frequency": f"Frequency (radians a {unit})",
            "damping": "Damping factor",
            "variance": "Variance of the cycle",
        }
        caption = f"The damping factor is the share of a swing that is left one {unit} later."
        if not result.cycle.real:
            caption += " The data does not establish this cycle, so its period means little."
        blocks.append(
            Table(
                "Cycle parameters",
                _worded(result.cycle_parameters, "Parameter", rows),
                caption=caption,
            )
        )
    statistics = Table(
        "Price statistics",
        _worded(result.price_statistics, "Statistic", _STATISTICS),
        row_formats={"Observations": COUNT},
    )
    return [
        *blocks,
        _final_state(result, scale),
        with_units(statistics, ["Price"], price_unit),
        _trend_lines(result, price_unit),
    ]


def _final_state(result: Result, scale: str) -> Table:
    effects = result.interventions.sort_values("date").rename(columns={"effect": "estimate"})
    effects.index = [
        f"{row.kind}, {period_label(row.date, result.frequency)}" for row in effects.itertuples()
    ]
    state = result.final_state.copy()
    # Whether a log price differs from zero depends only on its unit.
    state.loc[["level", "trend"], "p_value"] = np.nan
    rows = {
        "level": "Level, without the breaks",
        "trend": "Level, with the breaks",
        "slope": f"Slope, a {PERIOD_NAME[result.frequency]}",
    }
    return Table(
        "Final state and effects",
        _worded(pd.concat([state, effects[state.columns]]), "Part", rows),
        {"p-value": P_VALUE},
        f"{scale}. The state is that of {period_label(result.prices.index[-1], result.frequency)}.",
    )


def _trend_lines(result: Result, unit: str) -> Chart:
    figure, lines = price_figure(result, unit), trend_lines(result)
    figure.add_trace(charts.line(lines.index, result.prices, "Price", width=1))
    styles = [(charts.ORANGE, "solid"), (charts.GREEN, "dash"), (charts.RED, "dot")]
    for name, (colour, dash) in zip(lines, styles, strict=True):
        figure.add_trace(charts.line(lines.index, lines[name], name.capitalize(), colour, 2, dash))
    return Chart(
        "Linear, quadratic and cubic trend lines",
        space_ticks(figure),
        "Fixed curves fitted by least squares, for comparison. The model does not use them.",
    )


def residuals(result: Result) -> list[Block]:
    checks = diagnose(result)
    fit = checks.fit.to_dict() | {"loglik": result.loglik}
    band = Z_95 / np.sqrt(len(checks.quantiles))
    lag_title = f"Lag ({PERIOD_NAME[result.frequency]}s)"
    partial = autocorrelation_figure(checks.correlations["pacf"], band, lag_title)
    partial.update_layout(yaxis_title_text="Partial autocorrelation")
    partial.update_traces(name="Partial autocorrelation", selector={"type": "bar"})
    tests = {
        "normality": "Normality (Jarque–Bera)",
        "ljung_box": f"No autocorrelation (Ljung–Box, {len(checks.correlations)} lags)",
    }
    return [
        _verdict(checks),
        Table(
            "Residual tests",
            _worded(checks.tests, "Test", tests),
            {"Statistic": RATIO, "p-value": P_VALUE},
            "The residuals are the standardised errors of forecasts one period ahead.",
        ),
        Table(
            "Fit statistics",
            pd.DataFrame(
                [(label, fit[name]) for name, (label, _) in _FIT.items()],
                columns=["Statistic", "Value"],
            ),
            caption="From the same errors, without the dates of breaks and outliers. R² on levels "
            "flatters any such model. Against a random walk, zero means no gain.",
            row_formats=dict(_FIT.values()),
        ),
        _histogram(checks),
        _quantiles(checks),
        Chart(
            "Autocorrelation (ACF)",
            autocorrelation_figure(checks.correlations["acf"], band, lag_title),
        ),
        Chart("Partial autocorrelation (PACF)", partial),
    ]


def _verdict(checks: Diagnostics) -> Text:
    normal, white = checks.passed
    sentences = (
        "The residuals pass as normal."
        if normal
        else "The residuals are not normal, so the bands and p-values are approximate.",
        "They show no pattern over time."
        if white
        else "They are correlated over time, so the model misses some of the price's pattern.",
    )
    return Text(" ".join(sentences), "info" if normal and white else "warning")


def _histogram(checks: Diagnostics) -> Chart:
    values = checks.quantiles["residual"]
    heights, edges = np.histogram(
        values, int(np.clip(1.5 * len(values) ** 0.5, 8, 60)), density=True
    )
    figure = charts.figure("Density", "Standardised residual", height=320)
    figure.add_trace(charts.bars((edges[1:] + edges[:-1]) / 2, heights, "Residuals"))
    grid = np.linspace(-4, 4, 81)
    density = np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi)
    figure.add_trace(charts.line(grid, density, "Normal", charts.ORANGE, 2))
    return Chart("Residual histogram", figure.update_layout(bargap=0.05, xaxis_hoverformat=".2f"))


def _quantiles(checks: Diagnostics) -> Chart:
    normal = checks.quantiles["normal"]
    figure = charts.figure("Standardised residual", "Normal quantile", height=340)
    figure.add_trace(charts.points(normal, checks.quantiles["residual"], "Residuals", size=4))
    ends = normal.iloc[[0, -1]]
    figure.add_trace(charts.line(ends, ends, "Normal", charts.ORANGE, 2))
    return Chart(
        "QQ plot",
        figure.update_layout(xaxis_hoverformat=".2f"),
        "Points that bend away from the line at the ends mean more large moves than a normal has.",
    )
