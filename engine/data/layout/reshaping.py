"""Tables with time running across the columns, made into long ones with a date a row."""

from dataclasses import replace

import numpy as np

from engine.data import limits
from engine.data.cells.grid import EMPTY, Grid
from engine.data.layout.date_cells import date_cells
from engine.data.layout.date_columns import DateSource, find_dates
from engine.data.layout.date_parts import years_of
from engine.data.layout.dating import dating
from engine.data.layout.table import filled_down
from engine.data.overrides import Overrides
from engine.data.text.dates import parse_period
from engine.data.text.headers import CALENDAR_ROLES, names_several_keys, role
from engine.phrases import count

VALUE = "Value"
_TOP_ROWS = 40


def lengthened(grid: Grid, down: list[DateSource], overrides: Overrides) -> Grid | None:
    """None where time already runs down the rows. `down` are the dates found in columns."""
    best = down[0] if down else None
    if best is not None and best.unit == "year":
        long = _periods_across(grid, best.column)
        if long is not None:
            return long
    is_headed = best is not None and best.role in CALENDAR_ROLES and best.distinct > 1
    if is_headed and best is not None and best.period != best.column:
        return None
    if overrides.date_column is not None and best is not None:
        return None
    top = grid.rows(slice(_TOP_ROWS)).transposed()
    across = next(iter(find_dates(top, is_turned=True)), None)
    if across is None or across.distinct < 2 or (best and best.distinct >= across.distinct):
        return None
    if across.unit == "year" and len(grid.codes) <= limits.MOST_COLUMNS:
        long = _periods_across(grid.transposed(), across.column)
        if long is not None:
            return replace(long, lines=np.zeros_like(long.lines)).noting(*grid.notes)
    if best is not None and best.unit == "day" and best.distinct > 1:
        return None  # the months across are those of contracts
    return _dates_across(grid, top, across, overrides)


def _periods_across(grid: Grid, year_column: int) -> Grid | None:
    """A year a row, with a column for each month or quarter."""
    kinds = grid.texts.numbers
    is_data = years_of(grid, year_column) > 0
    is_data &= kinds.is_number[np.delete(grid.codes, year_column, axis=1)].any(axis=1)
    for header in range(min(_TOP_ROWS, len(grid.codes))):
        periods = _periods_in(grid.row(header), year_column)
        if periods:
            is_data[: header + 1] = False
            names = grid.row(header)
            break
    else:
        if grid.codes.shape[1] != 13 or year_column != 0 or _has_names(grid, is_data):
            return None
        header = -1
        periods, names = {month: f"M{month}" for month in range(1, 13)}, [""] * 13
        is_data[is_data.argmax()] &= (grid.codes[is_data.argmax()] != EMPTY).sum() > 2
        grid = grid.noting("The twelve columns after the year were read as January to December.")
    if not is_data.any():
        return None

    body = grid.rows(is_data)
    others = [i for i in range(len(names)) if i != year_column and i not in periods]
    below = np.arange(len(is_data)) > header
    blocks = {i: filled_down(np.where(below, grid.codes[:, i], EMPTY))[is_data] for i in others}
    labels = {
        i: body.codes[:, i]
        for i in others
        if kinds.is_text[body.codes[:, i]].mean() > 0.5 or role(names[i]) == "day"
    }
    # Where years repeat, a name written once holds for the block of years below it.
    years = years_of(body, year_column)
    for i in (i for i in others if i not in labels and kinds.is_text[blocks[i]].all()):
        if _has_repeats(years, *labels.values()):
            labels[i] = blocks[i]
    skipped = [names[i] for i in others if i not in labels and names[i]]
    if skipped:
        body = body.noting(f"Left out the columns that are not periods: {', '.join(skipped)}.")
    columns = {"Year": body.codes[:, year_column]}
    columns |= {names[i] or f"Label {i}": labels[i] for i in sorted(labels)}
    if _has_repeats(years, *labels.values()):
        left = grid.codes[:, : year_column + 1]
        is_header = (grid.codes == grid.codes[header]).all(axis=1)
        titles = _headings(left, is_data | is_header | ~left.any(axis=1))[is_data]
        if not _has_repeats(years, titles, *labels.values()):
            columns["Section"] = titles
    return _melted(body, columns, "Period", periods)


def _has_repeats(*codes: np.ndarray) -> bool:
    return len(np.unique(np.column_stack(codes), axis=0)) < len(codes[0])


def _periods_in(cells: list[str], year_column: int) -> dict[int, str]:
    """The columns of a row that name the months or quarters, each once."""
    named = {i: found for i, text in enumerate(cells) if text and (found := parse_period(text))}
    units = [found.unit for found in named.values()]
    unit = max(dict.fromkeys(units), key=units.count, default=None)
    chosen = {i: cells[i] for i, found in named.items() if found.unit == unit}
    if len({named[i] for i in chosen}) == len(chosen) >= 3:
        return chosen
    numbered = {i: text for i, text in enumerate(cells) if text.isdecimal() and i != year_column}
    if [text.lstrip("0") for text in numbered.values()] == [str(n) for n in range(1, 13)]:
        return {i: f"M{text}" for i, text in numbered.items()}
    return {}


def _has_names(grid: Grid, is_data: np.ndarray) -> bool:
    above = grid.codes[: is_data.argmax(), 1:]
    return bool((grid.texts.numbers.is_text[above].sum(axis=1) >= 11).any())


def _dates_across(grid: Grid, top: Grid, source: DateSource, overrides: Overrides) -> Grid | None:
    """A series a row, with a column for each date."""
    body = grid.rows(slice(max(source.columns) + 1, None))
    has_numbers = grid.texts.numbers.is_number[body.codes].any(axis=0)
    found = dating(date_cells(top, source), has_numbers, top.lines, overrides, line="column")
    dated = np.flatnonzero(~np.isnat(found.times))
    if len(dated) < 2:
        return None
    is_series = grid.texts.numbers.is_number[body.codes[:, dated]].any(axis=1)
    names = [
        next(
            filter(None, grid.texts.of(grid.codes[list(source.columns)[::-1], i])), f"Label {i + 1}"
        )
        for i in range(dated[0])
    ]
    labels = {}
    left = body.codes[:, : dated[0]]
    is_vague = dated[0] and _has_repeats(left[is_series], filled_down(left[is_series, 0]))
    if is_vague and (titles := _headings(left, is_series)).any():
        labels["Section"] = titles[is_series]
    # With years across, a column of months or quarters is the other half of each date.
    period = _periods_down(body.rows(is_series), names) if source.unit == "year" else None
    for i, name in enumerate(names):
        is_like_time = role(name) in CALENDAR_ROLES and i != period and not names_several_keys(name)
        is_taken = name in labels or is_like_time
        if not found.is_other_period[i]:
            labels[f"Label {i + 1}" if is_taken else name] = body.codes[is_series, i]
    notes = list(found.notes)
    if undated := int(
        (has_numbers & np.isnat(found.times) & ~found.is_other_period)[dated[0] :].sum()
    ):
        notes.append(f"Left out {count(undated, 'column')} without a date at the top.")
    dates = {int(i): str(found.times[i]).removesuffix("T00:00:00.000000") for i in dated}
    body = body.rows(is_series).noting(*notes)
    if period is not None:
        return _melted(body, labels, "Year", {i: date[:4] for i, date in dates.items()})
    return _melted(body, labels, "Date", dates)


def _periods_down(body: Grid, names: list[str]) -> int | None:
    for i, name in enumerate(names):
        if role(name) in ("month", "quarter"):
            texts = body.texts.of(np.unique(body.codes[:, i])[:_TOP_ROWS])
            if sum(parse_period(text) is not None for text in texts) > len(texts) / 2:
                return i
    return None


def _headings(labels: np.ndarray, is_series: np.ndarray) -> np.ndarray:
    """Where row names repeat, the last row without numbers above each row tells them apart."""
    firsts = labels[np.arange(len(labels)), (labels != EMPTY).argmax(axis=1)]
    latest = np.maximum.accumulate(np.where(is_series, -1, np.arange(len(labels))))
    return np.where(latest < 0, EMPTY, firsts[latest])


def _melted(body: Grid, labels: dict[str, np.ndarray], name: str, periods: dict[int, str]) -> Grid:
    """Its columns are the labels, then `name` with the periods, then the values."""
    height, width = len(body.codes) * len(periods), len(labels) + 2
    limits.check_cells(height * width)
    texts, added = body.texts.extended([*labels, name, VALUE, *periods.values()])
    codes = np.empty((height + 1, width), np.int32)
    codes[0] = added[:width]
    for i, label in enumerate(labels.values()):
        codes[1:, i] = np.repeat(label, len(periods))
    codes[1:, -2] = np.tile(added[width:], len(body.codes))
    codes[1:, -1] = body.codes[:, list(periods)].ravel()
    lines = np.append(0, np.repeat(body.lines, len(periods)))
    return Grid(texts, codes, lines, np.arange(1, width + 1), None, body.separator, body.notes)
