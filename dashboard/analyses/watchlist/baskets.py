"""Each basket by market, worst first: its cost, its alert and its budget."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from dashboard.analyses.budget.elsewhere import by_market, shared_settings
from dashboard.analyses.watchlist.country.tables import NATIONAL_PRICE
from dashboard.analyses.watchlist.scope import Scope
from dashboard.analyses.watchlist.words import basket_contents, change_headers, readings
from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import CHANGE, COUNT, WHOLE_PERCENT, Format
from dashboard.presentation.language import Language
from dashboard.series.sources import Dataset
from engine.budget.record import measured
from engine.data.text.money import main_money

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


def budgets(markets: Sequence[Dataset], scope: Scope) -> pd.DataFrame:
    """Each market's row of the Budget page's table, for a basket a month, in the basket's money."""
    settings, tables = shared_settings(scope.loaded), []
    for unit in dict.fromkeys(each.unit for each in markets):
        own = [each for each in markets if each.unit == unit]
        table = by_market(own, settings, scope.loaded.datasets, scope.compute)
        tables.append(table.assign(budget=table["budget"] * main_money(unit)[1]))
    return pd.concat(tables).reindex([each.name for each in markets])


def _by_market(
    say: Language, name: str, markets: Sequence[Dataset], stopped: int, scope: Scope
) -> Table:
    rows, changes = scope.overview.current.loc[[d.name for d in markets]], change_headers(say)
    settings, found = shared_settings(scope.loaded), budgets(markets, scope)
    amounts = found["budget"].astype(float)
    carried = pd.Series([each.basket.carried for each in markets if each.basket], rows.index)
    alert = rows["alert"].mask((rows["alert"] == "normal") & (carried > _MOSTLY))
    cost, unpriced = say("Cost"), say("Not priced")
    needed = say.counted("Budget, {n} month", "Budget, {n} months", settings.months)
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
    short = measured()["inflating" if found["is_inflating"].dropna().any() else "baskets"]
    caption += [
        say(
            "A budget buys one basket a month, and should be enough {level} of the time.",
            level=say.number(
                settings.level, Format(1 if round(1000 * settings.level) % 10 else 0, percent=True)
            ),
        ),
        say(
            "In other countries, 95% budgets ran short {share} of the time.",
            share=say.percent(short),
        ),
    ]
    if carried.any():
        caption.append(say("“Not priced” is the share of the cost that rests on earlier months."))
    if doubtful := [
        d.market
        for d, is_doubtful in zip(markets, found["is_doubtful"].eq(True), strict=True)
        if is_doubtful or (d.basket and len(d.cautions) > bool(d.basket.carried))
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
    whole = COUNT if amounts.min() >= 100 else NATIONAL_PRICE
    formats = {cost: NATIONAL_PRICE, needed: whole} | dict.fromkeys(changes.values(), CHANGE)
    formats |= {unpriced: WHOLE_PERCENT} if carried.any() else {}
    title = say("{name} by market", name=name)
    return Table(title, frame.iloc[order], formats, " ".join(caption))
