"""Every series of a workspace by name: those that were read, and those made from them."""

import dataclasses

from dashboard.series.made import make
from dashboard.series.recipes import Recipe
from dashboard.series.sources import Dataset, LoadedFile


class Catalogue:
    """Kept until a file or a recipe changes, since each run of a page asks for it many times."""

    def __init__(self, files: list[LoadedFile], recipes: tuple[Recipe, ...]) -> None:
        self._files, self._recipes = files, recipes
        self.datasets: dict[str, Dataset] = {}
        self.made: dict[str, LoadedFile] = {}
        # Samples and older uploads go first, so that a new upload renames nothing.
        for file in reversed(files):
            self._add(file)
        has_uploads = any(file.source.sample is None for file in files)
        for recipe in recipes:
            # With files of their own, the user's "Maize" is not the simulated country's.
            usable = {
                n: d
                for n, d in self.datasets.items()
                if n in recipe.parts or not (has_uploads and d.is_sample)
            }
            self.made[recipe.name] = make(recipe, usable)
            self._add(self.made[recipe.name])
        self.datasets = dict(reversed(self.datasets.items()))

    def is_of(self, files: list[LoadedFile], recipes: tuple[Recipe, ...]) -> bool:
        return recipes == self._recipes and list(map(id, files)) == list(map(id, self._files))

    def _add(self, file: LoadedFile) -> None:
        for each in reversed(file.datasets):
            name = f"{each.name} ({file.source.name})" if each.name in self.datasets else each.name
            self.datasets[name] = (
                each if name == each.name else dataclasses.replace(each, name=name)
            )
