from dataclasses import replace

import numpy as np
import pytest
from arch.univariate.backtest import kupiec_pof
from scipy import stats

from engine import cvar
from engine.errors import InputError
from tests.simulated import random_walk

PRICES = random_walk(900, "W")
LOWER = cvar.Settings(tail="lower")


def test_methods_are_scored_on_the_dates_that_all_forecast():
    results = {
        "hill": cvar.run(PRICES, LOWER),
        "short": cvar.run(PRICES, replace(LOWER, method="two_step_corrected", window=100)),
    }
    table = cvar.compare(results)
    shared, short = results["hill"].forecasts, results["short"].forecasts[-628:]
    assert table.index.tolist() == ["hill", "short", "historical"]
    assert (table["observations"] == 628).all()
    for name, var in zip(
        table.index, [shared["var"], short["var"], shared["historical"]], strict=True
    ):
        error, row = shared["return"] - var, table.loc[name]
        hits = (error < 0).sum()
        assert (row["violations"], row["rate"]) == (hits, hits / 628)
        assert row["p_value"] == pytest.approx(stats.norm.sf(hits, 31.4, np.sqrt(31.4 * 0.95)))
        assert row["kupiec"] == pytest.approx(kupiec_pof(shared["return"], -var, p=0.05).pval)
        assert row["pinball_loss"] == pytest.approx(np.maximum(0.05 * error, -0.95 * error).mean())
        assert row["loss_ratio"] == row["pinball_loss"] / table.loc["historical", "pinball_loss"]
    assert table.loc["short", "fallbacks"] == (short["fallback"] != "").sum() > 0
    assert table.index[table["preferred"]].tolist() == [(table["rate"][:2] - 0.05).abs().idxmin()]


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_a_shortfall_that_is_too_small_is_caught(tail):
    result = cvar.run(PRICES, cvar.Settings(tail=tail))
    results = {
        name: replace(result, forecasts=result.forecasts.assign(es=es))
        for name, es in [("small", result.forecasts["var"]), ("ample", 2 * result.forecasts["es"])]
    }
    p_values = cvar.compare(results)["shortfall"]
    assert p_values["small"] < 0.01
    assert p_values["ample"] > 0.9


def test_unlike_results_are_refused():
    result = cvar.run(PRICES)
    for other in (cvar.run(PRICES, LOWER), cvar.run(PRICES[:-1])):
        with pytest.raises(InputError, match="cannot be compared"):
            cvar.compare({"one": result, "other": other})
    with pytest.raises(InputError, match="at least one"):
        cvar.compare({})
