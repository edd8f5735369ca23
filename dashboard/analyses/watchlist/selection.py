"""Which series are shown. Filtering never changes a reading."""

from collections.abc import Iterable, Mapping, Sequence

from dashboard.analyses.contract import Values
from dashboard.series.sources import Dataset
from engine.errors import InputError
from engine.phrases import listing

FILE = "file"


def labels_of(dataset: Dataset) -> dict[str, str]:
    """The file's own, and for an upload the name of that file."""
    return ({} if dataset.is_sample else {FILE: dataset.source.name}) | dict(dataset.labels)


def label_values(datasets: Iterable[Dataset]) -> dict[str, list[str]]:
    """The labels that tell some of these series apart, each with its values."""
    found: dict[str, set[str]] = {}
    for dataset in datasets:
        for label, value in labels_of(dataset).items():
            found.setdefault(label, set()).add(value)
    return {label: sorted(values) for label, values in found.items() if len(values) > 1}


def selected(values: Values) -> list[Dataset]:
    datasets: Sequence[Dataset] = values["series"]
    words = (values["search"] or "").casefold().split()
    if not words and not values["labels"]:
        return list(datasets)
    kept = [each for each in datasets if _matches(each, words, values["labels"])]
    if not kept:
        labels = label_values(datasets)
        offer = f" The labels are {listing(list(labels), 12)}." if labels else ""
        raise InputError(
            f"No series matches {described(values)}, of the {len(datasets):,} listed. Clear the "
            f"search, a filter, or any choice under Series.{offer}"
        )
    return kept


def described(values: Values) -> str:
    """The search and the filters in a sentence, or nothing."""
    parts = [f"“{values['search']}”"] if values["search"] else []
    return listing([*parts, *(f"{label} {value}" for label, value in values["labels"].items())])


def _matches(dataset: Dataset, words: list[str], wanted: Mapping[str, str]) -> bool:
    labels = {label.casefold(): value.casefold() for label, value in labels_of(dataset).items()}
    text = " ".join([dataset.name, *dataset.labels.values()]).casefold()
    return all(word in text for word in words) and all(
        labels.get(label.casefold()) == value.casefold() for label, value in wanted.items()
    )
