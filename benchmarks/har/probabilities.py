"""How often each probability on the Volatility outlook page held, from rolling origins."""

from benchmarks.measure import shared_frame
from benchmarks.tally import Held
from engine import har

MARKETS = ("cocoa", "coffee", "corn", "gold", "wti")
HORIZONS = (1, 22, 66, 252)
_DATA = "Five futures"


def held() -> list[Held]:
    rows = []
    for market in MARKETS:
        bars = shared_frame(f"{market}_bars.csv")
        scores = har.run(bars, har.Settings(horizons=HORIZONS), garch=False).scores
        for horizon in HORIZONS:
            at = f"({horizon} d)"
            shown = scores[(scores["model"] == "har_qr_widened") & (scores["horizon"] == horizon)]
            for row in shown.itertuples():
                statement, under = "Volatility stays under its figure", 1 - row.exceedance_rate
                rows.append(Held(statement, _DATA, row.quantile, under, row.observations, at))
            moves = har.price_moves(bars, horizon)
            records = {"The price ends in its range": moves.range_record()}
            for side in ("long", "short"):
                records[f"The cash covers a {side} hedge"] = moves.cash_record(side)
            for statement, record in records.items():
                rows.append(Held(statement, _DATA, 0.95, 1 - record.rate, record.cases, at))
    return rows
