"""One user's files and settings."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from dashboard.options.catalog import MODELS
from dashboard.options.kinds import Data
from dashboard.sources import Dataset, LoadedFile, Source, load
from engine.errors import InputError
from sample_data.catalog import SAMPLES, Sample

MOST_MEGABYTES = 200


@dataclass
class Workspace:
    """`files` holds the uploads, then the samples. `settings` holds only what the user changed."""

    files: dict[str, LoadedFile] = field(default_factory=dict)
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)

    @classmethod
    def with_samples(cls) -> "Workspace":
        return cls({sample.file: load_sample(sample) for sample in SAMPLES if sample.path.exists()})

    @property
    def uploads(self) -> dict[str, LoadedFile]:
        return {name: file for name, file in self.files.items() if file.source.sample is None}

    def add(self, name: str, content: bytes) -> LoadedFile:
        """A file with the name of an earlier one replaces it, and is read in the same way."""
        others = [file for other, file in self.uploads.items() if other != name]
        if sum(len(f.source.content) for f in others) + len(content) > MOST_MEGABYTES * 2**20:
            raise InputError(
                f"With {name} the uploads would pass {MOST_MEGABYTES} MB. "
                "Remove a file on the Data page first."
            )
        earlier = self.files.pop(name, None)
        file = load(Source(name, content, earlier.source.choices if earlier else {}))
        self.files = {name: file} | self.files
        if earlier is None:
            self._follow_first(file)
        return file

    def reread(self, name: str, choices: Mapping[str, Any]) -> LoadedFile:
        before = self._names_in(name)
        self.files[name] = load(dataclasses.replace(self.files[name].source, choices=dict(choices)))
        if not self.files[name].error:
            self._forget(before - self._names_in(name))
        if not before:
            self._follow_first(self.files[name])
        return self.files[name]

    def remove(self, name: str) -> None:
        self._forget(self._names_in(name))
        del self.files[name]

    def datasets(self) -> dict[str, Dataset]:
        """Every series by name. Where names clash, the later upload's gains its file's name."""
        named: dict[str, Dataset] = {}
        # Samples and older uploads go first, so that a new upload renames nothing.
        for file in reversed(self.files.values()):
            for each in reversed(file.datasets):
                name = f"{each.name} ({file.source.name})" if each.name in named else each.name
                named[name] = each if name == each.name else dataclasses.replace(each, name=name)
        return dict(reversed(named.items()))

    def stored(self, page: str) -> dict[str, Any]:
        return self.settings.setdefault(page, {})

    def follow(self, dataset: Dataset) -> None:
        """Make this the series of every page that can analyse it."""
        for model in MODELS.values():
            option = model.option("series")
            if isinstance(option, Data) and not option.many and option.accepts(dataset):
                self.stored(model.command)["series"] = dataset.name

    def _follow_first(self, file: LoadedFile) -> None:
        first = next((d for d in self.datasets().values() if d.source is file.source), None)
        if first is not None:
            self.follow(first)

    def _names_in(self, file: str) -> set[str]:
        return {name for name, each in self.datasets().items() if each.source.name == file}

    def _forget(self, names: set[str]) -> None:
        for model in MODELS.values():
            stored = self.stored(model.command)
            for option in model.options:
                if isinstance(option, Data) and stored.get(option.name):
                    if option.many:
                        stored[option.name] = tuple(
                            n for n in stored[option.name] if n not in names
                        )
                    elif stored[option.name] in names:
                        del stored[option.name]


@cache
def load_sample(sample: Sample) -> LoadedFile:
    return load(Source(sample.file, sample.path.read_bytes(), sample=sample))
