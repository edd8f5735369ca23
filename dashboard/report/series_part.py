"""The bulletin's part about one series: its answer and its chart."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from dashboard.analyses.catalog import MODELS
from dashboard.analyses.contract import Values
from dashboard.analyses.price_outlook import fan
from dashboard.analyses.price_outlook.words import LIT
from dashboard.analyses.watchlist.country.outlook import record_sentence
from dashboard.analyses.watchlist.scope import Scope
from dashboard.analyses.whole_file import file_outlook
from dashboard.presentation import charts
from dashboard.presentation.blocks import Chart
from dashboard.presentation.formats import WHOLE_CHANGE
from dashboard.presentation.language import ENGLISH, Language
from dashboard.report import brief
from dashboard.report.appendix import complete_or_explain
from dashboard.report.cautions import worded
from dashboard.report.document import Element, Heading, Paragraph, Pictures
from dashboard.report.pictures import can_draw
from dashboard.series.sources import Dataset
from dashboard.workspace.request import Request, prepare
from dashboard.workspace.state import Workspace
from engine import price_outlook
from engine.compute import Compute
from engine.notes import as_note

_OUTLOOK = MODELS["price-outlook"]
_WORST_SERIES = 2
_PICTURE_HEIGHT = 48
_YEARS_IN_VIEW = 5


def requests(report: Values, scope: Scope, workspace: Workspace, of_country: bool) -> list[Request]:
    """Those that the user chose. Otherwise a list's worst, and a country needs none."""
    datasets = workspace.datasets()
    chosen: Sequence[Dataset] = report["series"]
    curves = [d for d in datasets.values() if d.curve is not None and not d.is_sample]
    if not chosen and not of_country:
        has_prices = any(not each.is_sample for each in scope.listed) or not curves
        names = scope.overview.current.index if has_prices and scope.listed else ()
        chosen = [datasets[name] for name in names if name in datasets][:_WORST_SERIES] or curves
    found = []
    for dataset in chosen:
        model = MODELS["curve" if dataset.curve is not None else report["answer"]]
        stored = model.turned_to(workspace.stored(model.command), dataset.name)
        if not model.main_data(stored).accepts(dataset) or model.main_data(stored).many:
            model = _OUTLOOK
            stored = model.turned_to(workspace.stored(model.command), dataset.name)
        if not report["series"] and model.option("tail"):
            stored["tail"] = scope.tail  # it was picked for that tail's alert
        found.append(prepare(model, stored, workspace, scope.compute))
        if model.main_data(stored) not in model.offered(stored):
            break  # a plan's budget is the same for every series
    return found


def elements(say: Language, request: Request, compute: Compute) -> Iterator[Element]:
    """Only the price outlook is translated. Another page's answer is quoted as it stands."""
    analysis = complete_or_explain(request, compute, full=False).analysis
    yield Heading(analysis.subject)
    if request.model is _OUTLOOK and say is not ENGLISH:
        yield from _outlook(say, request, compute)
        yield from (Paragraph(worded(say, each), "caution") for each in analysis.cautions)
        return
    if say is not ENGLISH:
        yield Paragraph(say("This part is available only in English."), "quiet")
    if analysis.brief:
        yield Paragraph(analysis.answer)
        yield from brief.body(analysis)
        return
    yield Paragraph(" ".join((analysis.answer, *map(_statement, analysis.details))))
    yield from (Paragraph(worded(ENGLISH, each), "caution") for each in analysis.cautions)
    for chart in [each for each in analysis.main if isinstance(each, Chart) and can_draw(each)][:1]:
        yield Pictures([replace(chart, caption="")], _PICTURE_HEIGHT)


def _statement(text: str) -> str:
    return as_note(text).statement


def _outlook(say: Language, request: Request, compute: Compute) -> Iterator[Element]:
    dataset, tail = request.values["series"], request.values["tail"]
    panel = file_outlook(dataset, request.loaded.datasets, compute)
    if dataset.name in panel.problems:
        yield Paragraph(say("This series is too short or too still for an outlook."))
        return
    settings = price_outlook.Settings(request.values["horizons"], (0.05, 0.5, 0.95), tail)
    result = compute(price_outlook.Panel.of, panel, dataset.name, settings)
    last, ahead = result.alerts.iloc[-1], fan.by_month(result)
    told = []
    if last["alert"] in LIT:
        told.append(
            say.counted(
                "In {month} the price made an abnormal move, of {change} in {n} month.",
                "In {month} the price made an abnormal move, of {change} in {n} months.",
                int(last["horizon"]),
                month=say.month(last.name),
                change=say.number(last["move"], WHOLE_CHANGE),
            )
        )
    horizon = settings.horizons[-1]
    bounds = ahead.iloc[horizon - 1]
    told.append(
        say(
            "In {month} it should lie between {low} and {high}, nine times in ten.",
            month=say.month(bounds.name),
            low=say.rounded(bounds[0.05]),
            high=f"{say.rounded(bounds[0.95])} {dataset.unit}".strip(),
        )
    )
    yield Paragraph(" ".join([*told, record_sentence(say, result, horizon)]))
    yield Pictures([_fan(say, result.alerts["price"], ahead, dataset.unit)], _PICTURE_HEIGHT)


def _fan(say: Language, prices: pd.Series, ahead: pd.DataFrame, unit: str) -> Chart:
    prices = prices[prices.index[-1] - pd.DateOffset(years=_YEARS_IN_VIEW) :]
    ahead = pd.concat([pd.DataFrame(prices.iloc[-1], prices.index[-1:], ahead.columns), ahead])
    figure = charts.figure(unit)
    figure.add_traces(charts.band(ahead.index, ahead[0.05], ahead[0.95], say("Nine times in ten")))
    figure.add_trace(charts.line(ahead.index, ahead[0.5], say("Middle"), dash="dash"))
    figure.add_trace(charts.line(prices.index, prices, say("Price")))
    return Chart(say("Price and outlook"), figure)
