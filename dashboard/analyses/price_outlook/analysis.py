"""Price outlook: the alert, the range for the months ahead, and the evidence for both."""

from dataclasses import replace

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.price_outlook import backtest, budget, fan, indicators, markets, season
from dashboard.analyses.price_outlook.files import file_outlook
from dashboard.analyses.price_outlook.options import BUDGET, INDICATORS
from dashboard.analyses.price_outlook.words import LIT, abnormal_move, month, span
from dashboard.presentation.blocks import ALERT_LABELS, Analysis, Block, Metric, Section
from dashboard.presentation.formats import CHANGE, PRICE, price_in
from engine import price_outlook
from engine.compute import Compute

METHOD = (
    "The change over each of the next 12 months is forecast from the series' last moves, its "
    "distance from its own means, its season and its usual size of move. Where the file has other "
    "markets of the commodity, their moves and season count too. Each forecast uses only the "
    "prices up to its month. Daily and weekly prices give each month's last.",
    "A month is on watch when the rise over 1, 3, 6 or 12 months passes the 95% bound that was "
    "forecast for it, and on alert past the 97.5% bound. The rise must also be over 10% beyond "
    "the usual one for the time of year. Falls mirror rises. The alert detects a surge early; it "
    "does not predict one, and a price that stays high returns to normal within a year.",
    "The weights of those inputs were fitted once, on WFP's prices for Kenya, Nicaragua, Pakistan, "
    "Somalia and Sri Lanka, and on the World Bank's to 2005. A backtest on those same prices "
    "flatters the model. Under fast inflation the range of a series on its own is too low.",
)
_ANSWER_QUANTILES = (0.05, 0.5, 0.95)
_RECENT_MONTHS = 6


def limits(values: Values, compute: Compute) -> Limits:
    return {}


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    dataset, chosen = values["series"], engine_settings(price_outlook.Settings, values)
    settings = replace(chosen, quantiles=(*chosen.quantiles, *_ANSWER_QUANTILES), tail="upper")
    panel = file_outlook(dataset, loaded.datasets, compute)
    result = compute(price_outlook.Panel.of, panel, dataset.name, settings).watching(chosen.tail)
    last = result.alerts.iloc[-1]
    is_crossed = last["opposite_alert"] in LIT and last["alert"] not in LIT
    bought = "one basket" if dataset.basket else "one unit"

    def budgeted() -> price_outlook.Result:
        months = replace(settings, horizons=(values["budget_months"],))
        return compute(price_outlook.Panel.of, panel, dataset.name, months).watching(chosen.tail)

    sections = [
        Section("Season", lambda: season.blocks(result, dataset.unit)),
        Section(INDICATORS, lambda: indicators.blocks(result, values, compute)),
        Section(BUDGET, lambda: budget.blocks(budgeted(), dataset.unit, bought)),
        Section("Backtest", lambda: backtest.blocks(result, dataset.unit)),
        Section("Forecasts", lambda: fan.tables(result, dataset.unit)),
    ]
    if others := markets.others(dataset, loaded.datasets):
        sections.insert(
            1, Section("Other markets", lambda: markets.blocks(dataset, others, panel, chosen.tail))
        )
    sentences = [_range_sentence(result, dataset.unit), backtest.record_sentence(result)]
    main: list[Block] = [fan.chart(result, dataset.unit)]
    if dataset.basket:
        driver, table = budget.drivers(dataset.basket, result)
        sentences = [driver, budget.sentence(budgeted(), dataset.unit, bought)]
        main.append(table)
    return Analysis(
        subject=dataset.name,
        answer=" ".join(filter(None, [_alert_sentence(dataset.name, result), *sentences])),
        tone="warning" if pd.isna(last["alert"]) or is_crossed else "info",
        alert=None if pd.isna(last["alert"]) or is_crossed else last["alert"],
        metrics=_metrics(result, dataset.unit, dataset.prices),
        main=main,
        sections=sections,
        notes=result.notes,
        cautions=result.cautions,
        method=METHOD,
    )


def _alert_sentence(name: str, result: price_outlook.Result) -> str:
    last, when = result.alerts.iloc[-1], month(result.alerts.index[-1])
    way, other_way = ("rise", "fall") if result.settings.tail == "upper" else ("fall", "rise")
    if pd.isna(last["alert"]):
        return f"{name} cannot be judged in {when}: it has no price in the 12 months before."
    if last["alert"] in LIT:
        return f"{name} is on {last['alert']}: in {when} it was {abnormal_move(last)}."
    if last["opposite_alert"] in LIT:
        return (
            f"{name} shows no abnormal {way} in {when}, but an abnormal {other_way}: it was "
            f"{abnormal_move(last, 'opposite_')}."
        )
    recent = result.alerts["alert"][
        result.alerts.index[-1] - pd.DateOffset(months=_RECENT_MONTHS) :
    ]
    lit = recent[recent.isin(LIT)]
    lately = f", though it was on {lit.iloc[-1]} in {month(lit.index[-1])}" if len(lit) else ""
    return f"{name} shows no abnormal {way} in {when}{lately}."


def _furthest(result: price_outlook.Result) -> tuple[pd.Timestamp, pd.Series]:
    ahead = fan.by_month(result)
    row = result.settings.horizons[-1] - 1
    return ahead.index[row], ahead.iloc[row]


def _range_sentence(result: price_outlook.Result, unit: str) -> str:
    date, prices = _furthest(result)
    return (
        f"In {month(date)}, {span(result.settings.horizons[-1])} on, it should be between "
        f"{PRICE(prices[0.05])} and {price_in(unit)(prices[0.95])}, 9 times in 10."
    )


def _metrics(result: price_outlook.Result, unit: str, given: pd.Series) -> list[Metric]:
    last, (date, prices) = result.alerts.iloc[-1], _furthest(result)
    # A price at or below zero is not modelled, and is still the last.
    newest = given if given.iloc[-1] <= 0 else result.alerts["price"]
    watched = "rises" if result.settings.tail == "upper" else "falls"

    def bound(label: str, quantile: float) -> Metric:
        change = CHANGE(prices[quantile] / last["price"] - 1)
        return Metric(label, prices[quantile], price_in(unit), f"{change} by {month(date)}")

    return [
        Metric(
            "Price alert", ALERT_LABELS.get(last["alert"], "No reading"), detail=f"For {watched}"
        ),
        Metric("Last price", newest.iloc[-1], price_in(unit), month(newest.index[-1])),
        bound("Low end", 0.05),
        bound("Middle", 0.5),
        bound("High end", 0.95),
    ]
