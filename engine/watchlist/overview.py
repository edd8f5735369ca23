"""What a list of series says as a whole, and whether that may be taken for an all-clear."""

from dataclasses import dataclass

import pandas as pd

_RECENT = pd.Timedelta(days=365)


@dataclass(frozen=True)
class Overview:
    """`current` holds the table's rows that have not stopped reporting, and `newest` their date.

    `alert` and `status` are the worst among them. Either is None where nothing is lit but under
    half of the series priced in the last year have a current reading without a caution: a few
    cannot clear the rest.
    `opposite_alerts` names the current series that are lit in the other tail alone, and
    `turbulent` those whose light is low although their moves were of a rare size.
    """

    current: pd.DataFrame
    stopped: pd.DataFrame
    newest: pd.Timestamp
    alert: str | None
    status: str | None
    opposite_alerts: list[str]
    turbulent: list[str]


def overview(table: pd.DataFrame) -> Overview:
    current, stopped = table[~table["stale"]], table[table["stale"]]
    newest = current["last_date"].max()
    concerned = len(current) + (stopped["last_date"] > newest - _RECENT).sum()

    def worst(column: str, levels: tuple[str, ...]) -> str | None:
        read = current[column].dropna()
        lit = [level for level in levels[1:] if (read == level).any()]
        sound = (current.loc[read.index, "caution"] == "").sum()
        return lit[-1] if lit else levels[0] if 0 < 2 * sound >= concerned else None

    is_opposite = current["opposite_alert"].isin(("watch", "alert"))
    is_opposite &= ~current["alert"].isin(("watch", "alert"))
    is_turbulent = current["turbulence"].notna() & (current["status"] == "low")
    is_turbulent &= current["opposite_status"] != "high"
    return Overview(
        current,
        stopped,
        newest,
        worst("alert", ("normal", "watch", "alert")),
        worst("status", ("low", "moderate", "high")),
        list(current.index[is_opposite]),
        list(current.index[is_turbulent]),
    )
