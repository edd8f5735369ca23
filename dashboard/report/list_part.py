"""The bulletin's parts about the Watchlist's list of series."""

from collections.abc import Iterator

import pandas as pd

from dashboard.analyses.price_outlook.words import LIT
from dashboard.analyses.watchlist.scope import Scope
from dashboard.analyses.watchlist.words import abnormal_moves, change_headers, readings, sentence
from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import CHANGE, PRICE
from dashboard.presentation.language import Language
from dashboard.report.document import Element, Heading, Paragraph, tabled

_MOST_ROWS = 12


def summary(say: Language, scope: Scope) -> Iterator[Element]:
    """The front of a bulletin that is about no country."""
    overview = scope.overview
    current = overview.current
    yield Heading(say("Highlights"))
    yield Paragraph(headline(say, scope), "lead")
    if others := len(overview.opposite_alerts):
        moves = abnormal_moves(say, "lower" if scope.tail == "upper" else "upper")
        told = say.counted("{moves}: {n} series.", "{moves}: {n} series.", others, moves=moves)
        yield Paragraph(sentence(told), "bullet")
    if names := list(current.index[current["light"] == "high"]):
        told = say("Volatility is high in {names}.", names=say.listing(names, 3))
        yield Paragraph(told, "bullet")
    if stopped := len(overview.stopped):
        told = say.counted(
            "{n} series has stopped reporting.", "{n} series have stopped reporting.", stopped
        )
        yield Paragraph(told, "bullet")
    if faulty := int((current["caution"] != "").sum()):
        yield Paragraph(doubt(say, faulty), "caution")
    yield from worst(say, scope, _MOST_ROWS)


def headline(say: Language, scope: Scope) -> str:
    overview = scope.overview
    read = overview.current["alert"].dropna()
    if read.empty:
        return say("No current series could be judged for a price alert.")
    told = {
        "moves": abnormal_moves(say, scope.tail),
        "month": say.month(overview.newest),
        "read": say.count(len(read)),
        "alerts": say.count((read == "alert").sum()),
        "watches": say.count((read == "watch").sum()),
    }
    if read.isin(LIT).any():
        return say(
            "With prices to {month}, of the {read} series judged, {moves} put {alerts} on alert "
            "and {watches} on watch.",
            **told,
        )
    none = say("With prices to {month}, the {read} series judged show no {moves}.", **told)
    return none if overview.all_clear else " ".join((none, say("This is no all-clear.")))


def doubt(say: Language, series: int) -> str:
    return say.counted(
        "Caution: the prices of {n} series may be faulty or out of date.",
        "Caution: the prices of {n} series may be faulty or out of date.",
        series,
    )


def worst(say: Language, scope: Scope, most: int) -> Iterator[Element]:
    table = lit_table(say, scope)
    if len(table.frame):
        yield Heading(table.title)
        yield from tabled(say, table, most)


def _names(rows: pd.DataFrame) -> pd.Series:
    """The commodity and the market, where those tell a series from the others."""
    short = rows["commodity"] + ", " + rows["market"]
    is_enough = (rows["commodity"] != "") & (rows["market"] != "") & ~short.duplicated(keep=False)
    return short.where(is_enough, rows.index.astype(str))


def lit_table(say: Language, scope: Scope) -> Table:
    """In the list's order. Under a country's headline, only that country's own series."""
    current, changes = scope.overview.current, change_headers(say)
    lit = current[current["alert"].isin(LIT)]
    if scope.focus:
        lit = lit[lit.index.isin([each.name for each in scope.focus.read])]
    price, move = say("Price"), say("Move")
    marks = lit["caution"].where(lit["caution"] == "", " *")
    frame = pd.DataFrame(
        {
            say("Series"): _names(lit) + marks,
            say("Reading"): lit["alert"].map(readings(say)),
            say("New"): lit["is_new"].map({True: say("Yes"), False: say("No")}),
            say("Month"): [say.date(each, "LLL y") for each in lit["last_date"]],
            price: lit["last_price"],
            say("Unit"): lit["unit"].where(lit["unit"] != ""),
            move: lit["alert_move"],
            say("Over months"): lit["alert_horizon"].astype(int),
            changes["against_5_years"]: lit["against_5_years"],
        }
    )
    caption = say("Alerts that last or are shared by other markets come before lone jumps.")
    if (marks != "").any():
        caption += " " + say("* The price may be faulty.")
    formats = {price: PRICE} | dict.fromkeys((move, changes["against_5_years"]), CHANGE)
    return Table(say("Prices that need attention"), frame, formats, caption)
