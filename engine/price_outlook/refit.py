"""Fit the coefficients again: `python -m engine.price_outlook.refit FILE...`."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from engine.data import InputError, read_all
from engine.data.repairs.prices import repairs_of
from engine.price_outlook.coefficients import SHIPPED, as_csv
from engine.price_outlook.fitting import fit
from engine.price_outlook.preparation import Prepared, prepared
from engine.price_outlook.ranges import Origins


def prepared_file(path: Path, last_year: int | None = None) -> Prepared:
    every = read_all(path).series
    end = None if last_year is None else pd.Timestamp(last_year, 12, 31)
    return prepared(
        repairs_of({name: each.series[:end] for name, each in every.items()}),
        {name: each.commodity for name, each in every.items()},
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Fit the price outlook's coefficients.")
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help="prices, as downloaded")
    parser.add_argument(
        "--until",
        metavar=("YEAR", "FILE"),
        nargs=2,
        action="append",
        default=[],
        help="a further file, of which later years are kept back for testing",
    )
    parser.add_argument("--output", type=Path, default=SHIPPED, help="default: the shipped file")
    given = parser.parse_args(arguments)
    if not all(year.isdigit() for year, _ in given.until):
        parser.error("--until takes a year and then a file")
    files = dict.fromkeys(given.files) | {Path(path): int(year) for year, path in given.until}
    try:
        coefficients = fit([Origins.of(prepared_file(*each).months) for each in files.items()])
    except (InputError, OSError) as error:
        sys.exit(str(error))
    names = [f"{path.name} to {year}" if year else path.name for path, year in files.items()]
    given.output.write_text(as_csv(coefficients, ", ".join(names)), encoding="utf-8")


if __name__ == "__main__":
    main()
