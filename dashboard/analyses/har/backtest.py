"""Volatility outlook: HAR-QR's record against its benchmarks, and where it loses."""

from collections.abc import Callable, Iterable
from functools import partial

import pandas as pd

from dashboard.analyses.har.figures import MODELS, over_horizons, quantile_name
from dashboard.analyses.har.options import horizon_names
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import (
    CHANGE,
    P_VALUE,
    PERCENT,
    RATIO,
    WHOLE_PERCENT,
    Format,
    level,
)
from dashboard.presentation.verdicts import worded
from engine import har
from engine.backtest.judgement import (
    BEHIND,
    FEWEST_PERIODS,
    PASSES,
    SIGNIFICANCE,
    TOO_FEW,
    TOO_MANY,
    faults_in,
)
from engine.phrases import count, listing

LOSS = Format(3, percent=True)
_NOTICEABLY = 1.5
_BENCHMARKS = ("historical", "trailing", "garch", "har_ols")
_COLOURS = (charts.SKY, charts.BLUE, charts.GREY, charts.PURPLE, charts.ORANGE, charts.GREEN)
_HAR_QR_IS = {
    "better": "Loses",
    "worse": "Wins",
    "unclear": "No clear difference",
    "too_short": "Too short to tell",
}


def horizon_list(horizons: Iterable[int], horizon_name: Callable[[int], str]) -> str:
    return listing([horizon_name(days) for days in horizons], most=8)


def record_sentence(result: har.Result, model: str) -> str:
    """How often the bound was beaten, for a `result` that has one horizon."""
    rows = _at_bound(result)
    if rows.empty:
        return "The history is too short to backtest the bound."
    row = rows[rows["model"] == model].iloc[0]
    rate, promised = row["exceedance_rate"], 1 - row["quantile"]
    share = (PERCENT if min(rate, promised) < 0.03 else WHOLE_PERCENT)(rate)
    sentence = "In the backtest the volatility bound was " + (
        f"beaten {share} of the time" if rate else "never beaten"
    )
    if row["verdict"] == TOO_FEW:
        periods = int(row["independent_periods"])
        basis = count(periods, "independent period") if periods else "less than one full period"
        return f"{sentence}, but that rests on {basis}: too little to tell."
    if TOO_MANY in faults_in(row["verdict"]):
        sentence += f", well over the {level(promised)} promised"
    elif rate > _NOTICEABLY * promised:
        sentence += f", which is over the {level(promised)} promised but could be chance"
    if BEHIND in faults_in(row["verdict"]):
        sentence += ", and it was no more accurate than a bound read off past volatility"
    return f"{sentence}."


def blocks(result: har.Result, horizon: int, model: str) -> list[Block]:
    """`model` is the form of HAR-QR that the page draws."""
    if result.scores.empty:
        return [Text("The history is too short for a backtest: no outcome is known.", "warning")]
    bound = _at_bound(result)
    shown = bound[bound["model"] == model].set_index("horizon")
    horizon_name = horizon_names(result.calendar)
    return [
        _summary(result, shown, horizon_name),
        _bound_table(bound, shown, horizon_name),
        _skill_chart(bound, horizon_name),
        _rival_table(result.verdicts, horizon_name),
        _score_table(result.scores, horizon, horizon_name),
    ]


def _at_bound(result: har.Result) -> pd.DataFrame:
    scores = result.scores.assign(verdict=result.judgements)
    return scores[scores["quantile"] == result.settings.quantiles[-1]]


def _summary(result: har.Result, shown: pd.DataFrame, horizon_name: Callable[[int], str]) -> Text:
    verdicts, bound = result.verdicts, level(result.settings.quantiles[-1])
    past = verdicts[verdicts["model"] == "historical"]
    wins, unclear, short = (
        past.loc[past["verdict"] == verdict, "horizon"]
        for verdict in ("worse", "unclear", "too_short")
    )
    findings, listed = [], partial(horizon_list, horizon_name=horizon_name)
    if len(wins):
        findings.append(
            "Over all the quantiles together, HAR-QR clearly beats the historical benchmark at "
            f"{listed(wins)}."
        )
    if len(unclear):
        findings.append(
            f"At {listed(unclear)} the backtest cannot tell "
            f"{'the two apart' if len(wins) else 'HAR-QR from the historical benchmark'}."
        )
    faults = []
    for name in _BENCHMARKS:
        lost = verdicts[(verdicts["model"] == name) & (verdicts["verdict"] == "better")]
        if len(lost):
            faults.append(f"HAR-QR loses to {MODELS[name]} at {listed(lost['horizon'])}.")
    if len(broken := _horizons_with(TOO_MANY, shown)):
        faults.append(f"The {bound} bound was beaten too often at {listed(broken)}.")
    if len(behind := _horizons_with(BEHIND, shown)):
        faults.append(
            f"The {bound} bound was less accurate than the historical one at {listed(behind)}."
        )
    if len(short):
        faults.append(
            f"The history is too short to tell at {listed(short)}, with fewer than "
            f"{FEWEST_PERIODS} independent periods."
        )
    return Text(" ".join(findings + faults), "warning" if faults or wins.empty else "info")


def _horizons_with(fault: str, shown: pd.DataFrame) -> list[int]:
    return [days for days, verdict in shown["verdict"].items() if fault in faults_in(verdict)]


def _bound_verdict(row: pd.Series) -> str:
    if row["verdict"] == TOO_FEW:
        return "Too short to tell"
    if row["verdict"] != PASSES:
        return worded(row["verdict"], {TOO_MANY: "beaten too often"}).capitalize()
    clear = row["dm_p_value"] < SIGNIFICANCE
    return "Holds; ahead of historical" if clear else "Holds; not clearly ahead"


def _bound_table(
    bound: pd.DataFrame, shown: pd.DataFrame, horizon_name: Callable[[int], str]
) -> Table:
    rates = bound.pivot(index="horizon", columns="model", values="exceedance_rate")
    beaten = {
        "Beaten, plain": rates["har_qr"],
        "Beaten, widened": rates["har_qr_widened"],
        "Beaten, historical": rates["historical"],
    }
    quantile, model = shown.iloc[0][["quantile", "model"]]
    frame = pd.DataFrame(
        {
            "Horizon": shown.index.map(horizon_name),
            "Independent periods": shown["independent_periods"],
            **beaten,
            "Skill": shown["skill"],
            "Verdict": shown.apply(_bound_verdict, axis=1),
        }
    )
    return Table(
        "The bound at each horizon",
        frame,
        dict.fromkeys(beaten, PERCENT) | {"Skill": CHANGE},
        f"The {level(quantile)} bound should be beaten {level(1 - quantile)} of the time. Skill is "
        f"the share of the historical benchmark's loss that is saved; it and the verdict are for "
        f"{MODELS[model]}, at this quantile alone.",
    )


def _skill_chart(bound: pd.DataFrame, horizon_name: Callable[[int], str]) -> Chart:
    skill = bound.pivot(index="horizon", columns="model", values="skill")
    figure = over_horizons("Skill over historical")
    for (model, name), colour in zip(MODELS.items(), _COLOURS, strict=True):
        if model != "historical":
            figure.add_trace(charts.bars(skill.index.map(horizon_name), skill[model], name, colour))
    return Chart(
        "Skill by model",
        figure,
        f"At the {level(bound['quantile'].iloc[0])} bound. Higher is better, and below zero is "
        "worse than the historical benchmark.",
    )


def _rival_table(verdicts: pd.DataFrame, horizon_name: Callable[[int], str]) -> Table:
    rivals = verdicts[verdicts["model"].isin(_BENCHMARKS)]
    # The engine gives what the benchmark saves over HAR-QR; here it reads the other way round.
    saved = 1 - 1 / (1 - rivals["skill_over_har_qr"])
    cells = [
        _HAR_QR_IS[verdict] + (f" ({CHANGE(share)})" if verdict != "too_short" else "")
        for verdict, share in zip(rivals["verdict"], saved, strict=True)
    ]
    grid = rivals.assign(cell=cells).pivot(index="horizon", columns="model", values="cell")
    return Table(
        "HAR-QR against each benchmark",
        pd.DataFrame(
            {"Horizon": grid.index.map(horizon_name)} | {MODELS[n]: grid[n] for n in _BENCHMARKS}
        ),
        caption="Plain HAR-QR, over all the quantiles together, with the share of the benchmark's "
        "loss that it saves. A win or a loss needs a Diebold–Mariano p-value under 0.05.",
    )


def _score_table(scores: pd.DataFrame, horizon: int, horizon_name: Callable[[int], str]) -> Table:
    order = scores.assign(
        other=scores["horizon"] != horizon, rank=scores["model"].map(list(MODELS).index)
    )
    rows = order.sort_values(
        ["other", "horizon", "quantile", "rank"], ascending=[True, True, False, True]
    )
    numbers = {
        "Coverage": (1 - rows["exceedance_rate"], PERCENT),
        "Coverage p": (rows["coverage_p_value"], P_VALUE),
        "Pinball loss": (rows["pinball_loss"], LOSS),
        "Skill": (rows["skill"], CHANGE),
        "DM": (rows["dm_statistic"], RATIO),
        "DM p": (rows["dm_p_value"], P_VALUE),
    }
    labels = {
        "Horizon": rows["horizon"].map(horizon_name),
        "Quantile": rows["quantile"].map(quantile_name),
        "Model": rows["model"].map(MODELS),
        "Periods": rows["independent_periods"],
    }
    return Table(
        "Scores by horizon, quantile and model",
        pd.DataFrame(labels | {header: column for header, (column, _) in numbers.items()}),
        {header: shown for header, (_, shown) in numbers.items()},
        "Out of sample, your horizon first. Periods counts the independent ones. Coverage is the "
        "share of outcomes under the forecast and should match the quantile; its p-value is "
        "Kupiec's, on the independent periods. DM is the Diebold–Mariano statistic against the "
        "historical benchmark, negative where the model is better.",
    )
