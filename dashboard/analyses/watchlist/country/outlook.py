"""Where a country's food price index can be within a year."""

from collections.abc import Iterator

import pandas as pd

from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import WHOLE_CHANGE, WHOLE_PERCENT
from dashboard.presentation.language import Language
from engine import country, price_outlook
from engine.backtest.judgement import TOO_MANY
from engine.compute import Compute
from engine.errors import InputError

_SETTINGS = price_outlook.Settings((3, 6, 12), (0.05, 0.5, 0.95))
_QUOTED = 6
_FEWEST_FORECASTS = 24
_PLAINLY_FAILED = 0.8


def of_index(result: country.Result, compute: Compute) -> price_outlook.Result | None:
    """The price outlook of the national index, or None where that is too short or constant."""
    index = result.index["national"][: result.month].dropna()
    try:
        return compute(price_outlook.run, index, _SETTINGS)
    except InputError:
        return None


def sentences(say: Language, outlook: price_outlook.Result) -> Iterator[str]:
    ahead = _changes(outlook).loc[_QUOTED]
    yield say(
        "By {month} the food price index should change by between {low} and {high}, nine times "
        "in ten.",
        month=say.month(_month(outlook, _QUOTED)),
        low=say.number(ahead[0.05], WHOLE_CHANGE),
        high=say.number(ahead[0.95], WHOLE_CHANGE),
    )
    yield record_sentence(say, outlook, _QUOTED)


def record_sentence(say: Language, outlook: price_outlook.Result, horizon: int) -> str:
    record = _record(outlook).loc[horizon]
    held = say.percent(record["held"])
    if pd.isna(record["held"]):
        return say("The history is too short to check that on.")
    if record["held"] < _PLAINLY_FAILED or record["verdict"] == TOO_MANY:
        return say(
            "Such ranges held only {held} of the time, so this one may be too narrow.", held=held
        )
    return say("In the past such ranges held {held} of the time.", held=held)


def table(say: Language, outlook: price_outlook.Result) -> Table:
    ahead = _changes(outlook).loc[list(_SETTINGS.horizons)]
    ends = {say("Low end"): ahead[0.05], say("Middle"): ahead[0.5], say("High end"): ahead[0.95]}
    held = say("Range held in the past")
    months = [say.month(_month(outlook, horizon)) for horizon in ahead.index]
    frame = pd.DataFrame({say("By"): months, **ends, held: _record(outlook)["held"]}, ahead.index)
    caption = say(
        "The change of the index from {month}. The range should hold nine times in ten.",
        month=say.month(_month(outlook, 0)),
    )
    formats = dict.fromkeys(ends, WHOLE_CHANGE) | {held: WHOLE_PERCENT}
    return Table(say("Outlook for food prices"), frame, formats, caption)


def _changes(outlook: price_outlook.Result) -> pd.DataFrame:
    ahead = outlook.outlook.pivot(index="horizon", columns="quantile", values="forecast")
    return ahead / outlook.alerts["price"].iloc[-1] - 1


def _record(outlook: price_outlook.Result) -> pd.DataFrame:
    record = outlook.backtest[outlook.backtest["answers"]].set_index("horizon")
    held = 1 - record["above"] - record["below"]
    return record.assign(held=held.where(record["forecasts"] >= _FEWEST_FORECASTS))


def _month(outlook: price_outlook.Result, horizon: int) -> pd.Timestamp:
    return outlook.alerts.index[-1] + pd.DateOffset(months=horizon)
