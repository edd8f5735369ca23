"""Every probability that the product states, with how often it held. It takes about 15 minutes.

Name some pages' commands, such as `har curve`, to run only those.
"""

import sys
from collections import defaultdict

from benchmarks import (
    curve_probabilities,
    cvar_probabilities,
    garch_trend_probabilities,
    har_probabilities,
    price_outlook_probabilities,
    structural_probabilities,
)
from benchmarks.measure import print_table
from benchmarks.tally import Held, pooled
from dashboard.analyses.catalog import MODELS

_PAGES = {
    "price-outlook": price_outlook_probabilities.held,
    "cvar": cvar_probabilities.held,
    "garch-trend": garch_trend_probabilities.held,
    "har": har_probabilities.held,
    "structural": structural_probabilities.held,
    "curve": curve_probabilities.held,
}


def _lines(command: str) -> list[list[str]]:
    together: dict[tuple[str, str, float], list[Held]] = defaultdict(list)
    for row in pooled(_PAGES[command]()):
        together[row.statement, row.data, row.promised].append(row)
    lines = [[f"**{MODELS[command].title}**", "", "", "", ""]]
    for (statement, data, promised), rows in together.items():
        digits = 2 if promised < 0.02 else 1
        measured = (f"{row.measured:.{digits}%} {row.at}".strip() for row in rows)
        fewest = min(row.cases for row in rows)
        lines.append([statement, data, f"{100 * promised:g}%", ", ".join(measured), f"{fewest:,}"])
    return lines


if __name__ == "__main__":
    print_table(
        ["Statement", "Data", "Promised", "Measured", "Fewest cases"],
        (line for command in sys.argv[1:] or _PAGES for line in _lines(command)),
    )
