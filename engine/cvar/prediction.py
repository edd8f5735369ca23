"""From a first stage to each window's forecast of the next return, with its fallbacks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.cvar.bundles import bundles
from engine.cvar.defaults import ResolvedSettings
from engine.cvar.empirical import TIE, sticky_rule
from engine.cvar.stage import BUNDLE_RESIDUALS, Block, Span, joined
from engine.cvar.tails import Tails, fit_tails
from engine.threads import on_every_core

STICKY = "sticky"
NO_FIT = "no fit"
NO_TAIL = "no tail"
UNCORRECTED = "uncorrected"
BOUNDED = "bounded tail"
RAISED = "raised threshold"
HELD = "held at 95%"
# The reasons for which the rule for sticky prices takes the method's place.
REPLACED = (STICKY, NO_FIT, NO_TAIL)


@dataclass(frozen=True)
class Predictions:
    """`values` has a row a window: mean, sd, var and es, of the upward returns."""

    values: np.ndarray
    fallback: np.ndarray

    @property
    def var(self) -> np.ndarray:
        return self.values[:, 2]

    @property
    def es(self) -> np.ndarray:
        return self.values[:, 3]


class _Part(NamedTuple):
    """Some windows' forecasts by the method, and those of them that must be `replaced`."""

    values: np.ndarray
    fallback: np.ndarray
    replaced: np.ndarray


def predict(
    spans: Sequence[Span],
    choices: Sequence[Sequence[ResolvedSettings]],
    blocks: Iterable[tuple[int, Block]],
) -> list[list[Predictions]]:
    """Each span's forecasts under each of its `choices`, in one pass over its numbered blocks."""
    tails = [tuple((c.method, c.window, c.level, c.tail_share) for c in own) for own in choices]
    parts: list[list[list[_Part]]] = [[[] for _ in own] for own in choices]
    bundled = bundles(
        blocks, lambda each: tails[each[0]], lambda each: each[1].residuals.size, BUNDLE_RESIDUALS
    )

    def fitted(bundle: list[tuple[int, Block]]) -> tuple[list[tuple[int, Block]], list[_Part]]:
        together, own = joined([block for _, block in bundle]), choices[bundle[0][0]]
        return bundle, [_from_tails(together, fit_tails(together, settings)) for settings in own]

    for bundle, by_choice in on_every_core(fitted, bundled):
        for choice, (values, fallback, replaced) in enumerate(by_choice):
            end = 0
            for number, block in bundle:
                rows = slice(end, end := end + len(block.mean))
                parts[number][choice].append(_Part(values[rows], fallback[rows], replaced[rows]))
    return [
        [_completed(span, *each) for each in zip(own, settings, strict=True)]
        for span, own, settings in zip(spans, parts, choices, strict=True)
    ]


def _completed(span: Span, parts: list[_Part], settings: ResolvedSettings) -> Predictions:
    columns = zip(*parts, strict=True)
    values, fallback, replaced = parts[0] if len(parts) == 1 else map(np.concatenate, columns)
    if np.count_nonzero(replaced):
        values[replaced] = sticky_rule(span.upward, span.window, settings.level, replaced)
    return Predictions(values, fallback)


def not_below(higher: Predictions, light: Predictions) -> Predictions:
    """Hill's default tail narrows above 95%, which must not bring the threshold down."""
    below = higher.var < light.var - TIE
    return Predictions(
        np.where(below[:, None], light.values, higher.values),
        np.where(below, HELD, higher.fallback),
    )


def fallbacks(block: Block, tails: Tails) -> np.ndarray:
    reasons = {
        STICKY: block.sticky,
        NO_FIT: ~np.isfinite(block.sd),
        NO_TAIL: ~np.isfinite(tails.quantile),
        BOUNDED: tails.shape == -1,
        UNCORRECTED: tails.uncorrected,
        RAISED: tails.raised,
    }
    return np.select(list(reasons.values()), list(reasons), "")


def _from_tails(block: Block, tails: Tails) -> _Part:
    var = block.mean + block.sd * tails.quantile
    es = block.mean + block.sd * tails.shortfall
    values, fallback = np.column_stack([block.mean, block.sd, var, es]), fallbacks(block, tails)
    return _Part(values, fallback, np.isin(fallback, REPLACED))
