"""A file's bytes and the user's choices about it, as the series that pages analyse."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import Any

import pandas as pd

from engine import data
from engine.data.frequency import Frequency
from sample_data.catalog import Sample


@dataclass(frozen=True)
class Source:
    """`choices` holds how to read and prepare the file, in values that JSON can hold."""

    name: str
    content: bytes = field(repr=False)
    choices: Mapping[str, Any] = field(default_factory=dict)
    sample: Sample | None = None

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Dataset:
    """One series, or one futures curve. A curve has no `prices`."""

    name: str
    source: Source
    frequency: Frequency
    notes: tuple[str, ...] = ()
    prices: pd.Series | None = None
    bars: pd.DataFrame | None = None
    intraday: pd.Series | None = None
    curve: pd.DataFrame | None = None

    @property
    def is_sample(self) -> bool:
        return self.source.sample is not None

    @property
    def role(self) -> str | None:
        """What a sample is for: "price", "deflator" or "climate". An upload can be any."""
        return self.source.sample.role if self.source.sample else None

    @property
    def is_price(self) -> bool:
        return self.prices is not None and self.role in (None, "price")


@dataclass(frozen=True)
class LoadedFile:
    """`error` says why nothing could be read; `failures` why a single series could not."""

    source: Source
    datasets: tuple[Dataset, ...] = ()
    summary: str = ""
    failures: Mapping[str, str] = field(default_factory=dict)
    error: data.InputError | None = None


def load(source: Source) -> LoadedFile:
    try:
        file = data.read_all(source.content, **source.choices)
    except data.InputError as error:
        return LoadedFile(source, error=error.with_traceback(None))
    title = source.sample.title if source.sample else PurePath(source.name).stem
    if file.curve is not None:
        curve = Dataset(title, source, "daily", file.curve.notes, curve=file.curve.frame)
        return LoadedFile(source, (curve,), file.summary)
    datasets = tuple(
        Dataset(
            name if len(file.series) > 1 else title,
            source,
            prices.frequency,
            prices.notes,
            prices=prices.series,
            bars=None if file.bars is None else file.bars.frame,
        )
        for name, prices in file.series.items()
    )
    return LoadedFile(source, datasets, file.summary, file.failures)
