"""What the country's part adds to the time from a file's bytes to the Watchlist's content."""

from functools import partial

from benchmarks.measure import print_table, seconds, shared_path
from dashboard.analyses.catalog import MODELS
from dashboard.server.cache import Cache, cached
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace

_FILES = ("wfp_somalia.csv.gz", "wfp_kenya.csv.gz", "countries/wfp_nga.csv.gz")
# A search that every series passes leaves the whole list, without the country above it.
_LIST_ALONE = {"search": ","}


def watchlist(content: bytes, stored: dict[str, str]) -> None:
    workspace, compute = Workspace(), cached(Cache(megabytes=500))
    workspace.add("prices.csv.gz", content)
    prepare(MODELS["watchlist"], stored, workspace, compute).analyse(compute)


if __name__ == "__main__":
    rows = []
    for name in _FILES:
        content = shared_path(name, "markets").read_bytes()
        alone, whole = (seconds(partial(watchlist, content, s), 7) for s in (_LIST_ALONE, {}))
        rows.append((f"`{name}`", f"{alone:.2f} s", f"{whole / alone - 1:.0%}"))
    print_table(["File", "Without the country", "It adds"], rows)
