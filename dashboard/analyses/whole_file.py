"""A series' outlook as its whole file informs it, computed once for every page that shows it."""

from collections.abc import Mapping

from dashboard.series.sources import Dataset
from engine import price_outlook
from engine.compute import Compute
from engine.country.goods import is_price_type

# The file's own forecasts are not shown: each series' come from `Panel.of`.
BRIEFLY = price_outlook.Settings(horizons=(1,), quantiles=(0.5,))


def same_file(dataset: Dataset, datasets: Mapping[str, Dataset]) -> list[Dataset]:
    return [each for each in datasets.values() if each.source is dataset.source and each.is_price]


def file_outlook(
    dataset: Dataset, datasets: Mapping[str, Dataset], compute: Compute
) -> price_outlook.Panel:
    """Of the file that holds `dataset`. Its `alert` is for rises."""
    series = {each.name: each.described for each in same_file(dataset, datasets)}
    return compute(price_outlook.run_panel, series, BRIEFLY)


def in_every_market(dataset: Dataset, datasets: Mapping[str, Dataset]) -> list[Dataset]:
    """The same goods, in the same unit and country, wherever its file prices them."""
    if not dataset.market:
        return [dataset]

    def goods(each: Dataset) -> tuple[str, ...]:
        kinds = (value for label, value in each.labels.items() if is_price_type(label))
        return each.commodity, each.unit, each.country, *kinds

    wanted = goods(dataset)
    alike = (each for each in same_file(dataset, datasets) if each.commodity == dataset.commodity)
    return [each for each in alike if goods(each) == wanted]
