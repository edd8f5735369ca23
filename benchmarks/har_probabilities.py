"""How often each probability on the Volatility outlook page held, from rolling origins.

Run as `python -m benchmarks.har_probabilities`.
"""

from benchmarks.measure import print_table, shared_frame
from engine import har

MARKETS = ("cocoa", "coffee", "corn", "gold", "wti")
HORIZONS = (1, 22, 66, 252)


class Tally:
    """Pools each statement's share over markets and sides."""

    def __init__(self, data: str) -> None:
        self.data = data
        self.found: dict[tuple[str, float], list[tuple[float, int]]] = {}

    def add(self, statement: str, promised: float, share: float, cases: int) -> None:
        self.found.setdefault((statement, float(promised)), []).append((float(share), int(cases)))

    def pooled(self) -> list[tuple[str, str, float, float, int]]:
        rows = []
        for (statement, promised), found in self.found.items():
            cases = sum(size for _, size in found)
            measured = sum(share * size for share, size in found) / cases
            rows.append((statement, self.data, promised, measured, cases))
        return rows


def show(rows: list[tuple[str, str, float, float, int]]) -> None:
    print_table(
        ["Statement", "Data", "Promised", "Measured", "Cases"],
        [[text, data, f"{p:.1%}", f"{m:.2%}", f"{n:,}"] for text, data, p, m, n in rows],
    )


def held() -> list[tuple[str, str, float, float, int]]:
    """The statement, the data, the promised share, the measured share and the number of cases."""
    tally = Tally("Five futures' daily bars")
    for market in MARKETS:
        bars = shared_frame(f"{market}_bars.csv")
        scores = har.run(bars, har.Settings(horizons=HORIZONS), garch=False).scores
        for horizon in HORIZONS:
            span = f"{horizon} trading day{'s' * (horizon > 1)}"
            rows = scores[(scores["model"] == "har_qr_widened") & (scores["horizon"] == horizon)]
            for row in rows.itertuples():
                statement = f"Volatility over {span} comes in under its {row.quantile:.0%} figure"
                tally.add(statement, row.quantile, 1 - row.exceedance_rate, row.observations)
            moves = har.price_moves(bars, horizon)
            records = {f"The price ends inside its range after {span}": moves.range_record()}
            for side in ("long", "short"):
                statement = f"The cash covers a {side} hedge's margin calls for {span}"
                records[statement] = moves.cash_record(side)
            for statement, record in records.items():
                tally.add(statement, 0.95, 1 - record.rate, record.cases)
    return tally.pooled()


if __name__ == "__main__":
    show(held())
