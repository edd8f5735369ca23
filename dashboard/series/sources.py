"""A file's bytes and the user's choices about it, as the series that pages analyse."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from dashboard.presentation.formats import period
from dashboard.publishers.catalog import Download
from dashboard.series import file_options
from engine import data, derived
from engine.data.calendar.frequency import (
    DAYS_PER_YEAR,
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    Frequency,
    infer_frequency,
    reduce_frequency,
)
from engine.data.futures.assembly import nearest_prices
from engine.data.reading.former_names import ByName, Earlier
from engine.data.reading.future import future_cautions
from engine.data.reading.series import between
from engine.data.repairs.faults import Finding, cautions_of, notes_of
from engine.data.repairs.quality import without_findings
from engine.data.repairs.staleness import STALE_AFTER_DAYS, newest_by_country
from engine.data.text.headers import is_generic, words
from engine.data.text.kinds import Kind, kind_named
from engine.notes import Caution
from engine.phrases import day
from sample_data.catalog import Sample

_BYTES_A_SERIES = 8000
_DAY = np.timedelta64(1, "D")
_KIND_OF_ROLE: dict[str, Kind] = {"price": "price", "deflator": "index", "climate": "climate"}
_CLIMATE_NOTE = (
    "Taken as a climate index, since it swings slowly about zero. If it is a price, change "
    "“Use as” on the Data page."
)


@dataclass(frozen=True)
class Source:
    """`choices` holds how to read and prepare the file, in values that JSON can hold.

    One with a `recipe` has no content, and stands for series that are made from its `origins`.
    A basket's `holds` gives each item with its quantity and its measure, such as "KG".
    """

    name: str
    content: bytes = field(repr=False)
    choices: Mapping[str, Any] = field(default_factory=dict)
    sample: Sample | None = None
    recipe: str = ""
    origins: tuple["Source", ...] = ()
    download: Download | None = None
    holds: tuple[tuple[str, float, str], ...] = ()

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @property
    def title(self) -> str:
        return self.sample.title if self.sample else title_of(self.name)

    @cached_property
    def is_pink_sheet(self) -> bool:
        """By the names under which the World Bank's file is published and saved."""
        title = " ".join(words(self.title))
        return any(name in title for name in ("pink sheet", "pinksheet", "cmo historical"))

    @property
    def credit(self) -> str:
        """Who published it, where that is known."""
        origin = self.sample or self.download
        return origin.credit if origin else ""

    @property
    def overrides(self) -> dict[str, Any]:
        """The choices that are the reader's."""
        preparation = {option.name for option in file_options.PREPARATION}
        return {name: value for name, value in self.choices.items() if name not in preparation}


@dataclass(frozen=True)
class Dataset:
    """One series, or one futures curve. A curve has no `prices`.

    `role` is "price", "deflator" or "climate", or None for an upload that can be any.
    `name_in_file` is the reader's name for it, which exclusions go by. `unit`, `labels`,
    `commodity`, `kind` and the place are the reader's too. `file_end` is the newest date in its
    file or, where that holds several countries, in its own.
    """

    name: str
    source: Source
    frequency: Frequency
    notes: tuple[str, ...] = ()
    prices: pd.Series | None = None
    bars: pd.DataFrame | None = None
    intraday: pd.Series | None = None
    curve: pd.DataFrame | None = None
    role: str | None = None
    findings: tuple[Finding, ...] = ()
    name_in_file: str = ""
    unit: str = ""
    labels: dict[str, str] = field(default_factory=dict)
    commodity: str = ""
    market: str = ""
    file_end: pd.Timestamp | None = None
    cautions: tuple[str, ...] = ()
    basket: derived.Basket | None = None
    kind: Kind = "price"
    country: str = ""
    region: str = ""
    coordinates: tuple[float, float] | None = None
    earlier: tuple[Earlier, ...] = ()

    def as_once_labelled(self) -> list["Dataset"]:
        """A joined series under each of its earlier names, with all its prices in that unit."""
        return [
            replace(
                self,
                name=each.name,
                labels=each.labels,
                commodity=each.commodity,
                market=each.market,
                unit=self.unit if each.factor == 1 else each.unit,
                prices=prices_of(self) / each.factor,
                earlier=(),
            )
            for each in self.earlier
        ]

    @cached_property
    def described(self) -> data.Prices:
        """Its prices with all that is known of them, for engine functions that take many."""
        return data.Prices(
            prices_of(self),
            self.frequency,
            without_findings(self.notes),
            unit=self.unit,
            labels=self.labels,
            commodity=self.commodity,
            market=self.market,
            cautions=self.cautions,
            kind=self.kind,
            country=self.country,
            region=self.region,
            coordinates=self.coordinates,
        )

    @property
    def spoken(self) -> str:
        """As a person would say it: "Maize in Nairobi"."""
        return f"{self.commodity} in {self.market}" if self.commodity and self.market else self.name

    @property
    def is_sample(self) -> bool:
        return self.source.sample is not None

    @property
    def is_world_price(self) -> bool:
        """Whether it is one of the World Bank's commodity prices, which are all in dollars."""
        return self.kind == "price" and not self.market and self.source.is_pink_sheet

    @property
    def is_simulated(self) -> bool:
        return self.source.sample is not None and self.source.sample.is_simulated

    def has_months(self, fewest: int) -> bool:
        """Whether at least that many months have a price."""
        dates = prices_of(self).index.values
        return len(dates) >= fewest and len(np.unique(dates.astype("datetime64[M]"))) >= fewest

    def is_filled(self, fewest: int, share: float) -> bool:
        """It has that many prices, and one in that share of the periods that they span."""
        if self.prices is None or len(self.prices) < fewest:
            return False
        dates = self.prices.index.values  # quicker than pandas, for thousands of series
        years = (dates[-1] - dates[0]) / _DAY / DAYS_PER_YEAR
        return len(self.prices) >= share * years * PERIODS_PER_YEAR[self.frequency]

    @property
    def has_stopped(self) -> bool:
        """Whether it ends well before the newest date in its file."""
        if self.prices is None or self.file_end is None:
            return False
        days = (self.file_end.to_datetime64() - self.prices.index.values[-1]) // _DAY
        return bool(days > STALE_AFTER_DAYS[self.frequency])

    @property
    def doubts(self) -> tuple[str, ...]:
        """The cautions that a model cannot find in the prices themselves."""
        if not self.has_stopped:
            return self.cautions
        last, end = (period(each, "monthly") for each in (prices_of(self).index[-1], self.file_end))
        text = (
            f"This series stops in {last}, while its file runs to {end}. The answer is about "
            "then, and not about today."
        )
        return (Caution(text, "stopped"), *self.cautions)

    @property
    def is_price(self) -> bool:
        return self.prices is not None and self.role in (None, "price")


@dataclass(frozen=True)
class LoadedFile:
    """`error` says why nothing could be read; `failures` why a single series could not.

    `questions` are the choices that would let more be read. `as_read` also finds a series by the
    name that an earlier release gave it.
    """

    source: Source
    datasets: tuple[Dataset, ...] = ()
    summary: str = ""
    failures: Mapping[str, str] = field(default_factory=dict)
    error: data.InputError | None = None
    questions: tuple[data.Ambiguity, ...] = ()
    assumed_expiries: bool = False
    as_read: Mapping[str, data.Prices] = field(default_factory=dict, repr=False)

    @cached_property
    def size(self) -> int:
        """Roughly the bytes that it holds in memory."""
        parts = (
            p
            for d in self.datasets
            for p in (d.prices, d.bars, d.intraday, d.curve)
            if p is not None
        )
        numbers = sum(part.size + len(part) for part in parts)
        return len(self.source.content) + 8 * numbers + _BYTES_A_SERIES * len(self.datasets)


def prices_of(dataset: Dataset) -> pd.Series:
    """A curve is shown by its nearest contract."""
    return nearest_prices(dataset.curve) if dataset.prices is None else dataset.prices


def title_of(file_name: str) -> str:
    return PurePath(file_name.removesuffix(".gz")).stem


def load(source: Source) -> LoadedFile:
    """Read a file into its series. It never raises: a refusal is the result's `error`."""
    failures: dict[str, str] = {}
    try:
        file = data.read_all(source.content, **source.overrides)
        if file.curve is not None and not source.choices.get("use_as"):
            datasets = [_curve(source, file.curve)]
        else:
            datasets, failures = _all_series(source, file)
    except data.InputError as error:
        # A traceback would keep the whole parsed file alive.
        error.__traceback__ = error.__context__ = None
        asked = (error,) if isinstance(error, data.Ambiguity) else ()
        return LoadedFile(source, error=error, questions=asked)
    questions = tuple(one.with_traceback(None) for one in file.questions)
    is_assumed = file.curve is not None and file.curve.assumed_expiries
    return LoadedFile(
        source,
        tuple(map(_marked, datasets)),
        file.summary,
        failures,
        None,
        questions,
        is_assumed,
        file.series,
    )


def _marked(dataset: Dataset) -> Dataset:
    """With the file's choices about repairs, which every model reads from the data."""
    choices = dataset.source.choices
    chosen = {name: choices[name] for name in ("repair", "without_rolls") if name in choices}
    if not chosen:
        return dataset
    parts = {name: getattr(dataset, name) for name in ("prices", "bars", "curve")}
    marked = {
        name: data.with_repairs(part, **chosen) for name, part in parts.items() if part is not None
    }
    return replace(dataset, **marked)


def _curve(source: Source, curve: data.Curve) -> Dataset:
    start, end = _span(source)
    frame = curve.frame[curve.frame["date"].between(start or "1700", end or "2200")]
    dates = pd.DatetimeIndex(frame["date"].unique())
    notes = curve.notes + _span_notes(source, pd.DatetimeIndex(curve.frame["date"]), dates)
    frame = frame.reset_index(drop=True)
    unit = _stated_unit(source) or (source.sample.unit if source.sample else "")
    frequency = infer_frequency(dates)
    cautions = cautions_of(notes) + future_cautions(np.sort(dates.values), frequency)
    return Dataset(
        source.title, source, frequency, notes_of(notes), curve=frame, unit=unit, cautions=cautions
    )


def _all_series(source: Source, file: data.PriceFile) -> tuple[list[Dataset], dict[str, str]]:
    role = source.choices.get("use_as") or (source.sample.role if source.sample else None)
    series = file.series
    notes: tuple[str, ...] = ()
    anomalies = {name: one for name, one in series.items() if one.kind == "climate"}
    # An anomaly may come with the temperature that it is taken from, which no page uses.
    if role in (None, "climate") and anomalies and all(map(is_generic, series.keys() - anomalies)):
        series, notes, role = anomalies, () if role else (_CLIMATE_NOTE,), "climate"
    datasets, failures = [], dict(file.failures)
    ends = newest_by_country((each.country, each.series) for each in series.values())
    kind = _kind_of_file(source, series.values(), role)
    for name, prices in series.items():
        is_alone = len(series) == 1 and not file.failures
        shown = source.title if is_alone and (source.sample or is_generic(name)) else name
        try:
            prices = replace(prices, kind=kind) if kind else prices
            dataset = _prepared(source, file, prices, role, (shown, name), ends[prices.country])
        except data.InputError as error:
            failures[shown] = str(error)
            continue
        datasets.append(replace(dataset, notes=dataset.notes + notes) if notes else dataset)
    if not datasets:
        raise data.InputError(next(reversed(failures.values())))
    if source.choices or failures:  # either can take the file's newest date away
        ends = newest_by_country((each.country, prices_of(each)) for each in datasets)
        datasets = [replace(each, file_end=ends[each.country]) for each in datasets]
    return datasets, failures


def _kind_of_file(source: Source, series: Collection[data.Prices], role: str | None) -> Kind | None:
    """What all of its series are: by the user's choice, or else by a title such as "CPI".

    The title counts only where no series says what it is, as when the columns are countries.
    """
    if role:
        return _KIND_OF_ROLE[role] if source.choices.get("use_as") or role != "price" else None
    is_told = any(each.commodity or each.kind != "price" for each in series)
    return None if is_told or (kind := kind_named(source.title)) == "price" else kind


def _prepared(
    source: Source,
    file: data.PriceFile,
    prices: data.Prices,
    role: str | None,
    names: tuple[str, str],
    file_end: pd.Timestamp,
) -> Dataset:
    """`names` are the one that is shown, and the reader's."""
    start, end = _span(source)
    span_notes: tuple[str, ...] = ()
    if start or end:
        span_notes = _span_notes(source, prices.series.index, prices.series[start:end].index)
        prices = between(prices, start, end)
    dataset = Dataset(
        names[0],
        source,
        prices.frequency,
        prices.notes + span_notes,
        prices.series,
        None if file.bars is None else file.bars.frame[start:end],
        None if file.intraday is None else file.intraday[start:end],
        role=role,
        findings=prices.findings,
        name_in_file=names[1],
        unit=_stated_unit(source, names[1])
        or prices.unit
        or (source.sample.unit_of(str(prices.series.name)) if source.sample else ""),
        labels=prices.labels,
        commodity=prices.commodity,
        market=prices.market,
        file_end=file_end,
        cautions=prices.cautions,
        kind=prices.kind,
        country=prices.country,
        region=prices.region,
        coordinates=prices.coordinates,
        earlier=file.series.earlier.get(names[1], ()) if isinstance(file.series, ByName) else (),
    )
    if role == "climate":  # the checks are made for prices
        dataset = replace(dataset, notes=without_findings(dataset.notes), findings=())
    return _reduced(
        dataset, source.choices.get("reduce_to"), source.choices.get("reduce_by", "last")
    )


def _reduced(dataset: Dataset, frequency: Frequency | None, how: Any) -> Dataset:
    if frequency is None or frequency == dataset.frequency:
        return dataset
    kept = "average" if how == "mean" else "last"
    note = f"Reduced {dataset.frequency} prices to the {kept} of each {PERIOD_NAME[frequency]}."
    return replace(
        dataset,
        prices=reduce_frequency(dataset.prices, frequency, how),
        frequency=frequency,
        notes=(*dataset.notes, note),
        bars=None,
        intraday=None,
    )


def _stated_unit(source: Source, name_in_file: str = "") -> str:
    own = source.choices.get("series_units", {}).get(name_in_file)
    return str(own or source.choices.get("unit") or "").strip()


def _span(source: Source) -> tuple[str | None, str | None]:
    return source.choices.get("start"), source.choices.get("end")


def _span_notes(source: Source, every: pd.DatetimeIndex, kept: pd.DatetimeIndex) -> tuple[str, ...]:
    if kept.empty:
        raise data.InputError(
            f"No prices fall in the date range: they run from {day(every[0])} to "
            f"{day(every[-1])}. Widen the range."
        )
    start, end = _span(source)
    span = (f" from {start}" if start else "") + (f" up to {end}" if end else "")
    return (f"Only the dates{span} are used, as chosen.",) if span else ()
