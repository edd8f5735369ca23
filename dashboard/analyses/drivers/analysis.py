"""Drivers: a price's last year, split among the world price, the currency and other causes."""

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.drivers import answer, tabs
from dashboard.analyses.drivers.local import local_price, markets_of, national_name
from dashboard.analyses.drivers.options import WHAT_IF
from dashboard.analyses.drivers.suggestions import is_in_dollars, why_no_rate
from dashboard.presentation.blocks import Analysis, Metric, Section
from dashboard.presentation.formats import WHOLE_CHANGE, Format, month
from dashboard.series.sources import Dataset, prices_of
from engine import drivers
from engine.compute import Compute
from engine.errors import InputError
from engine.notes import Caution, Note

METHOD = (
    "The price's change over each year is regressed on each driver's, at lags of up to eleven "
    "months. One series says little, so its estimates are drawn toward those of many countries' "
    "wheat, rice, maize, oil, sugar and fuel. A further driver is drawn toward no effect.",
    "Most of a local move usually stays unexplained, and is called other causes: harvests, "
    "conflict, policy and general inflation among them. These are associations, and no proof of "
    "cause. An official exchange rate misses a parallel market.",
)
_PASS_THROUGH = "Pass-through"
_LONGEST_NAME = 7


def limits(values: Values, compute: Compute) -> Limits:
    dates = prices_of(values["series"]).index
    span = {"first": dates[0].date(), "last": (dates[-1] + pd.offsets.MonthEnd(0)).date()}
    is_offered = {
        "scope": values["series"].market,
        "world_shock": values["world"],
        "rate_shock": values["rate"],
        "other_shock": values["others"],
    }
    own_span = {} if values["scope"] == "country" else span
    return {"until": own_span, **{name: None for name, each in is_offered.items() if not each}}


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    local, world, rate = (
        local_price(values, loaded.datasets, compute),
        values["world"],
        values["rate"],
    )
    others = {_own_name(each): each for each in values["others"]}
    given = {name: each for name, each in {"world": world, "rate": rate, **others}.items() if each}
    if not given:
        raise InputError(_without_drivers(local, compute))
    if any(each.name == local.name for each in given.values()):
        raise InputError(f"{local.name} cannot be its own driver. Choose another.")
    result = compute(
        drivers.run,
        prices_of(local),
        engine_settings(drivers.Settings, values),
        world=world and prices_of(world),
        rate=rate and prices_of(rate),
        others={name: prices_of(each) for name, each in others.items()},
    )
    is_national, markets = local is not values["series"], markets_of(values, loaded.datasets)
    subject, few = national_name(markets, result.month) if is_national else (local.spoken, [])
    names = (subject, local.commodity, "The price")
    name = next(each for each in names if 0 < len(each.split()) <= _LONGEST_NAME)
    sections = [
        Section(WHAT_IF, lambda: tabs.what_if(result, values, local)),
        Section(_PASS_THROUGH, lambda: tabs.pass_through(result)),
        Section("By month", lambda: tabs.split_table(result)),
        Section("Backtest", lambda: tabs.backtest(result)),
    ]
    if "world" in result.levels:
        compared = (result, local, world, is_in_dollars(local))
        sections.insert(2, Section("Against the world", lambda: tabs.against_world(*compared)))
    details = (
        answer.moves_line(result, {name: each.name for name, each in given.items()}),
        *_lacking(values, local, compute),
        answer.pool_line(result),
        answer.record_line(result),
    )
    return Analysis(
        subject=subject,
        answer=f"{answer.split_sentence(name, result)} {answer.pass_through_sentence(result)}",
        details=tuple(filter(None, details)),
        metrics=_metrics(result),
        main=[tabs.split_chart(result)],
        sections=sections,
        notes=(*local.notes * is_national, *result.notes),
        cautions=(
            *local.doubts * is_national,
            *few,
            *_mismatches(local, world, rate),
            *result.cautions,
        ),
        method=METHOD,
        span=(result.levels.index[0], result.month),
        covers=[each.name for each in markets] if is_national else (),
        brief=(WHAT_IF, _PASS_THROUGH),
    )


def _own_name(driver: Dataset) -> str:
    """The engine keeps a few lower-case words for itself."""
    return driver.name[0].upper() + driver.name[1:]


def _metrics(result: drivers.Result) -> list[Metric]:
    points, passed = answer.whole_points(result), answer.yearly(result)["estimate"]
    year = Metric("Change in the year", result.change, WHOLE_CHANGE, f"To {month(result.month)}")
    return [year] + [
        Metric(
            answer.titled(driver),
            points[driver],
            Format(signed=True, unit="point" if abs(points[driver]) == 1 else "points"),
            f"{passed[driver]:.0%} passes through" if driver in passed else "Not explained",
        )
        for driver in points.index
    ]


def _without_drivers(local: Dataset, compute: Compute) -> str:
    refused = "" if is_in_dollars(local) else why_no_rate(local, compute)
    return (
        f"Choose a world price or an exchange rate for {local.spoken}. Get the World Bank's Pink "
        f"Sheet or add a file of rates on the Data page, and they are suggested. {refused}"
    ).strip()


def _lacking(values: Values, local: Dataset, compute: Compute) -> list[str]:
    told = []
    if not values["world"] and values["suggest"]:
        remedy = "Choose one, or get the Pink Sheet on the Data page."
        told.append(Note("No world price is used, so its part is in other causes.", "", remedy))
    if not values["rate"] and not is_in_dollars(local):
        why = why_no_rate(local, compute) if values["suggest"] else ""
        statement = f"No exchange rate is used, so the currency's part is in other causes. {why}"
        told.append(Note(statement.strip(), "", "Add a file of rates on the Data page."))
    return list(told)


def _mismatches(local: Dataset, world: Dataset | None, rate: Dataset | None) -> list[str]:
    told = []
    if rate and is_in_dollars(local):
        statement = "The price is in dollars, and the estimate takes it to be in local money."
        told.append(Caution(statement, "currency", "Leave out the exchange rate."))
    if rate and rate.is_world_price:
        statement = f"{rate.name} is a world price, and is used here as the exchange rate."
        told.append(Caution(statement, "currency", "Move it to the other drivers."))
    if world and rate and world.described.currency == local.described.currency != "":
        statement = "The world price is in local money, so the currency counts twice."
        told += (
            [] if is_in_dollars(local) else [Caution(statement, "currency", "Give it in dollars.")]
        )
    return list(told)
