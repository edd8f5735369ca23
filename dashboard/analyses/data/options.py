"""Settings of the Data page. Those for reading a file are in `series.file_options`."""

from dashboard.analyses.contract import Data
from dashboard.presentation.options import Choice, Option

SCALES = {"same": "One axis", "second": "A second axis", "rebased": "Rebased to 100"}

SERIES = Data(
    "series",
    "Series",
    "The other pages follow this choice, where they can analyse it.",
    accepts=lambda dataset: True,
    needs="a series",
)
OTHERS = Option("others", "Compare with", "Other series, from any file, to show beside it.")
SCALE = Choice("scale", "Scale", "How several series share the chart.", choices=SCALES)
