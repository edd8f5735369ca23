"""The paper's Table 5: how often losses beat the value at risk, and what the margin covered."""

from itertools import product

import numpy as np
import pandas as pd

from engine.backtest import (
    christoffersen,
    diebold_mariano,
    dynamic_quantile,
    judge,
    kupiec,
    pinball_loss,
    shortfall_test,
)
from engine.backtest.judgement import TOO_FEW, TOO_MANY
from engine.curve.panel import Panel
from engine.curve.rolling import METHODS, Forecasts
from engine.curve.shocks import History
from engine.curve.tails import LEVELS, MARGIN_WEIGHTS, SIDES
from engine.notes import Note
from engine.phrases import count, day, days

_FEW_TESTED = 250
_FEWEST_EXPECTED = 3
# With fewer exceedances expected, one chance pair makes the dynamic quantile test reject.
_FEWEST_FOR_REGRESSION = 10
# The worst of n moves stands at a probability of 1 / (n + 1), so the 99.5% level takes 199.
_FEWEST_MOVES = 199
_WELL_OVER, _FAR_OVER = 1.4, 2.0
_BEYOND_CHANCE = 1.28  # standard errors, passed one time in ten


def exceedance_table(forecasts: Forecasts, horizon: int) -> pd.DataFrame:
    """A row for each method, side and level.

    Counts and rates pool all contracts. Those move together and their horizons overlap, so the
    tests use the front contract on every `horizon`th date. `loss_ratio` is its pinball loss over
    that of historical simulation.
    """
    move = forecasts.quotes["move"].to_numpy()
    observations = int(np.isfinite(move).sum())
    tested = front_rows(forecasts)[::horizon]
    rows = []
    cases = product(enumerate(METHODS), enumerate(SIDES), enumerate(LEVELS))
    for (m, method), (s, side), (k, level) in cases:
        losses = -move if side == "long" else move
        exceedances = int(np.sum(losses > forecasts.var[m, :, s, k]))
        loss = losses[tested]
        var, es = forecasts.var[m, tested, s, k], forecasts.es[m, tested, s, k]
        hits = loss > var
        score = pinball_loss(loss, var, level)
        benchmark = pinball_loss(loss, forecasts.var[-1, tested, s, k], level)
        scaled = hits & (var > 0)
        rows.append(
            {
                "method": method,
                "side": side,
                "level": level,
                "observations": observations,
                "exceedances": exceedances,
                "rate": exceedances / observations if observations else np.nan,
                "p_value": kupiec(hits, 1 - level).p_value,
                "tested": tested.size,
                "tested_exceedances": int(hits.sum()),
                "christoffersen_p_value": christoffersen(hits, 1 - level).p_value,
                "dynamic_quantile_p_value": dynamic_quantile(hits, var, 1 - level).p_value
                if tested.size * (1 - level) >= _FEWEST_FOR_REGRESSION
                else np.nan,
                "shortfall_p_value": shortfall_test((loss - es)[scaled] / var[scaled]).p_value,
                "loss_ratio": score.sum() / benchmark.sum() if benchmark.any() else np.nan,
                "loss_p_value": diebold_mariano(score, benchmark).p_value,
            }
        )
    return pd.DataFrame(rows)


def judged(row: pd.Series) -> str:
    """The verdict on a row of `exceedance_table`."""
    return judge(
        row["tested_exceedances"] / max(row["tested"], 1),
        1 - row["level"],
        row["tested"],
        row["p_value"],
        cluster_p_values=(row["christoffersen_p_value"], row["dynamic_quantile_p_value"]),
        shortfall_p_value=row["shortfall_p_value"],
        fewest_expected=_FEWEST_EXPECTED,
    )


def understated(row: pd.Series) -> bool:
    """At long horizons the front contract has too few separate moves, so the pooled rate counts."""
    promised = 1 - row["level"]
    is_rejected = TOO_MANY in judged(row) and row["rate"] > promised
    chance = _BEYOND_CHANCE * np.sqrt(promised * row["level"] / max(row["tested"], 1))
    tolerated = np.clip(promised + chance, _WELL_OVER * promised, _FAR_OVER * promised)
    return bool(is_rejected or row["rate"] > tolerated)


def judged_position(backtest: pd.DataFrame, horizon: int, level: float) -> str:
    """The overlapping outcomes' rate, tested on as many as do not overlap."""
    known, promised = backtest.dropna(), 1 - level
    periods = len(known) // horizon
    if not periods:
        return TOO_FEW
    rate = float((known["loss"] > known["var"]).mean())
    p_value = kupiec(np.arange(periods) < round(rate * periods), promised).p_value
    return judge(rate, promised, periods, p_value, fewest_expected=_FEWEST_EXPECTED)


def front_rows(forecasts: Forecasts) -> np.ndarray:
    """On each date, the quote of the nearest contract that lasted the horizon."""
    quotes = forecasts.quotes
    return quotes[quotes["move"].notna()].drop_duplicates("date").index.to_numpy()


def coverage_table(forecasts: Forecasts) -> pd.DataFrame:
    """For each method and side, the `mean` margin and the share of losses that `breached` it."""
    move = forecasts.quotes["move"]
    margins = forecasts.es @ MARGIN_WEIGHTS
    rows = []
    for (m, method), (s, side) in product(enumerate(METHODS), enumerate(SIDES)):
        breached = (-move if side == "long" else move) > margins[m, :, s]
        rows.append((method, side, margins[m, :, s].mean(), breached[move.notna()].mean()))
    return pd.DataFrame(rows, columns=["method", "side", "mean", "breached"])


def backtest_notes(panel: Panel, history: History, forecasts: Forecasts) -> tuple[str, ...]:
    notes = []
    ahead = history.ahead
    tested = front_rows(forecasts)[:: ahead.periods].size
    skipped = len(panel.dates) - ahead.periods - ahead.starts.size
    if skipped:
        notes.append(
            f"Left {count(skipped, 'move')} of the curve out of the shocks, for a gap or for too "
            "few contracts quoted at both ends."
        )
    if tested < _FEW_TESTED:
        notes.append(
            f"The backtest starts on {day(panel.dates[history.first])} and has "
            f"{count(tested, 'separate outcome')}, too few to judge the 99% and 99.5% levels."
        )
    if history.size < _FEWEST_MOVES:
        notes.append(
            f"The window holds {history.size} moves, too few to reach the 99.5% level: filtered "
            "shocks and historical simulation stop at the worst of them, and understate the risk."
        )
    margins = forecasts.es[METHODS.index("filtered")] @ MARGIN_WEIGHTS
    extreme = forecasts.quotes.loc[margins.max(axis=1) > 1, "date"].unique()
    if len(extreme):
        notes.append(
            Note(
                f"With filtered shocks, a margin exceeds the contract's price on "
                f"{count(len(extreme), 'date')} ({days(extreme, 3)}). That follows extreme moves.",
                "extreme margin",
                "If the market had no crisis then, look for a misprint.",
            )
        )
    return tuple(notes)
