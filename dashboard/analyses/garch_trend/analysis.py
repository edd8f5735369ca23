"""Volatility trend: from the settings to the view of one series or of many."""

from dataclasses import replace

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.garch_trend import many, one
from dashboard.presentation.blocks import Analysis, Section
from dashboard.series.sources import Dataset, prices_of
from engine import garch_trend
from engine.compute import Compute
from engine.data.calendar.frequency import PERIOD_CODE, infer_frequency
from engine.errors import InputError
from engine.notes import Note

METHOD = (
    "An autoregression takes what is predictable out of the log returns. The variance of what is "
    "left is a constant, plus clustering times the last squared residual, plus a trend times the "
    "number of periods gone by, plus persistence times the last variance.",
    "The textbook test of that trend is fooled by the occasional large moves of commodity prices. "
    "So the verdict comes from a bootstrap: many series without a trend are simulated from the "
    "data's own shocks, and the p-value is the share of them in which a trend improves the fit as "
    "much. Over many series some would pass by luck, so the p-values of each period are adjusted "
    "to limit the share of false discoveries (Benjamini–Hochberg).",
    "The behaviour is “a drift” (the paper's linear) when there is a trend, and “no trend shown” "
    "(stable) if not. It “never settles” (explosive) when clustering and persistence add up to 1 "
    "or more. The paper lets estimates go negative and reports one-sided p-values; ours stop at "
    "zero by default, and are two-sided.",
    "No evidence does not mean no trend: ten years of months seldom show even a large one, and a "
    "long turbulent spell is hard to tell from a trend. The trend is a straight line, so a single "
    "change of regime can pass for one. The projection only continues that line. On real prices "
    "shuffled to have no trend, the test at 5% still found one 13% of the time, and each of those "
    "was marked tentative.",
)
_MOST_SERIES = 100
_PAPER_SPLITS = ("1994-01-01", "2006-01-01")
_SHORTEST_PERIOD = pd.Timedelta(days=7 * 365)  # the paper's


def limits(values: Values, compute: Compute) -> Limits:
    """The paper's splits are the default, where they leave a period on either side."""
    spans = [each.prices.index for each in _chosen(values) if each.prices is not None]
    if values["view"] == "one" or not spans:
        return {}
    dates = spans[0].append(spans[1:])
    whole = _periods(values, ()).within(dates)[0]
    earliest, latest = whole.first + _SHORTEST_PERIOD, whole.last - _SHORTEST_PERIOD
    splits = tuple(split for split in _PAPER_SPLITS if earliest <= pd.Timestamp(split) <= latest)
    return {"splits": {"default": splits}}


def first_look(values: Values, loaded: Loaded, compute: Compute) -> str:
    """The measured change, which need not wait for the bootstrap."""
    chosen, settings = _chosen(values), garch_trend.Settings(ar_order=values["ar_order"])
    if not chosen:
        return ""
    deflator = values["deflator"] and values["deflator"].prices
    if values["view"] == "one":
        name, prices = _one(values)
        change = compute(garch_trend.measure, prices, settings, deflator=deflator)
        start, end = one.levels(change)
        return (
            f"The volatility of {name} was {start} a year in the first third of these prices and "
            f"{end} in the last. Testing whether that is a trend…"
        )
    series = {each.name: each.prices for each in chosen if each.prices is not None}
    if not 0 < len(series) <= _MOST_SERIES:
        return ""
    periods = _periods(values, values["splits"])
    return compute(many.measured_sentence, series, settings, periods, deflator)


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    chosen = _chosen(values)
    if not chosen:
        raise InputError(
            f"{values['deflator'].name} is both the series and the price index. "
            "Choose the prices as the series, or clear “Deflate by”."
        )
    deflator = values["deflator"] and values["deflator"].prices
    settings = engine_settings(garch_trend.Settings, values)
    if values["view"] == "many":
        return replace(_many(chosen, settings, deflator, values, loaded, compute), method=METHOD)
    name, prices = _one(values)
    result = compute(garch_trend.run, prices, settings, deflator=deflator)
    analysis = replace(one.analyse(name, result), method=METHOD, span=_span([prices], deflator))
    if not values["series"].basket:
        return analysis
    whole, read = {**values, "splits": ()}, Loaded(loaded.datasets)
    items = Section("Items", lambda: _many(chosen, settings, deflator, whole, read, compute).main)
    return replace(analysis, sections=[items, *analysis.sections])


def _one(values: Values) -> tuple[str, pd.Series]:
    name, prices = values["series"].name, values["series"].prices
    prices = _periods(values, ()).within(prices.index)[0].of(prices)
    return f"{name} in real terms" if values["deflator"] else name, prices


def _many(
    chosen: list[Dataset],
    settings: garch_trend.Settings,
    deflator: pd.Series | None,
    values: Values,
    loaded: Loaded,
    compute: Compute,
) -> Analysis:
    """A basket brings its items, each with its share of the cost."""
    baskets = [each.basket for each in reversed(chosen) if each.basket]
    weights = {name: share for basket in baskets for name, share in basket.weights.items()}
    listed = {each.name: each for each in chosen} | {n: loaded.datasets[n] for n in weights}
    notes = []
    if len(listed) > _MOST_SERIES:
        longest = sorted(listed.values(), key=lambda each: -len(prices_of(each)))[:_MOST_SERIES]
        notes = [
            Note(
                f"Of {len(listed):,} series, only the {_MOST_SERIES} longest were tested, since "
                "each takes a bootstrap.",
                "many series",
                "Choose others under “Series to rank”.",
            )
        ]
        listed = {each.name: each for each in longest}
    series = {name: each.prices for name, each in listed.items()}
    panel = _panel(series, replace(settings, projection=0), deflator, values, loaded, compute)
    analysis = many.analyse(panel, weights, is_real=deflator is not None)
    within = [period.of(prices) for period in panel.periods for prices in series.values()]
    span = _span(within, deflator)
    return replace(analysis, cautions=(*notes, *analysis.cautions), span=span)


def _span(
    series: list[pd.Series], deflator: pd.Series | None
) -> tuple[pd.Timestamp, pd.Timestamp] | None:
    """The first and last dates that were analysed. Prices that the index lacks were left out."""
    dates = series[0].index.append([each.index for each in series[1:]])
    if deflator is not None:
        periods = deflator.index.to_period(PERIOD_CODE[infer_frequency(deflator.index)])
        dates = dates[(dates >= periods[0].start_time) & (dates <= periods[-1].end_time)]
    return (dates.min(), dates.max()) if len(dates) else None


def _panel(
    series: dict[str, pd.Series],
    settings: garch_trend.Settings,
    deflator: pd.Series | None,
    values: Values,
    loaded: Loaded,
    compute: Compute,
) -> garch_trend.Panel:
    """A series that could not even be read keeps its rows too, with the reader's reason."""
    unread = {name: reason for name, reason in loaded.unread.items() if name not in series}
    listed = series | dict.fromkeys(unread, pd.Series(index=pd.DatetimeIndex([]), dtype=float))
    periods = _periods(values, values["splits"])
    panel = compute(garch_trend.run_panel, listed, settings, periods=periods, deflator=deflator)
    problems = panel.table["series"].map(unread).astype("str").fillna(panel.table["problem"])
    return replace(panel, table=panel.table.assign(problem=problems))


def _chosen(values: Values) -> list[Dataset]:
    """An uploaded index looks like any other prices, so it is left out once it deflates."""
    series = values["panel"] if values["view"] == "many" else [values["series"]]
    index = values["deflator"] and values["deflator"].name
    return [each for each in series if each and each.name != index]


def _periods(values: Values, splits: tuple[str, ...]) -> garch_trend.Periods:
    return garch_trend.Periods(splits, values["since"], values["until"])
