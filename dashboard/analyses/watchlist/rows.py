"""The Watchlist's tables: a row a series, and counts by a label."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.price_outlook.words import LIT, moved
from dashboard.analyses.watchlist.scope import Scope
from dashboard.analyses.watchlist.selection import groups_by
from dashboard.analyses.watchlist.words import MOVES
from dashboard.presentation.blocks import ALERT_LABELS, STATUS_LABELS, Block, Table, Text
from dashboard.presentation.formats import CHANGE, COUNT, PRICE
from dashboard.series.sources import Dataset
from engine.errors import InputError

CHANGES = {"change_1": "1 month", "change_3": "3 months", "change_12": "12 months"}
USUAL = "Against 5 years"
SERIES, PART = "series", "part"
"""What a click on a row of each table opens."""
_FORMATS = {"Last price": PRICE} | dict.fromkeys([*CHANGES.values(), USUAL], CHANGE)
_MOST_PRINTED = 40
_REMARKED = (
    *("alert", "alert_move", "alert_horizon", "alert_problem", "light", "turbulence", "caution"),
    *("opposite_alert", "opposite_move", "opposite_horizon", "opposite_status"),
    *("is_new", "is_shared"),
)


def current(table: pd.DataFrame, tail: str) -> Table:
    is_lit = table["alert"].isin(LIT) | table["light"].isin(("moderate", "high"))
    is_noted = table["opposite_alert"].isin(LIT) | (table["opposite_status"] == "high")
    is_noted |= table["turbulence"].notna()
    attention = np.select([is_lit, is_noted | (table["caution"] != "")], [0, 1], 2)
    order = np.lexsort([table["alert"].isna() & (attention == 2), attention, table["simulated"]])
    table, attention = table.iloc[order], attention[order]
    records = table[list(_REMARKED)].to_dict("records")
    remarks = [_remarks(row, MOVES[tail][1]) for row in records]
    return Table(
        "Current series",
        _frame(table).assign(Remarks=remarks, New=table["is_new"]),
        _FORMATS,
        f"The alert is about the price's own {MOVES[tail][0]}; a new one was not lit the month "
        f"before. Volatility counts large single {MOVES[tail][0]}s, and takes about six years. "
        "A dash under a change means that there was no price then.",
        opens=SERIES,
        printed_rows=np.flatnonzero(attention < 2)[:_MOST_PRINTED].tolist(),
    )


def stopped(table: pd.DataFrame) -> Table:
    frame = _frame(table.sort_values("last_date", ascending=False, kind="stable"))
    caption = "These end well before their file does. Each reading is as of its own last date."
    return Table("Series that stopped reporting", frame, _FORMATS, caption)


def by_part(scope: Scope) -> list[Block]:
    """A table of counts by country or file, where there are several."""
    current = scope.overview.current
    if current["part"][current["part"] != ""].nunique() < 2 or scope.shown[0].is_sample:
        return []
    counts = _counted(current, current["part"].replace("", None))
    newest = counts.index.map({name: part.end for name, part in scope.parts.items()})
    frame = pd.DataFrame({"Country or file": counts.index, "Last date": newest}, counts.index)
    frame = frame.join(counts)
    caption = "Current series in each state. Each is judged at its own last date."
    return [Table("Countries and files", frame, dict.fromkeys(counts, COUNT), caption, opens=PART)]


def _counted(table: pd.DataFrame, groups: pd.Series | pd.Index) -> pd.DataFrame:
    """The series in each state, by group and worst first."""
    marks = pd.DataFrame(
        {text: table["alert"] == name for name, text in reversed(ALERT_LABELS.items())}
        | {"Not judged": table["alert"].isna()}
    )
    return marks.groupby(groups).sum().sort_values(list(marks)[:2], ascending=False)


def grouped(table: pd.DataFrame, datasets: Sequence[Dataset], label: str | None) -> list[Block]:
    if not label:
        return []
    try:
        values = groups_by(label, datasets)
    except InputError as error:
        return [Text(str(error), "warning")]
    groups = table.index.map(values)
    frame = _counted(table, groups)
    changes = table[list(CHANGES)].groupby(groups).median().rename(columns=CHANGES)
    return [
        Table(
            f"By {label}",
            frame.join(changes).reset_index(names=f"By {label}"),
            dict.fromkeys(frame, COUNT) | dict.fromkeys(CHANGES.values(), CHANGE),
            "Current series in each state, and the median of their changes.",
        )
    ]


def _frame(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Series": table.index,
            "Alert": table["alert"].map(ALERT_LABELS),
            "Volatility": table["light"].map(STATUS_LABELS),
            "Last price": table["last_price"],
            "Unit": table["unit"],
            "Last date": table["last_date"],
            **{header: table[column] for column, header in CHANGES.items()},
            USUAL: table["against_5_years"],
        }
    )


def _remarks(row: dict[str, Any], other_move: str) -> str:
    told = []
    if row["alert"] in LIT:
        told.append(f"{moved(row['alert_move'], row['alert_horizon'])}.")
        if row["is_shared"]:
            told.append("Other markets moved with it.")
    if row["opposite_alert"] in LIT:
        told.append(
            f"An abnormal {other_move}: {moved(row['opposite_move'], row['opposite_horizon'])}."
        )
    if row["opposite_status"] == "high":
        told.append(f"Large {other_move}s make volatility high.")
    elif row["light"] == "low" and pd.notna(row["turbulence"]):
        told.append(f"Few but very large moves: volatility of {row['turbulence']:.0%} a year.")
    if row["caution"]:
        told.append(f"Caution: {row['caution']}")
    return " ".join([*told, row["alert_problem"]]).strip()
