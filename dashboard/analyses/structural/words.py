"""The decomposition's answer and key figures, and the scale that its parts are shown on."""

import calendar
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.presentation.blocks import Metric
from dashboard.presentation.formats import CHANGE, P_VALUE, PERCENT, PRICE, Format, period
from engine.data.frequency import PERIOD_NAME, PERIODS_PER_YEAR
from engine.phrases import count, listing
from engine.structural import Result

Z_95 = 1.959964
_NO_CYCLE = {
    "weak": "The swings have no regular rhythm",
    "at_limit": "Its length is at the end of the range searched",
    "too_long": "The sample holds fewer than two such cycles",
}


@dataclass(frozen=True)
class Scale:
    """A part is a percentage of the price when the model is in logs, and otherwise an amount."""

    logs: bool

    @property
    def signed(self) -> Format:
        return CHANGE if self.logs else Format(significant=True, signed=True)

    def effect(self, values: Any) -> Any:
        return np.expm1(np.minimum(values, 700)) if self.logs else values

    def price(self, values: Any) -> Any:
        return np.exp(values) if self.logs else values

    def size(self, effect: float) -> str:
        return (PERCENT if self.logs else PRICE)(abs(effect))


def scale_of(result: Result) -> Scale:
    return Scale(result.settings.logs)


def with_bounds(estimate: Any, error: Any) -> tuple[Any, Any, Any]:
    return estimate, estimate - Z_95 * error, estimate + Z_95 * error


def season_name(month: int, result: Result) -> str:
    return f"Q{(month + 2) // 3}" if result.frequency == "quarterly" else calendar.month_name[month]


def answer(name: str, result: Result) -> str:
    doubt = "" if result.converged else "The fit did not converge, so take this as rough."
    trend = f"{_position(name, result)} {_direction(result)}."
    return " ".join(filter(None, [doubt, trend, _cycle(result), _season(result), _breaks(result)]))


def _gap(result: Result) -> float:
    return scale_of(result).effect(result.values.iloc[-1] - result.components["trend"].iloc[-1])


def _position(name: str, result: Result) -> str:
    gap, scale = _gap(result), scale_of(result)
    on_it = abs(gap) < 0.0005 * (1 if scale.logs else abs(result.prices.iloc[-1]))
    where = "on" if on_it else f"{scale.size(gap)} {'above' if gap > 0 else 'below'}"
    return f"In {period(result.prices.index[-1], result.frequency)}, {name} was {where} its trend,"


def _yearly_slope(result: Result) -> list[float]:
    """With its bounds."""
    slope = with_bounds(result.slope.iloc[-1], result.std_errors["slope"].iloc[-1])
    return [scale_of(result).effect(PERIODS_PER_YEAR[result.frequency] * each) for each in slope]


def _direction(result: Result) -> str:
    if result.direction == "none":
        return "which in this model has no direction"
    slope, scale = _yearly_slope(result)[0], scale_of(result)
    if result.direction == "unclear":
        return f"which has no clear direction ({scale.signed(slope)} a year, but uncertain)"
    return f"which is {result.direction} by {scale.size(slope)} a year"


def _years(result: Result) -> str:
    return f"{result.cycle_period / PERIODS_PER_YEAR[result.frequency]:.1f} years"


def _phase(result: Result) -> str:
    assert result.cycle is not None
    cycle = result.cycle
    wait = round(cycle.to_peak if cycle.rising else cycle.to_trough)
    way, turn = ("rising", "peak") if cycle.rising else ("falling", "trough")
    if not wait:
        return f"at its {turn}"
    return f"{way}, about {count(wait, PERIOD_NAME[result.frequency])} before its {turn}"


def _cycle(result: Result) -> str:
    if result.cycle is None:
        return ""
    if result.cycle.real:
        return f"Its cycle of about {_years(result)} is {_phase(result)}."
    if result.cycle.verdict == "tentative":
        return (
            f"It may have a cycle of about {_years(result)}, now {_phase(result)}, "
            "but the evidence is weak."
        )
    if result.cycle.verdict == "weak":
        return "The data shows no real cycle."
    return "The data shows no cycle whose length can be measured."


def _season(result: Result) -> str:
    if result.season is None:
        return ""
    if not result.season.real:
        return "There is no real season."
    effects, scale = scale_of(result).effect(result.season.pattern["effect"]), scale_of(result)
    dearest, cheapest = (
        f"{season_name(month, result)} ({scale.signed(effects[month])})"
        for month in (effects.idxmax(), effects.idxmin())
    )
    return f"It is dearest in {dearest} and cheapest in {cheapest}."


def _breaks(result: Result) -> str:
    table, scale = result.interventions, scale_of(result)
    breaks, outliers = table[table["kind"] == "break"], int((table["kind"] == "outlier").sum())
    if table.empty:
        return "No break or outlier was found." if result.settings.detect else ""
    if breaks.empty:
        return f"It has {count(outliers, 'outlier')} and no break."
    strongest = listing(
        [
            f"{period(row.date, result.frequency)} ({scale.signed(scale.effect(row.effect))})"
            for row in breaks.head(2).itertuples()
        ]
    )
    also = f"{count(outliers, 'outlier')} and " if outliers else ""
    which = "the clearest in" if len(breaks) > 2 else "in"
    return f"It has {also}{count(len(breaks), 'break')}, {which} {strongest}."


def metrics(result: Result) -> list[Metric]:
    scale = scale_of(result)
    trend = scale.price(result.components["trend"].iloc[-1])
    return [
        _slope_metric(result),
        Metric(
            "Price against trend",
            _gap(result),
            scale.signed,
            f"Price for the {PERIOD_NAME[result.frequency]} {PRICE(result.prices.iloc[-1])}, "
            f"trend {PRICE(trend)}",
        ),
        _cycle_metric(result),
        _season_metric(result),
    ]


def _slope_metric(result: Result) -> Metric:
    if result.settings.trend == "local_level":
        return Metric("Trend, a year", "Level", detail="A local level has no slope")
    (slope, low, high), signed = _yearly_slope(result), scale_of(result).signed
    return Metric("Trend, a year", slope, signed, f"95% range {signed(low)} to {signed(high)}")


def _cycle_metric(result: Result) -> Metric:
    if result.cycle is None:
        return Metric("Cycle", "Not modelled")
    if result.cycle.verdict == "tentative":
        return Metric("Cycle, tentative", _years(result), detail=_phase(result).capitalize())
    if not result.cycle.real:
        return Metric(
            "Cycle",
            "No evidence" if result.cycle.verdict == "weak" else "Unclear",
            detail=_NO_CYCLE[result.cycle.verdict],
        )
    return Metric("Cycle", _years(result), detail=_phase(result).capitalize())


def _season_metric(result: Result) -> Metric:
    if result.season is None:
        return Metric("Season", "Not modelled")
    if not result.season.real:
        return Metric("Season", "No evidence", detail=p_value(result.season.p_value))
    effects = result.season.pattern["effect"]
    dearest, cheapest = (season_name(m, result) for m in (effects.idxmax(), effects.idxmin()))
    scale = scale_of(result)
    return Metric(
        "Season",
        scale.size(scale.effect(effects.max() - effects.min())),
        detail=f"{dearest} over {cheapest}, {p_value(result.season.p_value)}",
    )


def p_value(value: float) -> str:
    text = P_VALUE(value)
    return f"p < {text[1:]}" if text.startswith("<") else f"p = {text}"
