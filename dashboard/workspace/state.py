"""One user's files and settings."""

import dataclasses
import secrets
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, count
from typing import Any

from dashboard.analyses.catalog import MODELS, PAGES
from dashboard.analyses.contract import OTHER_SERIES, BySeries, Data, Model
from dashboard.presentation.blocks import Table
from dashboard.publishers.catalog import Download
from dashboard.series.catalogue import Catalogue
from dashboard.series.recipes import Recipe
from dashboard.series.sources import Dataset, LoadedFile, Source, load, prices_of, title_of
from dashboard.workspace.history import History, Snapshot, Step
from dashboard.workspace.saved import Groups, Saved, pair_files
from engine.errors import InputError
from engine.phrases import listing
from sample_data.catalog import SAMPLES, Sample

MOST_MEGABYTES = 200
_MOST_MEGABYTES_READ = 700


@dataclass(frozen=True)
class News:
    """What a file's last copy brought, and the table of the alerts that it began or ended."""

    told: str
    changes: Table | None = None


def _new_identity() -> str:
    return secrets.token_hex(8)


@dataclass
class Workspace:
    """`files` holds the uploads, then the samples. `settings` holds only what the user changed.

    `awaited` holds how to read the files that loaded settings name, until they are uploaded.
    `recipes` make series from the others, each also from those of the recipes before it.
    `followed` names the series that the user last turned to. `identity` changes when the work is
    replaced by other work. `news` goes by file, and like `history` it is never saved.
    While it `is_put_away`, its uploads have their bytes and choices, but no series.
    """

    files: dict[str, LoadedFile] = field(default_factory=dict)
    settings: Groups = field(default_factory=dict)
    awaited: Groups = field(default_factory=dict)
    recipes: tuple[Recipe, ...] = ()
    followed: str = field(default="", compare=False)
    identity: str = field(default_factory=_new_identity, compare=False)
    news: dict[str, News] = field(default_factory=dict, compare=False, repr=False)
    history: History = field(default_factory=History, compare=False, repr=False)
    is_put_away: bool = field(default=False, compare=False, repr=False)
    _catalogue: Catalogue | None = field(default=None, repr=False)

    @classmethod
    def with_samples(cls) -> "Workspace":
        return cls({sample.file: load_sample(sample) for sample in SAMPLES if sample.path.exists()})

    @property
    def uploads(self) -> dict[str, LoadedFile]:
        return {name: file for name, file in self.files.items() if file.source.sample is None}

    @property
    def size(self) -> int:
        """Roughly the bytes that its uploads, their history and the series made from them hold."""
        made = self._catalogue.made.values() if self._catalogue else ()
        files = (*self.uploads.values(), *made)
        return sum(file.size for file in files) + self.history.size(self._sources())

    @property
    def least_size(self) -> int:
        """Its `size` once it is put away."""
        held = sum(len(file.source.content) for file in self.uploads.values())
        return held + self.history.size(self._sources())

    def put_away(self) -> None:
        """Let go of the uploads' series, which take most of the room and can be read again."""
        bare = {name: LoadedFile(file.source) for name, file in self.uploads.items()}
        self.files, self._catalogue, self.is_put_away = self.files | bare, None, bool(bare)

    def take_out(self) -> None:
        if self.is_put_away:
            self.files = self.files | {n: load(file.source) for n, file in self.uploads.items()}
            self.is_put_away = False

    @contextmanager
    def step(self, told: str, is_loss: bool) -> Iterator[None]:
        """A change that can be undone. If it fails, nothing has changed."""
        self.take_out()
        before, files, news = self._snapshot(), self.files, dict(self.news)
        try:
            yield
        except BaseException:
            self.files, self.news = files, news
            self._return_to(before)
            raise
        self.history.record(Step(told, before, is_loss), self._sources())

    def clear(self) -> None:
        """Let go of every file, for good."""
        self.files, self.news, self.history, self._catalogue = {}, {}, History(), None

    def undo(self) -> None:
        self._swap(self.history.done, self.history.undone)

    def redo(self) -> None:
        self._swap(self.history.undone, self.history.done)

    def become(self, other: "Workspace") -> None:
        """Take on other work, such as a project's."""
        self.files, self.news = other.files, {}
        self._return_to(other._snapshot())

    def add(
        self, name: str, content: bytes, download: Download | None = None, **choices: Any
    ) -> LoadedFile:
        self.require_room(name, len(content))
        return self.add_loaded(
            load(Source(name, content, self.choices_for(name) | choices, download=download))
        )

    def choices_for(self, name: str) -> dict[str, Any]:
        """A file that replaces one of its name, or that is awaited, is read in the same way."""
        if self._awaited_as(name) or name not in self.files:
            return self.awaited_choices(name)
        return dict(self.files[name].source.choices)

    def awaited_choices(self, name: str) -> dict[str, Any]:
        saved_as = self._awaited_as(name)
        return dict(self.awaited[saved_as]) if saved_as else {}

    def succeed(self, former: str, file: LoadedFile) -> None:
        """A newer copy takes the place of a file, with its recipes and settings."""
        if file.source.name != former:
            self.awaited = self.awaited | {former: {}}
            self._continue(former, file.source.name)
        # It keeps its place, so that no other file's series are renamed.
        files = (file if name == former else each for name, each in self.files.items())
        self.files = {each.source.name: each for each in files}
        self.require_room(file.source.name, len(file.source.content))
        self._rename(self.current_name)

    def add_loaded(self, file: LoadedFile) -> LoadedFile:
        name = file.source.name
        self.require_room(name, len(file.source.content))
        others = sum(each.size for other, each in self.uploads.items() if other != name)
        if others and others + file.size > _MOST_MEGABYTES_READ * 2**20:
            raise InputError(
                f"With {name} the uploads would hold too many series for the memory set aside "
                f"({_MOST_MEGABYTES_READ} MB). Remove a file on the Data page first."
            )
        saved_as, is_new = self._awaited_as(name), name not in self.files
        if saved_as:
            self._continue(saved_as, name)
        self.files = {name: file} | {n: each for n, each in self.files.items() if n != name}
        if is_new and not saved_as:
            self._follow_first(file)
        self._rename(self.current_name)
        return file

    def reread(self, name: str, choices: Mapping[str, Any]) -> LoadedFile:
        before = self._names_in(name)
        self._read_again(name, choices)
        if not self.files[name].error:
            self._forget(before - self._names_in(name))
        if not before:
            self._follow_first(self.files[name])
        return self.files[name]

    def remove(self, name: str) -> None:
        with self.step(f"Removed {name}.", is_loss=True):
            self._forget(self._names_in(name))
            self.files = {other: file for other, file in self.files.items() if other != name}
            self.news.pop(name, None)

    def datasets(self) -> dict[str, Dataset]:
        """Every series by name. Where names clash, the later upload's gains its file's name."""
        return self._up_to_date().datasets

    def made(self) -> dict[str, LoadedFile]:
        """What each recipe gives, by its name."""
        return self._up_to_date().made

    def add_recipe(self, recipe: Recipe) -> LoadedFile:
        """Add a recipe, in place of any of the same name. One that gives no series is refused."""
        before, is_taken = self.recipes, recipe.name in self.datasets()
        if recipe.name in self.files or (is_taken and recipe.name not in self.made()):
            raise InputError(f"The name “{recipe.name}” is taken. Choose another.")
        self.recipes = tuple(
            ({each.name: each for each in before} | {recipe.name: recipe}).values()
        )
        made = self.made()[recipe.name]
        if made.error:
            self.recipes = before
            raise InputError(f"“{recipe.name}” was not made. {made.error}")
        self._follow_first(made)
        return made

    def make(self, recipe: Recipe) -> LoadedFile:
        """Add a recipe beside the others. If its name is taken by one, it gains a number."""
        names = chain([recipe.name], (f"{recipe.name} {number}" for number in count(2)))
        name = next(each for each in names if each not in self.made())
        with self.step(f"Made “{name}”.", is_loss=False):
            return self.add_recipe(dataclasses.replace(recipe, name=name))

    def edit(self, recipe: Recipe) -> LoadedFile:
        with self.step(f"Changed “{recipe.name}”.", is_loss=True):
            return self.add_recipe(recipe)

    def remove_recipe(self, name: str) -> None:
        with self.step(f"Removed “{name}”.", is_loss=True):
            self._forget(self._names_in(name))
            self.recipes = tuple(each for each in self.recipes if each.name != name)

    def current_name(self, name: str) -> str:
        """A series' present name, given the name that an earlier release or copy gave it."""
        if name in self.datasets():
            return name
        renamed = (file.as_read[name] for file in self.files.values() if name in file.as_read)
        return next((str(prices.series.name) for prices in renamed), name)

    def stored(self, page: str) -> dict[str, Any]:
        return self.settings.setdefault(page, {})

    def follow(self, dataset: Dataset, others: Sequence[Dataset] = ()) -> None:
        """Make this the series of every page that can analyse it, or else one of the `others`."""
        datasets, self.followed = self.datasets(), dataset.name
        for model in MODELS.values():
            option, stored = model.option("series"), self.stored(model.command)
            if not isinstance(option, Data) or option.many or not option.accepts(dataset):
                continue
            if not option.suits(dataset) and (suited := list(filter(option.suits, others))):
                self.turn(model, _opening_series(suited).name)
                continue
            current = datasets.get(stored.get("series", ""))
            is_served = current and not current.is_sample and option.suits(current)
            if option.suits(dataset) or not is_served:
                self.turn(model, dataset.name)

    def turn(self, model: Model, series: str | None) -> None:
        """Make this the series of one page, with the settings that belong to it."""
        stored = self.stored(model.command)
        turned = model.turned_to(stored, series)
        stored.clear()
        stored.update(turned)

    def unread(self) -> dict[str, str]:
        """The reason for each uploaded series that could not be read."""
        files = self.uploads.values()
        return {name: reason for file in files for name, reason in file.failures.items()}

    def saved(self) -> Saved:
        """Every upload is listed, so that its successor can be told from a new file."""
        kept = [f.source for f in self.files.values() if f.source.choices or not f.source.sample]
        return Saved(
            self.awaited | {s.name: dict(s.choices) for s in kept}, self.settings, self.recipes
        )

    def restore(self, saved: Saved, arriving: Collection[str] = ()) -> list[str]:
        """Replace all settings. `arriving` names files about to be added. Returns notes."""
        self.settings = {page: dict(values) for page, values in saved.pages.items()}
        self.awaited, self.recipes = dict(saved.files), saved.recipes
        for name, file in self.files.items():
            if file.source.sample:
                self._read_again(name, self.awaited.pop(name, {}))
        notes = []
        for name, saved_as in pair_files(self.awaited, [*self.uploads, *arriving], True).items():
            choices = self._continue(saved_as, name)
            if name in arriving:
                self.awaited[name] = choices
            else:
                self._read_again(name, choices)
            if name != saved_as:
                notes.append(f"{name} is read as {saved_as} was.")
        self._rename(self.current_name)
        if self.awaited:
            notes.append(f"Now add {listing(list(self.awaited))}, or a newer download of it.")
        return notes

    def load_settings(self, name: str, saved: Saved) -> list[str]:
        """As `restore`, but as other work, so that Undo and a kept copy hold what was there."""
        with self.step(f"Loaded {name}, in place of your settings and recipes.", is_loss=True):
            self.identity = _new_identity()
            return self.restore(saved)

    def _sources(self) -> dict[str, Source]:
        return {name: file.source for name, file in self.files.items()}

    def _snapshot(self) -> Snapshot:
        saved = Saved(deepcopy(self.awaited), deepcopy(self.settings), self.recipes)
        return Snapshot(self._sources(), saved, self.identity)

    def _return_to(self, snapshot: Snapshot) -> None:
        """A file that is no longer held is read again."""
        held = {id(file.source): file for file in self.files.values()}
        self.files = {
            n: held.get(id(source)) or load(source) for n, source in snapshot.sources.items()
        }
        self.awaited, self.settings = deepcopy((snapshot.saved.files, snapshot.saved.pages))
        self.recipes, self.identity = snapshot.saved.recipes, snapshot.identity

    def _swap(self, taken: list[Step], given: list[Step]) -> None:
        if taken:
            self.take_out()
            step = taken.pop()
            given.append(dataclasses.replace(step, other=self._snapshot()))
            self._return_to(step.other)
            self.news = {}

    def _awaited_as(self, name: str) -> str | None:
        return pair_files(self.awaited, [name], sole=False).get(name)

    def require_room(self, name: str, size: int) -> None:
        others = [file for other, file in self.uploads.items() if other != name]
        if sum(len(file.source.content) for file in others) + size > MOST_MEGABYTES * 2**20:
            raise InputError(
                f"With {name} the uploads would pass {MOST_MEGABYTES} MB. "
                "Remove a file on the Data page first."
            )

    def _up_to_date(self) -> Catalogue:
        self.take_out()
        files, known = list(self.files.values()), self._catalogue
        if known is None or not known.is_of(files, self.recipes):
            known = self._catalogue = Catalogue(files, self.recipes)
        return known

    def _read_again(self, name: str, choices: Mapping[str, Any]) -> None:
        source = self.files[name].source
        if choices != source.choices:
            again = load(dataclasses.replace(source, choices=dict(choices)))
            self.files = self.files | {name: again}

    def _continue(self, saved_as: str, name: str) -> dict[str, Any]:
        """The awaited file's choices. A series named after that file takes the new name."""
        old, new = title_of(saved_as), title_of(name)

        def renamed(each: str) -> str:
            return new if each == old else each.replace(f"({saved_as})", f"({name})")

        self._rename(renamed)
        self.recipes = tuple(recipe.with_parts(renamed) for recipe in self.recipes)
        return self.awaited.pop(saved_as)

    def _follow_first(self, file: LoadedFile) -> None:
        """The pages turn to the file's first series, or to a better one where that is poor."""
        own = [each for each in self.datasets().values() if each.source is file.source]
        # A price index that joins other uploads has come to deflate them.
        if own and not (len(own) == 1 < len(self.uploads) and own[0].kind == "index"):
            self.follow(_opening_series(own), own)
            self.followed = ""

    def _names_in(self, file: str) -> set[str]:
        return {name for name, each in self.datasets().items() if each.source.name == file}

    def _forget(self, names: set[str]) -> None:
        """A position or a break date waits, in case its series is added again."""
        for model in MODELS.values():
            option = model.option("series")
            is_left = self.settings.get(model.command, {}).get("series") in names
            if model.of_one_series and is_left and isinstance(option, Data):
                others = (each for name, each in self.datasets().items() if name not in names)
                uploads = (
                    each.name for each in others if option.accepts(each) and not each.is_sample
                )
                self.turn(model, next(uploads, option.sample))
        self._rename(lambda name: None if name in names else name)

    def _rename(self, renamed: Callable[[str], str | None]) -> None:
        """Change each chosen series' name; None drops the choice."""
        for page, stored in self.settings.items():
            if waiting := stored.get(OTHER_SERIES):
                stored[OTHER_SERIES] = {renamed(name) or name: own for name, own in waiting.items()}
            for option in PAGES[page].options:
                if isinstance(option, BySeries) and (named := stored.get(option.name)):
                    # It was typed in, so it waits for a series that is removed.
                    stored[option.name] = {renamed(n) or n: each for n, each in named.items()}
                if isinstance(option, Data) and (chosen := stored.get(option.name)):
                    stored[option.name] = (  # series that are now joined count once
                        tuple(dict.fromkeys(filter(None, map(renamed, chosen))))
                        if option.many
                        else renamed(chosen)
                    )


def _opening_series(datasets: list[Dataset]) -> Dataset:
    """The first that still reports and is at least half as long as any that does."""
    sized = [(len(prices_of(each)), each) for each in datasets]
    by_size = sorted(sized, key=lambda pair: -pair[0])
    longest, best = next((pair for pair in by_size if not pair[1].has_stopped), by_size[0])
    long_enough = (each for size, each in sized if 2 * size >= longest)
    return next(each for each in long_enough if each.has_stopped == best.has_stopped)


@cache
def load_sample(sample: Sample) -> LoadedFile:
    return load(Source(sample.file, sample.path.read_bytes(), sample=sample))
