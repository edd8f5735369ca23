"""The budget in sentences, for its own page and for the Price outlook."""

from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Text
from dashboard.presentation.formats import WHOLE_PERCENT, in_unit, level, month, rounded
from engine import budget
from engine.backtest.judgement import TOO_FEW, TOO_MANY
from engine.budget.record import Record, measured

_NEARLY_SURE = 0.995
_MEASURED_LEVEL = 0.95


def span(result: budget.Result) -> str:
    """'January to June 2026'."""
    first, last = result.months.index[[0, -1]]
    if first == last:
        return month(last)
    return f"{first.month_name() if first.year == last.year else month(first)} to {month(last)}"


def chance(share: float) -> str:
    """A simulation cannot tell a small chance from none."""
    if share >= _NEARLY_SURE or share <= 1 - _NEARLY_SURE:
        return "over 99%" if share > 0.5 else "under 1%"
    return WHOLE_PERCENT(share)


def budget_sentence(result: budget.Result, money: str, what: str) -> str:
    amount = rounded(result.budget, money)
    if not result.has_risk:
        return f"At prices that do not move, {what} costs {amount} for {span(result)}."
    sure = level(result.settings.level)
    return f"To be {sure} sure of covering {what} for {span(result)}, set aside {amount}."


def expected_sentence(result: budget.Result, money: str) -> str:
    return (
        f"The expected cost is {rounded(result.expected, money)}, against "
        f"{rounded(result.today)} at the prices of {month(result.priced_in)}."
    )


def allowance_sentence(result: budget.Result, money: str) -> str:
    tested, given = result.allowance, result.settings.allowance
    if tested is None or given is None:
        return ""
    is_monthly = result.settings.allowance_per == "month"
    told = (
        f"The chance that {rounded(given)}{' a month' * is_monthly} is "
        f"{'always ' * is_monthly}enough is {chance(tested.chance)}"
    )
    if not tested.raise_needed:
        return f"{told}."
    share = f" ({WHOLE_PERCENT(tested.raise_needed / given)})" if given else ""
    return f"{told}; it needs {rounded(tested.raise_needed, money)}{share} more."


def beyond_line(result: budget.Result, money: str) -> str:
    if not result.beyond:
        return ""
    told = f"The months that are too far ahead would add {rounded(result.beyond, money)}"
    is_tested = result.allowance and result.settings.allowance_per == "plan"
    return f"{told} at the last prices{', and the allowance must pay that too' * bool(is_tested)}."


def shortfall_line(result: budget.Result) -> str:
    if (tested := result.allowance) is None or not tested.raise_needed:
        return ""
    per = " a month" * (result.settings.allowance_per == "month")
    enough = f"{rounded(tested.needed)}{per} would be {level(result.settings.level)} sure."
    if tested.short_in is not None:
        when = month(tested.short_in)
        return f"The allowance is likely to fall short by {when}. {enough}"
    at_risk = tested.short_by.index[tested.short_by > 1 - result.settings.level]
    first = at_risk[0] if len(at_risk) else tested.short_by.index[-1]
    return f"The allowance may last, but could fall short from {month(first)}. {enough}"


def risk_line(result: budget.Result, names: dict[str, str]) -> str:
    if len(result.items) < 2 or not result.has_risk:
        return ""
    first = result.items.loc[result.items["risk_share"].idxmax()]
    return (
        f"{names[first.name]} is {WHOLE_PERCENT(first['cost_share'])} of the cost and "
        f"{WHOLE_PERCENT(first['risk_share'])} of the risk."
    )


def record_line(result: budget.Result, record: Record) -> str:
    """The plan's own record, or where that is too short, that of budgets at large."""
    if not result.has_risk:
        return ""
    intended = f"against the {level(round(1 - result.settings.level, 4))} intended"
    own = f"Past budgets for this plan ran short {WHOLE_PERCENT(record.short)} of the time"
    if record.verdict == TOO_MANY:
        return f"{own}, {intended}. So this one is less sure than it says."
    if record.verdict != TOO_FEW:
        return f"{own}, {intended}."
    kind = "inflating" if result.is_inflating else "baskets"
    at_large = (
        f"For staple baskets in other countries{' under fast inflation' * result.is_inflating}, "
        f"{level(_MEASURED_LEVEL)} budgets ran short {WHOLE_PERCENT(measured()[kind])} of the time."
    )
    if record.past.empty:
        return f"The history is too short to check this plan on. {at_large}"
    return f"{own}, on a short history. {at_large}"


def past_budgets(result: budget.Result, record: Record, money: str) -> list[Block]:
    told, past = Text(record_line(result, record) or "No price can move."), record.past
    if past.empty:
        return [told]
    short = past["realized"][past["realized"] > past["budget"] * (1 + 1e-9)]
    figure = charts.figure(in_unit("Cost of the plan", money))
    figure.add_trace(charts.line(past.index, past["budget"], "Budget", charts.ORANGE))
    figure.add_trace(charts.line(past.index, past["realized"], "What it then cost"))
    figure.add_trace(charts.points(short.index, short, "Ran short", charts.RED, 7, "x"))
    figure.update_xaxes(hoverformat="%B %Y")
    caption = (
        "The same quantities, by the month in which the budget was set from the prices so far."
    )
    return [told, Chart("Past budgets", figure, caption)]
