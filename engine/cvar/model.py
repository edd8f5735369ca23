"""r(t) = m(r(t−1)) + √h(r(t−1)) ε(t): the first stage finds m and h, the second the tail of ε."""

from dataclasses import replace

import pandas as pd

from engine.backtest.status import STATUS_WINDOW, status_light
from engine.compute import Compute, Each, afresh
from engine.cvar.defaults import ResolvedSettings, resolve_for, stage_kind, tail_size
from engine.cvar.empirical import historical_simulation
from engine.cvar.forecasts import Forecasts, from_blocks, next_forecasts, span_of
from engine.cvar.result import NextForecast, Result
from engine.cvar.settings import SIGN, Settings
from engine.cvar.stage import Span, Stage, blocks_of, fitted_blocks, kept_stages
from engine.data.calendar.frequency import PERIODS_PER_YEAR
from engine.data.transforms.returns import Returns, log_returns
from engine.errors import InputError
from engine.progress import Progress, report


def run(
    prices: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    compute: Compute | None = None,
    last: int | None = None,
) -> Result:
    """Forecast each return's value at risk from the window before it, and read the light.

    prices: a Series of prices by date. One method serves throughout; `assess` gives the page's
        answer, which may draw on two.
    settings: a `Settings`; by default they follow the data.
    progress: called with the share done and a few words.
    compute: a cache, called as `compute(function, *arguments)`. The slow first stage goes through
        it, so that a new level or tail share reuses that.
    last: forecast only the latest returns, at least this many. Their figures are those of a whole
        run, and come sooner.

    Returns a `Result`: `forecasts` has a row a date, and `next_forecast` is the period to come.

    >>> from engine import cvar, data
    >>> file = "sample_data/world_bank_monthly.csv"
    >>> coffee = data.read_prices(file, "Arabica coffee (World Bank)").series
    >>> result = cvar.run(coffee, cvar.Settings(level=0.95))
    >>> result.settings.method, bool(result.next_forecast.var > 0)
    ('hill', True)
    """
    return run_on((compute or afresh)(log_returns, prices), settings, progress, compute, last)


def run_on(
    returns: Returns,
    settings: Settings,
    progress: Progress | None,
    compute: Compute | None,
    last: int | None = None,
) -> Result:
    settings = resolve_for(returns, settings)
    # The first of the last forecasts needs a status window before it, to have a light.
    span = span_of(returns, settings, None if last is None else last + settings.status_window)
    if compute:
        (stage,) = compute(kept_stages, Each([span]))
        return compute(_forecast_through, stage, settings)
    return _result(*from_blocks([(span, settings)], fitted_blocks([span], progress)))


def forecast(stage: Stage, settings: Settings) -> Result:
    """The quick half of `run`: the tail, the violations and the light."""
    return _result(_predicted(stage, _resolve_on(stage.span, settings)))


def _forecast_through(
    stage: Stage,
    settings: ResolvedSettings,
    progress: Progress | None = None,
    compute: Compute = afresh,
) -> Result:
    """The status window only counts violations, so every one shares the same tails."""
    report(progress, 1.0, "Fitting each window's tail")
    found = compute(_predicted, stage, replace(settings, status_window=STATUS_WINDOW["daily"]))
    return _result(replace(found, settings=settings))


def _predicted(stage: Stage, settings: ResolvedSettings) -> Forecasts:
    return from_blocks([(stage.span, settings)], blocks_of([stage]))[0]


def next_forecast(prices: pd.Series, settings: Settings = Settings()) -> NextForecast:
    """`run(prices, settings).next_forecast`, fitting nothing before the last refit."""
    returns = log_returns(prices)
    return next_forecasts([(returns, resolve_for(returns, settings))], None)[0]


def _result(found: Forecasts) -> Result:
    span, settings, returns = found.span, found.settings, found.span.returns
    realized = returns.series.iloc[span.window + 1 - len(span.upward) :]
    mean, sd, var, es = found.signed(slice(-1)).T
    historical = historical_simulation(span.upward, span.window, settings.level)[:-1]
    counted = pd.Series(found.violations(found.light), realized.index, name="violation")
    forecasts = pd.DataFrame(
        {
            "return": realized.to_numpy(),
            "mean": mean,
            "sd": sd,
            "var": var,
            "es": es,
            "violation": found.violations(found.shown),
            "status": status_light(counted, settings.status_window).array,
            "fallback": found.shown.fallback[:-1],
            "historical": SIGN[span.tail] * historical[:, 0] + 0.0,
            "historical_es": SIGN[span.tail] * historical[:, 1] + 0.0,
        },
        index=realized.index,
    )
    if len(span.upward) < len(returns.values):  # these rows' lights would need earlier forecasts
        forecasts = forecasts.iloc[settings.status_window - 1 :]
    return Result(
        forecasts=forecasts,
        next_forecast=found.next_forecast(),
        light_violations=counted,
        settings=settings,
        tail_share=tail_size(settings) / settings.window,
        frequency=returns.frequency,
        prices=returns.prices,
        notes=found.notes(),
        cautions=found.cautions(),
        last_price=returns.last_price,
        last_date=returns.last_date,
        next_date=_next_date(returns),
    )


def _next_date(returns: Returns) -> pd.Timestamp:
    last = returns.prices.index[-1]
    if returns.frequency == "daily":
        return returns.calendar.days_after(last, 1)
    if returns.frequency == "weekly":
        return last + pd.Timedelta(days=7)
    return last + pd.DateOffset(months=12 // PERIODS_PER_YEAR[returns.frequency])


def _resolve_on(span: Span, settings: Settings) -> ResolvedSettings:
    resolved = resolve_for(span.returns, replace(settings, window=settings.window or span.window))
    needed = (stage_kind(resolved.method), resolved.window, resolved.tail)
    if needed != (span.kind, span.window, span.tail):
        raise InputError(
            f"This is a {span.kind} first stage for a window of {span.window:,} and the "
            f"{span.tail} tail, which these settings do not match. Fit one that does."
        )
    return resolved
