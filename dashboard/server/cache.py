"""Engine results, kept by the content of their arguments within a memory budget."""

import dataclasses
import hashlib
import inspect
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial
from typing import Any, TypeVar
from weakref import WeakValueDictionary, ref

import numpy as np
import pandas as pd

from engine.compute import Compute, Each
from engine.progress import Progress

T = TypeVar("T")

_PANDAS = (pd.DataFrame, pd.Series, pd.Index)
# These come by the thousand, and are spared the other tests.
_PLAIN = {str, float, bool, type(None), np.ndarray, np.datetime64, pd.Series, pd.Timestamp}

_read: dict[int, tuple[bytes, ref[Any]]] = {}
"""Each pandas object's digest while it lives, since a page hands its data to many functions."""


class Cache:
    """Drops the least recently used result first. The newest stays, whatever its size.

    Threads may share it: one that asks for a result which is on its way waits for it. Neither an
    argument nor a result may be changed in place afterwards.
    """

    def __init__(self, megabytes: float) -> None:
        self.budget = megabytes * 2**20
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._keys: dict[int, str] = {}
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._lock = threading.Lock()
        self.size = 0

    def call(
        self,
        function: Callable[..., T],
        args: tuple[Any, ...],
        kwargs: Mapping[str, Any],
        progress: Progress | None = None,
    ) -> T:
        """The function's result, by the rules of `Compute` and `Each`."""
        taken = list(inspect.signature(function).parameters)
        is_of_each = bool(args) and isinstance(args[0], Each)
        items, others = (args[0], args[1:]) if is_of_each else ([None], args)
        keys = self._keys_of(function, items, others, kwargs)
        with self._lock:
            turn = self._turns.setdefault("".join(keys), threading.Lock())
        with turn:
            results = self._kept(keys)
            if new := {
                key: item for key, item in zip(keys, items, strict=True) if key not in results
            }:
                lent = {"progress": progress, "compute": cached(self)}
                named = {name: lent[name] for name in lent if name in taken} | dict(kwargs)
                found: Any = (
                    function(list(new.values()), *others, **named)
                    if is_of_each
                    else [function(*args, **named)]
                )
                for key, result in zip(new, found, strict=True):
                    results[key] = result
                    self._keep(key, result)
        answer: Any = [results[key] for key in keys]
        return answer if is_of_each else answer[0]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._keys.clear()
            self.size = 0

    def _kept(self, keys: list[str]) -> dict[str, Any]:
        with self._lock:
            kept = {key: self._entries[key][0] for key in keys if key in self._entries}
            for key in kept:
                self._entries.move_to_end(key)
        return kept

    def _keep(self, key: str, result: object) -> None:
        size = sum(map(_size, _parts([result], {})))
        with self._lock:
            if key in self._entries:  # two lists that were on their way shared this item
                return
            self._entries[key], self._keys[id(result)] = (result, size), key
            self.size += size
            while len(self._entries) > 1 and self.size > self.budget:
                dropped, size = self._entries.popitem(last=False)[1]
                self._keys.pop(id(dropped), None)
                self.size -= size

    def _keys_of(
        self,
        function: Callable[..., Any],
        items: Iterable[object],
        args: tuple[Any, ...],
        kwargs: Mapping[str, Any],
    ) -> list[str]:
        """A key for each item, with the arguments that they share."""
        if "<" in function.__qualname__:
            raise TypeError(
                "Only module-level functions can be cached: a closure hides its inputs."
            )
        named = {name: value for name, value in kwargs.items() if name != "progress"}
        shared = self._digest(function.__module__, function.__qualname__, args, named)
        return [self._digest(shared, item) for item in items]

    def _digest(self, *values: object) -> str:
        # A result that is passed on is known by its own key, and need not be read again.
        last, content, contents = None, _content(None), []
        for part in _parts(values, self._keys):
            if part is not last:  # a file's series all come with its one last date
                last, content = part, _content(part)
            contents.append(content)
        return hashlib.sha256(b"\0".join(contents)).hexdigest()


def _parts(items: Iterable[Any], known: Mapping[int, str]) -> list[Any]:
    """The arrays, pandas objects and plain values that make up `items`, with their structure."""
    parts: list[Any] = []
    for item in items:
        kind: type = type(item)
        if kind in _PLAIN:
            parts.append(item)
        elif isinstance(item, list | tuple):
            parts.append(f"[{len(item)}]")
            parts += _parts(item, known) if item else ()
        elif (names := _field_names(kind)) is not None:
            parts.append((key := known.get(id(item))) or kind.__qualname__)
            parts += () if key else _parts([getattr(item, name) for name in names], known)
        elif isinstance(item, Mapping):
            parts += _parts([[list(item), list(item.values())]], known)
        else:
            parts.append(item)
    return parts


@lru_cache
def _field_names(kind: type) -> tuple[str, ...] | None:
    if not dataclasses.is_dataclass(kind):
        return None
    return tuple(field.name for field in dataclasses.fields(kind))


def _content(part: Any) -> bytes:
    if isinstance(part, str):
        return repr(part).encode()
    if isinstance(part, pd.Timestamp):
        return part.isoformat().encode()
    if isinstance(part, _PANDAS):
        if (number := id(part)) not in _read:
            digest = hashlib.sha256(_pandas_content(part)).digest()
            _read[number] = digest, ref(part, partial(_read.pop, number))
        return _read[number][0]
    if isinstance(part, np.ndarray):
        values = repr(part.tolist()).encode() if part.dtype == object else part.tobytes()
        return f"{part.dtype.str}{part.shape}".encode() + values
    return part if isinstance(part, bytes) else repr(part).encode()


def _pandas_content(part: pd.DataFrame | pd.Series | pd.Index) -> bytes:
    """Every row counts: Streamlit's own cache reads only a sample of a large frame."""
    if isinstance(part, pd.Series) and _is_prices(part):
        # Prices come by the thousand, and hashing each through pandas is ten times slower.
        dates = part.index.values
        about = repr((part.name, dates.dtype.str, part.index.tz, part.attrs)).encode()
        return about + dates.tobytes() + part.values.tobytes()
    names = list(part.columns) if isinstance(part, pd.DataFrame) else part.name
    about = repr((names, getattr(part, "attrs", None))).encode()
    return about + bytes(pd.util.hash_pandas_object(part).to_numpy().tobytes())


def _is_prices(part: pd.Series) -> bool:
    return isinstance(part.index, pd.DatetimeIndex) and part.dtype == float


def _size(part: Any) -> int:
    if isinstance(part, np.ndarray):
        return part.nbytes
    if not isinstance(part, _PANDAS):
        return sys.getsizeof(part)
    if isinstance(part, pd.Series) and _is_prices(part):
        return 2 * part.values.nbytes
    if isinstance(part, pd.DataFrame):
        return _size(part.index) + sum(_values_size(column) for _, column in part.items())
    return _values_size(part) + (part.index.nbytes if isinstance(part, pd.Series) else 0)


def _values_size(values: pd.Series | pd.Index) -> int:
    """The values' bytes, without the index that a Series' own `memory_usage` would add."""
    is_of_objects = values.dtype == object
    return int(values.nbytes + (sum(map(sys.getsizeof, values)) if is_of_objects else 0))


def cached(cache: Cache, progress: Progress | None = None) -> Compute:
    """A `compute` for use away from the screen."""
    return lambda function, /, *args, **kwargs: cache.call(function, args, kwargs, progress)
