"""Reading large files against pandas.read_csv, and refusing those past a limit."""

import gzip
import io
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import peak_megabytes, print_table, seconds
from engine import data
from engine.data.limits import MEGABYTE

MEMORY_CAP = 2 * 2**30
DAYS = 5000


def long_table(rows: int) -> pd.DataFrame:
    series = np.arange(rows) % (rows // DAYS)
    moves = np.random.default_rng(0).normal(0, 0.01, (DAYS, rows // DAYS))
    return pd.DataFrame(
        {
            "date": pd.bdate_range("2000-01-03", periods=DAYS).repeat(rows // DAYS),
            "market": [f"Town {n}" for n in series // 5],
            "item": np.array(["Maize", "Rice", "Wheat", "Beans", "Oil"])[series % 5],
            "price": (100 * np.exp(moves.cumsum(axis=0))).ravel().round(2),
        }
    )


def cases() -> list[tuple[str, bytes, Callable[..., object], dict[str, object]]]:
    """Each with our reader, and the options that pandas needs for the same file."""
    one = partial(data.read_prices, where={"market": "Town 1", "item": "Rice"})
    sizes = {
        rows: long_table(rows).to_csv(index=False).encode() for rows in (10**5, 5 * 10**5, 10**6)
    }
    million = long_table(10**6)
    german = million.to_csv(index=False, sep=";", decimal=",", date_format="%d.%m.%Y", quoting=1)
    distinct = million.assign(price=np.random.default_rng(1).uniform(50, 150, 10**6).round(8))
    minutes = pd.DataFrame({"time": pd.date_range("2020", periods=10**6, freq="min")})
    return [
        *((f"{rows:,} rows, one series", file, one, {}) for rows, file in sizes.items()),
        ("1,000,000 rows, all 200 series", sizes[10**6], data.read_all, {}),
        ("The same, no price twice", distinct.to_csv(index=False).encode(), data.read_all, {}),
        (
            "The same, German and quoted",
            german.encode(),
            data.read_all,
            {"sep": ";", "decimal": ","},
        ),
        (
            "1,000,000 minutes",
            minutes.assign(price=million["price"]).to_csv(index=False).encode(),
            data.read_prices,
            {},
        ),
    ]


def too_large() -> dict[str, bytes]:
    row = b"2024-01-15,100.25\n"
    wide_row = b"2024-01-15," + b"1234567.25," * 30 + b"\n"
    sheet = io.BytesIO()
    with zipfile.ZipFile(sheet, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 300 * MEGABYTE)
    return {
        "110 MB of text": wide_row * (110 * MEGABYTE // len(wide_row)),
        "2,100,000 rows": row * 2_100_000,
        "A gzip file of 4 GB unpacked": gzip.compress(wide_row * (2**26 // len(wide_row))) * 64,
        "A workbook of 300 MB unpacked": sheet.getvalue(),
        "45 million empty cells": (b"," * 999 + b"\n") * 45_000,
    }


def refusal_under_cap(path: Path) -> tuple[float, str]:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    start = time.process_time()
    try:
        data.read_all(path)
    except data.InputError as error:
        return time.process_time() - start, str(error).split(". ")[0]
    raise AssertionError(f"{path} was not refused")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "prices")
        rows = []
        for name, content, read, options in cases():
            path.write_bytes(content)
            ours, theirs = (
                seconds(partial(read, path)),
                seconds(partial(pd.read_csv, path, **options)),
            )
            memory = peak_megabytes(partial(read, path))
            rows.append(
                (name, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.1f}", f"{memory:.0f}")
            )
        print_table(["File", "Seconds", "pandas.read_csv", "Ratio", "Peak MB"], rows)

        refusals = []
        for name, content in too_large().items():
            path.write_bytes(content)
            with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
                taken, message = pool.submit(refusal_under_cap, path).result()
            refusals.append((name, f"{taken:.2f}", message))
        print_table(["Under a 2 GB cap", "Seconds", "Refusal"], refusals)


if __name__ == "__main__":
    main()
