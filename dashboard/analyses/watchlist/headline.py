"""The Watchlist's answer and figures, which are about the series that still report."""

from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from dashboard.analyses.price_outlook.words import LIT, month
from dashboard.analyses.watchlist.selection import FILE
from dashboard.presentation.blocks import ALERT_LABELS, STATUS_LABELS, Metric, Tone
from dashboard.series.sources import Dataset
from engine import watchlist
from engine.phrases import count, listing

MOVES = {"upper": ("rise", "fall"), "lower": ("fall", "rise")}
"""By tail, the move that is watched for and the other one."""

_MOST_NAMED = 3


def answer(overview: watchlist.Overview, tail: str, filters: str) -> str:
    current = overview.current
    if pd.isna(overview.newest):
        stopped = count(len(overview.stopped), "series has", "series have")
        reason = f"{stopped} stopped reporting" if len(overview.stopped) else "none could be read"
        return f"No series is current: {reason}."
    is_of_samples = current["sample"].all() and current["last_date"].dt.year.nunique() > 1
    when = (
        "At each sample's last price"
        if is_of_samples
        else f"With prices to {month(overview.newest)}"
    )
    scope = f" for {filters}" if filters else ""
    sentences = [
        f"{when}{scope}, {_alerts(current, MOVES[tail][0])}",
        _opposite(overview, MOVES[tail][1]),
        *_lights(current, tail),
        _turbulent(overview.turbulent),
        _left_out(overview),
    ]
    return " ".join(filter(None, sentences))


def tone(overview: watchlist.Overview) -> Tone:
    """That of the volatility light, which is not called low while the other tail's is high."""
    if overview.status in ("high", "moderate"):
        return "high" if overview.status == "high" else "moderate"
    is_turbulent = overview.turbulent or (overview.current["opposite_status"] == "high").any()
    if is_turbulent or overview.opposite_alerts or (overview.status or overview.alert) is None:
        return "warning"
    return "low" if overview.status else "info"


def older_files(overview: watchlist.Overview, shown: Sequence[Dataset]) -> Iterator[str]:
    """A newer file makes all of an older one stale, which must not hide what was lit in it."""
    stopped = overview.stopped
    lit = set(stopped.index[stopped["alert"].isin(LIT) | (stopped["status"] == "high")])
    hidden = (each for each in shown if each.name in lit and not each.has_stopped)
    for (file, end), number in Counter((d.source.name, d.file_end) for d in hidden).items():
        yield (
            f"{file} ends in {month(end)}, well before the newest upload, so it is left out. "
            f"At that date {count(number, 'series was', 'series were')} on alert, on watch or "
            f"highly volatile. Choose it as the “{FILE}” under Filter to see which."
        )


def cautions(overview: watchlist.Overview) -> tuple[str, ...]:
    """A long list has them in its rows."""
    told = overview.current["caution"][overview.current["caution"] != ""]
    if len(told) <= _MOST_NAMED:
        return tuple(f"{name}: {text}" for name, text in told.items())
    return (
        f"The prices of {len(told):,} current series may be faulty or out of date, as their "
        f"rows say ({listing(list(told.index), _MOST_NAMED)}).",
    )


def metrics(overview: watchlist.Overview, tail: str) -> list[Metric]:
    alerts, lights = overview.current["alert"], overview.current["status"]
    details = {
        "alert": f"A {MOVES[tail][0]} past its 97.5% bound",
        "watch": "Past its 95% bound",
        "normal": f"No abnormal {MOVES[tail][0]}",
    }
    without_light = lights.isna().sum() + len(overview.stopped)
    return [
        *(
            Metric(ALERT_LABELS[name], (alerts == name).sum(), detail=text)
            for name, text in details.items()
        ),
        Metric("Not judged", alerts.isna().sum(), detail="Current, with no reading"),
        Metric("Stopped reporting", len(overview.stopped), detail="Left out of the counts"),
        *(
            Metric(text, (lights == name).sum(), shown=False)
            for name, text in STATUS_LABELS.items()
        ),
        Metric("Stale, or without a light", without_light, shown=False),
    ]


def _alerts(current: pd.DataFrame, move: str) -> str:
    judged, lit = current["alert"].dropna(), current[current["alert"].isin(LIT)]
    if judged.empty:
        return "no current series could be judged for a price alert."
    total = f"{len(judged):,} current series"
    if len(judged) < len(current):
        total += " that could be judged"
    if lit.empty:
        subject = (
            f"none of the {total} shows an" if len(judged) > 1 else f"{judged.index[0]} shows no"
        )
        return f"{subject} abnormal {move}."
    (first, first_count), *rest = [(name, n) for name in LIT[::-1] if (n := (judged == name).sum())]
    also = "".join(f", and {number:,} on {name}" for name, number in rest)
    verb = "is" if first_count == 1 else "are"
    return f"{first_count:,} of the {total} {verb} on {first} for a price {move}{also}{_where(lit)}"


def _where(lit: pd.DataFrame) -> str:
    if len(lit) <= _MOST_NAMED or (lit["commodity"] == "").any():
        return f": {listing(list(lit.index), 4)}."

    def commonest(column: str) -> str:
        return listing(list(lit[column][lit[column] != ""].value_counts().index), _MOST_NAMED)

    markets = f", in {commonest('market')}" if (lit["market"] != "").any() else ""
    return f". They are prices of {commonest('commodity')}{markets}."


def _opposite(overview: watchlist.Overview, move: str) -> str:
    names = overview.opposite_alerts
    if len(names) > _MOST_NAMED:
        return f"Another {len(names):,} show an abnormal {move}."
    return (
        f"{listing(names)} {'shows' if len(names) == 1 else 'show'} an abnormal {move}."
        if names
        else ""
    )


def _lights(current: pd.DataFrame, tail: str) -> list[str]:
    told = []
    for column, move in zip(("status", "opposite_status"), MOVES[tail], strict=True):
        high, moderate = (list(current.index[current[column] == s]) for s in ("high", "moderate"))
        if high or (moderate and column == "status"):
            names = listing(high or moderate, _MOST_NAMED)
            told.append(
                f"Large {move}s make volatility {'high' if high else 'moderate'} in {names}."
            )
    return told


def _turbulent(names: list[str]) -> str:
    if not names:
        return ""
    return f"Despite a low light, moves were unusually large in {listing(names, _MOST_NAMED)}."


def _left_out(overview: watchlist.Overview) -> str:
    unjudged, stopped = overview.current["alert"].isna().sum(), len(overview.stopped)
    parts = []
    if 0 < unjudged < len(overview.current):
        parts.append(f"{count(unjudged, 'current series', 'current series')} could not be judged")
    if stopped:
        parts.append(f"{count(stopped, 'series has', 'series have')} stopped reporting")
    if overview.alert is None and (faulty := (overview.current["caution"] != "").sum()):
        parts.append(f"{count(faulty, 'series has', 'series have')} a caution")
    doubt = ", so this is no all-clear" if overview.alert is None else ""
    return f"{', and '.join(parts)}{doubt}." if parts else ""
