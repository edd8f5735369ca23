"""How often each probability on the Futures curve page held, from rolling origins."""

import pandas as pd

from benchmarks.measure import shared_path
from benchmarks.tally import Held
from engine import curve
from testbed.curve_files import FILES

POSITIONS = {"A front-month position": {1: 1}, "A calendar spread": {1: 1, 3: -1}}
_MARGIN_PASSED = 0.003
_DATA = "Four curves"


def held() -> list[Held]:
    rows = []
    for file in FILES.values():
        quotes = pd.read_csv(shared_path(file))
        for horizon in (2, 10, 20):
            result, at = curve.run(quotes, curve.Settings(horizon=horizon)), f"({horizon} d)"
            for row in result.backtest.itertuples():
                statement, chance = "A contract passes its value at risk", round(1 - row.level, 3)
                rows.append(Held(statement, _DATA, chance, row.rate, row.observations, at))
            cases = int(result.backtest["observations"].iloc[0])
            for share in result.coverage.query("method == 'filtered'")["breached"]:
                statement = "A contract loses more than its margin"
                rows.append(Held(statement, _DATA, _MARGIN_PASSED, share, cases, at))
            for name, lots in POSITIONS.items() if horizon < 20 else ():
                for sign in (1, -1):
                    signed = {nearby: sign * number for nearby, number in lots.items()}
                    past = curve.backtest_position(result, signed).dropna()
                    statement = f"{name} passes its value at risk"
                    share = (past["loss"] > past["var"]).mean()
                    rows.append(Held(statement, _DATA, 0.01, share, len(past), at))
    return rows
