"""Each date's risk forecast for every contract, from the window that ends on that date."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.curve.panel import Panel
from engine.curve.shocks import History, moving_average, volatility_ratio
from engine.curve.tails import LEVELS, MARGIN_WEIGHTS, SIDES, ScenarioTails, lognormal_tails
from engine.errors import require_choice
from engine.progress import Progress, report
from engine.threads import on_every_core

METHODS = ("filtered", "normal", "historical")
_QUOTES_AT_ONCE = 192


@dataclass(frozen=True)
class Forecasts:
    """`quotes` has a row for each contract on each date from the first full window.

    Its `move` is the simple return over the horizon, missing where the contract or the panel ends
    first. `var` and `es` are losses as shares of the price, by (method, quote, side, level).
    """

    quotes: pd.DataFrame
    var: np.ndarray
    es: np.ndarray

    def table(self, method: str, side: str = "long", level: float = 0.99) -> pd.DataFrame:
        """The quotes, with one side's `profit`, `var`, `es` and `margin` as shares of the price."""
        require_choice("method", method, METHODS)
        require_choice("side", side, SIDES)
        require_choice("level", level, LEVELS)
        which = METHODS.index(method), slice(None), SIDES.index(side)
        return self.quotes.assign(
            profit=self.quotes["move"] * (1 if side == "long" else -1),
            var=self.var[which][:, LEVELS.index(level)],
            es=self.es[which][:, LEVELS.index(level)],
            margin=self.es[which] @ MARGIN_WEIGHTS,
        ).drop(columns="move")

    def benchmark_margins(self, method: str) -> pd.DataFrame:
        """By date, the margins of the front contract and of the one nearest a year from expiry.

        The columns are (tenor, field): "front" or "one_year", by `contract, maturity, long, short`.
        """
        margins = self.es[METHODS.index(method)] @ MARGIN_WEIGHTS
        quotes = self.quotes.assign(long=margins[:, 0], short=margins[:, 1])
        distances = {"front": quotes["maturity"], "one_year": (quotes["maturity"] - 1).abs()}
        fields = ["contract", "maturity", "long", "short"]
        return pd.concat(
            {
                tenor: quotes.loc[distance.groupby(quotes["date"]).idxmin()].set_index("date")[
                    fields
                ]
                for tenor, distance in distances.items()
            },
            axis=1,
        )


def rolling_forecasts(
    panel: Panel, history: History, progress: Progress | None = None
) -> Forecasts:
    """What the simulation of a single contract tends to, as its draws grow."""
    priced = panel.price > 0
    priced[: history.first] = False
    rows, columns = np.nonzero(priced)
    var, es = np.empty((2, len(METHODS), rows.size, len(SIDES), len(LEVELS)))
    mean, deviation = np.empty((2, rows.size))
    tails, stretch = ScenarioTails(history.size), history.stretch
    loadings = history.loading(panel, slice(None))[priced]
    ahead, terms = history.ahead, _variance_terms(history)
    # Positions run down and time across, so that each window is contiguous.
    short, rest, moves, terms_then = (
        history.windows(np.ascontiguousarray(values))
        for values in (
            ahead.short_term,
            ahead.errors.T + ahead.long_term,
            ahead.moves.T,
            terms[..., history.daily.known(ahead.starts)],
        )
    )
    windows, known = ahead.known(rows) - history.size, history.daily.known(rows)

    def forecast(first: int) -> int:
        quotes = slice(first, first + _QUOTES_AT_ONCE)
        held, window, loading = columns[quotes], windows[quotes], loadings[quotes, None]
        returns = short[window] * loading
        returns += rest[held, window]
        mean[quotes] = returns.mean(axis=1)
        returns -= mean[quotes, None]
        deviation[quotes] = np.sqrt(np.vecdot(returns, returns) / (history.size - 1))
        returns *= volatility_ratio(
            now=_variance(terms[:, held, known[quotes], None], loading),
            then=_variance([term[held, window] for term in terms_then], loading),
        )
        returns += mean[quotes, None]
        var[0, quotes], es[0, quotes] = tails(returns, stretch)
        var[2, quotes], es[2, quotes] = tails(moves[held, window])
        return first

    for done in on_every_core(forecast, range(0, rows.size, _QUOTES_AT_ONCE)):
        report(progress, done / rows.size, f"Backtesting {panel.dates[rows[done]].year}")
    var[1], es[1] = lognormal_tails(mean, np.minimum(deviation, 10.0))

    later = panel.later(panel.price, ahead.periods)
    table = pd.DataFrame(
        {
            "date": panel.dates[rows],
            "contract": pd.Categorical.from_codes(panel.contract[priced], panel.labels),
            "nearby": columns + 1,
            "maturity": panel.maturity[priced],
            "price": panel.price[priced],
            "move": later[priced] / panel.price[priced] - 1,
        }
    )
    return Forecasts(table, var, es)


def _variance_terms(history: History) -> np.ndarray:
    """A contract's EWMA variance is a quadratic in its loading: (term, position, time)."""
    daily = history.daily
    rest, short = daily.errors + daily.long_term[:, None], daily.short_term[:, None]
    products = np.broadcast_arrays(rest**2, 2 * rest * short, short**2)
    return np.stack([moving_average(product).T for product in products])


def _variance(terms: np.ndarray | list[np.ndarray], loading: np.ndarray) -> np.ndarray:
    variance = terms[2] * loading
    variance += terms[1]
    variance *= loading
    variance += terms[0]
    return variance
