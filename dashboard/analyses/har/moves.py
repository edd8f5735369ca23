"""Volatility outlook: the price range and a hedger's cash, each with its record."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from dashboard.analyses.har.options import horizon_names
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Metric, Table, Text
from dashboard.presentation.formats import (
    PERCENT,
    in_unit,
    level,
    period,
    price_in,
    rounded,
    rounded_in,
)
from dashboard.presentation.money import about_money, money_metric, quantity_of, with_money
from engine import har
from engine.backtest.judgement import PASSES, TOO_FEW

_OTHER_RANGE = (
    "Plan on the range of Price outlook, which differs. That one holds 9 times in 10, "
    "and learns from many series. This one holds 19 times in 20, and only rescales this series' "
    "own past moves to today's volatility, as the margin cash does."
)
_VERDICTS = {PASSES: "Holds", TOO_FEW: "Too short to tell"}


def can_be_priced(today: har.Outlook) -> bool:
    """A move in logs says nothing of a price that is now at or below zero."""
    return today.last_price is None or today.last_price > 0


@dataclass(frozen=True)
class Range:
    """Today's ends, as changes of the price, and how often such a range has held."""

    horizon: int
    changes: tuple[float, float]
    record: Any

    def ends(self, today: har.Outlook) -> tuple[float, float]:
        return today.price * (1 + self.changes[0]), today.price * (1 + self.changes[1])


def range_of(moves: Any) -> Range:
    """The latest range and its record. No setting changes either, so the page caches this."""
    low, high = moves.range()[["low", "high"]].iloc[-1]
    return Range(moves.horizon, (low, high), moves.range_record())


def _record(record: Any, share: str) -> str:
    """How a promise of 19 times in 20 was kept."""
    if record.verdict == TOO_FEW:
        return "the history is too short to test that"
    return f"in the backtest it {share} of the time" + (
        "" if record.verdict == PASSES else ", so allow for more"
    )


def range_text(today: har.Outlook, ahead: Range, unit: str) -> Text:
    (low, high), record = ahead.ends(today), ahead.record
    return Text(
        f"After {horizon_names(today.calendar)(ahead.horizon)} the price should be between "
        f"{rounded(low)} and {rounded(high, unit)}, 19 times in 20; "
        f"{_record(record, f'was {PERCENT(1 - record.rate)}')}. {_OTHER_RANGE}"
    )


def cash_metric(today: har.Outlook, moves: Any, side: str, quantity: float, unit: str) -> Metric:
    share = moves.cash(side)["cash"].iloc[-1]
    return money_metric(
        "Margin cash",
        share * today.price * quantity,
        unit,
        f"{PERCENT(share)} of the hedge's value",
    )


def cash_sentence(cash: Metric, side: str, quantity: float, unit: str) -> str:
    return (
        f"For a {side} hedge of {quantity_of(quantity, unit)}, {cash.text} should cover margin "
        "calls 19 times in 20."
    )


def cash_details(moves: Any, side: str, unit: str) -> tuple[str, ...]:
    record = moves.cash_record(side)
    kept = _record(record, f"ran short {PERCENT(record.rate)}")
    lines = (
        f"The cash should run short 5% of the time; {kept}. The initial margin comes on top.",
        about_money(unit, "under Advanced"),
    )
    return tuple(filter(None, lines))


def _verdict(record: Any) -> str:
    return _VERDICTS.get(record.verdict, "Runs short too often")


def range_table(today: har.Outlook, bounds: pd.Series, ranges: list[Range], unit: str) -> Table:
    """`bounds` has the highest quantile of volatility, and `ranges` an item, for each horizon."""
    bound = f"at the {level(today.settings.quantiles[-1])} bound"
    keys = {
        in_unit(shown, unit): key
        for shown, key in (
            ("Low", "Low, at the median"),
            ("High", "High, at the median"),
            ("Stress low", f"Low, {bound}"),
            ("Stress high", f"High, {bound}"),
        )
    }
    prices = [
        (*one.ends(today), *today.price_range(volatility, one.horizon))
        for one, volatility in zip(ranges, bounds, strict=True)
    ]
    records = [one.record for one in ranges]
    frame = pd.DataFrame(prices, columns=list(keys))
    frame.insert(0, "Horizon", bounds.index.map(horizon_names(today.calendar)))
    frame.insert(1, "Trading days", bounds.index)
    frame["Range held"] = [1 - record.rate for record in records]
    frame["Independent periods"] = [record.periods for record in records]
    return Table(
        "Price range by horizon",
        frame,
        dict.fromkeys(keys, rounded_in()) | {"Range held": PERCENT},
        f"From {price_in(unit)(today.price)} on {period(today.date)}, the price should end between "
        "low and high 19 times in 20. Range held is how often it did, from each past date; under "
        "ten independent periods that says little. The stress prices are a what-if with no stated "
        f"chance: a move of 1.96 deviations with volatility {bound}.",
        column_keys=keys,
    )


def cash_blocks(
    today: har.Outlook, moves: Any, side: str | None, quantity: float, unit: str
) -> list[Block]:
    """A table of the cash for both sides, and a chart of the chosen side, or of each."""
    span, rows = horizon_names(today.calendar)(moves.horizon), []
    for one in ("short", "long"):
        share, record = moves.cash(one)["cash"].iloc[-1], moves.cash_record(one)
        cash = share * today.price * quantity
        rows.append((one.capitalize(), cash, share, record.rate, record.periods, _verdict(record)))
    headers = ["Side", "Cash", "Share of value", "Ran short", "Independent periods", "Verdict"]
    table = Table(
        "Cash for margin calls",
        pd.DataFrame(rows, columns=headers),
        {"Share of value": PERCENT, "Ran short": PERCENT},
        f"For {quantity_of(quantity, unit)} at {price_in(unit)(today.price)}, held for {span} "
        f"from {period(today.date)}. It should cover the worst close 19 times in 20, and so run "
        "short 5% of the time. The exchange's initial margin comes on top.",
        about=f"For {quantity_of(quantity, unit)}, held for {span} from {period(today.date)}.",
    )
    table = with_money(table, ["Cash"], unit)
    hint = Text("Choose your futures hedge and its quantity in the sidebar.", "info")
    sides = [side] if side else ["short", "long"]
    return [*([] if side else [hint]), table, *(_cash_chart(moves, one, span) for one in sides)]


def _cash_chart(moves: Any, side: str, span: str) -> Chart:
    past = moves.cash(side)
    short = past["realized"][past["realized"] > past["cash"]]
    figure = charts.figure("Share of the hedge's value", percent=True)
    figure.add_traces(
        [
            charts.line(past.index, past["realized"], "Worst move", charts.ORANGE, 1),
            charts.line(past.index, past["cash"], "Cash", charts.BLUE, 1.3),
            charts.points(short.index, short, "Ran short", charts.RED, 5, "x", hoverinfo="skip"),
        ]
    )
    return Chart(
        f"Cash against the worst move, {side} hedge",
        figure,
        f"Each date shows the cash set on it for {span}, and the worst move that followed. It ran "
        f"short after {len(short):,} of {past['realized'].count():,} dates.",
    )
