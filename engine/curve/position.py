"""The simulated profit and loss of a position in several contracts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from engine.curve.result import Outlook, Result
from engine.curve.settings import Settings
from engine.curve.shocks import History, moving_average, volatility_ratio
from engine.curve.tails import LEVELS, MARGIN_WEIGHTS, growth, scenario_place
from engine.errors import InputError
from engine.phrases import day, listing

_LARGEST = 1e15


@dataclass(frozen=True)
class PositionRisk:
    """Amounts are in the prices' money, and losses are positive.

    `measures` has `var` and `es` by level, and `profits` the simulated outcomes. `legs` has, by
    contract: `lots, expiry, price, value` (negative if short), `margin_alone`, and its
    `contribution` to the margin and `share` of it, which add up to the whole.
    """

    date: pd.Timestamp
    measures: pd.DataFrame
    margin: float
    legs: pd.DataFrame
    profits: np.ndarray
    settings: Settings
    notes: tuple[str, ...]

    @property
    def gross_value(self) -> float:
        return float(self.legs["value"].abs().sum())

    @property
    def margin_share(self) -> float:
        """Of the gross value."""
        return self.margin / self.gross_value

    @property
    def offset(self) -> float:
        """What margining the legs together saves over margining each alone."""
        return float(self.legs["margin_alone"].sum() - self.margin)


def position_risk(
    result: Result | Outlook,
    lots: Mapping[Any, float] | pd.Series,
    contract_size: float = 1.0,
    date: object = None,
    *,
    shocks: str | None = None,
    draws: int | None = None,
    seed: int | None = None,
) -> PositionRisk:
    """The risk of holding `lots` (negative if short) of each contract, from `date` or the last.

    `shocks`, `draws` and `seed` default to the result's. None of them needs a new run.
    """
    changes: dict[str, Any] = {"shocks": shocks, "draws": draws, "seed": seed}
    settings = replace(result.settings, **{k: v for k, v in changes.items() if v is not None})
    row = _forecast_row(result, date)
    legs = _legs(result, row, lots, contract_size)
    positions, values = legs["nearby"].to_numpy() - 1, legs["value"].to_numpy()
    loading = result.history.loading(result.panel, row)[positions]
    rng = np.random.default_rng(settings.seed)
    simulate = _filtered if settings.shocks == "filtered" else _normal
    together, alone = simulate(result.history, row, positions, loading, values, settings.draws, rng)

    profits = together.sum(axis=1)
    order = np.argsort(profits, kind="stable")
    weights = _tail_weights(settings.draws)
    worst = order[: weights.shape[1]]
    contributions = -MARGIN_WEIGHTS @ weights @ together[worst]
    margin = float(contributions.sum())
    return PositionRisk(
        date=result.panel.dates[row],
        measures=pd.DataFrame(
            {
                "var": -np.quantile(profits, 1 - np.array(LEVELS), method="hazen"),
                "es": -weights @ profits[worst],
            },
            index=pd.Index(LEVELS, name="level"),
        ),
        margin=margin,
        legs=legs[["lots", "expiry", "price", "value"]].assign(
            margin_alone=-MARGIN_WEIGHTS @ weights @ np.sort(alone, axis=0)[: worst.size],
            contribution=contributions,
            share=contributions / margin if margin else np.nan,
        ),
        profits=profits,
        settings=settings,
        notes=_notes(result, row, legs),
    )


def _normal(
    history: History,
    row: int,
    positions: np.ndarray,
    loading: np.ndarray,
    values: np.ndarray,
    draws: int,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Each leg's profits, with the window's mean and covariance. They are the same held alone."""
    returns = history.ahead.replayed(history.window(row), positions, loading)
    covariance = np.atleast_2d(np.cov(returns, rowvar=False))
    drawn = rng.multivariate_normal(
        returns.mean(axis=0), covariance, draws, method="eigh", check_valid="ignore"
    )
    profits = growth(drawn) * values
    return profits, profits


def _filtered(
    history: History,
    row: int,
    positions: np.ndarray,
    loading: np.ndarray,
    values: np.ndarray,
    draws: int,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Each leg's profits within the position, and held alone.

    All legs of a scenario are rescaled alike, by the volatility of the position itself: a spread
    can be calm while its legs are wild, and the other way round.
    """
    window, known = history.window(row), int(history.daily.known(row))
    returns = history.ahead.replayed(window, positions, loading)
    mean = returns.mean(axis=0)
    daily = history.daily.replayed(slice(known), positions, loading)
    variances = moving_average(np.column_stack([daily @ values / np.abs(values).sum(), daily]) ** 2)
    then = variances[history.daily.known(history.ahead.starts[window])]
    ratios = volatility_ratio(variances[known, :, None], then.T).T
    stretch = history.stretch
    together = stretched_profits((mean + (returns - mean) * ratios[:, :1]).T, values, stretch).T
    together = together[np.argsort(together.sum(axis=1), kind="stable")]
    alone = np.sort(mean + (returns - mean) * ratios[:, 1:], axis=0)
    alone = growth(alone * stretch[:, None]) * values

    # One draw from each equal slice of probability, since resampling would only add noise.
    below, share = scenario_place((rng.permutation(draws) + rng.random(draws)) / draws, len(alone))

    def drawn(ordered: np.ndarray) -> np.ndarray:
        return ordered[below] + share[:, None] * (ordered[below + 1] - ordered[below])

    return drawn(together), drawn(np.sort(alone, axis=0))


def stretched_profits(returns: np.ndarray, values: np.ndarray, stretch: np.ndarray) -> np.ndarray:
    """(…, leg, scenario) profits from log returns, each stretched by its rank for the position."""
    order = np.argsort((values[..., None, :] @ growth(returns)), axis=-1)
    return growth(np.take_along_axis(returns, order, axis=-1) * stretch) * values[..., None]


def _tail_weights(draws: int) -> np.ndarray:
    """(level, rank) weights that average the worst draws, the last of them in part."""
    sizes = draws * (1 - np.array(LEVELS))[:, None]
    return np.clip(sizes - np.arange(np.ceil(sizes.max())), 0, 1) / sizes


def _forecast_row(result: Result | Outlook, date: object) -> int:
    row, dates = result.panel.row(date), result.panel.dates
    if row < result.history.first:
        raise InputError(
            f"The first window is not full until {day(dates[result.history.first])}, so there is "
            f"no forecast for {day(dates[row])}. Pick a later date, or shorten the window."
        )
    return row


def _legs(
    result: Result | Outlook, row: int, lots: Mapping[Any, float] | pd.Series, contract_size: float
) -> pd.DataFrame:
    if not is_number(contract_size) or contract_size <= 0:
        raise InputError(f"The contract size must be a number above zero, not {contract_size!r}.")
    if not isinstance(lots, Mapping | pd.Series):
        raise InputError("Give the position as lots by contract, such as {'2025-12': 10}.")
    held: dict[str, float] = {}
    for contract, number in lots.items():
        if not is_number(number):
            raise InputError(f"The lots in {contract} must be a number, not {number!r}.")
        held[str(contract)] = held.get(str(contract), 0.0) + float(number)
    held = {contract: number for contract, number in held.items() if number}
    if not held:
        raise InputError("The position is empty. Enter lots in at least one contract.")
    quotes, date = result.panel.quotes_on(row), day(result.panel.dates[row])
    unlisted = [contract for contract in held if contract not in quotes.index]
    if unlisted:
        raise InputError(
            f"The position holds {listing(unlisted)}, not listed on {date}. Choose among the "
            f"contracts quoted that day, from {quotes.index[0]} to {quotes.index[-1]}."
        )
    legs = quotes.assign(lots=pd.Series(held)).dropna(subset="lots")
    if (legs["price"] <= 0).any():
        raise InputError(
            f"The price of {listing(list(legs.index[legs['price'] <= 0]))} is at or below zero on "
            f"{date}, where a model of log prices has no forecast. Pick another date or contract."
        )
    return legs.assign(value=legs["lots"] * contract_size * legs["price"])


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and abs(float(value)) < _LARGEST


def _notes(result: Result | Outlook, row: int, legs: pd.DataFrame) -> tuple[str, ...]:
    panel, horizon = result.panel, result.settings.horizon
    if panel.frequency == "daily":
        expiring = legs["expiry"] < panel.calendar.days_after(panel.dates[row], horizon)
    else:
        expiring = legs["maturity"] < horizon * panel.step
    if not expiring.any():
        return ()
    return (
        f"{listing(list(legs.index[expiring]))} will expire within the horizon. The risk shown is "
        "that of a full horizon, and leaves out delivery.",
    )
