"""Early warning: every method against historical simulation, with a verdict."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.analyses.cvar.options import METHODS
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import P_VALUE, PERCENT, RATIO, Format, level
from engine import cvar
from engine.backtest.judgement import CLUSTERS, PASSES, TOO_FEW, faults_in

_NAMES = METHODS | {"historical": "Historical simulation"}
_COLOURS = (charts.BLUE, charts.SKY, charts.GREEN, charts.ORANGE, charts.PURPLE)
_TESTS = {
    "kupiec": "Kupiec",
    "christoffersen": "Christoffersen",
    "dynamic_quantile": "Dynamic quantile",
    "shortfall": "Shortfall",
}


def blocks(results: Mapping[str, cvar.Result], scores: pd.DataFrame) -> list[Block]:
    """The first of `results` is the method on show."""
    shown = next(iter(results.values()))
    scores = scores.loc[list(_NAMES)]
    promised = 1 - shown.settings.level
    verdicts = scores["verdict"]
    names = scores.index.map(_NAMES)
    counts = pd.DataFrame(
        {
            "Method": names,
            "Violations (k)": scores["violations"],
            "Forecasts (m)": scores["observations"],
            "Rate (k/m)": scores["rate"],
            "p-value": scores["p_value"],
            "Preferred": scores["preferred"],
            "Basel zone": scores["basel_zone"].str.capitalize(),
            "Fallbacks": scores["fallbacks"],
        }
    )
    tests = pd.DataFrame(
        {
            "Method": names,
            **{header: scores[column] for column, header in _TESTS.items()},
            "Pinball loss": scores["pinball_loss"],
            "Loss ratio": scores["loss_ratio"],
            "Verdict": verdicts.str.capitalize(),
        }
    )
    return [
        _summary(shown.settings.method, scores, verdicts, promised),
        Table(
            "Violations by method",
            counts,
            {"Rate (k/m)": PERCENT, "p-value": P_VALUE},
            "On the dates that all methods share. As in Yao and Hernandez, a small p-value means "
            f"too many violations, and the preferred method is the one nearest {level(promised)}.",
        ),
        Table(
            "Tests by method",
            tests,
            dict.fromkeys(_TESTS.values(), P_VALUE)
            | {"Pinball loss": Format(3, percent=True), "Loss ratio": RATIO},
            "A p-value under 0.05 is a failure: of the rate (Kupiec), of the rate and independence "
            "(Christoffersen), of unpredictability (dynamic quantile), or of a shortfall that is "
            "too small. A loss ratio under 1 beats historical simulation.",
        ),
        *(_side_by_side(results, column) for column in ("var", "es")),
    ]


def _summary(method: str, scores: pd.DataFrame, verdicts: pd.Series, promised: float) -> Text:
    verdict, ratios = verdicts[method], scores["loss_ratio"].drop("historical")
    outcome = "It passes every test." if verdict == PASSES else f"Its verdict: {verdict}."
    if CLUSTERS in faults_in(verdict) and method != "filtered":
        outcome += " Clusters are what turn the light, but they make it a poor guide to size."
    if verdict == TOO_FEW:
        ranking = ""
    elif (ratios < 1).any():
        best = ratios.idxmin()
        ranking = (
            f"{_NAMES[best]} is the most accurate, with a loss "
            f"{PERCENT(1 - ratios[best])} below historical simulation's."
        )
    else:
        ranking = "No method is more accurate than plain historical simulation on this series."
    return Text(
        f"The answer's threshold ({_NAMES[method]}) was passed "
        f"{PERCENT(scores['rate'][method])} of the time on the dates that all methods share, "
        f"against a promised {level(promised)}. {outcome} {ranking}".strip(),
        "info" if verdict == PASSES and (ratios < 1).any() else "warning",
    )


def _side_by_side(results: Mapping[str, cvar.Result], column: str) -> Chart:
    shown = next(iter(results.values())).forecasts
    paths = {name: result.forecasts[column] for name, result in results.items()}
    paths["historical"] = shown["historical" if column == "var" else "historical_es"]
    figure = charts.figure("Change", percent=True)
    figure.add_trace(
        charts.line(shown.index, np.expm1(shown["return"]), "Change", charts.GREY, 0.6)
    )
    for (method, name), colour in zip(_NAMES.items(), _COLOURS, strict=True):
        figure.add_trace(
            charts.line(
                shown.index, np.expm1(paths[method].reindex(shown.index)), name, colour, 1.1
            )
        )
    return Chart(
        f"{'CVaR' if column == 'var' else 'Expected shortfall'} by method",
        figure,
        "Each line is the forecast made one period before. The legend turns them on and off.",
    )
