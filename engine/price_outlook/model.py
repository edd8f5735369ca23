"""The price range for the year ahead, and the alert that follows from it."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from engine.compute import Compute, afresh
from engine.data.repairs.prices import repairs_of
from engine.data.transforms.deflation import real_prices
from engine.phrases import count, listing
from engine.price_outlook import indicators
from engine.price_outlook.coefficients import Coefficients, shipped_coefficients
from engine.price_outlook.months import stacked
from engine.price_outlook.panel import File, Panel
from engine.price_outlook.preparation import Prepared, prepared
from engine.price_outlook.ranges import Origins
from engine.price_outlook.result import Result
from engine.price_outlook.settings import Settings
from engine.progress import Progress, report

_ONLY = "the series"


def run(
    prices: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    deflator: pd.Series | None = None,
) -> Result:
    """One series on its own, from daily, weekly or monthly prices with any gaps.

    A `deflator` is a price index, and serves IFPA alone, which FAO takes on real prices.
    """
    result = run_panel({_ONLY: prices}, settings, progress).of(_ONLY)
    return result if deflator is None else _with_real_ifpa(result, deflator)


def run_panel(
    series: Mapping[str, pd.Series],
    settings: Settings = Settings(),
    progress: Progress | None = None,
    groups: Mapping[str, str] | None = None,
    *,
    compute: Compute | None = None,
) -> Panel:
    """Every series of one file. One that cannot be judged is noted, and stops nothing.

    `groups` maps a name to its commodity, so that its markets inform each other. `compute` is a
    cache, through which a watchlist of the same series finds them repaired.
    """
    report(progress, 0, "Taking each month's price")
    repairs = (compute or afresh)(repairs_of, series)
    return judged(prepared(repairs, groups or {}), settings, shipped_coefficients(), progress)


def judged(
    data: Prepared, settings: Settings, coefficients: Coefficients, progress: Progress | None = None
) -> Panel:
    report(progress, 0.4, "Forecasting the price ranges")
    file = File(data, Origins.of(data.months), coefficients)
    forecasts = file.tables.forecasts(settings)
    report(progress, 0.7, "Reading the alerts")
    alerts = file.tables.alerts(settings.tail)
    return Panel(
        forecasts, alerts, data.problems, data.cautions, settings, _notes(data.problems), file
    )


def _notes(problems: Mapping[str, str]) -> tuple[str, ...]:
    if not problems:
        return ()
    return (
        f"{count(len(problems), 'series has', 'series have')} no price outlook, being too short, "
        f"constant, quarterly, annual or unusable ({listing([str(name) for name in problems])}).",
    )


def _with_real_ifpa(result: Result, deflator: pd.Series) -> Result:
    real, notes, cautions = real_prices(result.alerts["price"], deflator)
    months = stacked([(real.index.values, real.to_numpy())], [-1])
    scores = indicators.both(months).set_axis(real.index)
    alerts = result.alerts.assign(ifpa=scores["ifpa"], ifpa_class=scores["ifpa_class"])
    return replace(
        result,
        alerts=alerts,
        notes=(*result.notes, *(f"IFPA: {note}" for note in notes)),
        cautions=(*result.cautions, *(f"IFPA: {caution}" for caution in cautions)),
    )
