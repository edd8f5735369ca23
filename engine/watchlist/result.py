"""What the watchlist returns."""

from dataclasses import dataclass, field

import pandas as pd

from engine import cvar
from engine.watchlist.overview import Overview, overview

COLUMNS = {
    "status": "str",
    "since": "datetime64[us]",
    "violations": "Int64",
    "status_window": "Int64",
    "p_value": "float",
    "last_price": "float",
    "last_date": "datetime64[us]",
    "last_move": "float",
    "last_threshold": "float",
    "last_violation": "bool",
    "next_threshold": "float",
    "frequency": "str",
    "stale": "bool",
    "sticky": "bool",
    "problem": "str",
    "opposite_status": "str",
    "alert": "str",
    "alert_horizon": "Int64",
    "alert_move": "float",
    "opposite_alert": "str",
    "opposite_horizon": "Int64",
    "opposite_move": "float",
    "alert_problem": "str",
    "change_1": "float",
    "change_3": "float",
    "change_12": "float",
    "caution": "str",
    "status_date": "datetime64[us]",
    "turbulence": "float",
    "against_5_years": "float",
    "kind": "str",
    "light": "str",
    "is_new": "bool",
    "is_shared": "bool",
}


@dataclass(frozen=True)
class Result:
    """`table` has a row a series, worst first, and `statuses` a column a series in that order.

    `alert` is the price alert of the last month, set off by the ordinary change `alert_move` over
    `alert_horizon` months. Where it is missing, `alert_problem` says why. `change_1`, `change_3`
    and `change_12` are ordinary changes over those months. `alerts` holds every past reading, by
    `series` and `date`. `against_5_years` is the ordinary change from the mean of the same month in
    the five years before. A lit series `is_new` unless its reading before was lit too, and
    `is_shared` where the commodity's other markets rose with it. Only a `kind` of "price" has an
    alert.

    `status` is the volatility light on `status_date`, the last that can be modelled. `violations`
    counts the last `status_window` forecasts, and `p_value` is the light's. `turbulence` is as in
    `cvar.assess`. The last move and the thresholds are log returns; `last_threshold` is
    that of the light's method. `problem` is empty, or the reason why the series has no light.
    `light` is the `status` where that can pass for today's, and else missing.

    The columns that begin with `opposite_` are the other tail's. A `stale` series has stopped
    reporting. `caution` is empty, or says why the row may be wrong.
    """

    table: pd.DataFrame
    statuses: pd.DataFrame
    series_notes: dict[str, tuple[str, ...]]
    settings: cvar.Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    alerts: pd.DataFrame = field(default_factory=pd.DataFrame)

    def overview(self, rows: pd.DataFrame | None = None) -> Overview:
        """What the whole table says, or some of its `rows`."""
        return overview(self.table if rows is None else rows)
