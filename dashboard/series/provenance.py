"""What a chart or a table must carry once it has left the page: series, dates, settings, source."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.presentation.blocks import Block, Section, Text
from dashboard.presentation.formats import in_unit
from dashboard.presentation.options import Day, Option
from dashboard.series.sources import Dataset, Source, prices_of
from engine.phrases import count, day, listing

_MOST_NAMED = 3


def files_of(datasets: Iterable[Dataset]) -> list[Source]:
    """The files that these series come from, following a made series back to its parts."""
    found, waiting = {}, list({each.source.name: each.source for each in datasets}.values())
    for source in waiting:
        if source.recipe:
            waiting += source.origins
        else:
            found[source.name] = source
    return list(found.values())


def sources_line(datasets: Iterable[Dataset]) -> str:
    credits = dict.fromkeys(source.credit or source.name for source in files_of(datasets))
    return f"Source: {'; '.join(credits)}."


def about(
    datasets: Sequence[Dataset],
    span: tuple[pd.Timestamp, pd.Timestamp] | None = None,
    deflator: Dataset | None = None,
    companions: Sequence[Dataset] = (),
) -> str:
    """The series that were analysed, over `span` or all their dates, and their sources.

    `companions`, such as a climate index, are credited, but their dates are not the result's.
    """
    datasets = [each for each in datasets if each is not deflator]
    if not datasets:
        return ""
    which = (
        listing([in_unit(each.name, each.unit) for each in datasets])
        if len(datasets) <= _MOST_NAMED
        else count(len(datasets), "series", "series")
    )
    if deflator:
        which += f" in real terms (deflated by {deflator.name})"
    if span is None:
        dates = np.concatenate([prices_of(each).index.values for each in datasets])
        span = pd.Timestamp(dates.min()), pd.Timestamp(dates.max())
    return f"{which}, {day(span[0])} to {day(span[1])}. {sources_line([*datasets, *companions])}"


def settings_line(options: Iterable[Option], values: Mapping[str, Any]) -> str:
    """Leaves out what is empty, and the advanced settings that are at their defaults."""
    told = []
    for option in options:
        value = values[option.name]
        if isinstance(option, Day) and value is None:
            continue
        if isinstance(value, Dataset):
            told.append(f"{option.label}: {value.name}")
        elif isinstance(value, tuple) and value and isinstance(value[0], Dataset):
            told.append(f"{option.label}: {listing([each.name for each in value], 12)}")
        elif value not in ((), {}, "") and (option.place != "advanced" or value != option.default):
            told.append(f"{option.label}: {option.describe(value)}")
    return f"{'; '.join(told)}." if told else ""


def signed(blocks: Iterable[Block], line: str) -> list[Block]:
    """The line follows whatever a chart or table already says about itself."""
    return [
        each if isinstance(each, Text) else replace(each, about=f"{each.about} {line}".strip())
        for each in blocks
    ]


def signed_section(section: Section, line: str) -> Section:
    return replace(section, build=lambda: signed(section.build(), line))
