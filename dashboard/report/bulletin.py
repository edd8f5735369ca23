"""The bulletin: one or two pages for someone who will not open the dashboard."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dashboard.analyses.catalog import MODELS
from dashboard.analyses.price_outlook.options import BUDGET_MONTHS
from dashboard.presentation.blocks import Analysis, Chart, Table
from dashboard.report import baskets
from dashboard.report.appendix import Entry, complete_or_explain
from dashboard.series.provenance import sources_line
from dashboard.series.sources import Dataset
from dashboard.workspace.request import Request, prepare
from dashboard.workspace.state import Workspace
from engine.compute import Compute

KEY = (
    "A price is on watch when its rise passes a bound that should be passed 1 time in 20, and on "
    "alert past 1 time in 40, where the rise is also over 10% beyond the usual one for the season. "
    "Volatility is high when a series has had more large single moves than chance would explain."
)
_WORST_SERIES = 2
_MOST_ROWS = 8
# Cautions and refusals end by telling the dashboard's user what to do, which a reader cannot.
_INSTRUCTION = re.compile(
    r"^(If [^.]*?, )?(switch|choose|exclude|widen|upload|add|pick|reduce|shorten|take the rolls|"
    r"narrow|turn|try|lower|raise|set)\b|\b(page|tab|sidebar|click)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Bulletin:
    """Each of the `parts` has a heading, its answer with cautions, and all its `main` to show."""

    title: str
    parts: Sequence[tuple[str, Analysis]]
    sources: str


def bulletin(
    report: Request, workspace: Workspace, compute: Compute, chosen: Entry | None = None
) -> Bulletin:
    """The watchlist, each basket by market, and the report's series, or else the one `chosen`."""
    stored = workspace.stored("watchlist")
    listed = complete_or_explain(
        prepare(MODELS["watchlist"], stored, workspace, compute), compute, False
    )
    rows = next((each for each in listed.analysis.main if isinstance(each, Table)), None)
    entries = [chosen] if chosen else list(_entries(report, rows, workspace, compute))
    parts = []
    if rows is not None and len(listed.request.values["series"]) > 1:
        shown = [*_where(listed.analysis, rows), *_baskets(rows, workspace, compute)]
        parts.append(("Markets that need attention", replace(listed.analysis, main=shown)))
    for entry in entries:
        chart = [each for each in entry.analysis.main if isinstance(each, Chart)][:1]
        parts.append((entry.analysis.subject, replace(entry.analysis, main=chart)))
    used = [each for entry in (listed, *entries) for each in entry.request.datasets()]
    title = report.values["title"] or "Price bulletin"
    return Bulletin(
        title, [(heading, _for_readers(each)) for heading, each in parts], sources_line(used)
    )


def _entries(
    report: Request, rows: Table | None, workspace: Workspace, compute: Compute
) -> Iterator[Entry]:
    datasets = workspace.datasets()
    chosen: Sequence[Dataset] = report.values["series"]
    if not chosen and rows is not None:
        names = [name for name in rows.frame["Series"] if name in datasets]
        of_baskets = [name for name in names if datasets[name].basket]
        chosen = [datasets[name] for name in of_baskets[:1] or names[:_WORST_SERIES]]
    if not chosen:
        chosen = [
            each for each in datasets.values() if each.curve is not None and not each.is_sample
        ]
    for dataset in chosen:
        model = MODELS["curve" if dataset.curve is not None else report.values["answer"]]
        stored = model.turned_to(workspace.stored(model.command), dataset.name)
        if not model.main_data(stored).accepts(dataset) or model.main_data(stored).many:
            model = MODELS["price-outlook"]
            stored = model.turned_to(workspace.stored(model.command), dataset.name)
        yield complete_or_explain(prepare(model, stored, workspace, compute), compute, False)


def _where(listed: Analysis, rows: Table) -> list[Chart | Table]:
    """The grid, or for a file without markets the worst rows."""
    if grids := [each for each in listed.main if isinstance(each, Chart)]:
        return list(grids[:1])
    worst = rows.frame.iloc[list(rows.printed_rows or ())[:_MOST_ROWS]].drop(columns="Remarks")
    return [Table("The series concerned", worst, rows.formats)] if len(worst) else []


def _baskets(rows: Table, workspace: Workspace, compute: Compute) -> Iterator[Table]:
    months = workspace.stored("price-outlook").get("budget_months", BUDGET_MONTHS)
    for name, made in workspace.made().items():
        if table := baskets.by_market(name, made, rows.frame, months, workspace, compute):
            yield table


def _for_readers(analysis: Analysis) -> Analysis:
    def told(text: str) -> str:
        sentences = re.split(r"(?<=[.!?]) (?=[A-Z])", text.replace(", as their rows say", ""))
        return " ".join(sentences[:1] + [s for s in sentences[1:] if not _INSTRUCTION.search(s)])

    main = [
        replace(each, caption=told(each.caption))
        for each in analysis.main
        if isinstance(each, Chart | Table)
    ]
    cautions = tuple(map(told, analysis.cautions))
    return replace(analysis, answer=told(analysis.answer), cautions=cautions, main=main)
