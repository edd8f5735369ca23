"""The answer about a list of series, and its figures. Only those that still report count."""

from collections.abc import Iterator, Mapping

import pandas as pd

from dashboard.analyses.price_outlook.words import LIT
from dashboard.analyses.watchlist.parts import Part
from dashboard.analyses.watchlist.words import MOVES
from dashboard.presentation.blocks import ALERT_LABELS, STATUS_LABELS, Metric, Tone
from dashboard.presentation.formats import month
from engine import watchlist
from engine.data.text.kinds import NOT_PRICES
from engine.notes import Caution, gathered
from engine.phrases import count, listing

_MOST_NAMED = 3
_MOST_WORDS, _LONGEST_NAMES = 50, 60
_OLD = pd.Timedelta(days=183)


def answer(overview: watchlist.Overview, tail: str, filters: str) -> str:
    current = overview.current
    if pd.isna(overview.newest):
        stopped = count(len(overview.stopped), "series has", "series have")
        reason = f"{stopped} stopped reporting" if len(overview.stopped) else "none could be read"
        return f"No series is current: {reason}."
    if (current["kind"] != "price").all():
        kinds = " or ".join(NOT_PRICES[kind] for kind in current["kind"].unique())
        return f"No series here has a price alert, since each is {kinds}."
    ends = current.groupby("part")["last_date"].max().dropna()
    when = f"With prices to {month(overview.newest)}"
    if ends.dt.to_period("M").nunique() > 1:
        when = "At each one's own last prices"
    start = f"{when}{f' for {filters}' if filters else ''}, {_alerts(current, MOVES[tail][0])}"
    if overview.alert is None:
        return f"{start} Too few have a sound, current reading, so this is no all-clear."
    if overview.alert == "normal" and overview.has_cautions:
        return f"{start} Some prices are in doubt, so this is no all-clear."
    # Names from a file can be long, so fewer are given until the answer is short enough.
    endings = (_where(current[current["alert"].isin(LIT)], most) for most in (_MOST_NAMED, 2, 1))
    fitting = (end for end in endings if len(f"{start} {end}".split()) <= _MOST_WORDS)
    return f"{start} {next(fitting, '')}".strip()


def details(overview: watchlist.Overview, tail: str) -> Iterator[str]:
    """What a list says besides its alerts, a line each."""
    other = []
    if names := overview.opposite_alerts:
        verb = "shows" if len(names) == 1 else "show"
        other.append(f"{_some(names)} {verb} an abnormal {MOVES[tail][1]}.")
    if told := [*other, *_lights(overview.current, tail), *_turbulent(overview.turbulent)]:
        yield " ".join(told)
    yield from _left_out(overview)


def of_parts(parts: Mapping[str, Part], current: pd.DataFrame, focus: Part | None) -> Iterator[str]:
    """What is lit in the files that the answer is not about, and which files are old."""
    uploads = [part for part in parts.values() if not part.datasets[0].is_sample]
    newest = max((min(part.end, pd.Timestamp.now()) for part in uploads), default=None)
    if focus and len(others := [part for part in uploads if part is not focus]):
        rest = current[current["part"].isin([part.name for part in others])]
        if len(rest):
            yield (
                f"In {listing([part.name for part in others], _MOST_NAMED)}, "
                f"{rest['alert'].isin(LIT).sum():,} of "
                f"{count(len(rest), 'current series is', 'current series are')} on watch or alert."
            )
    old = [f"{part.name} ({month(part.end)})" for part in uploads if part.end < newest - _OLD]
    if old:
        yield f"Old, and judged at its own last date: {listing(old, _MOST_NAMED)}."
    if newest is not None and newest < pd.Timestamp.now() - _OLD:
        yield f"The newest prices are from {month(newest)}, so this is not about today."


def tone(overview: watchlist.Overview) -> Tone:
    """The answer's tint: the worst volatility light, or a warning where "low" is withheld."""
    if overview.status in ("high", "moderate"):
        return "high" if overview.status == "high" else "moderate"
    if overview.has_cautions or not overview.is_quiet:
        return "warning"
    return "low" if overview.status else "info"


def cautions(overview: watchlist.Overview, of_country: int = 0) -> tuple[str, ...]:
    """A long list has them in its rows. `of_country` counts those behind a country's figures."""
    told = overview.current["caution"][overview.current["caution"] != ""]
    if len(told) <= _MOST_NAMED and told.is_unique:
        return tuple(f"{name}: {text}" for name, text in told.items())
    if told.nunique() <= _MOST_NAMED:  # a fault of the whole file is told once
        return gathered(
            {name: [text] if text else [] for name, text in overview.current["caution"].items()}
        )
    text = f"The prices of {len(told):,} current series may be faulty or out of date"
    text += (
        f", {of_country:,} of them foods priced this month." if 0 < of_country < len(told) else "."
    )
    return (Caution(text, "faulty series", "Their rows in the list say why."),)


def metrics(overview: watchlist.Overview, tail: str, shown: bool) -> list[Metric]:
    current = overview.current
    alerts, lights = current["alert"][current["kind"] == "price"], current["light"]
    details = {
        "alert": f"A {MOVES[tail][0]} past its 97.5% bound",
        "watch": "Past its 95% bound",
        "normal": f"No abnormal {MOVES[tail][0]}",
    }
    without_light = lights.isna().sum() + len(overview.stopped)
    stopped = len(overview.stopped)
    return [
        *(
            Metric(ALERT_LABELS[name], (alerts == name).sum(), detail=text, shown=shown)
            for name, text in details.items()
        ),
        Metric("Not judged", alerts.isna().sum(), detail="Current, with no reading", shown=shown),
        Metric("Stopped reporting", stopped, detail="Left out of the counts", shown=False),
        *(
            Metric(text, (lights == name).sum(), shown=False)
            for name, text in STATUS_LABELS.items()
        ),
        Metric("Stale, or without a light", without_light, shown=False),
    ]


def _alerts(current: pd.DataFrame, move: str) -> str:
    judged = current["alert"].dropna()
    if judged.empty:
        return "no current series could be judged for a price alert."
    total = f"{len(judged):,} current series"
    if len(judged) < len(current):
        total += " that could be judged"
    lit = [(name, number) for name in LIT[::-1] if (number := (judged == name).sum())]
    if not lit:
        subject = (
            f"none of the {total} shows an" if len(judged) > 1 else f"{judged.index[0]} shows no"
        )
        if len(judged) == 1 < len(current):
            subject = "the one series that could be judged shows no"
        return f"{subject} abnormal {move}."
    (first, first_count), *rest = lit
    if len(judged) == 1:
        return f"the one series that could be judged is on {first} for a price {move}."
    also = "".join(f", and {number:,} on {name}" for name, number in rest)
    verb = "is" if first_count == 1 else "are"
    return f"{first_count:,} of the {total} {verb} on {first} for a price {move}{also}."


def _where(lit: pd.DataFrame, most: int) -> str:
    if lit.empty:
        return ""
    if (lit["commodity"] == "").any():
        return f"{'It is' if len(lit) == 1 else 'They are'} {listing(list(lit.index), most)}."

    def commonest(column: str) -> str:
        return listing(list(lit[column][lit[column] != ""].value_counts().index), most)

    place = "part" if lit["part"].nunique() > 1 else "market"
    places = f", in {commonest(place)}" if (lit[place] != "").any() else ""
    subject = "It is the price" if len(lit) == 1 else "They are prices"
    return f"{subject} of {commonest('commodity')}{places}."


def _lights(current: pd.DataFrame, tail: str) -> Iterator[str]:
    has_light = current[current["light"].notna()]
    for column, move in zip(("light", "opposite_status"), MOVES[tail], strict=True):
        high, moderate = (
            list(has_light.index[has_light[column] == s]) for s in ("high", "moderate")
        )
        if high or (moderate and column == "light"):
            names = _some(high or moderate)
            yield f"Large {move}s make volatility {'high' if high else 'moderate'} in {names}."


def _turbulent(names: list[str]) -> list[str]:
    return [f"Despite a low light, moves were unusually large in {_some(names)}."] if names else []


def _some(names: list[str]) -> str:
    """A few short names, or else their number."""
    told = listing(names, _MOST_NAMED)
    return told if len(told) < _LONGEST_NAMES or len(names) == 1 else f"{len(names):,} series"


def _left_out(overview: watchlist.Overview) -> Iterator[str]:
    prices = overview.current[overview.current["kind"] == "price"]
    unjudged, stopped = prices["alert"].isna().sum(), len(overview.stopped)
    parts = []
    if 0 < unjudged < len(prices):
        parts.append(f"{count(unjudged, 'current series', 'current series')} could not be judged")
    if stopped:
        parts.append(f"{count(stopped, 'series has', 'series have')} stopped reporting")
    if parts:
        yield f"{', and '.join(parts)}."
