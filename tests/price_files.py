"""Small price files for the reader's tests."""

import io

import numpy as np
import pandas as pd
from openpyxl import Workbook


def text(*lines, encoding="utf-8"):
    return "\n".join([*lines, ""]).encode(encoding)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def by_date(prices):
    return {f"{date:%Y-%m-%d}": value for date, value in prices.series.items()}


def noted(result, words):
    return any(words in note for note in result.notes)


def walk(size=60, freq="B", start="2021-01-04", level=80.0, seed=0):
    """Prices with two decimals."""
    moves = np.random.default_rng(seed).normal(0, 0.015, size)
    dates = pd.date_range(start, periods=size, freq=freq, unit="us")
    return pd.Series(np.round(level * np.exp(np.cumsum(moves)), 2), dates)


def bars(size=60, freq="B", seed=0):
    random = np.random.default_rng(seed + 1)
    close = walk(size, freq, seed=seed)
    opening = (close.shift().fillna(80) + random.normal(0, 0.2, size)).round(2)
    high = (np.maximum(opening, close) + random.uniform(0, 1, size)).round(2)
    low = (np.minimum(opening, close) - random.uniform(0, 1, size)).round(2)
    return pd.DataFrame({"open": opening, "high": high, "low": low, "close": close})


def assert_same(series, expected):
    assert list(series.index) == list(expected.index)
    np.testing.assert_allclose(series, expected, rtol=1e-12)
