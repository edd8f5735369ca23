"""Volatility outlook: how volatile the price could get, and how well such bounds have held."""

import pandas as pd

from dashboard.analyses.har import backtest, climate, estimators, figures
from dashboard.analyses.har.options import (
    ESTIMATORS,
    ESTIMATORS_TAB,
    LONGEST_HORIZON,
    RECENT_DAYS,
    horizon_name,
)
from dashboard.presentation.blocks import Analysis, Block, Metric, Section, Table, Text
from dashboard.presentation.formats import PERCENT, PRICE, WHOLE_PERCENT, Format, level, period
from dashboard.workspace.model import Limits, Values, engine_settings
from dashboard.workspace.sources import Dataset
from engine import har
from engine.compute import Compute

METHOD = (
    "Volatility is the typical size of price moves, stated per year. Each day's is measured from "
    "its bar. HAR-QR (Köhler, after Corsi) forecasts each quantile of the volatility to come from "
    "that of the last day, week and month. It is refitted every day, on earlier days whose "
    "outcome was by then known.",
    "Fifteen years of prices hold only fifteen independent years, so the regression's own bands "
    "promise too much at long horizons. The widened bands allow for that. They still cannot "
    "foresee a crisis unlike any in the history.",
    "The benchmarks are the quantiles of past volatility (historical), the latest volatility "
    "carried forward (trailing), GARCH(1,1), and HAR by least squares. All are scored by pinball "
    "loss, which charges a 95% bound nineteen times as much for being too low as too high.",
    "A price range assumes the stated volatility, no drift and normal log returns, and is for the "
    "last day of the horizon: the price may leave it on the way, and real tails are heavier, "
    "most of all over a few days. Nothing here predicts the price's direction.",
    "ENSO is the El Niño–Southern Oscillation. The index enters as its warm and cold parts, and "
    "January's value is first used on 1 March. It never changes the answer or the fan chart.",
)
_USUAL_HORIZON = 66
_BANDS = {"widened": "har_qr_widened", "plain": "har_qr"}
_NEXT = {1: "trading day", 5: "week", 22: "month", 252: "year"}


def limits(values: Values, compute: Compute) -> Limits:
    supported = compute(har.limits, _data(values["series"]), _settings(values))
    horizons = supported.horizons
    fitted: Limits = {
        "horizon": {
            "choices": {days: horizon_name(days) for days in horizons},
            "default": min(horizons, key=lambda days: abs(days - _USUAL_HORIZON)),
            "longest": min(supported.longest_horizon, LONGEST_HORIZON),
        }
    }
    if not supported.has_ranges:
        fitted["estimator"] = {"choices": {"close": ESTIMATORS["close"]}, "default": "close"}
    return fitted


def analyse(values: Values, compute: Compute) -> Analysis:
    series, climate_index, intraday = values["series"], values["climate"], values["intraday"]
    data, settings = _data(series), _settings(values)
    index = climate_index and climate_index.prices
    today = compute(har.outlook, data, settings, index)
    horizon, model = values["horizon"], _BANDS[values["bands"]]
    fan = figures.by_horizon(today, model)
    recent = compute(har.estimate_volatility, data, RECENT_DAYS)

    def record() -> har.Result:
        """The one horizon without GARCH, which is a small part of the whole backtest."""
        alone = _settings({**values, "horizons": ()})
        return compute(har.run, data, alone, garch=False)

    def every_model() -> list[Block]:
        result = har.run(data, settings, compute=compute)
        return [*backtest.blocks(result, horizon, model), *_new_notes(result, today.notes)]

    def coefficients() -> list[Block]:
        table = compute(har.coefficient_intervals, data, horizon, settings)
        return figures.coefficients(table, horizon)

    def estimators_tab() -> list[Block]:
        supported = compute(har.limits, data, settings)
        return estimators.blocks(
            data, recent, supported.has_ranges, supported.repairs, intraday, compute
        )

    def enso() -> list[Block]:
        if climate_index is None:
            return [climate.NO_INDEX]
        result = compute(har.run, data, settings, climate=index, garch=False)
        return [*climate.blocks(result, climate_index, horizon), *_new_notes(result, today.notes)]

    latest = recent[today.settings.estimator].iloc[-1]
    return Analysis(
        subject=series.name,
        answer=_answer(series.name, today, fan.loc[horizon], horizon),
        follow_up=lambda: backtest.record_sentence(record(), model),
        metrics=_metrics(today, fan.loc[horizon], horizon, latest),
        main=[figures.fan_chart(today, model, latest)],
        sections=[
            Section("Outlook", lambda: _outlook_tables(today, fan)),
            Section("Past bands", lambda: figures.past_bands(record(), model)),
            Section("Backtest", every_model),
            Section("Coefficients", coefficients),
            Section(ESTIMATORS_TAB, estimators_tab),
            Section("ENSO", enso),
        ],
        notes=today.notes,
        cautions=today.cautions,
        method=METHOD,
    )


def _data(series: Dataset) -> pd.DataFrame | pd.Series:
    return series.prices if series.bars is None else series.bars


def _settings(values: Values) -> har.Settings:
    """The answer needs its horizon, a median and an upper bound, whatever else is chosen."""
    chosen = values["quantiles"]
    return engine_settings(
        har.Settings,
        values,
        horizons=(*values["horizons"], *filter(None, [values["horizon"]])),
        quantiles=(*chosen, 0.5, *([0.95] if max(chosen) <= 0.5 else [])),
    )


def _new_notes(result: har.Result, shown: tuple[str, ...]) -> list[Text]:
    notes = [note for note in result.notes if note not in shown]
    return [Text(" ".join(notes))] if notes else []


def _whole_percent(volatility: float) -> str:
    return (WHOLE_PERCENT if volatility >= 0.095 else PERCENT)(volatility)


def _price_range(today: har.Outlook, volatility: float, horizon: int) -> str:
    return " to ".join(map(Format(significant=True), today.price_range(volatility, horizon)))


def _answer(name: str, today: har.Outlook, forecast: pd.Series, horizon: int) -> str:
    span = _NEXT.get(horizon) or horizon_name(horizon).replace("days", "trading days")
    bound = forecast.iloc[-1]
    return (
        f"Over the next {span} the volatility of {name} should be near "
        f"{_whole_percent(forecast[0.5])} a year, and under {_whole_percent(bound)} with "
        f"{level(forecast.index[-1])} confidence. That bound means a 95% price range of "
        f"{_price_range(today, bound, horizon)}."
    )


def _metrics(today: har.Outlook, forecast: pd.Series, horizon: int, latest: float) -> list[Metric]:
    def ahead(label: str, volatility: float) -> Metric:
        detail = f"At this volatility, a price of {_price_range(today, volatility, horizon)}"
        return Metric(f"{label}, {horizon_name(horizon)}", volatility, PERCENT, detail)

    estimator = ESTIMATORS[today.settings.estimator]
    return [
        Metric("Last price", today.price, PRICE, period(today.date)),
        Metric(f"Volatility, last {RECENT_DAYS} days", latest, PERCENT, f"A year, by {estimator}"),
        ahead("Median", forecast[0.5]),
        ahead(f"{level(forecast.index[-1])} bound", forecast.iloc[-1]),
    ]


def _outlook_tables(today: har.Outlook, fan: pd.DataFrame) -> list[Block]:
    names = {"Horizon": fan.index.map(horizon_name), "Trading days": fan.index}
    quantiles = {figures.quantile_name(quantile): fan[quantile] for quantile in fan}
    ranges = {}
    for label, quantile in (("median", 0.5), (f"{level(fan.columns[-1])} bound", fan.columns[-1])):
        ends = [today.price_range(volatility, days) for days, volatility in fan[quantile].items()]
        ranges[f"Low, at the {label}"], ranges[f"High, at the {label}"] = zip(*ends, strict=True)
    return [
        Table(
            "Volatility by horizon",
            pd.DataFrame(names | quantiles),
            dict.fromkeys(quantiles, PERCENT),
            "Volatility over the horizon, per year. Each column's heading is the chance that it "
            "comes in under that figure.",
        ),
        Table(
            "Price range by horizon",
            pd.DataFrame(names | ranges),
            dict.fromkeys(ranges, PRICE),
            f"Where the price, now {PRICE(today.price)}, would end 19 times in 20 if volatility "
            "came in at its median, or reached its bound.",
        ),
    ]
