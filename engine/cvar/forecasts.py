"""The forecasts of any number of series, on arrays: all of each one's, or only its latest."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.backtest.status import LIGHT_LEVEL
from engine.compute import Compute, Each
from engine.cvar.defaults import ResolvedSettings, for_the_light, stage_kind
from engine.cvar.empirical import TIE
from engine.cvar.filtered import REFIT_EVERY
from engine.cvar.notes import run_notes, season_cautions
from engine.cvar.prediction import Predictions, not_below, predict
from engine.cvar.result import NextForecast
from engine.cvar.settings import SIGN
from engine.cvar.stage import Block, Span, blocks_of, fitted_blocks, kept_stages, upward_returns
from engine.data.transforms.returns import Returns
from engine.progress import Progress

# A kept stage reaches back to the first of these that is enough, so a new status window finds it.
_KEPT_FORECASTS = (120, 500)

Asked = tuple[Returns, ResolvedSettings]


@dataclass(frozen=True)
class Forecasts:
    """Of a span's windows. `light` is at the light's level, and `shown` at that of `settings`."""

    span: Span
    settings: ResolvedSettings
    shown: Predictions
    light: Predictions

    def violations(self, predictions: Predictions) -> np.ndarray:
        return self.span.upward[self.span.window + 1 :] > predictions.var[:-1] + TIE

    def signed(self, rows: int | slice) -> np.ndarray:
        """The shown mean, sd, var and es as returns again. Adding zero turns −0.0 into 0.0."""
        sign = SIGN[self.span.tail]
        return self.shown.values[rows] * [sign, 1.0, sign, sign] + 0.0

    def next_forecast(self) -> NextForecast:
        mean, sd, var, es = self.signed(-1).tolist()
        return NextForecast(mean, sd, var, es, str(self.shown.fallback[-1]))

    def notes(self) -> tuple[str, ...]:
        returns = self.span.returns
        return returns.notes + run_notes(
            self.shown, self._dates(), self.settings, returns.frequency
        )

    def cautions(self) -> tuple[str, ...]:
        returns, passed = self.span.returns, self._dates()[self.violations(self.light)]
        return returns.cautions + season_cautions(passed, returns.frequency)

    def _dates(self) -> np.ndarray:
        return self.span.returns.dates[self.span.window + 1 - len(self.span.upward) :]


def all_forecasts(
    asked: Sequence[Asked], compute: Compute | None, progress: Progress | None = None
) -> list[Forecasts]:
    return _forecasts([(span_of(*each), each[1]) for each in asked], compute, progress)


def next_forecasts(asked: Sequence[Asked], compute: Compute | None) -> list[NextForecast]:
    """Fits nothing before each series' last refit."""
    spans = [(span_of(*each, last=0), each[1]) for each in asked]
    return [each.next_forecast() for each in _forecasts(spans, compute)]


def recent_violations(asked: Sequence[Asked], compute: Compute | None) -> list[np.ndarray]:
    """The end of each run's `light_violations`: as many as the light counts."""
    spans = []
    for returns, settings in asked:
        enough = (kept for kept in _KEPT_FORECASTS if compute and kept >= settings.status_window)
        span = span_of(returns, settings, next(enough, settings.status_window))
        spans.append((span, for_the_light(settings, settings.tail)))
    return [
        each.violations(each.light)[-each.settings.status_window :]
        for each in _forecasts(spans, compute)
    ]


def span_of(returns: Returns, settings: ResolvedSettings, last: int | None = None) -> Span:
    """The whole series, or from the refit that serves its `last` returns."""
    first = 0 if last is None else max(len(returns.values) - settings.window - 1 - last, 0)
    upward = upward_returns(returns, settings.tail)[first - first % REFIT_EVERY :]
    return Span(returns, stage_kind(settings.method), settings.window, settings.tail, upward)


def from_blocks(
    asked: Sequence[tuple[Span, ResolvedSettings]], blocks: Iterable[tuple[int, Block]]
) -> list[Forecasts]:
    """Each block comes with the number of its span."""
    choices = [
        (each,) if each.level == LIGHT_LEVEL else (each, for_the_light(each, each.tail))
        for _, each in asked
    ]
    predicted = predict([span for span, _ in asked], choices, blocks)
    found = []
    for (span, settings), predictions in zip(asked, predicted, strict=True):
        own, light = predictions[0], predictions[-1]
        shown = not_below(own, light) if settings.level > LIGHT_LEVEL else own
        found.append(Forecasts(span, settings, shown, light))
    return found


def _forecasts(
    asked: Sequence[tuple[Span, ResolvedSettings]],
    compute: Compute | None,
    progress: Progress | None = None,
) -> list[Forecasts]:
    if not asked:
        return []
    # Only neighbours that are alike are fitted together.
    order = sorted(range(len(asked)), key=lambda i: (asked[i][1].method, asked[i][1].window))
    spans = [asked[i][0] for i in order]
    blocks = (
        blocks_of(compute(kept_stages, Each(spans))) if compute else fitted_blocks(spans, progress)
    )
    found = dict(zip(order, from_blocks([asked[i] for i in order], blocks), strict=True))
    return [found[i] for i in range(len(asked))]
