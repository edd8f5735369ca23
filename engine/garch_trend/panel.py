"""Many series over several periods: parameters, a ranking, and the paper's Table 4."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import DAYS_PER_YEAR, LONG_GAP_DAYS, PERIODS_PER_YEAR
from engine.data.transforms.returns import dated_values
from engine.errors import InputError
from engine.garch_trend.comparison import HOMOSCEDASTIC_LEVEL
from engine.garch_trend.likelihood import MODEL_NAMES
from engine.garch_trend.model import run
from engine.garch_trend.periods import Period, Periods
from engine.garch_trend.result import Result
from engine.garch_trend.settings import Settings
from engine.garch_trend.verdict import classify, decide
from engine.notes import Note
from engine.phrases import count, day, listing
from engine.progress import Progress, report

PARAMETERS = ("constant", "clustering", "trend", "persistence")
_FIGURES = [
    "observations",
    "ar_order",
    *(name + suffix for name in PARAMETERS for suffix in ("", "_std_error", "_p_value")),
    "relative_trend",
    "volatility_start",
    "volatility_end",
    "q_value",
]
_WORDS = ["verdict", "behaviour", "problem"]
_LISTS = ["bounds", "doubts", "notes"]


@dataclass(frozen=True)
class Panel:
    """
    table: a row for each `period` and `series`, by `rank`: from the surest rise to the surest
        fall. Each parameter has its `_std_error` and `_p_value`; the trend's is the bootstrap's.
        `q_value` is that p-value after Benjamini–Hochberg within the period, and gives the
        `verdict`. `volatility_start` and `volatility_end` are measured over the first and last
        thirds. `relative_trend` is a year's trend over the mean squared residual, which makes
        series comparable. `bounds`, `doubts` and `notes` are as in Result. A series that was not
        fitted has a `problem`, and no figures.
    homoscedastic: by `period` and `model`, the number of `series` fitted, and the share that
        pass `breusch_pagan` and `arch_lm` at 10% and that have their `lowest_bic` in that model.
    results: each fitted series in full, by (period, series).
    """

    table: pd.DataFrame
    homoscedastic: pd.DataFrame
    results: dict[tuple[str, Hashable], Result]
    periods: tuple[Period, ...]
    settings: Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()

    @property
    def draws_needed(self) -> int:
        """The fewest bootstrap draws with which a lone trend can pass the control."""
        fitted = Counter(period for period, _ in self.results)
        return _draws_needed(max(fitted.values(), default=0), self.settings)


def _draws_needed(series: int, settings: Settings) -> int:
    return int(np.ceil(round(series / settings.significance, 6))) - 1


def _of_one(progress: Progress | None, before: int, runs: int, step: str) -> Progress:
    """A page can show a first finding, or stop for a new setting, only when it hears of work."""
    return lambda done, _: report(progress, (before + done) / runs, step)


def run_panel(
    data: pd.DataFrame | dict[str, pd.Series],
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    periods: Periods = Periods(),
    deflator: pd.Series | None = None,
) -> Panel:
    """`run` on each column of prices in each period, with false discoveries controlled.

    data: prices by date, a column a series, or a dict of Series, which keeps each one's choice of
        repairs. `Panel` describes the columns of the result.
    settings: a `Settings`; by default they follow the data.
    progress: called with the share done and a few words.
    periods: where to split the history; by default it is one period.
    deflator: a price index by date, to divide the prices by.

    Returns a `Panel`, whose `table` has a row for each series and period.

    >>> from engine import data, garch_trend
    >>> read = data.read_all("sample_data/world_bank_monthly.csv").series
    >>> prices = {name: each.series for name, each in read.items()}
    >>> len(garch_trend.run_panel(prices, garch_trend.Settings(bootstrap=19)).table) == len(prices)
    True
    """
    frame = pd.concat(data, axis=1, sort=True) if isinstance(data, dict) and data else data
    spans = periods.within(_dates(frame))
    names = list(data)
    results: dict[tuple[str, Hashable], Result] = {}
    tables = []
    shares: list[dict[str, object]] = []
    for number, period in enumerate(spans):
        fitted, problems = {}, {}
        for position, name in enumerate(names):
            step = f"Series {position + 1} of {len(names)}, {period.label}"
            own = _of_one(progress, number * len(names) + position, len(spans) * len(names), step)
            try:
                fitted[name] = run(_prices_in(period, data[name]), settings, own, deflator=deflator)
            except InputError as error:
                problems[name] = str(error)
        results |= {(period.label, name): result for name, result in fitted.items()}
        tables.append(_ranking(period, fitted, problems, settings.significance))
        shares.extend(_shares(period, list(fitted.values())))
    table = pd.concat(tables, ignore_index=True)
    report(progress, 1.0, "Done")
    return Panel(
        table,
        pd.DataFrame(shares),
        results,
        spans,
        settings,
        tuple(_notes(table, settings)),
        _cautions(results),
    )


def _cautions(results: dict[tuple[str, Hashable], Result]) -> tuple[str, ...]:
    names = list(dict.fromkeys(str(name) for (_, name), each in results.items() if each.cautions))
    if not names:
        return ()
    return (
        Note(
            f"The prices of {listing(names, 3)} may be faulty.",
            "faulty prices",
            "The notes by series say how.",
        ),
    )


def _dates(data: pd.DataFrame) -> pd.DatetimeIndex:
    if not isinstance(data, pd.DataFrame) or data.empty:
        raise InputError("There are no series to compare. Pick at least one column of prices.")
    if data.columns.has_duplicates:
        repeated = [str(name) for name in data.columns[data.columns.duplicated()].unique()]
        raise InputError(f"Several columns are named {listing(repeated)}. Rename them.")
    priced = data.index[data.notna().any(axis=1)].unique()
    dates = dated_values(pd.Series(1.0, priced)).index
    if dates.empty:
        raise InputError("The series chosen hold no prices. Pick other columns.")
    return dates


def _prices_in(period: Period, column: pd.Series) -> pd.Series:
    prices = period.of(dated_values(column))
    if prices.empty:
        raise InputError(f"There are no prices in {period.label}. Choose other dates.")
    return prices


def _ranking(
    period: Period, fitted: dict[Hashable, Result], problems: dict[Hashable, str], level: float
) -> pd.DataFrame:
    q_values = adjust_for_false_discoveries([result.trend_p_value for result in fitted.values()])
    rows = [
        {"series": name, **_row(period, result, q_value, level)}
        for (name, result), q_value in zip(fitted.items(), q_values, strict=True)
    ]
    rows.sort(key=lambda row: _strength(fitted[row["series"]]))
    rows = [{"rank": rank, **row} for rank, row in enumerate(rows, start=1)]
    rows += [
        {"series": name, "verdict": "not fitted", "problem": problem, **dict.fromkeys(_LISTS, ())}
        for name, problem in problems.items()
    ]
    table = pd.DataFrame(rows, columns=["series", "rank", *_FIGURES, *_WORDS, *_LISTS])
    table = table.astype(dict.fromkeys(["rank", *_FIGURES], float) | dict.fromkeys(_WORDS, "str"))
    table.insert(0, "period", period.label)
    return table.fillna(dict.fromkeys(_WORDS, ""))


def adjust_for_false_discoveries(p_values: list[float]) -> np.ndarray:
    """Benjamini and Hochberg's adjusted p-values. A missing one stays missing, and is no test."""
    from scipy.stats import false_discovery_control  # slow to import

    adjusted = np.array(p_values, dtype=float)
    tested = np.isfinite(adjusted)
    if tested.any():
        adjusted[tested] = false_discovery_control(adjusted[tested])
    return adjusted


def _strength(result: Result) -> tuple[float, float]:
    """Sorts the surest rise first. Bootstrap p-values tie, so the statistic comes second."""
    sign = -1 if result.direction == "rising" else 1
    return sign * (1 - np.nan_to_num(result.trend_p_value)), sign * result.test.statistic


def _row(period: Period, result: Result, q_value: float, level: float) -> dict[str, object]:
    row: dict[str, object] = {}
    for name, (estimate, error, p_value) in result.params.iterrows():
        row |= {name: estimate, f"{name}_std_error": error, f"{name}_p_value": p_value}
    verdict, change = decide(result.direction, q_value, level), result.measured_change
    yearly = result.params.loc["trend", "estimate"] * result.periods_per_year
    return row | {
        "relative_trend": yearly / np.mean(result.volatility["residual"] ** 2),
        "observations": len(result.volatility),
        "ar_order": result.settings.ar_order,
        "trend_p_value": result.trend_p_value,
        "q_value": q_value,
        "verdict": verdict,
        "behaviour": classify(result.params, verdict),
        "volatility_start": change.start,
        "volatility_end": change.end,
        "bounds": result.bounds,
        "doubts": result.doubts,
        "notes": (*result.cautions, *_coverage_notes(period, result), *result.notes),
    }


def _coverage_notes(period: Period, result: Result) -> Iterator[str]:
    first, last = result.volatility.index[[0, -1]]
    # The first return and the filter's lags use up the first prices of any period.
    used_up = (
        (1 + (result.settings.ar_order or 0)) * DAYS_PER_YEAR / PERIODS_PER_YEAR[result.frequency]
    )
    missing = max((first - period.first).days - used_up, (period.last - last).days)
    if missing > LONG_GAP_DAYS[result.frequency]:
        yield f"Fitted on part of the period only, {day(first)} to {day(last)}."


def _shares(period: Period, results: list[Result]) -> Iterator[dict[str, object]]:
    if not results:
        shares = dict.fromkeys(["breusch_pagan", "arch_lm", "lowest_bic"], np.nan)
        for model in MODEL_NAMES:
            yield {"period": period.label, "model": model, "series": 0, **shares}
        return
    rows = pd.concat([result.comparison for result in results])
    best = np.array([result.comparison["bic"].idxmin() for result in results])
    for model in MODEL_NAMES:
        fits = rows.loc[[model]].dropna(subset="loglik")
        yield {
            "period": period.label,
            "model": model,
            "series": len(fits),
            "breusch_pagan": (fits["breusch_pagan_p_value"] >= HOMOSCEDASTIC_LEVEL).mean(),
            "arch_lm": (fits["arch_lm_p_value"] >= HOMOSCEDASTIC_LEVEL).mean(),
            "lowest_bic": np.mean(best == model),
        }


def _notes(table: pd.DataFrame, settings: Settings) -> Iterator[str]:
    fitted = table[table["problem"] == ""]
    if len(fitted) < len(table):
        yield (
            f"{len(table) - len(fitted):,} of {count(len(table), 'row')} could not be fitted. "
            "Each gives the reason."
        )
    if on_bound := int(sum(map(bool, fitted["bounds"]))):
        yield (
            f"In {on_bound:,} of {count(len(fitted), 'fit')} an estimate ran into its limit, as is "
            "common in short periods. Such an estimate is not a finding, and a trend found with "
            "it is tentative."
        )
    if not settings.constrained:
        yield (
            "The estimates are unconstrained, so their likelihood has no true maximum. The tests "
            "and the comparison of models still use the constrained fits."
        )
    most = int(fitted.groupby("period").size().max()) if len(fitted) else 0
    needed = _draws_needed(most, settings)
    if settings.bootstrap < needed:
        yield (
            f"With {count(settings.bootstrap, 'bootstrap draw')}, a lone trend among {most:,} "
            f"series cannot pass the false-discovery control, however strong. That takes "
            f"{needed:,} draws."
        )
