"""From a table's bytes to its watchlist, against `pandas.read_csv` of the same bytes."""

import io
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import peak_megabytes, print_table, seconds, shared_path
from benchmarks.price_outlook.countries import country_paths
from engine import data, watchlist
from engine.progress import Progress

_COLUMNS = [
    *("date", "admin1", "admin2", "market", "latitude", "longitude", "category", "commodity"),
    *("unit", "priceflag", "pricetype", "currency", "price"),
]
_RENAMED = {"Region": "admin1", "District": "admin2"}


def _joined(paths: dict[str, Path]) -> bytes:
    """WFP's files as one table, with a column for the country."""
    tables = {}
    for country, path in paths.items():
        table = pd.read_csv(path, dtype=str).rename(columns=_RENAMED)[_COLUMNS]
        table = table[~table["date"].str.startswith("#")]
        dates = pd.to_datetime(table["date"], format="mixed")  # some were saved by a spreadsheet
        tables[country] = table.assign(date=dates.dt.strftime("%Y-%m-%d"))
    return pd.concat(tables, names=["country"]).reset_index(level=0).to_csv(index=False).encode()


def _to_watchlist(path: Path, progress: Progress | None = None) -> watchlist.Result:
    return watchlist.run(data.read_all(path.read_bytes()).series, progress=progress, history=False)


def _row(name: str, content: bytes, folder: str) -> list[str]:
    path, times = Path(folder, "table.csv"), [time.process_time()]
    path.write_bytes(content)
    series = len(_to_watchlist(path, lambda *_: times.append(time.process_time())).table)
    silences = np.diff([*times, time.process_time()])
    peer = seconds(lambda: pd.read_csv(io.BytesIO(content)), repeats=7)
    ours = seconds(partial(_to_watchlist, path), repeats=2)
    return [
        name,
        f"{len(content) / 2**20:.0f}",
        f"{series:,}",
        f"{ours:.1f}",
        f"{ours / peer:.0f}",
        f"{silences.max():.1f}",
        f"{peak_megabytes(partial(_to_watchlist, path)):.0f}",
    ]


def main() -> None:
    kenya = shared_path("wfp_kenya.csv.gz", "markets")
    watchlist.run(data.read_all(kenya).series, history=False)  # loads the kernels
    tables = {
        "Kenya": {"Kenya": kenya},
        "Ten Kenyas": {f"Kenya {copy}": kenya for copy in range(10)},
        "All 47 countries": {path.name.split(".")[0]: path for path in country_paths()},
    }
    headers = [
        "Table",
        "MB",
        "Series",
        "Seconds",
        "Over read_csv",
        "Longest silence (s)",
        "Peak MB",
    ]
    with tempfile.TemporaryDirectory() as folder:
        print_table(headers, (_row(name, _joined(each), folder) for name, each in tables.items()))


if __name__ == "__main__":
    main()
