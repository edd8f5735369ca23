"""The price range for the year ahead, and the alert that follows from it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.compute import Compute, afresh
from engine.data import Prices
from engine.data.repairs.prices import repairs_of
from engine.data.transforms.deflation import real_prices
from engine.notes import Note, with_subject
from engine.phrases import count, listing
from engine.price_outlook import indicators
from engine.price_outlook.coefficients import Coefficients, shipped_coefficients
from engine.price_outlook.file import File
from engine.price_outlook.months import Months, stacked
from engine.price_outlook.panel import Panel
from engine.price_outlook.preparation import Prepared, prepared, split
from engine.price_outlook.result import Result
from engine.price_outlook.settings import Settings
from engine.price_outlook.unsound import without_unsound
from engine.progress import Progress, portion, report

_ONLY = "the series"


def run(
    prices: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    deflator: pd.Series | None = None,
) -> Result:
    """Forecast one series' range for the next 12 months, and say whether it has moved abnormally.

    prices: daily, weekly or monthly, by date, with any gaps. Three months give a range, and four a
        reading. Where other markets' prices are at hand, `run_panel` does better.
    settings: the horizons and quantiles to give, and the tail to watch.
    progress: called with the share that is done, and a few words.
    deflator: a price index. It serves IFPA alone, which FAO takes on real prices.

    Returns a `Result`. Raises `InputError` for a series that is too short, constant or quarterly.

    >>> months = pd.date_range("2024-01", periods=6, freq="MS")
    >>> result = run(pd.Series([100, 102, 101, 103, 140, 185], months))
    >>> result.alert, result.borrowed
    ('alert', True)
    >>> result.outlook.query("horizon == 12")["quantile"].tolist()
    [0.05, 0.25, 0.5, 0.75, 0.95]
    """
    panel = run_panel({_ONLY: prices}, settings, progress)
    result = panel.of(_ONLY)
    if deflator is None:
        return result
    return _with_real_ifpa(result, panel._file.data.months, deflator)


def run_panel(
    series: Mapping[str, pd.Series | Prices],
    settings: Settings = Settings(),
    progress: Progress | None = None,
    groups: Mapping[str, str] | None = None,
    *,
    compute: Compute | None = None,
) -> Panel:
    """Forecast and read every series of one file, with the markets informing each other.

    series: by name, such as `data.read_all(path).series`. `Prices` inform each other only within
        one country, one currency and one kind, so a wage never informs a price. Plain pandas series
        say none of that, and are taken for one country's prices in one currency.
    settings, progress: as for `run`.
    groups: each name's commodity; by default that of its `Prices`. A series without one is judged
        as if alone.
    compute: a cache, through which a watchlist of the same series finds them repaired.

    Returns a `Panel`. A series that cannot be judged is among its `reasons`, and stops nothing.

    >>> months = pd.date_range("2024-01", periods=5, freq="MS")
    >>> east, west = [50, 51, 50, 52, 90], [40, 41, 41, 40, 41]
    >>> series = {"East": pd.Series(east, months), "West": pd.Series(west, months)}
    >>> panel = run_panel(series, groups={"East": "Maize", "West": "Maize"})
    >>> panel.of("East").alert, panel.of("West").alert
    ('alert', 'normal')
    """
    report(progress, 0, "Taking each month's price")
    plain, commodities, pools = split(series, groups)
    repairs = (compute or afresh)(repairs_of, plain, progress=portion(progress, 0, 0.4))
    return judged(
        prepared(repairs, commodities, pools, series), settings, progress=portion(progress, 0.4, 1)
    )


def judged(
    data: Prepared,
    settings: Settings,
    coefficients: Coefficients | None = None,
    progress: Progress | None = None,
) -> Panel:
    """The panel of series that are already prepared, by default with the shipped coefficients."""
    file, done = File(data, coefficients or shipped_coefficients()), 0
    forecasts, alerts = [], []
    report(progress, 0, "Forecasting the price ranges")
    for tables in file.batches():
        forecasts.append(tables.forecasts(settings))
        alerts.append(tables.alerts(settings.tail))
        done += len(tables.ranges.origins.months)
        report(progress, done / len(data.months), "Reading the alerts")
    readings, reasons = without_unsound(_in_order(alerts, file.names), data.cautions)
    return Panel(
        _in_order(forecasts, file.names),
        readings,
        data.problems,
        data.cautions,
        settings,
        _notes(data.problems),
        File(replace(data, unread=reasons | data.unread), file.coefficients) if reasons else file,
    )


def _in_order(batches: list[pd.DataFrame], names: pd.Index) -> pd.DataFrame:
    """As one table, with its series in the order of `names`."""
    if len(batches) == 1:
        return batches[0]
    table = pd.concat(batches, ignore_index=True)
    which, held = pd.factorize(table["series"])
    places = names.get_indexer(held)
    if (np.diff(places) > 0).all():
        return table
    return table.take(np.argsort(places[which], kind="stable")).reset_index(drop=True)


def _notes(problems: Mapping[str, str]) -> tuple[str, ...]:
    if not problems:
        return ()
    told = (
        f"{count(len(problems), 'series has', 'series have')} no price outlook, being too short, "
        f"constant, quarterly, annual or unusable ({listing([str(name) for name in problems])})."
    )
    return (Note(told, "no outlook"),)


def _with_real_ifpa(result: Result, months: Months, deflator: pd.Series) -> Result:
    real, notes, cautions = real_prices(pd.Series(months.mean_price, months.dates), deflator)
    scores = indicators.both(stacked([(real.index.values, real.to_numpy())], [-1], [0]))
    scores = scores.set_axis(real.index)
    return replace(
        result,
        alerts=result.alerts.assign(ifpa=scores["ifpa"], ifpa_class=scores["ifpa_class"]),
        notes=(*result.notes, *(with_subject("IFPA", note) for note in notes)),
        cautions=(*result.cautions, *(with_subject("IFPA", caution) for caution in cautions)),
        ifpa_basis="real",
    )
