"""Each basket by market, worst first: its cost, its alert and its budget."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from dashboard.analyses.price_outlook import budget
from dashboard.analyses.price_outlook.files import file_outlook
from dashboard.analyses.price_outlook.options import BUDGET_MONTHS
from dashboard.analyses.watchlist.country.tables import NATIONAL_PRICE
from dashboard.analyses.watchlist.scope import Scope
from dashboard.analyses.watchlist.words import basket_contents, change_headers, readings
from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import CHANGE, COUNT, WHOLE_PERCENT
from dashboard.presentation.language import Language
from dashboard.series.sources import Dataset
from engine import price_outlook

_MOSTLY = 0.5


def tables(say: Language, scope: Scope) -> Iterator[Table]:
    """A table for each basket that is current in some of the markets shown."""
    baskets = defaultdict(list)
    for each in scope.shown:
        if each.basket and each.market:
            baskets[each.source.name].append(each)
    for name, markets in baskets.items():
        if current := [each for each in markets if each.name in scope.overview.current.index]:
            yield _by_market(say, name, current, len(markets) - len(current), scope)


def budgets(markets: Sequence[Dataset], scope: Scope) -> tuple[list[float], float]:
    """Each market's 95% budget for a basket a month, and how often such budgets ran short."""
    panel = file_outlook(markets[0], scope.loaded.datasets, scope.compute)
    settings = price_outlook.Settings((_months(scope),))
    results = [
        None if each.name in panel.problems else panel.of(each.name, settings) for each in markets
    ]
    records = (each.backtest.sort_values("forecasts").iloc[-1] for each in results if each)
    short = next((record["budget_short"] for record in records), np.nan)
    return [budget.amount(each) if each else np.nan for each in results], short


def _months(scope: Scope) -> int:
    """The Price outlook page's, so that the two give one budget."""
    return int(scope.loaded.settings.get("price-outlook", {}).get("budget_months", BUDGET_MONTHS))


def _by_market(
    say: Language, name: str, markets: Sequence[Dataset], stopped: int, scope: Scope
) -> Table:
    rows, changes = scope.overview.current.loc[[d.name for d in markets]], change_headers(say)
    amounts, short = budgets(markets, scope)
    carried = pd.Series([each.basket.carried for each in markets if each.basket], rows.index)
    alert = rows["alert"].mask((rows["alert"] == "normal") & (carried > _MOSTLY))
    cost, unpriced = say("Cost"), say("Not priced")
    needed = say.counted("Budget, {n} month", "Budget, {n} months", _months(scope))
    frame = pd.DataFrame(
        {
            say("Market"): [each.market for each in markets],
            say("Reading"): alert.map(readings(say)),
            say("Month"): [say.date(each, "LLL y") for each in rows["last_date"]],
            cost: rows["last_price"],
            say("Currency"): rows["unit"],
            **({unpriced: carried.where(carried > 0)} if carried.any() else {}),
            **{header: rows[column] for column, header in changes.items()},
            needed: [float(f"{each:.3g}") for each in amounts],
        }
    )
    # Within a reading, the largest move in the watched direction comes first.
    moves = rows[["change_1", "change_3", "change_12"]] * (1 if scope.tail == "upper" else -1)
    order = np.lexsort([-moves.max(axis=1), alert.map({"alert": 0, "watch": 1})])
    caption = [basket_contents(say, markets[0].source.holds)]
    caption += [say("A budget buys one basket a month, and should be enough 19 times in 20.")]
    if pd.notna(short):
        caption.append(say("Past ones ran short {share} of the time.", share=say.percent(short)))
    if carried.any():
        caption.append(say("“Not priced” is the share of the cost that rests on earlier months."))
    if doubtful := [
        d.market for d in markets if d.basket and len(d.cautions) > bool(d.basket.carried)
    ]:
        caption.append(say("A price may be faulty in {markets}.", markets=say.listing(doubtful, 3)))
    if stopped:
        caption.append(
            say.counted(
                "{n} market no longer prices every item.",
                "{n} markets no longer price every item.",
                stopped,
            )
        )
    whole = COUNT if min(amounts) >= 100 else NATIONAL_PRICE
    formats = {cost: NATIONAL_PRICE, needed: whole} | dict.fromkeys(changes.values(), CHANGE)
    formats |= {unpriced: WHOLE_PERCENT} if carried.any() else {}
    title = say("{name} by market", name=name)
    return Table(title, frame.iloc[order], formats, " ".join(caption))
