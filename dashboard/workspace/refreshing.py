"""Taking a download into the workspace, and saying what is new."""

from dataclasses import replace
from datetime import date

import pandas as pd

from dashboard.analyses.price_outlook.files import file_outlook
from dashboard.analyses.price_outlook.words import LIT, month
from dashboard.publishers.catalog import Download
from dashboard.publishers.fetching import fetch
from dashboard.series.sources import LoadedFile, Source, load, prices_of
from dashboard.workspace.state import Workspace
from engine.compute import Compute
from engine.errors import InputError
from engine.phrases import count, day, listing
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
        _require_usable(new, held)
    except InputError as error:
        raise InputError(
            f"{error} The prices already held are kept." if held else str(error)
        ) from None
    workspace.add_loaded(new)
    told = _news(held, new, compute) if held else f"{new.summary}, to {day(_end(new))}."
    is_old = pd.Timestamp.now() - _end(new) > _OLD
    return f"{name}: {told}" + (" Its last price is over six months old." if is_old else "")


def _require_usable(new: LoadedFile, held: LoadedFile | None) -> None:
    if new.error:
        raise InputError(f"The file that came could not be read. {new.error}")
    if held and _end(new) < _end(held):
        raise InputError(
            f"The publisher sent prices to {day(_end(new))}, older than those held to "
            f"{day(_end(held))}, so try again later."
        )
    if held and 2 * _size(new) < _size(held):
        raise InputError(
            f"The publisher sent {_size(new):,} prices where {_size(held):,} are held, so the "
            "file may be incomplete; remove the old one to take it all the same."
        )


def _end(file: LoadedFile) -> pd.Timestamp:
    return max(each.file_end or prices_of(each).index[-1] for each in file.datasets)


def _size(file: LoadedFile) -> int:
    return sum(len(prices_of(each)) for each in file.datasets)


def _news(old: LoadedFile, new: LoadedFile, compute: Compute) -> str:
    if old.source.digest == new.source.digest:
        return f"nothing is new, and the prices still run to {day(_end(new))}."
    added = [month(each.start_time) for each in pd.period_range(_end(old), _end(new), freq="M")[1:]]
    if added:
        span = added[0] if len(added) == 1 else f"{added[0]} to {added[-1]}"
        told = [f"{count(len(added), 'month')} added ({span})."]
    else:
        told = [f"no month was added, but the file has changed, and runs to {day(_end(new))}."]
    before, after = _alerts(old, compute), _alerts(new, compute)
    was = before.reindex(after.index)
    changes = {
        "Now on alert": (after == "alert") & (was != "alert"),
        "Now on watch": (after == "watch") & (was != "watch"),
        "Back to normal": (after == "normal") & was.isin(LIT),
    }
    named = {label: list(after.index[is_so]) for label, is_so in changes.items()}
    named["Lit before, and now without a reading"] = list(
        before.index[before.isin(LIT)].difference(after.index)
    )
    told += [f"{label}: {listing(names)}." for label, names in named.items() if names]
    return " ".join(told if len(told) > 1 or after.empty else [*told, "No alert began or ended."])


def _alerts(file: LoadedFile, compute: Compute) -> pd.Series:
    """The alert for rises of each current series that has one."""
    datasets = {each.name: each for each in file.datasets}
    alerts = file_outlook(file.datasets[0], datasets, compute).alerts
    last = alerts.drop_duplicates("series", keep="last").set_index("series")["alert"].dropna()
    return last[[name for name in last.index if not datasets[name].has_stopped]]
