"""Settings of the Report page."""

from collections.abc import Collection

from dashboard.analyses.contract import Data, Model
from dashboard.presentation.options import Choice, Flag, Option


def report_page(models: Collection[Model]) -> Model:
    return Model(
        command="report",
        title="Report",
        address="report",
        method="A bulletin to print, the full analyses, and your work to use again",
        question="What goes into this week's report?",
        options=(
            Data(
                "series",
                "Series",
                "Left empty, the bulletin takes the watchlist's worst, and each analysis "
                "the series that its own page shows.",
                accepts=lambda dataset: dataset.is_price or dataset.curve is not None,
                needs="a price series or a futures curve",
                optional=True,
                many=True,
            ),
            Flag(
                "bulletin",
                "Bulletin",
                "A page or two to print: the watchlist, then each series' answer and chart.",
                True,
            ),
            Option("title", "Title", "The bulletin's heading.", when=("bulletin", True)),
            Choice(
                "answer",
                "Answer for each series",
                "The page that the bulletin quotes. A futures curve gets its own.",
                "price-outlook",
                choices={
                    m.command: m.title for m in models if m.command not in ("watchlist", "curve")
                },
                when=("bulletin", True),
            ),
            Flag(
                "appendix",
                "Add the full analyses as an appendix",
                "With their figures, tests, settings and method.",
                False,
                when=("bulletin", True),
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
