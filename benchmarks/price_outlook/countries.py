"""The 47 countries' files, and the model as fitted without a fifth of them in turn."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from benchmarks.measure import shared_path
from engine.price_outlook.coefficients import HORIZONS, Coefficients, Target
from engine.price_outlook.fitting import fit
from engine.price_outlook.preparation import Prepared
from engine.price_outlook.ranges import Origins
from engine.price_outlook.refit import prepared_file

_FOLDS = 5
_LAST_FITTED_YEAR = 2005


def country_paths() -> list[Path]:
    markets = shared_path("countries", "markets").parent
    paths = [*markets.rglob("wfp_*.csv.gz"), shared_path("wfp_pakistan_hxl.csv", "exports")]
    return sorted(paths, key=lambda path: path.name)


def left_out_in_turn(
    targets: Iterable[Target] = ("price",), horizons: Sequence[int] = HORIZONS
) -> Iterator[tuple[Path, Prepared, Coefficients]]:
    """Each country, with coefficients that were fitted without it."""
    files = {path: prepared_file(path) for path in country_paths()}
    origins = {path: Origins.of(file.months) for path, file in files.items()}
    world = Origins.of(prepared_file(shared_path("pink_sheet_2026.csv"), _LAST_FITTED_YEAR).months)
    for fold in range(_FOLDS):
        left_out = list(files)[fold::_FOLDS]
        others = [each for path, each in origins.items() if path not in left_out]
        coefficients = fit(others, [world], targets=targets, horizons=horizons)
        yield from ((path, files[path], coefficients) for path in left_out)
