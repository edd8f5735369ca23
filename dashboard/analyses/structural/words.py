"""The decomposition's answer and key figures, and the scale that its parts are shown on."""

import calendar
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.presentation.blocks import Metric
from dashboard.presentation.formats import (
    CHANGE,
    PERCENT,
    Format,
    in_unit,
    period,
    price_in,
    rounded_in,
)
from engine.data.calendar.frequency import PERIOD_NAME, PERIODS_PER_YEAR, Frequency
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
    unit: str = ""

    @property
    def signed(self) -> Format:
        return CHANGE if self.logs else Format(significant=True, signed=True)

    @property
    def worded(self) -> Format:
        """As `signed`, for a sentence or a figure, where no header gives the unit."""
        return self.signed if self.logs else replace(self.signed, unit=self.unit)

    def header(self, label: str) -> str:
        return label if self.logs else in_unit(label, self.unit)

    def effect(self, values: Any) -> Any:
        return np.expm1(np.minimum(values, 700)) if self.logs else values

    def price(self, values: Any) -> Any:
        return np.exp(values) if self.logs else values

    def size(self, effect: float) -> str:
        return (PERCENT if self.logs else rounded_in(self.unit))(abs(effect))


def scale_of(result: Result, unit: str = "") -> Scale:
    return Scale(result.settings.logs, unit)


def with_bounds(estimate: Any, error: Any) -> tuple[Any, Any, Any]:
    return estimate, estimate - Z_95 * error, estimate + Z_95 * error


def when(date: pd.Timestamp, frequency: Frequency) -> str:
    """A period's name, to follow "in" or "for" in a sentence."""
    return f"{'the week of ' if frequency == 'weekly' else ''}{period(date, frequency)}"


def season_name(month: int, result: Result) -> str:
    return f"Q{(month + 2) // 3}" if result.frequency == "quarterly" else calendar.month_name[month]


def answer(name: str, result: Result, unit: str) -> str:
    """Where the price stands, then what qualifies that, or else its cycle or season."""
    scale = scale_of(result, unit)
    second, _ = _findings(result, scale)
    return f"{_position(name, result, scale)} {_direction(result, scale)}. {second}".strip()


def _findings(result: Result, scale: Scale) -> tuple[str, list[str]]:
    """The answer's second sentence, and those on the cycle and season that it leaves out."""
    cycle, season = _cycle(result), _season(result, scale)
    if not result.converged:
        return "The fit did not converge, so take this as rough.", [cycle, season]
    if not result.recent_breaks.empty:
        step = "That trend includes a recent step that may not last"
        return f"{step}; without it the price was {_before_steps(result, scale)}.", [cycle, season]
    if result.cycle and result.cycle.real:
        return cycle, [season]
    return (season, [cycle]) if result.season and result.season.real else ("", [cycle, season])


def details(result: Result, unit: str) -> tuple[str, ...]:
    scale = scale_of(result, unit)
    lines = (
        _recent_breaks(result, scale),
        _revision(result, scale),
        " ".join(_findings(result, scale)[1]).strip(),
        _breaks(result, scale),
        "This describes the past: Price outlook has the better forecast.",
    )
    return tuple(filter(None, lines))


def _gap(result: Result) -> float:
    return scale_of(result).effect(result.values.iloc[-1] - result.components["trend"].iloc[-1])


def _position(name: str, result: Result, scale: Scale) -> str:
    gap = _gap(result)
    on_it = abs(gap) < 0.0005 * (1 if scale.logs else abs(result.prices.iloc[-1]))
    where = "on" if on_it else f"{scale.size(gap)} {'above' if gap > 0 else 'below'}"
    return f"In {when(result.prices.index[-1], result.frequency)}, {name} was {where} its trend,"


def _before_steps(result: Result, scale: Scale) -> str:
    """The trend takes a break in at once, so a price that has just leapt is said to be on it."""
    trend = result.components["trend"].iloc[-1] - result.recent_breaks["effect"].sum()
    gap = scale.effect(result.values.iloc[-1] - trend)
    return f"{scale.size(gap)} {'above' if gap > 0 else 'below'}"


def _recent_breaks(result: Result, scale: Scale) -> str:
    recent = result.recent_breaks.sort_values("date")
    if recent.empty:
        return ""
    sentence = (
        f"The trend includes {'a step' if len(recent) == 1 else 'steps'} in "
        f"{_dated(recent, result, scale)}, too recent to know whether it lasts."
    )
    if result.converged:  # the answer gives the gap
        return sentence
    return f"{sentence} Otherwise the price was {_before_steps(result, scale)} its trend."


def _dated(breaks: pd.DataFrame, result: Result, scale: Scale) -> str:
    dates = (when(date, result.frequency) for date in breaks["date"])
    sizes = (scale.worded(scale.effect(effect)) for effect in breaks["effect"])
    return listing([f"{date} ({size})" for date, size in zip(dates, sizes, strict=True)])


def _yearly_slope(result: Result) -> list[float]:
    """The trend's last yearly growth, then the low and high ends of its 95% interval."""
    slope = with_bounds(result.slope.iloc[-1], result.std_errors["slope"].iloc[-1])
    return [scale_of(result).effect(PERIODS_PER_YEAR[result.frequency] * each) for each in slope]


def _direction(result: Result, scale: Scale) -> str:
    if result.direction == "none":
        return "which in this model has no direction"
    slope = _yearly_slope(result)[0]
    if result.direction == "unclear":
        return "which had no clear direction"
    return f"which had been {result.direction} by {scale.size(slope)} a year"


def _revision(result: Result, scale: Scale) -> str:
    """One standard error is about the median revision (docs/validation.md)."""
    errors = result.std_errors.iloc[-1]
    level = scale.size(scale.effect(errors["trend"]))
    sentence = f"Later prices revise the end of a trend, typically by {level} in its level"
    if result.direction == "none":
        return f"{sentence}."
    _, low, high = _yearly_slope(result)
    yearly = (high - low) / (2 * Z_95)
    size = f"{100 * yearly:.1f} points" if scale.logs else scale.size(yearly)
    sentence += f" and {size} in its yearly growth, and sometimes by much more."
    if result.direction == "unclear":
        return sentence
    return f"{sentence} On world prices, one such direction in four was later reversed."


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
        return "No regular cycle is shown."
    return "The data shows no cycle whose length can be measured."


def _season(result: Result, scale: Scale) -> str:
    if result.season is None:
        return ""
    if not result.season.real:
        return "No season is shown."
    effects = scale.effect(result.season.pattern["effect"])
    dearest, cheapest = (
        f"{season_name(month, result)} ({scale.worded(effects[month])})"
        for month in (effects.idxmax(), effects.idxmin())
    )
    return f"It is dearest in {dearest} and cheapest in {cheapest}."


def _breaks(result: Result, scale: Scale) -> str:
    table = result.interventions
    breaks, outliers = table[table["kind"] == "break"], int((table["kind"] == "outlier").sum())
    if table.empty:
        return "No break or outlier was found." if result.settings.detect else ""
    is_cut_short = table["detected"].sum() == result.settings.most_detected
    has = "The search stopped at its limit, with" if is_cut_short else "It has"
    if breaks.empty:
        return f"{has} {count(outliers, 'outlier')} and no break."
    strongest = _dated(breaks.head(2), result, scale)
    also = f"{count(outliers, 'outlier')} and " if outliers else ""
    which = ". The clearest breaks are in" if len(breaks) > 2 else ", in"
    return f"{has} {also}{count(len(breaks), 'break')}{which} {strongest}."


def metrics(result: Result, unit: str) -> list[Metric]:
    scale, price = scale_of(result, unit), price_in(unit)
    trend = scale.price(result.components["trend"].iloc[-1])
    return [
        _slope_metric(result, scale),
        Metric(
            "Price against trend",
            _gap(result),
            scale.worded,
            f"Price for the {PERIOD_NAME[result.frequency]} {price(result.prices.iloc[-1])}, "
            f"trend {price(trend)}",
        ),
        _cycle_metric(result),
        _season_metric(result, scale),
    ]


def _slope_metric(result: Result, scale: Scale) -> Metric:
    if result.settings.trend == "local_level":
        return Metric("Trend, a year", "Level", detail="A local level has no slope")
    (slope, low, high), signed = _yearly_slope(result), scale.worded
    detail = f"Between {signed(low)} and {signed(high)}, about 7 times in 10"  # as measured
    return Metric("Trend, a year", slope, signed, detail)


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


def _season_metric(result: Result, scale: Scale) -> Metric:
    if result.season is None:
        return Metric("Season", "Not modelled")
    if not result.season.real:
        return Metric("Season", "No evidence", detail="The pattern could well be chance")
    effects = result.season.pattern["effect"]
    dearest, cheapest = (season_name(m, result) for m in (effects.idxmax(), effects.idxmin()))
    return Metric(
        "Season",
        scale.size(scale.effect(effects.max() - effects.min())),
        detail=f"{dearest} over {cheapest}",
    )
