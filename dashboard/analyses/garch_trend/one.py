"""Volatility trend of one series: the verdict, its size, and the evidence."""

from typing import Any

import pandas as pd

from dashboard.analyses.garch_trend import figures
from dashboard.analyses.garch_trend.words import BEHAVIOURS, DOUBTS, FOUND, UNITS, VERDICTS
from dashboard.presentation.blocks import Analysis, Block, Chart, Metric, Section, Table, Text
from dashboard.presentation.diagnostics import autocorrelation_figure
from dashboard.presentation.formats import P_VALUE, PERCENT, WHOLE_PERCENT, Format, level, period
from engine.data.calendar.frequency import PERIOD_NAME
from engine.data.repairs.artefacts import BACK_ADJUSTED
from engine.garch_trend import HOMOSCEDASTIC_LEVEL, MODEL_NAMES, Result
from engine.notes import as_note
from engine.phrases import count, listing

_LARGE_CHANGE = 1.3
_AT_A_LIMIT = "An estimate at its limit"
_MEANINGS = {
    "constant": "The base of the variance, at the start",
    "clustering": "How much a large move raises the next variance",
    "trend": "What is added to the constant each {period}",
    "persistence": "How much of the last variance carries over",
}


def analyse(name: str, result: Result) -> Analysis:
    is_doubtful = result.verdict == "not tested" or result.doubts
    return Analysis(
        subject=name,
        answer=_answer(name, result),
        details=_details(result),
        tone="warning" if is_doubtful else "info",
        metrics=_metrics(result),
        main=[figures.volatility(result)],
        sections=[
            Section("Parameters", lambda: [_parameters(result)]),
            Section("Trend test", lambda: _trend_test(result)),
            Section("Models compared", lambda: _comparison(result)),
            Section("AR filter", lambda: _filter(result)),
            Section("Volatility by date", lambda: [_by_date(result)]),
        ],
        notes=result.notes,
        cautions=result.cautions,
    )


def _answer(name: str, result: Result) -> str:
    if any(as_note(each).kind == BACK_ADJUSTED for each in result.cautions):
        return f"The trend in {name} cannot be judged, since its prices seem to be back-adjusted."
    if result.verdict == "not tested":
        return f"The trend in {name} could not be tested: every simulated series failed."
    if result.verdict == "no evidence":
        finding = f"There is no evidence of a trend in the volatility of {name}"
    elif result.doubts:
        finding = f"The volatility of {name} seems to be {result.verdict}, but that is tentative"
    else:
        finding = f"The volatility of {name} is {result.verdict}"
    return f"{finding}. It {_size(result)}."


def _details(result: Result) -> tuple[str, ...]:
    if result.verdict == "not tested":
        return ()
    change, lines = result.quoted_change, []
    is_large = max(change.start, change.end) > _LARGE_CHANGE * min(change.start, change.end)
    if result.verdict == "no evidence" and is_large:
        lines.append("Calm and turbulent spells alone could make that difference.")
    if result.doubts:
        opening = "It is tentative because" if result.verdict in FOUND else "Note that"
        lines.append(f"{opening} {listing([DOUBTS[each] for each in result.doubts])}.")
    if result.shift is not None:
        lines.append(f"The shift came around {period(result.shift, result.frequency)}.")
    if result.behaviour == "explosive":
        lines.append("In this fit volatility never settles back after a large move.")
    return tuple(lines)


def levels(change: Any) -> tuple[str, str]:
    shown = WHOLE_PERCENT if min(change.start, change.end) >= 0.05 else PERCENT
    return shown(change.start), shown(change.end)


def _size(result: Result) -> str:
    change = result.quoted_change
    start, end = levels(change)
    if change.basis == "measured":
        return f"was {start} a year in the first third of {_span(result)} and {end} in the last"
    return f"went from {start} to {end} a year over {_span(result)}, on its expected path"


def _span(result: Result) -> str:
    first, last = result.volatility.index[[0, -1]].year
    return str(first) if first == last else f"{first}–{last}"


def _metrics(result: Result) -> list[Metric]:
    change = result.quoted_change
    first, last = (period(date, result.frequency) for date in result.volatility.index[[0, -1]])
    early, late = f"Expected, {first}", f"Expected, {last}"
    if change.basis == "measured":
        early, late = "Measured over the first third", "Measured over the last third"
    behaviour = (
        f"A shock keeps {PERCENT(result.memory)} of its force each {PERIOD_NAME[result.frequency]}"
    )
    if "one-off shift" in result.doubts:
        behaviour = "As fitted, but a one-off shift fits better"
    if "clustering" in result.bounds:
        behaviour = "No clustering, so persistence is not measured"
    if result.behaviour == "stable":
        behaviour = f"Volatility went from {PERCENT(change.start)} to {PERCENT(change.end)}"
    return [
        Metric(
            "Trend",
            VERDICTS[result.verdict]
            + (" (tentative)" if result.verdict in FOUND and result.doubts else ""),
            detail=f"p-value {P_VALUE(result.trend_p_value)}",
        ),
        Metric("Yearly volatility, early", change.start, PERCENT, early),
        Metric("Yearly volatility, late", change.end, PERCENT, late),
        Metric(
            "Behaviour", BEHAVIOURS[result.behaviour], detail=behaviour, key="Behaviour in words"
        ),
        Metric(
            "Behaviour, as in the paper",
            result.behaviour.capitalize(),
            key="Behaviour",
            shown=False,
        ),
    ]


def _parameters(result: Result) -> Table:
    params, units = result.params, pd.Series(UNITS)
    meanings = {
        name: "At its limit, and not a finding" if name in result.bounds else meaning
        for name, meaning in _MEANINGS.items()
    }
    if "final_constant" in result.bounds:
        meanings["trend"] = "As steep as the constraint allows, and not a finding"
    if "clustering" in result.bounds and "persistence" not in result.bounds:
        meanings["persistence"] = "Cannot be measured without clustering"
    frame = pd.DataFrame(
        {
            "Parameter": params.index.str.capitalize(),
            "Estimate": params["estimate"].mask(params.index.isin(result.bounds), 0.0) * units,
            "Standard error": params["std_error"] * units,
            "p-value": params["p_value"].mask(params.index == "trend", result.trend_p_value),
            "Meaning": [m.format(period=PERIOD_NAME[result.frequency]) for m in meanings.values()],
        }
    )
    return Table(
        "Parameters",
        frame,
        {"p-value": P_VALUE},
        f"{'Constrained' if result.settings.constrained else 'Unconstrained'} fit to "
        f"{count(len(result.volatility), 'residual')}, with sandwich standard errors. The constant "
        "and the trend are in squared percent. The p-values are two-sided, and the trend's comes "
        "from the bootstrap. That can be small beside a large standard error, since a steeper "
        "trend and a lower persistence can stand in for each other.",
    )


def _trend_test(result: Result) -> list[Block]:
    test = result.test
    if not test.draws.size:
        return [Text("No simulated series could be fitted, so there is no test.", "warning")]
    fooled = test.textbook_p_value <= result.settings.significance < test.p_value
    summary = (
        f"Adding the trend gives a likelihood ratio of {test.statistic:.1f}. Of "
        f"{count(test.draws.size, 'series', 'series')} simulated without a trend, "
        f"{test.as_large or 'none'} gave one as large, for a p-value of {P_VALUE(test.p_value)}. "
        f"The textbook test gives {P_VALUE(test.textbook_p_value)}"
        + (", and would have claimed a trend." if fooled else ".")
    )
    by_start = [_by_start(result)] if result.starts else []
    return [Text(summary), *by_start, figures.bootstrap_draws(result)]


def _by_start(result: Result) -> Table:
    rows = [(result.volatility.index[0], VERDICTS[result.verdict], result.trend_p_value)]
    rows += [(start.date, VERDICTS[start.verdict], start.p_value) for start in result.starts]
    return Table(
        "Verdict by start date",
        pd.DataFrame(rows, columns=["From", "Trend", "p-value"]),
        {"p-value": P_VALUE},
        "The same test without up to a third of the earliest prices. A trend that does not "
        "survive that is tentative.",
    )


def _comparison(result: Result) -> list[Block]:
    table = result.comparison
    frame = pd.DataFrame(
        {
            "Model": table.index.map(MODEL_NAMES),
            "Parameters": table["parameters"],
            "Log-likelihood": table["loglik"],
            "BIC": table["bic"],
            "Breusch–Pagan p-value": table["breusch_pagan_p_value"],
            "ARCH-LM p-value": table["arch_lm_p_value"],
            _AT_A_LIMIT: table["on_bound"],
        }
    )
    formats = dict.fromkeys(frame.columns[2:4], Format(1)) | dict.fromkeys(
        frame.columns[4:6], P_VALUE
    )
    summary = f"{MODEL_NAMES[table['bic'].idxmin()]} has the lowest BIC."
    if table.loc["trend", "arch_lm_p_value"] < HOMOSCEDASTIC_LEVEL:
        summary += " The trend model leaves some clustering unexplained."
    caption = (
        "A lower BIC is better, though like the textbook test it favours a trend too readily. A "
        f"p-value under {level(HOMOSCEDASTIC_LEVEL)} means that the model leaves a drift over time "
        "(Breusch–Pagan) or clustering (ARCH-LM) in the variance. A trend model passes the first "
        "almost by construction. All four fits are constrained."
    )
    keys = {_AT_A_LIMIT: "On a bound"}
    return [Text(summary), Table("Variance models", frame, formats, caption, column_keys=keys)]


def _filter(result: Result) -> list[Block]:
    check = result.white_noise
    summary = (
        f"After an AR({result.settings.ar_order}) filter the residuals "
        f"{'pass for' if check.passed else 'are not'} white noise: the Ljung–Box p-value over "
        f"{len(check.autocorrelations)} lags is {P_VALUE(check.p_value)}."
    )
    unit = PERIOD_NAME[result.frequency]
    chart = Chart(
        "Autocorrelation of the residuals",
        autocorrelation_figure(check.autocorrelations, check.band, f"Lag, in {unit}s"),
        "For white noise, about one bar in twenty lies outside the band; more do when volatility "
        "clusters.",
    )
    return [Text(summary, "plain" if check.passed else "warning"), chart]


def _by_date(result: Result) -> Table:
    path = figures.in_view(result)
    columns = {
        "Residual": result.volatility["residual"],
        "Conditional volatility": result.volatility["conditional"],
        "Expected path": path["expected"],
        "Projection": path["projection"],
    }
    frame = pd.concat(columns, axis=1, sort=True).dropna(how="all")
    return Table(
        "Volatility by date",
        frame.rename_axis("Date").reset_index(),
        dict.fromkeys(columns, PERCENT),
        f"Volatilities are yearly; a residual is one {PERIOD_NAME[result.frequency]}'s.",
    )
