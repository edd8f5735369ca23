"""Volatility outlook: how volatile the price could get, and how well such bounds have held."""

from dataclasses import replace

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.har import backtest, climate, estimators, figures, moves
from dashboard.analyses.har.options import (
    CASH_TAB,
    ESTIMATORS,
    ESTIMATORS_TAB,
    HORIZONS,
    LONGEST_HORIZON,
    RECENT_DAYS,
    horizon_names,
    named_horizons,
    period_ahead,
)
from dashboard.presentation.blocks import Analysis, Block, Metric, Section, Table, Text
from dashboard.presentation.formats import PERCENT, WHOLE_PERCENT, level, period, price_in
from dashboard.series.sources import Dataset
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
    "The price range and the margin cash come from past moves, each divided by the volatility "
    "that was forecast for it, and rescaled to today's forecast. They use the default estimator "
    "and window. The range is for the last day of the horizon, and the price may leave it on the "
    "way; the cash is for the worst close on the way. Nothing here predicts the direction.",
    "ENSO is the El Niño–Southern Oscillation. The index enters as its warm and cold parts, and "
    "January's value is first used on 6 March. It never changes the answer or the fan chart.",
)
_BANDS = {"widened": "har_qr_widened", "plain": "har_qr"}
_NOT_PRICED = "There is no price range or margin cash, since the last price is not above zero."


def limits(values: Values, compute: Compute) -> Limits:
    supported = compute(har.limits, _data(values["series"]), _settings(values))
    named, name = named_horizons(supported.calendar), horizon_names(supported.calendar)
    horizons = supported.horizons
    if named != HORIZONS and set(values["horizons"]) == set(HORIZONS):
        own = _settings({**values, "horizons": tuple(named)})
        horizons = compute(har.limits, _data(values["series"]), own).horizons
    usual = next(days for days in named if named[days] == "3 months")
    fitted: Limits = {
        "horizon": {
            "choices": {days: name(days) for days in horizons},
            "default": min(horizons, key=lambda days: abs(days - usual)),
            "longest": min(supported.longest_horizon, LONGEST_HORIZON),
        }
    }
    if named != HORIZONS:
        fitted["horizons"] = {"default": tuple(named), "offered": tuple(named)}
    if not supported.has_ranges:
        fitted["estimator"] = {"choices": {"close": ESTIMATORS["close"]}, "default": "close"}
    return fitted


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    series, climate_index, intraday = values["series"], values["climate"], values["intraday"]
    data, settings = _data(series), _settings(values)
    index = climate_index and climate_index.prices
    today = compute(har.outlook, data, settings, index)
    horizon, model = values["horizon"], _BANDS[values["bands"]]
    fan = figures.by_horizon(today, model)
    recent = compute(har.estimate_volatility, data, RECENT_DAYS)
    side, quantity, unit = values["side"], values["quantity"], series.unit
    span, is_priced = horizon_names(today.calendar)(horizon), moves.can_be_priced(today)
    ahead = compute(har.price_moves, data, horizon)

    def record() -> har.Result:
        """The one horizon without GARCH, which is a small part of the whole backtest."""
        alone = replace(settings, horizons=(horizon,))
        return compute(har.run, data, alone, garch=False)

    def outlook() -> list[Block]:
        if not is_priced:
            return [_volatility_table(today, fan), Text(_NOT_PRICED, "warning")]
        each = [compute(moves.range_of, compute(har.price_moves, data, int(d))) for d in fan.index]
        return [
            _volatility_table(today, fan),
            moves.range_text(today, compute(moves.range_of, ahead), unit),
            moves.range_table(today, fan.iloc[:, -1], each, unit),
        ]

    def cash() -> list[Block]:
        if not is_priced:
            return [Text(_NOT_PRICED, "warning")]
        return moves.cash_blocks(today, ahead, side, quantity, unit)

    def every_model() -> list[Block]:
        result = har.run(data, settings, compute=compute)
        return [*backtest.blocks(result, horizon, model), *_new_notes(result, today.notes)]

    def coefficients() -> list[Block]:
        table = compute(har.coefficient_intervals, data, horizon, settings)
        return figures.coefficients(table, span)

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
    answer = _answer(series.name, today, fan.loc[horizon], horizon)
    metrics = _metrics(today, fan.loc[horizon], span, latest, unit)
    details: tuple[str, ...] = () if is_priced else (_NOT_PRICED,)
    if side and is_priced:
        metrics.append(moves.cash_metric(today, ahead, side, quantity, unit))
        answer += f" {moves.cash_sentence(metrics[-1], side, quantity, unit)}"
        details = moves.cash_details(ahead, side, unit)
    return Analysis(
        subject=series.name,
        answer=answer,
        details=details,
        follow_up=lambda: backtest.record_sentence(record(), model),
        metrics=metrics,
        main=[figures.fan_chart(today, model, latest)],
        sections=[
            Section("Outlook", outlook),
            Section(CASH_TAB, cash),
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


def _answer(name: str, today: har.Outlook, forecast: pd.Series, horizon: int) -> str:
    span = period_ahead(horizon, today.calendar)
    return (
        f"Over the next {span} from {period(today.date)}, the volatility of {name} should be "
        f"near {_whole_percent(forecast[0.5])} a year, and under "
        f"{_whole_percent(forecast.iloc[-1])} with {level(forecast.index[-1])} confidence."
    )


def _metrics(
    today: har.Outlook, forecast: pd.Series, span: str, latest: float, unit: str
) -> list[Metric]:
    bound = level(forecast.index[-1])
    return [
        Metric("Last price", today.last_price, price_in(unit), period(today.last_date)),
        Metric(
            f"Volatility, last {RECENT_DAYS} days",
            latest,
            PERCENT,
            f"Annualised, to {period(today.date)}",
        ),
        Metric(f"Median, {span}", forecast[0.5], PERCENT, "Volatility a year"),
        Metric(f"{bound} bound, {span}", forecast.iloc[-1], PERCENT, "Volatility a year"),
    ]


def _volatility_table(today: har.Outlook, fan: pd.DataFrame) -> Table:
    names = {"Horizon": fan.index.map(horizon_names(today.calendar)), "Trading days": fan.index}
    quantiles = {figures.quantile_name(quantile): fan[quantile] for quantile in fan}
    return Table(
        "Volatility by horizon",
        pd.DataFrame(names | quantiles),
        dict.fromkeys(quantiles, PERCENT),
        "Volatility over the horizon, per year. Each column's heading is the chance that it "
        "comes in under that figure; the Backtest tab has how often it did.",
    )
