"""What a newer copy of a file has changed."""

import pandas as pd

from dashboard.analyses.price_outlook.words import LIT
from dashboard.analyses.whole_file import file_outlook
from dashboard.presentation.blocks import ALERT_LABELS, Table
from dashboard.presentation.formats import month
from dashboard.series.sources import LoadedFile, prices_of
from dashboard.workspace.state import News, Workspace
from engine.compute import Compute
from engine.phrases import count, day, listing


def last_date(file: LoadedFile) -> pd.Timestamp:
    return max(each.file_end or prices_of(each).index[-1] for each in file.datasets)


def price_count(file: LoadedFile) -> int:
    return sum(len(prices_of(each)) for each in file.datasets)


def record_news(workspace: Workspace, old: LoadedFile, new: LoadedFile, compute: Compute) -> News:
    """A copy that brings nothing new leaves the last changes on show."""
    name, end = new.source.name, last_date(new)
    earlier = workspace.news.pop(old.source.name, None)
    if old.source.digest == new.source.digest:
        told = f"{name}: nothing is new, and the prices still run to {day(end)}."
        news = News(told, earlier.changes if earlier else None)
    else:
        changes = _changes(_alerts(old, compute), _alerts(new, compute))
        caption = f"For price rises, from {day(last_date(old))} to {day(end)}."
        table = Table(f"Changes in {name}", changes, caption=caption) if len(changes) else None
        news = News(f"{name}: {_months_added(old, new)} {_summed_up(changes)}", table)
    workspace.news[name] = news
    return news


def _months_added(old: LoadedFile, new: LoadedFile) -> str:
    months = pd.period_range(last_date(old), last_date(new), freq="M")[1:]
    if not len(months):
        return f"no month was added, but the file has changed, and runs to {day(last_date(new))}."
    span = " to ".join(dict.fromkeys(month(months[i].start_time) for i in (0, -1)))
    return f"{count(len(months), 'month')} added ({span})."


def _changes(before: pd.Series, after: pd.Series) -> pd.DataFrame:
    both = pd.DataFrame({"was": before, "now": after})
    was, now = both["was"], both["now"]
    kinds = {
        "Now on alert": (now == "alert") & (was != "alert"),
        "Now on watch": (now == "watch") & (was != "watch"),
        "Back to normal": (now == "normal") & was.isin(LIT),
        "Lit before, and now without a reading": now.isna() & was.isin(LIT),
    }
    rows = [
        (name, kind, ALERT_LABELS.get(was[name]), ALERT_LABELS.get(now[name]))
        for kind, is_so in kinds.items()
        for name in both.index[is_so]
    ]
    return pd.DataFrame(rows, columns=["Series", "Change", "Before", "Now"])


def _summed_up(changes: pd.DataFrame) -> str:
    """A few by name, and otherwise their number."""
    told = [
        f"{kind}: {listing(list(names)) if len(names) <= 3 else f'{len(names):,} series'}."
        for kind, names in changes.groupby("Change", sort=False)["Series"]
    ]
    return " ".join(told) or "No alert began or ended."


def _alerts(file: LoadedFile, compute: Compute) -> pd.Series:
    """The alert for rises of each current price that has one."""
    datasets = {each.name: each for each in file.datasets}
    alerts = file_outlook(file.datasets[0], datasets, compute).alerts
    last = alerts.drop_duplicates("series", keep="last").set_index("series")["alert"].dropna()
    current = [n for n in last.index if datasets[n].kind == "price" and not datasets[n].has_stopped]
    # A lone series goes by its file's name, which a newer copy need not share.
    return last[current].rename(lambda name: datasets[name].name_in_file)
