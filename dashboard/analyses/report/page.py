"""Settings of the Report page."""

from collections.abc import Collection

from dashboard.analyses.contract import Data, Model
from dashboard.presentation.options import Choice, Flag, Option, Prose


def report_page(models: Collection[Model]) -> Model:
    return Model(
        command="report",
        title="Report",
        address="report",
        method="A bulletin to hand in, the full analyses, and your work to use again",
        question="What goes into this week's report?",
        options=(
            Data(
                "series",
                "Series",
                "Each gets its answer and chart in the bulletin. Left empty, a bulletin without a "
                "country takes the watchlist's worst, and an analysis the series on its own page.",
                accepts=lambda dataset: dataset.is_price or dataset.curve is not None,
                needs="a price series or a futures curve",
                optional=True,
                many=True,
            ),
            Flag(
                "bulletin",
                "Bulletin",
                "Two pages to hand in, about what the Watchlist shows.",
                True,
            ),
            Option("title", "Title", "The bulletin's heading.", when=("bulletin", True)),
            Choice(
                "language",
                "Language",
                "Of the bulletin. Names from the file stay as they are. The translations are "
                "model-made and unreviewed.",
                "en",
                choices={"en": "English", "fr": "Français", "es": "Español"},
                when=("bulletin", True),
            ),
            Prose(
                "commentary",
                "Your commentary",
                "Your own paragraphs, which close the bulletin.",
                when=("bulletin", True),
            ),
            Choice(
                "paper",
                "Paper",
                "Of the Word file.",
                "a4",
                choices={"a4": "A4", "letter": "Letter"},
                when=("bulletin", True),
            ),
            Flag(
                "all_rows",
                "Add an appendix with all rows",
                "Every item, region, market, basket and lit series.",
                False,
                when=("bulletin", True),
            ),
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
                "With their figures, tests, settings and method; in English, and in HTML only.",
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
