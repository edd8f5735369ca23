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
    `turbulent` those whose light is low although their moves were of a rare size. Wages, exchange
    rates and ratios have no price alert, and do not count against one.
    """

    current: pd.DataFrame
    stopped: pd.DataFrame
    newest: pd.Timestamp
    alert: str | None
    status: str | None
    opposite_alerts: list[str]
    turbulent: list[str]

    @property
    def all_clear(self) -> bool:
        """No price has moved abnormally either way, enough were judged, and none is in doubt."""
        return self.alert == "normal" and not (self.opposite_alerts or self.has_cautions)

    @property
    def has_cautions(self) -> bool:
        """Some current series may be wrong or out of date."""
        return bool((self.current["caution"] != "").any())

    @property
    def is_quiet(self) -> bool:
        """Nothing speaks against calling volatility low: no light, rare move or abnormal price."""
        is_raised = self.status in ("moderate", "high")
        is_raised |= bool((self.current["opposite_status"] == "high").any())
        is_judged = (self.status or self.alert) is not None
        return is_judged and not (is_raised or self.turbulent or self.opposite_alerts)


def overview(table: pd.DataFrame) -> Overview:
    current, stopped = table[~table["stale"]], table[table["stale"]]
    newest = current["last_date"].max()
    is_recent = ~table["stale"] | (table["last_date"] > newest - _RECENT)

    def worst(column: str, levels: tuple[str, ...], concerned: int) -> str | None:
        read = current[column].dropna()
        lit = [level for level in levels[1:] if (read == level).any()]
        sound = (current.loc[read.index, "caution"] == "").sum()
        return lit[-1] if lit else levels[0] if 0 < 2 * sound >= concerned else None

    is_opposite = current["opposite_alert"].isin(("watch", "alert"))
    is_opposite &= ~current["alert"].isin(("watch", "alert"))
    is_turbulent = current["turbulence"].notna() & (current["light"] == "low")
    is_turbulent &= current["opposite_status"] != "high"
    return Overview(
        current,
        stopped,
        newest,
        worst(
            "alert", ("normal", "watch", "alert"), (is_recent & (table["kind"] == "price")).sum()
        ),
        worst("light", ("low", "moderate", "high"), is_recent.sum()),
        list(current.index[is_opposite]),
        list(current.index[is_turbulent]),
    )
