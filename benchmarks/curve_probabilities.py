"""How often each probability on the Futures curve page held, from rolling origins.

Run as `python -m benchmarks.curve_probabilities`.
"""

import pandas as pd

from benchmarks.curve_accuracy import FILES
from benchmarks.har_probabilities import Tally, show
from benchmarks.measure import shared_path
from engine import curve

POSITIONS = {"A front-month position": {1: 1}, "A calendar spread (1 against 3)": {1: 1, 3: -1}}
_MARGIN_PASSED = 0.003


def held() -> list[tuple[str, str, float, float, int]]:
    """The statement, the data, the promised share, the measured share and the number of cases."""
    tally = Tally("Four futures curves")
    for file in FILES.values():
        quotes = pd.read_csv(shared_path(file))
        for horizon in (2, 10, 20):
            result = curve.run(quotes, curve.Settings(horizon=horizon))
            for row in result.backtest.itertuples():
                statement = (
                    f"A contract loses more than its {100 * row.level:g}% value at risk over "
                    f"{horizon} days"
                )
                tally.add(statement, round(1 - row.level, 3), row.rate, row.observations)
            cases = result.backtest["observations"].iloc[0]
            for share in result.coverage.query("method == 'filtered'")["breached"]:
                statement = f"A contract loses more than its margin over {horizon} days"
                tally.add(statement, _MARGIN_PASSED, share, cases)
            for name, lots in POSITIONS.items() if horizon < 20 else ():
                for sign in (1, -1):
                    signed = {nearby: sign * number for nearby, number in lots.items()}
                    past = curve.backtest_position(result, signed).dropna()
                    statement = f"{name} loses more than its 99% value at risk over {horizon} days"
                    tally.add(statement, 0.01, (past["loss"] > past["var"]).mean(), len(past))
    return tally.pooled()


if __name__ == "__main__":
    show(held())
