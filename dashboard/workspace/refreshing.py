"""Taking a download into the workspace, or getting it again."""

from dataclasses import replace
from datetime import date

import pandas as pd

from dashboard.publishers.catalog import Download
from dashboard.publishers.fetching import fetch
from dashboard.series.sources import LoadedFile, Source, load
from dashboard.workspace.arrivals import is_copy
from dashboard.workspace.news import last_date, price_count, record_news
from dashboard.workspace.state import News, Workspace
from engine.compute import Compute
from engine.errors import InputError
from engine.phrases import day
from engine.progress import Progress

_OLD = pd.Timedelta(days=180)


def take(
    workspace: Workspace,
    download: Download,
    compute: Compute,
    progress: Progress | None = None,
    name: str | None = None,
) -> str:
    """Get a file, or get it again with its settings kept. After any failure the old one stays."""
    name = name or download.file
    held = workspace.uploads.get(name)
    held = held if held and held.datasets else None
    try:
        content, dated = fetch(download, progress), replace(download, date=str(date.today()))
        new = load(Source(name, content, workspace.choices_for(name), download=dated))
        # The same prices may be held under another name, from a download by hand.
        held = held or next((old for old in workspace.uploads.values() if is_copy(new, old)), None)
        if held and held.source.choices != new.source.choices:
            new = load(replace(new.source, choices=held.source.choices))
        _require_usable(new, held)
    except InputError as error:
        kept = " The prices already held are kept." if held else ""
        raise InputError(f"{name}: {error}{kept}") from None
    with workspace.step(f"Downloaded {name}.", is_loss=False):
        if held:
            workspace.succeed(held.source.name, new)
            news = record_news(workspace, held, new, compute)
        else:
            workspace.add_loaded(new)
            news = News(f"{name}: {new.summary}, to {day(last_date(new))}.")
        if pd.Timestamp.now() - last_date(new) > _OLD:
            news = replace(news, told=f"{news.told} Its last price is over six months old.")
        workspace.news[name] = news
    return news.told


def _require_usable(new: LoadedFile, held: LoadedFile | None) -> None:
    if new.error:
        raise InputError(f"The file that came could not be read. {new.error}")
    if held and last_date(new) < last_date(held):
        raise InputError(
            f"The publisher sent prices to {day(last_date(new))}, older than those held to "
            f"{day(last_date(held))}, so try again later."
        )
    if held and 2 * price_count(new) < price_count(held):
        raise InputError(
            f"The publisher sent {price_count(new):,} prices where {price_count(held):,} are held, "
            "so the file may be incomplete; remove the old one to take it all the same."
        )
