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
from engine.price_outlook.preparation import Prepared, prepared, split
from engine.price_outlook.ranges import Origins


def prepared_file(path: Path, last_year: int | None = None) -> Prepared:
    series, groups, pools = split(read_all(path).series)
    if last_year is not None:
        series = {name: each[: pd.Timestamp(last_year, 12, 31)] for name, each in series.items()}
    return prepared(repairs_of(series), groups, pools)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Fit the price outlook's coefficients.")
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help="prices, as downloaded")
    parser.add_argument(
        "--until",
        metavar=("YEAR", "FILE"),
        nargs=2,
        action="append",
        default=[],
        help="a file of world prices, of which later years are kept back for testing",
    )
    parser.add_argument("--output", type=Path, default=SHIPPED, help="default: the shipped file")
    given = parser.parse_args(arguments)
    if not all(year.isdigit() for year, _ in given.until):
        parser.error("--until takes a year and then a file")
    try:
        countries = [prepared_file(path) for path in given.files]
        world = [prepared_file(Path(path), int(year)) for year, path in given.until]
        coefficients = fit(*([Origins.of(f.months) for f in each] for each in (countries, world)))
    except (InputError, OSError) as error:
        sys.exit(str(error))
    names = [path.name for path in given.files]
    names += [f"{Path(path).name} to {year}" for year, path in given.until]
    given.output.write_text(as_csv(coefficients, ", ".join(names)), encoding="utf-8")


if __name__ == "__main__":
    main()
