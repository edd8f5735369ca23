"""Price outlook: the alert, the range for the months ahead, and the evidence for both."""

from dataclasses import replace

from dashboard.analyses.budget import answer as budget
from dashboard.analyses.budget.elsewhere import one_a_month, shared_settings
from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.price_outlook import (
    answer,
    backtest,
    basket,
    fan,
    indicators,
    markets,
    season,
)
from dashboard.analyses.price_outlook.options import BUDGET, INDICATORS
from dashboard.analyses.price_outlook.words import FITTED_ON, LIT
from dashboard.analyses.whole_file import file_outlook
from dashboard.presentation.blocks import ALERT_LABELS, Analysis, Block, Metric, Section, Text
from dashboard.presentation.formats import CHANGE, month, price_in, rounded_in
from dashboard.series.sources import Dataset, prices_of
from engine import price_outlook
from engine.budget import Result as BudgetResult
from engine.budget.record import Record
from engine.compute import Compute
from engine.data.text.kinds import NOT_PRICES
from engine.errors import InputError

METHOD = (
    "The change over each of the next 12 months is forecast from the series' last moves, its "
    "drift, its distance from its own trend, its season and its usual size of move. Where the file "
    "has other prices of the same country and currency, their moves, season and inflation count "
    "too. Each forecast uses only the prices up to its month. Daily and weekly prices give each "
    "month's last.",
    "A month is on watch when the rise over 1, 3, 6 or 12 months passes the 95% bound that was "
    "forecast for it, and on alert past the 97.5% bound. The rise must also be over 10% beyond "
    "the usual one for the time of year. A rise of half within six months, beyond the season's, is "
    "always at least a watch. Falls mirror rises. The alert detects a surge early; it does not "
    "predict one, and a price that stays high returns to normal within a year.",
    f"The weights of those inputs were fitted once, on {FITTED_ON}. A backtest on those same "
    "prices flatters the model. Under fast inflation the range of a series on its own is too low.",
)
_ANSWER_QUANTILES = (0.05, 0.5, 0.95)


def limits(values: Values, compute: Compute) -> Limits:
    return {}


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    dataset, chosen = values["series"], engine_settings(price_outlook.Settings, values)
    settings = replace(chosen, quantiles=(*chosen.quantiles, *_ANSWER_QUANTILES), tail="upper")
    panel = file_outlook(dataset, loaded.datasets, compute)
    result = compute(price_outlook.Panel.of, panel, dataset.name, settings).watching(chosen.tail)
    is_price = dataset.kind not in NOT_PRICES
    is_clear = replace(result, cautions=(*dataset.doubts, *result.cautions)).all_clear
    is_open = not is_clear and result.alert not in LIT
    bought = "one basket a month" if dataset.basket else "one unit a month"
    terms = replace(shared_settings(loaded), months=values["budget_months"])

    def budgeted() -> tuple[BudgetResult, str, Record]:
        found, money = one_a_month(dataset, terms, loaded.datasets, compute)
        return found, money, compute(BudgetResult.backtest, found)

    def past_budgets() -> list[Block]:
        found, money, record = budgeted()
        told = budget.budget_sentence(found, money, bought), budget.expected_sentence(found, money)
        return [Text(" ".join(told)), *budget.past_budgets(found, record, money)]

    sections = [
        Section("Season", lambda: season.blocks(result, dataset.unit)),
        Section(INDICATORS, lambda: indicators.blocks(result, values, compute)),
        Section(BUDGET, past_budgets),
        Section("Backtest", lambda: backtest.blocks(result, dataset.unit)),
        Section("Forecasts", lambda: fan.tables(result, dataset.unit, is_price)),
    ]
    if others := markets.others(dataset, loaded.datasets):
        sections.insert(
            1, Section("Other markets", lambda: markets.blocks(dataset, others, panel, chosen.tail))
        )
    main: list[Block] = [fan.chart(result, dataset.unit, is_price)]
    second, details = answer.range_sentence(dataset, result), [backtest.record_sentence(result)]
    if dataset.basket:
        driver, table = basket.drivers(dataset.basket, result)
        try:
            found, money, record = budgeted()
            second = budget.budget_sentence(found, money, bought)
            details = [
                driver,
                budget.expected_sentence(found, money),
                budget.record_line(found, record),
            ]
        except InputError as error:
            details = [driver, *details, f"It has no budget. {error}"]
        main.append(table)
    details = [*answer.reading_details(dataset, result), *details, *answer.range_details(result)]
    return Analysis(
        subject=dataset.name,
        answer=f"{answer.alert_sentence(dataset, result)} {second}",
        details=tuple(filter(None, details)),
        tone="warning" if is_open and is_price else "info",
        alert=result.alert if is_price and not is_open else None,
        metrics=_metrics(result, dataset),
        main=main,
        sections=sections,
        notes=result.notes,
        cautions=result.cautions,
        method=METHOD,
    )


def _metrics(result: price_outlook.Result, dataset: Dataset) -> list[Metric]:
    modelled, given, (date, prices) = (
        result.alerts["price"],
        prices_of(dataset),
        fan.furthest(result),
    )
    # A price at or below zero is not modelled, and is still the last.
    newest = given if given.iloc[-1] <= 0 else modelled
    reading, last = ALERT_LABELS.get(result.alert or "", "No reading"), "Last price"
    about = "For rises" if result.settings.tail == "upper" else "For falls"
    if dataset.kind in NOT_PRICES:
        reading, about, last = "No reading", f"It is {NOT_PRICES[dataset.kind]}", "Last value"

    def bound(label: str, quantile: float) -> Metric:
        change = CHANGE(prices[quantile] / modelled.iloc[-1] - 1)
        return Metric(
            label, prices[quantile], rounded_in(dataset.unit), f"{change} by {month(date)}"
        )

    when = month(newest.index[-1])
    return [
        Metric("Price alert", reading, detail=about),
        Metric(last, newest.iloc[-1], price_in(dataset.unit), when, key="Last price"),
        bound("Low end", 0.05),
        bound("Middle", 0.5),
        bound("High end", 0.95),
    ]
