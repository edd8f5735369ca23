"""Early warning in sentences: both lights, and the next threshold with its record."""

import math
from typing import Literal, cast

from dashboard.presentation.blocks import Tone
from dashboard.presentation.formats import PERCENT, WHOLE_PERCENT, level, period, price_in
from engine import cvar
from engine.backtest import excess_p_value
from engine.backtest.status import light_rule, status_spells
from engine.data.calendar.frequency import DAYS_PER_YEAR, PERIOD_NAME, PERIODS_PER_YEAR
from engine.phrases import count

Tail = Literal["upper", "lower"]

MOVES = {"upper": "rises", "lower": "falls"}
OTHER: dict[Tail, Tail] = {"upper": "lower", "lower": "upper"}
_RAISED = ("moderate", "high")
_REASONS = {
    "sticky": "the price has often stood still",
    "no fit": "the model could not be fitted",
    "no tail": "there were too few large moves to fit",
}
_GAPPY = 1.2
_BY_CHANCE = 0.05
_SHORT_WINDOW = 120


def tone(today: cvar.Assessment) -> Tone:
    """The watched tail's light, unless a low one would pass for an all-clear."""
    tail = today.result.settings.tail
    light = today.lights[tail]
    is_doubtful = (
        today.lights[OTHER[tail]] in _RAISED or today.turbulence or _stops_early(today.result)
    )
    if light is None or (light == "low" and is_doubtful):
        return "warning"
    return cast(Tone, light)


def lights(name: str, today: cvar.Assessment) -> str:
    result, tail = today.result, today.result.settings.tail
    other = OTHER[tail]
    light, opposite = today.lights[tail], today.lights[other]
    if light is None:
        return f"{name} has too few forecasts for a light: shorten the window or the status window."
    expected = light_rule(result.settings.status_window).expected
    if light in _RAISED:
        state = f"has been in a period of {light} volatility {since(result)} for {MOVES[tail]}"
        state += f", and its light for {MOVES[other]} is {opposite}"
    elif opposite in _RAISED:
        state = f"shows {opposite} volatility in its {MOVES[other]}, though its light for "
        state += f"{MOVES[tail]} is low"
    elif today.turbulence:
        state = (
            f"has been unusually volatile, at {WHOLE_PERCENT(today.turbulence)} a year. Its lights "
            "are low only because they count large moves and not their size"
        )
    else:
        state = "shows normal (low) volatility, for both rises and falls"
    if _stops_early(result):
        name = f"As of {period(result.prices.index[-1], result.frequency)}, {name}"
    first, second = (
        count(number, f"unusually large {MOVES[each][:-1]}")
        if (number := today.violations[each])
        else f"no unusually large {MOVES[each][:-1]}"
        for each in (tail, other)
    )
    return (
        f"{name} {state}: the last {_recent_periods(result)} had {first} and {second}, where "
        f"{'fewer than 1' if expected < 1 else f'about {expected:.0f}'} of each would be expected."
    )


def next_move(sized: cvar.Result, unit: str) -> str:
    coming, price, upper = sized.next_forecast, price_in(unit), sized.settings.tail == "upper"
    change, base, base_date = math.expm1(coming.var), sized.prices.iloc[-1], sized.prices.index[-1]
    opening = {"daily": "On", "weekly": "In the week of"}.get(sized.frequency, "In")
    when = f"{opening} {period(sized.next_date, sized.frequency)} there is"
    if _stops_early(sized):
        when = (
            f"The last price is {price(sized.last_price)} "
            f"({period(sized.last_date, sized.frequency)}), but the last that can be modelled is "
            f"{price(base)} ({period(base_date, sized.frequency)}). From that one, for "
            f"{period(sized.next_date, sized.frequency)}, there was"
        )
    if (change if upper else -change) > 0:
        move = f"{'rise' if upper else 'fall'} by more than {PERCENT(abs(change))}, to"
    else:  # a strong drift, or a price that seldom moves
        move = "end"
    chance = level(1 - sized.settings.level)
    return (
        f"{when} {'an' if chance[0] == '8' else 'a'} {chance} chance that it "
        f"{'would' if _stops_early(sized) else 'will'} {move} "
        f"{'above' if upper else 'below'} {price(base * (1 + change))}.{_record(sized)}"
    )


def source(fallback: str) -> str:
    reason = _REASONS.get(fallback)
    return f", from past moves, since {reason}" if reason else ""


def since(result: cvar.Result) -> str:
    spells = status_spells(result.forecasts["status"])
    start = period(spells["start"].iloc[-1], result.frequency)
    return f"since {start}" if len(spells) > 1 else f"since at least {start}"


def _stops_early(result: cvar.Result) -> bool:
    return bool(result.last_date > result.prices.index[-1])


def _record(sized: cvar.Result) -> str:
    """Given for a threshold from past moves or a short window, or one passed too often."""
    hits, coming = sized.forecasts["violation"], sized.next_forecast
    alike = hits[sized.forecasts["fallback"].isin(list(_REASONS))]
    if coming.from_past_moves and len(alike):
        hits = alike
    passed = int(hits.sum())
    record = f"passed in {passed:,} of {count(len(hits), PERIOD_NAME[sized.frequency])}"
    record += f" ({PERCENT(passed / len(hits))})"
    if coming.from_past_moves:
        return f" That is a rough figure{source(coming.fallback)}: on this series it was {record}."
    if excess_p_value(passed, len(hits), 1 - sized.settings.level) < _BY_CHANCE:
        return f" The true chance may be higher: on this series that threshold was {record}."
    if sized.settings.window < _SHORT_WINDOW:
        return f" With so short a history the true chance tends to be higher. Here it was {record}."
    return ""


def _recent_periods(result: cvar.Result) -> str:
    window, dates = result.settings.status_window, result.prices.index
    periods = count(window, PERIOD_NAME[result.frequency])
    usual_days = DAYS_PER_YEAR * window / PERIODS_PER_YEAR[result.frequency]
    if (dates[-1] - dates[-window - 1]).days < _GAPPY * usual_days:
        return periods
    first = period(dates[-window], result.frequency)
    return f"{periods} with a price (gaps take them back to {first})"
