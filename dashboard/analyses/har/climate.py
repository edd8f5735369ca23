"""Volatility outlook: the forecasts with and without a climate index, and whether it helps."""

from collections.abc import Callable

import pandas as pd

from dashboard.analyses.har.backtest import horizon_list
from dashboard.analyses.har.figures import VOLATILITY, by_date, quantile_name
from dashboard.analyses.har.options import horizon_names
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import CHANGE, P_VALUE, PERCENT, RATIO, level, period
from dashboard.series.sources import Dataset
from engine import har

NO_INDEX = Text(
    "Choose a climate index in the sidebar to see whether El Niño and La Niña improve the "
    "forecasts. The sample is a sea temperature that ends in 2010. For an index up to today, add "
    "NOAA's Oceanic Niño Index on the Data page, as downloaded, or any other monthly series.",
    "info",
)
_MODEL = "har_qr_enso"
_VERDICTS = {
    "better": "Helps",
    "worse": "Does not help: it hurts",
    "unclear": "Does not help: no clear difference",
    "too_short": "Too short to tell",
}
_FINDINGS = {
    "better": "It helps at {}.",
    "worse": "It makes the forecasts worse at {}.",
    "unclear": "It makes no clear difference at {}.",
    "too_short": "The shared history is too short to tell at {}.",
}
_COMPARISON = {"Loss saved": CHANGE, "Diebold–Mariano": RATIO, "p-value": P_VALUE}


def blocks(result: har.Result, index: Dataset, horizon: int) -> list[Block]:
    verdicts = result.verdicts[result.verdicts["model"] == _MODEL].set_index("horizon")
    if verdicts.empty:
        return [
            Text(f"{index.name} shares too few dates with these prices to be tried.", "warning")
        ]
    verdicts = verdicts.reindex(result.settings.horizons).fillna({"verdict": "too_short"})
    table, horizon_name = result.forecasts, horizon_names(result.calendar)
    last = table.loc[table["model"] == _MODEL, "date"].max()
    found: list[Block] = [_summary(index.name, verdicts["verdict"], horizon_name)]
    if last < table["date"].max():
        found.append(
            Text(
                f"The index has no value recent enough for {period(table['date'].max())}, so "
                f"there is no current forecast with it. The last one was on {period(last)}.",
                "warning",
            )
        )
    found.append(_verdict_table(verdicts, table[table["date"] == last], last, horizon_name))
    with_index, realized = by_date(result, _MODEL, horizon)
    if len(with_index):
        without, _ = by_date(result, "har_qr", horizon)
        found.append(_chart(with_index, without, realized, horizon_name(horizon)))
    scores = result.scores[result.scores["model"] == _MODEL]
    return [*found, _quantile_table(scores, horizon_name)] if len(scores) else found


def _summary(name: str, verdicts: pd.Series, horizon_name: Callable[[int], str]) -> Text:
    found = [
        sentence.format(horizon_list(verdicts.index[verdicts == verdict], horizon_name))
        for verdict, sentence in _FINDINGS.items()
        if (verdicts == verdict).any()
    ]
    if (verdicts == "better").any():
        opening = f"{name} improves some forecasts, though one test in forty does so by chance."
    elif (verdicts == "too_short").all():
        opening = f"{name} cannot be judged."
    else:
        opening = f"{name} does not help."
    return Text(" ".join([opening, *found]), "info")


def _verdict_table(
    verdicts: pd.DataFrame,
    latest: pd.DataFrame,
    date: pd.Timestamp,
    horizon_name: Callable[[int], str],
) -> Table:
    quantile = latest["quantile"].max()
    bounds = latest[latest["quantile"] == quantile].pivot(
        index="horizon", columns="model", values="forecast"
    )
    frame = pd.DataFrame(
        {
            "Horizon": verdicts.index.map(horizon_name),
            "Verdict": verdicts["verdict"].map(_VERDICTS),
            "Periods": verdicts["independent_periods"].fillna(0).astype(int),
            "Loss saved": verdicts["skill_over_har_qr"],
            "Diebold–Mariano": verdicts["dm_statistic"],
            "p-value": verdicts["dm_p_value"],
            "Bound without": bounds["har_qr"],
            "Bound with": bounds[_MODEL],
        },
        verdicts.index,
    )
    return Table(
        "Does the index help?",
        frame,
        _COMPARISON | {"Bound without": PERCENT, "Bound with": PERCENT},
        "Plain HAR-QR with the index against the same without it, on the same dates and over all "
        f"the quantiles. Periods counts the independent ones. The bounds are the {level(quantile)} "
        f"forecasts made on {period(date)}.",
    )


def _chart(
    with_index: pd.DataFrame, without: pd.DataFrame, realized: pd.Series, span: str
) -> Chart:
    # On every trading day, so that a month without the index shows as a gap.
    dates, bound = without[with_index.index[0] : with_index.index[-1]].index, without.columns[-1]
    figure = charts.figure(VOLATILITY, percent=True)
    figure.add_traces(
        [
            charts.line(dates, realized.reindex(dates), "What followed", charts.ORANGE, 1.1),
            charts.line(dates, without[bound][dates], "Without the index", charts.BLUE, 1.1),
            charts.line(dates, with_index[bound].reindex(dates), "With it", charts.GREEN, 1.1),
        ]
    )
    return Chart(
        "The bound with and without the index",
        figure,
        f"The {level(bound)} bound for {span}, on the date it was forecast.",
    )


def _quantile_table(scores: pd.DataFrame, horizon_name: Callable[[int], str]) -> Table:
    frame = pd.DataFrame(
        {
            "Horizon": scores["horizon"].map(horizon_name),
            "Quantile": scores["quantile"].map(quantile_name),
            "Forecasts": scores["observations"],
            "Coverage": 1 - scores["exceedance_rate"],
            "Loss saved": scores["skill_over_har_qr"],
            "Diebold–Mariano": scores["har_qr_dm_statistic"],
            "p-value": scores["har_qr_dm_p_value"],
        }
    )
    return Table(
        "The index by horizon and quantile",
        frame,
        _COMPARISON | {"Coverage": PERCENT},
        "A negative statistic favours the index. Among this many tests, one or two will pass "
        "0.05 by chance.",
    )
