"""What a chart or a table must carry once it has left the page: series, unit, dates and source."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from dashboard.presentation.blocks import Block, Section, Text
from dashboard.presentation.formats import in_unit
from dashboard.series.sources import Dataset, Source, prices_of
from engine.phrases import count, day, listing

_MOST_NAMED = 3


def files_of(datasets: Iterable[Dataset]) -> list[Source]:
    """For a series that was made from others, the files behind those."""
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


def about(datasets: Sequence[Dataset]) -> str:
    if not datasets:
        return ""
    which = (
        listing([in_unit(each.name, each.unit) for each in datasets])
        if len(datasets) <= _MOST_NAMED
        else count(len(datasets), "series", "series")
    )
    dates = np.concatenate([prices_of(each).index.values for each in datasets])
    span = f"{day(pd.Timestamp(dates.min()))} to {day(pd.Timestamp(dates.max()))}"
    return f"{which}, {span}. {sources_line(datasets)}"


def signed(blocks: Iterable[Block], line: str) -> list[Block]:
    return [each if isinstance(each, Text) else replace(each, about=line) for each in blocks]


def signed_sections(sections: Iterable[Section], line: str) -> list[Section]:
    def build(section: Section) -> list[Block]:
        return signed(section.build(), line)

    return [replace(each, build=partial(build, each)) for each in sections]
