"""How often the reader joins series, and how often each kind of caution is given, in 47 countries.

python -m benchmarks.data.rules [KIND]

With a kind, it prints twenty cases at random with their last prices, to be read against the file.
"""

import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from benchmarks.measure import print_table
from benchmarks.price_outlook.countries import country_paths
from engine import data
from engine.data.repairs.prices import repaired_prices
from engine.data.transforms.returns import returns_of
from engine.notes import Note, as_note
from engine.price_outlook.festivals import festival_cautions

# These are listed even where no series has them.
_OF_A_PAST = (
    *("joined", "successor", "imputed", "lost rows", "future dates", "new currency", "late slip"),
    *("slipped decimal", "unit change", "festival", "interpolated", "back-adjusted", "pegged"),
)
_READ, _LAST_PRICES = 20, 8


class Case(NamedTuple):
    file: str
    prices: data.Prices
    note: Note


def told_of(prices: data.Prices) -> Iterator[Note]:
    """Its joins, and the cautions of the reader, the repairs and the price outlook."""
    yield from (note for note in map(as_note, prices.notes) if note.kind == "joined")
    yield from map(as_note, prices.cautions)
    with suppress(data.InputError):
        repaired = repaired_prices(prices.series)
        whole = repaired.unfrozen()
        yield from map(as_note, (*repaired.cautions, *festival_cautions(whole.dates, whole.values)))
        yield from map(as_note, returns_of(repaired).cautions)


def cases_by_kind() -> tuple[dict[str, list[Case]], int]:
    """A series counts once for each kind. Also the number of series."""
    cases: dict[str, list[Case]] = defaultdict(list, {kind: [] for kind in _OF_A_PAST})
    total = 0
    for path in country_paths():
        for prices in data.read_all(path).series.values():
            total += 1
            for kind, note in {note.kind: note for note in told_of(prices)}.items():
                cases[kind].append(Case(path.name, prices, note))
    return cases, total


def main(kind: str = "") -> None:
    cases, total = cases_by_kind()
    if kind:
        for file, prices, note in random.Random(0).sample(
            cases[kind], min(_READ, len(cases[kind]))
        ):
            last = prices.series.iloc[-_LAST_PRICES:].tolist()
            print(f"{file}, {prices.series.name}: {note.statement} Last prices: {last}")
        return
    print_table(
        ["Kind", f"Series, of {total:,}", "Share", "Countries"],
        [
            (name, f"{len(some):,}", f"{len(some) / total:.2%}", len({one.file for one in some}))
            for name, some in cases.items()
        ],
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
