"""Settings of the Report page."""

from collections.abc import Iterable

from dashboard.workspace.model import Data, Model
from dashboard.workspace.options import Choice, Flag


def report_page(models: Iterable[Model]) -> Model:
    return Model(
        command="report",
        title="Report",
        address="report",
        method="Answers, charts and tables in one file, and settings to use again",
        question="What goes into this week's report?",
        options=(
            Data(
                "series",
                "Series",
                "Left empty, each analysis takes the series that its own page shows.",
                accepts=lambda dataset: dataset.is_price or dataset.curve is not None,
                needs="a price series or a futures curve",
                optional=True,
                many=True,
            ),
            *(
                Flag(model.key, model.title, model.question, model.command == "cvar")
                for model in models
            ),
            Choice(
                "detail",
                "Detail",
                "Everything adds each page's tabs, with the backtests, and takes longer.",
                "full",
                choices={"full": "Everything", "brief": "Answers and main charts"},
            ),
        ),
    )
