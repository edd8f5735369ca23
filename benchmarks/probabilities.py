"""Every probability that the product states, with how often it held. It takes about 15 minutes.

Name some pages' commands, such as `har curve`, to run only those.
"""

import sys
from collections import defaultdict

from benchmarks.budget import probabilities as budget
from benchmarks.curve import probabilities as curve
from benchmarks.cvar import probabilities as cvar
from benchmarks.drivers import probabilities as drivers
from benchmarks.garch_trend import probabilities as garch_trend
from benchmarks.har import probabilities as har
from benchmarks.measure import print_table
from benchmarks.price_outlook import probabilities as price_outlook
from benchmarks.structural import probabilities as structural
from benchmarks.tally import Held, pooled
from dashboard.analyses.catalog import MODELS

_PAGES = {
    "price-outlook": price_outlook.held,
    "drivers": drivers.held,
    "budget": budget.held,
    "cvar": cvar.held,
    "garch-trend": garch_trend.held,
    "har": har.held,
    "structural": structural.held,
    "curve": curve.held,
}


def _lines(command: str) -> list[list[str]]:
    together: dict[tuple[str, str, float], list[Held]] = defaultdict(list)
    for row in pooled(_PAGES[command]()):
        together[row.statement, row.data, row.promised].append(row)
    lines = [[f"**{MODELS[command].title}**", "", "", "", "", ""]]
    for (statement, data, promised), rows in together.items():
        digits = 2 if promised < 0.02 else 1
        ordered = sorted(rows, key=lambda row: row.measured)
        lowest, highest = (
            f"{ordered[i].measured:.{digits}%} {ordered[i].at}".strip() for i in (0, -1)
        )
        ends = [lowest, highest if len(rows) > 1 else ""]
        fewest = min(row.cases for row in rows)
        lines.append([statement, data, f"{100 * promised:g}%", *ends, f"{fewest:,}"])
    return lines


if __name__ == "__main__":
    print_table(
        ["Statement", "Data", "Promised", "Measured, from", "To", "Fewest cases"],
        (line for command in sys.argv[1:] or _PAGES for line in _lines(command)),
    )
