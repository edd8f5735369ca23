"""The answer's two sentences, and the lines that stand beneath them."""

import pandas as pd

from dashboard.analyses.price_outlook import fan
from dashboard.analyses.price_outlook.words import LIT, abnormal_move, span, why_abnormal
from dashboard.presentation.formats import WHOLE_PERCENT, month, period, rounded
from dashboard.series.sources import Dataset, prices_of
from engine import price_outlook
from engine.data.text.kinds import NOT_PRICES
from engine.notes import as_note
from engine.phrases import count

_RECENT_MONTHS = 6
_LONGEST_NAME = 10  # in words; the page's title has the whole of a longer one
_LITTLE_TRUST = 0.5
_FAR_FROM_USUAL = 0.25
_STRAINS = {
    "short": "On series this short",
    "short alone": "On series this short, with no other market beside them",
    "inflating": "Prices in this country have risen over 30% in a year. At such times",
    "inflating alone": (
        "This has risen over 30% in a year. If that is general inflation, add the country's other "
        "prices to the file: for a series on its own at such times"
    ),
}


def lit_tail(result: price_outlook.Result) -> str | None:
    """The prefix of the columns in which the last price is lit: the watched tail's first."""
    last = result.alerts.iloc[-1]
    lit = (prefix for prefix in ("", "opposite_") if last[f"{prefix}alert"] in LIT)
    return None if result.reason else next(lit, None)


def alert_sentence(dataset: Dataset, result: price_outlook.Result) -> str:
    name = dataset.name if len(dataset.name.split()) <= _LONGEST_NAME else "This series"
    last, when, lit = result.alerts.iloc[-1], month(result.alerts.index[-1]), lit_tail(result)
    way, other_way = ("rise", "fall") if result.settings.tail == "upper" else ("fall", "rise")
    if dataset.kind in NOT_PRICES:
        told = f"{name} is {NOT_PRICES[dataset.kind]}, and has no price alert"
        if lit is None:
            return f"{told}."
        return f"{told}, but in {when} it was {abnormal_move(last, lit, is_price=False)}."
    if result.reason:
        return f"{name} cannot be judged in {month(prices_of(dataset).index[-1])}."
    if lit is None:
        return f"{name} shows no abnormal {way} in {when}{_lately(result)}."
    if not lit:
        return f"{name} is on {last['alert']}: in {when} it was {abnormal_move(last)}."
    return (
        f"{name} shows no abnormal {way} in {when}, but an abnormal {other_way}: it was "
        f"{abnormal_move(last, lit)}."
    )


def range_sentence(dataset: Dataset, result: price_outlook.Result) -> str:
    date, prices = fan.furthest(result)
    low, high = rounded(prices[0.05]), rounded(prices[0.95], dataset.unit)
    if (given := prices_of(dataset)).iloc[-1] <= 0:
        before = period(given[given > 0].index[-1], dataset.frequency)
        return f"The range below starts from {before}, and leaves out the fall since."
    if any(as_note(each).kind == "failed range" for each in result.cautions):
        return f"Its range for {month(date)} is {low} to {high}, but such ranges have failed here."
    return f"In {month(date)} it should be between {low} and {high}, 9 times in 10."


def reading_details(dataset: Dataset, result: price_outlook.Result) -> list[str]:
    """Why the last price is lit or unread, how high it stands, and what it leans on."""
    told = [result.reason] if result.reason else []
    if (lit := lit_tail(result)) is not None:
        told.append(why_abnormal(result.alerts.iloc[-1], lit))
    # The alert is of recent moves, so a price can be normal and still stand far too high.
    season = result.season.iloc[-1]
    if not result.reason and abs(gap := season["price"] / season["average"] - 1) >= _FAR_FROM_USUAL:
        told.append(
            f"It stands {WHOLE_PERCENT(abs(gap))} {'above' if gap > 0 else 'below'} its five-year "
            "average for the month."
        )
    if result.borrowed:
        what = "range rests" if result.reason else "range and the reading rest"
        others = count(result.other_markets, "other market")
        lenders = f"{others} of {dataset.commodity} and " if result.other_markets else ""
        told.append(
            f"With prices in only {len(result.alerts)} months, the {what} mostly on {lenders}"
            "the markets that the model learned from."
        )
    return told


def range_details(result: price_outlook.Result) -> list[str]:
    """Where the range is less sure than it says, and where its middle carries no view."""
    horizon = result.settings.horizons[-1]
    told = [
        f"{_STRAINS[strain]}, the price {span(horizon)} on has passed the high end "
        f"{WHOLE_PERCENT(above)} of the time, against the 5% intended."
        for strain, months, above in result.strains.itertuples(index=False)
        if months == horizon
    ]
    if result.trust < _LITTLE_TRUST:
        told.append(
            "The model has shown little skill in calling this series' direction, so the middle is "
            "drawn toward no change."
        )
    return told


def _lately(result: price_outlook.Result) -> str:
    alerts = result.alerts["alert"]
    recent = alerts[alerts.index[-1] - pd.DateOffset(months=_RECENT_MONTHS) :]
    lit = recent[recent.isin(LIT)]
    return f", though it was on {lit.iloc[-1]} in {month(lit.index[-1])}" if len(lit) else ""
