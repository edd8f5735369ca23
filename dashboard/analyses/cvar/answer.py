"""Early warning in sentences: both lights, and the next threshold with its record."""

import math
from typing import cast

from dashboard.presentation.blocks import Tone
from dashboard.presentation.formats import PERCENT, WHOLE_PERCENT, level, period, price_in, rounded
from engine import cvar
from engine.backtest import excess_p_value
from engine.backtest.status import light_rule, status_spells
from engine.data.calendar.frequency import DAYS_PER_YEAR, PERIOD_NAME, PERIODS_PER_YEAR
from engine.phrases import count
from engine.tails import Tail

MOVE = {"upper": "rise", "lower": "fall"}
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
    light = today.lights[today.result.settings.tail]
    return cast(Tone, light) if light in _RAISED or today.all_clear else "warning"


def answer(
    name: str, alert: str | None, today: cvar.Assessment, sized: cvar.Result, unit: str
) -> str:
    """A price `alert` comes first, since a calm light must not pass for an all-clear."""
    subject = f"{name} is on price {alert}, and" if alert else name
    return f"{_lights(subject, today)} {_next_move(sized, unit)}"


def details(today: cvar.Assessment, sized: cvar.Result, unit: str) -> list[str]:
    """What the lights counted, and whatever speaks against the threshold."""
    return [_early_end(sized, unit), _counts(today), _record(sized)]


def _lights(name: str, today: cvar.Assessment) -> str:
    result, tail = today.result, today.result.settings.tail
    other = OTHER[tail]
    light, opposite = today.lights[tail], today.lights[other]
    if light is None:
        state = "has too few forecasts for a light"
    elif light in _RAISED:
        state = f"has had {light} volatility in its {MOVES[tail]} since {spell_start(result)}"
    elif opposite in _RAISED:
        state = f"shows {opposite} volatility in its {MOVES[other]}, but not in its {MOVES[tail]}"
    elif today.turbulence:
        state = f"has been unusually volatile, at {WHOLE_PERCENT(today.turbulence)} a year"
    else:
        state = "shows normal volatility, in both rises and falls"
    if _stops_early(result):
        return f"As of {period(result.prices.index[-1], result.frequency)}, {name} {state}."
    return f"{name} {state}."


def _next_move(sized: cvar.Result, unit: str) -> str:
    tail, change = sized.settings.tail, math.expm1(sized.next_forecast.var)
    upper = tail == "upper"
    opening = {"daily": "On", "weekly": "In the week of"}.get(sized.frequency, "In")
    if (change if upper else -change) > 0:
        move = f"a {MOVE[tail]} of more than {PERCENT(abs(change))}, to"
    else:  # a strong drift, or a price that seldom moves
        move = "a price"
    chance = 1 - sized.settings.level
    article = "an" if 8 <= round(100 * chance, 6) < 9 else "a"
    return (
        f"{opening} {period(sized.next_date, sized.frequency)} there "
        f"{'was' if _stops_early(sized) else 'is'} {article} {level(chance)} chance of {move} "
        f"{'above' if upper else 'below'} {rounded(sized.prices.iloc[-1] * (1 + change), unit)}."
    )


def _early_end(sized: cvar.Result, unit: str) -> str:
    if not _stops_early(sized):
        return ""
    price, frequency = price_in(unit), sized.frequency
    return (
        f"The last price is {price(sized.last_price)} ({period(sized.last_date, frequency)}), but "
        f"the last that can be modelled is {price(sized.prices.iloc[-1])} "
        f"({period(sized.prices.index[-1], frequency)}), and the answer starts from that one."
    )


def _counts(today: cvar.Assessment) -> str:
    result, tail = today.result, today.result.settings.tail
    if today.lights[tail] is None:
        return "A shorter window or status window would give a light."
    first, second = (
        count(number, f"unusually large {MOVE[each]}")
        if (number := today.violations[each])
        else f"no unusually large {MOVE[each]}"
        for each in (tail, OTHER[tail])
    )
    expected = light_rule(result.settings.status_window).expected
    sentence = (
        f"The last {_recent_periods(result)} had {first} and {second}; "
        f"{'fewer than 1' if expected < 1 else f'about {expected:.0f}'} of each is normal."
    )
    if today.turbulence and set(today.lights.values()) == {"low"}:
        sentence += " The lights are low only because they count large moves and not their size."
    return sentence


def source(fallback: str) -> str:
    """Why a threshold is not the model's, or nothing."""
    reason = _REASONS.get(fallback)
    return f"from past moves, since {reason}" if reason else ""


def spell_start(result: cvar.Result) -> str:
    """When the light last changed, to follow "since"."""
    spells = status_spells(result.forecasts["status"])
    start = period(spells["start"].iloc[-1], result.frequency)
    return start if len(spells) > 1 else f"at least {start}"


def _stops_early(result: cvar.Result) -> bool:
    return bool(result.last_date > result.prices.index[-1])


def _record(sized: cvar.Result) -> str:
    """How often the threshold was passed, if that was too often or the threshold is rough."""
    hits, coming = sized.forecasts["violation"], sized.next_forecast
    alike = hits[sized.forecasts["fallback"].isin(list(_REASONS))]
    if coming.from_past_moves and len(alike):
        hits = alike
    passed = int(hits.sum())
    record = f"passed in {passed:,} of {count(len(hits), PERIOD_NAME[sized.frequency])}"
    record += f" ({PERCENT(passed / len(hits))})"
    if coming.from_past_moves:
        return f"The threshold is rough, {source(coming.fallback)}: on this series it was {record}."
    if excess_p_value(passed, len(hits), 1 - sized.settings.level) < _BY_CHANCE:
        return f"The true chance may be higher: on this series the threshold was {record}."
    if sized.settings.window < _SHORT_WINDOW:
        return f"With so short a history the true chance tends to be higher. Here it was {record}."
    return ""


def _recent_periods(result: cvar.Result) -> str:
    window, dates = result.settings.status_window, result.prices.index
    periods = count(window, PERIOD_NAME[result.frequency])
    usual_days = DAYS_PER_YEAR * window / PERIODS_PER_YEAR[result.frequency]
    if (dates[-1] - dates[-window - 1]).days < _GAPPY * usual_days:
        return periods
    first = period(dates[-window], result.frequency)
    return f"{periods} with a price (gaps take them back to {first})"
