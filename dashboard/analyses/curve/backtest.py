"""Futures curve: both kinds of shocks against historical simulation, with a verdict."""

import pandas as pd

from dashboard.analyses.curve.options import SHOCKS
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import FINE_PERCENT, P_VALUE, RATIO, level
from dashboard.presentation.verdicts import worded
from engine import curve
from engine.backtest.judgement import CLUSTERS, PASSES, TOO_MANY, TOO_RARE
from engine.phrases import count

NAMES = SHOCKS | {"historical": "Historical"}
COLOURS = {"filtered": charts.BLUE, "normal": charts.ORANGE, "historical": charts.PURPLE}
_OF_LOSSES = {
    TOO_MANY: "too many losses",
    TOO_RARE: "too few losses",
    CLUSTERS: "losses come in clusters",
}
_TESTS = {
    "p_value": "Kupiec",
    "christoffersen_p_value": "Christoffersen",
    "dynamic_quantile_p_value": "Dynamic quantile",
    "shortfall_p_value": "Shortfall",
}


def doubt(result: curve.Result, shocks: str) -> str:
    """A sentence for the answer, if the record says that the 99% value at risk is too low."""
    failed = result.comparison[result.understated]
    failed = failed[(failed["method"] == shocks) & (failed["level"] == 0.99)]
    if failed.empty:
        return ""
    worst = failed.loc[failed["rate"].idxmax()]
    return (
        f"The risk may be larger: in the backtest, {worst['side']} positions in single "
        f"contracts passed that level {FINE_PERCENT(worst['rate'])} of the time."
    )


def blocks(result: curve.Result, shocks: str, side: str, chance: float, nearby: int) -> list[Block]:
    scores = result.comparison
    if not scores["observations"].any():
        return [Text("The window leaves no dates to test on. Shorten it.", "warning")]
    scores = scores.assign(verdict=result.judgements)
    chosen = scores[(scores["side"] == side) & (scores["level"] == chance)].set_index("method")
    verdicts = chosen["verdict"].map(lambda verdict: worded(verdict, _OF_LOSSES))
    return [
        _summary(chosen, verdicts, shocks),
        _profits(result, shocks, side, chance, nearby),
        _exceedances(result),
        _tests(chosen, verdicts),
    ]


def _summary(chosen: pd.DataFrame, verdicts: pd.Series, shocks: str) -> Text:
    row, verdict = chosen.loc[shocks], verdicts[shocks]
    other = next(name for name in SHOCKS if name != shocks)
    passes = row["verdict"] == PASSES
    outcome = "no test fails." if passes else f"the verdict is: {verdict}."
    if row["loss_ratio"] >= 1:
        outcome += " They are no more accurate than plain historical simulation."
    return Text(
        f"Over all contracts, {row['side']} positions lost more than the {level(row['level'])} "
        f"value at risk {FINE_PERCENT(row['rate'])} of the time with {shocks} shocks, and "
        f"{FINE_PERCENT(chosen.at[other, 'rate'])} with {other} shocks, against a promised "
        f"{level(1 - row['level'])}. For {shocks} shocks on the front contract, {outcome}",
        "info" if passes and row["loss_ratio"] < 1 else "warning",
    )


def _profits(result: curve.Result, shocks: str, side: str, chance: float, nearby: int) -> Chart:
    tables = {
        method: result.forecasts.table(method, side, chance).query(f"nearby == {nearby}")
        for method in NAMES
    }
    shown = tables[shocks].dropna(subset="profit")
    beyond = shown[-shown["profit"] > shown["var"]]
    figure = charts.figure("Share of the contract's value", percent=True, height=420)
    figure.add_trace(
        charts.line(shown["date"], shown["profit"], "Profit or loss", charts.GREY, 0.7)
    )
    for method, table in tables.items():
        width, visible = (1.6 if method == shocks else 1.1), method in SHOCKS or "legendonly"
        figure.add_trace(
            charts.line(
                table["date"], -table["var"], NAMES[method], COLOURS[method], width, visible=visible
            )
        )
    figure.add_trace(
        charts.points(
            beyond["date"], beyond["profit"], "Exceedance", charts.RED, 7, "x", hoverinfo="skip"
        )
    )
    return Chart(
        "Profit and loss against the value at risk",
        figure,
        f"{side.capitalize()} in contract {nearby}, dated when each forecast was made. The "
        f"{level(chance)} value at risk with {shocks} shocks was passed "
        f"{count(len(beyond), 'time')} in {len(shown):,} overlapping moves, leaving out those "
        "that ran past its expiry.",
    )


def _exceedances(result: curve.Result) -> Table:
    scores = result.comparison
    first = scores[scores["method"] == "filtered"]
    frame = pd.DataFrame(
        {
            "Side": first["side"].str.capitalize(),
            "Level": first["level"].map(level),
            "Promised": 1 - first["level"],
        }
    )
    formats = {"Promised": FINE_PERCENT}
    for method, name in NAMES.items():
        rows = scores[scores["method"] == method]
        frame[name], frame[f"{name} p"] = rows["rate"].to_numpy(), rows["p_value"].to_numpy()
        formats |= {name: FINE_PERCENT, f"{name} p": P_VALUE}
    return Table(
        "Exceedances",
        frame,
        formats,
        f"The paper's Table 5, with plain historical simulation beside it. Rates pool "
        f"{count(first['observations'].iloc[0], 'forecast')} over all contracts. Each p is "
        f"Kupiec's, on {count(first['tested'].iloc[0], 'move')} of the front contract that do not "
        "overlap: under 0.05, the rate is wrong.",
    )


def _tests(chosen: pd.DataFrame, verdicts: pd.Series) -> Table:
    p_values = {header: chosen[column] for column, header in _TESTS.items()}
    frame = pd.DataFrame(
        {
            "Method": chosen.index.map(NAMES),
            "Exceedances": chosen["tested_exceedances"],
            **p_values,
            "Loss ratio": chosen["loss_ratio"],
            "Ratio p": chosen["loss_p_value"],
            "Verdict": verdicts.str.capitalize(),
        }
    )
    row = chosen.iloc[0]
    return Table(
        "Tests on the front contract",
        frame,
        dict.fromkeys([*p_values, "Ratio p"], P_VALUE) | {"Loss ratio": RATIO},
        f"{row['side'].capitalize()}, at {level(row['level'])}, where "
        f"{row['tested'] * (1 - row['level']):.1f} exceedances are expected. A p-value under 0.05 "
        "is a failure: of the rate (Kupiec), of the rate and independence (Christoffersen), of "
        "unpredictability (dynamic quantile), or of a shortfall that is too small. A pinball loss "
        "ratio under 1 beats historical simulation; its p is Diebold and Mariano's. A dash marks "
        "a test with too few exceedances to go on.",
    )
