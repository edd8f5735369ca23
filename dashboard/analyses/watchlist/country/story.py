"""A country's headline, and the lines beneath it."""

from collections.abc import Iterator

import pandas as pd

from dashboard.analyses.watchlist.words import abnormal_moves, goods, sentence
from dashboard.presentation.blocks import Metric
from dashboard.presentation.formats import WHOLE_CHANGE, WHOLE_PERCENT, period
from dashboard.presentation.language import Language
from engine import country

_NO_CHANGE = 0.005  # rounds to 0%
_MOST_NAMED = 3


def headline(say: Language, result: country.Result) -> str:
    return f"{_level(say, result)} {sentence(_trouble(say, result))}"


def highlights(say: Language, result: country.Result) -> Iterator[str]:
    yield " ".join(_coverage(say, result))
    if compared := [*_against_usual(say, result), *_other_terms(say, result)]:
        yield " ".join(compared)
    if result.read:
        yield say(
            "On watch or alert: {lit} of the {read} food prices with a reading, where about "
            "{usual} would be usual.",
            lit=say.count(result.lit),
            read=say.count(result.read),
            usual=say.count(round(result.usual_share * result.read)),
        )
    if others := sorted({*result.items["currency"]} - {result.currency, ""}):
        yield say(
            "The national figures are for prices in {currency}. Those in {others} are kept apart.",
            currency=result.currency,
            others=say.listing(others),
        )


def metrics(result: country.Result) -> list[Metric]:
    changes, before = result.changes.loc["nominal"], result.month - pd.DateOffset(months=1)
    year_before = period(result.month - pd.DateOffset(years=1), "monthly")
    share = result.lit / result.read if result.read else None
    return [
        Metric("Food, on the year", changes["change_12"], WHOLE_CHANGE, f"Since {year_before}"),
        Metric(
            "On the month", changes["change_1"], WHOLE_CHANGE, f"Since {period(before, 'monthly')}"
        ),
        Metric(
            "Against 5 years",
            changes["against_5_years"],
            WHOLE_CHANGE,
            f"The average for {result.month.month_name()}"
            + ("; rough" if result.is_average_indirect else ""),
        ),
        Metric(
            "On watch or alert",
            share,
            WHOLE_PERCENT,
            f"Of food prices; {WHOLE_PERCENT(result.usual_share)} is usual",
        ),
    ]


def _level(say: Language, result: country.Result) -> str:
    year, month = result.changes.loc["nominal", ["change_12", "change_1"]]
    now, before = say.month(result.month), say.date(result.month - pd.DateOffset(months=1), "LLLL")
    if pd.isna(year) and pd.isna(month):
        return say("Food prices in {month} have no earlier ones to compare with.", month=now)
    if pd.isna(year):
        change = _against(say, month, before)
        return say("In {month} food was {change}.", month=now, change=change)
    told = {"percent": say.percent(year), "month": now}
    if abs(year) < _NO_CHANGE:
        first = say("Food was about as dear in {month} as a year before", **told)
    elif year > 0:
        first = say("Food was {percent} dearer in {month} than a year before", **told)
    else:
        first = say("Food was {percent} cheaper in {month} than a year before", **told)
    if pd.isna(month):
        return f"{first}."
    return say("{first}, and {second}.", first=first, second=_against(say, month, before))


def _against(say: Language, change: float, before: str) -> str:
    told = {"percent": say.percent(change), "month": before}
    if abs(change) < _NO_CHANGE:
        return say("about as dear as in {month}", **told)
    if change > 0:
        return say("{percent} dearer than in {month}", **told)
    return say("{percent} cheaper than in {month}", **told)


def _trouble(say: Language, result: country.Result) -> str:
    told = {
        "moves": abnormal_moves(say, result.tail),
        "goods": goods(say, result.named_goods),
        "lit": say.count(result.lit),
        "read": say.count(result.read),
    }
    if places := (*result.named_regions, *result.named_markets):
        gather = say(
            "{moves} gather in {places}, led by {goods}", places=say.listing(places), **told
        )
        if result.is_inflation:
            return say("Prices are rising generally, and {gather}.", gather=gather)
        if result.spread == "widespread":
            return say("{gather}, and are widespread besides.", gather=gather)
        return f"{gather}."
    if result.is_inflation:
        return say(
            "This is general inflation: {rising} of {compared} foods rose by a tenth or more.",
            rising=say.count(result.rising),
            compared=say.count(result.compared),
        )
    if result.spread == "widespread":
        return say("{moves} are widespread, in {lit} of {read} prices.", **told)
    if result.named_goods:
        return say("{moves} are concentrated in {goods}, and not in any one region.", **told)
    if result.spread == "raised":
        return say("{moves} are more common than usual, but gather nowhere.", **told)
    if result.spread == "unjudged":
        return say("Too few prices could be judged to call the month calm.")
    if result.is_calm:
        return say("The month was calm: {moves} were no more common than usual.", **told)
    return say("{moves} were no more common than usual.", **told)


def _coverage(say: Language, result: country.Result) -> Iterator[str]:
    """Where the month's prices come from, since "the country" may be a few camps."""
    names = list(result.all_markets["market"][: len(result.markets)])
    markets = say.counted("{n} market", "{n} markets", len(names))
    if len(names) <= _MOST_NAMED:
        markets = f"{markets} ({say.listing(names)})"
    regions = sorted(result.regions["region"])
    if not regions:
        yield say("This month's prices are from {markets}.", markets=markets)
    else:
        many = say.counted("{n} region", "{n} regions", len(regions))
        where = say.listing(regions) if len(regions) <= _MOST_NAMED else many
        told = {"markets": markets, "regions": where}
        yield say("This month's prices are from {markets} in {regions}.", **told)
    if result.is_narrow and regions:
        silent = len(result.silent_regions)
        told = {"silent": say.count(silent), "all": say.count(silent + len(regions))}
        yield say("{silent} of the file's {all} regions have none.", **told)
    elif result.is_narrow:
        yield say("The file has {all} markets in all.", all=say.count(len(result.all_markets)))
    if result.is_narrow and len(names) > _MOST_NAMED:
        yield say(
            "The markets with most prices are {markets}.", markets=say.listing(names[:_MOST_NAMED])
        )
    if result.has_few_pairs:
        told = {"paired": say.count(result.paired), "priced": say.count(result.priced)}
        yield say(
            "A price a year before is known for {paired} of the {priced} food prices.", **told
        )


def _against_usual(say: Language, result: country.Result) -> Iterator[str]:
    usual = result.changes.loc["nominal", "against_5_years"]
    told = {"percent": say.percent(usual)}
    if abs(usual) < _NO_CHANGE:
        yield say("Food was at its five-year average for the month.")
    elif usual > 0:
        yield say("Food was {percent} above its five-year average for the month.", **told)
    elif usual < 0:
        yield say("Food was {percent} below its five-year average for the month.", **told)
    if pd.notna(usual) and result.is_average_indirect:
        yield say("That is rough: in one or more of those years, few of these items were priced.")


def _other_terms(say: Language, result: country.Result) -> Iterator[str]:
    changes = result.changes["change_12"]
    if "real" in changes and pd.isna(changes["real"]):
        yield say("There is no change on the year in real terms, for lack of a price index then.")
    elif "real" in changes:
        change = say.number(changes["real"], WHOLE_CHANGE)
        yield say("In real terms, the change on the year is {change}.", change=change)
    if "dollars" in changes and pd.notna(changes["dollars"]):
        change = say.number(changes["dollars"], WHOLE_CHANGE)
        if result.rate:
            told = {"change": change, "rate": result.rate}
            yield say(
                "In dollars, at the file's “{rate}”, the change on the year is {change}.", **told
            )
        else:
            yield say("In dollars, the change on the year is {change}.", change=change)
    elif "dollars" in changes and not result.rate:
        yield say("There is no change on the year in dollars, for lack of a rate then.")
