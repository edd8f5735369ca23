"""Which series are listed, and which of them are shown. Filtering never changes a reading."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from dashboard.analyses.contract import Loaded, Values
from dashboard.analyses.watchlist.words import filters_told
from dashboard.series.sources import Dataset
from engine.errors import InputError
from engine.phrases import listing
from sample_data.catalog import COUNTRY

FILE = "file"


def is_of_all_samples(values: Values, loaded: Loaded) -> bool:
    """Nothing is uploaded, and no series was chosen."""
    every: Sequence[Dataset] = values["series"]
    prices = sum(each.is_price for each in loaded.datasets.values())
    return len(every) == prices and all(each.is_sample for each in every)


def listed(values: Values, loaded: Loaded) -> list[Dataset]:
    """The chosen series, without any that serve to deflate or convert the others."""
    every: Sequence[Dataset] = values["series"]
    if is_of_all_samples(values, loaded):
        wants_country = values["samples"] == "country"
        every = [d for d in every if (d.source.sample is COUNTRY) == wants_country] or every
    serving = (values["deflator"], values["rate"])
    kept = [d for d in every if d.kind != "index" and not any(d is each for each in serving)]
    return kept or list(every)


def labels_of(dataset: Dataset) -> dict[str, str]:
    """The file's own, and for an upload the name of that file."""
    return ({} if dataset.is_sample else {FILE: dataset.source.name}) | dict(dataset.labels)


def groups_by(label: str, datasets: Sequence[Dataset]) -> dict[str, str]:
    """Each series' value of a label, in any case. "Commodity" serves whatever the file calls it."""
    wanted = label.strip().casefold()
    found = {
        each.name: value
        for each in datasets
        for name, value in labels_of(each).items()
        if name.casefold() == wanted
    }
    if not found and wanted in ("commodity", "market", "region", "country"):
        found = {each.name: value for each in datasets if (value := getattr(each, wanted))}
    if not found:
        offer = listing(list(label_values(datasets)), 12) or "none"
        raise InputError(f"No series has the label {label} to group by. The labels: {offer}.")
    return found


def label_values(datasets: Iterable[Dataset]) -> dict[str, list[str]]:
    """The labels that tell some of these series apart, each with its values."""
    return {label: values for label, values in _values(datasets).items() if len(values) > 1}


def narrowed(
    datasets: Sequence[Dataset], search: str | None, chosen: Mapping[str, str]
) -> dict[str, list[str]]:
    """For each label, the values that the search and the other labels' filters leave."""
    left = _values(matching(datasets, search, chosen))
    for label in chosen:
        others = {name: value for name, value in chosen.items() if name != label}
        own = _values(matching(datasets, search, others)).get(label, [])
        left[label] = sorted({*own, chosen[label]})
    return {label: left.get(label, []) for label in [*label_values(datasets), *chosen]}


def filters_for(names: Collection[str], datasets: Sequence[Dataset]) -> dict[str, str]:
    """Few filters that keep the named series, and as few others as their labels allow."""
    first, *others = (each for each in datasets if each.name in names)
    shared = {
        label: value
        for label, value in labels_of(first).items()
        if all(labels_of(each).get(label) == value for each in others)
    }
    chosen: dict[str, str] = {}
    while shared:
        kept = {label: matching(datasets, None, {label: value}) for label, value in shared.items()}
        # Of two labels that do the same, the commodity or the market says more.
        best = min(
            kept, key=lambda k: (len(kept[k]), shared[k] not in (first.commodity, first.market))
        )
        if len(kept[best]) == len(datasets):
            break
        chosen[best], datasets = shared.pop(best), kept[best]
    return chosen


def selected(datasets: Sequence[Dataset], values: Values) -> list[Dataset]:
    kept = matching(datasets, values["search"], values["labels"])
    if not kept:
        labels = label_values(datasets)
        offer = f" The labels are {listing(list(labels), 12)}." if labels else ""
        raise InputError(
            f"No series matches {filters_told(values['search'], values['labels'])}, of the "
            f"{len(datasets):,} listed. Clear the Watchlist's search and filters, or any choice "
            f"under Series.{offer}"
        )
    return kept


def matching(
    datasets: Iterable[Dataset], search: str | None, wanted: Mapping[str, str]
) -> list[Dataset]:
    words = (search or "").casefold().split()
    if not words and not wanted:
        return list(datasets)
    return [
        each
        for each in datasets
        if any(_matches(one, words, wanted) for one in (each, *each.as_once_labelled()))
    ]


def _values(datasets: Iterable[Dataset]) -> dict[str, list[str]]:
    found: dict[str, set[str]] = {}
    for dataset in datasets:
        for label, value in labels_of(dataset).items():
            found.setdefault(label, set()).add(value)
    return {label: sorted(values) for label, values in found.items()}


def _matches(dataset: Dataset, words: list[str], wanted: Mapping[str, str]) -> bool:
    labels = {label.casefold(): value.casefold() for label, value in labels_of(dataset).items()}
    text = " ".join([dataset.name, *dataset.labels.values()]).casefold()
    return all(word in text for word in words) and all(
        labels.get(label.casefold()) == value.casefold() for label, value in wanted.items()
    )
