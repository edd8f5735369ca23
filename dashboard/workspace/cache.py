"""Engine results, kept by the content of their arguments within a memory budget."""

import dataclasses
import hashlib
import inspect
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from engine.compute import Compute
from engine.progress import Progress

T = TypeVar("T")

_PANDAS = (pd.DataFrame, pd.Series, pd.Index)
# These come by the thousand, and are spared the other tests.
_PLAIN = {str, float, bool, type(None), np.ndarray, np.datetime64, pd.Series, pd.Timestamp}


class Cache:
    """Drops the least recently used result first. The newest stays, whatever its size.

    Threads may share it: one that asks for a result which is on its way waits for it.
    """

    def __init__(self, megabytes: float) -> None:
        self._budget = megabytes * 2**20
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
        """A function that takes `progress` is given it, and one that takes `compute` this cache."""
        key = self._key(function, args, {k: v for k, v in kwargs.items() if k != "progress"})
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            with self._lock:
                if key in self._entries:
                    self._entries.move_to_end(key)
                    return self._entries[key][0]
            lent = {"progress": progress, "compute": cached(self)}
            taken = lent.keys() & inspect.signature(function).parameters.keys()
            result = function(*args, **{name: lent[name] for name in taken} | dict(kwargs))
            self._keep(key, result)
        return result

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._keys.clear()
            self.size = 0

    def _keep(self, key: str, result: object) -> None:
        size = sum(map(_size, _parts([result], {})))
        with self._lock:
            self._entries[key], self._keys[id(result)] = (result, size), key
            self.size += size
            while len(self._entries) > 1 and self.size > self._budget:
                dropped, size = self._entries.popitem(last=False)[1]
                self._keys.pop(id(dropped), None)
                self.size -= size

    def _key(self, function: Callable[..., Any], *arguments: object) -> str:
        if "<" in function.__qualname__:
            raise TypeError(
                "Only module-level functions can be cached: a closure hides its inputs."
            )
        digest = hashlib.sha256(f"{function.__module__}.{function.__qualname__}".encode())
        # A result that is passed on is known by its own key, and need not be read again.
        for part in _parts(arguments, self._keys):
            digest.update(_content(part))
            digest.update(b"\0")
        return digest.hexdigest()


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
    """Every row counts: Streamlit's own cache reads only a sample of a large frame."""
    if isinstance(part, str):
        return repr(part).encode()
    if isinstance(part, pd.Timestamp):
        return part.isoformat().encode()
    if isinstance(part, pd.Series) and part.dtype == float and part.index.dtype.kind == "M":
        # Prices come by the thousand, and hashing each through pandas is ten times slower.
        dates = part.index.values
        about = repr((part.name, dates.dtype.str, part.index.tz, part.attrs)).encode()
        return about + dates.tobytes() + part.values.tobytes()
    if isinstance(part, _PANDAS):
        names = list(part.columns) if isinstance(part, pd.DataFrame) else part.name
        return (
            repr((names, getattr(part, "attrs", None))).encode()
            + pd.util.hash_pandas_object(part).to_numpy().tobytes()
        )
    if isinstance(part, np.ndarray):
        values = repr(part.tolist()).encode() if part.dtype == object else part.tobytes()
        return f"{part.dtype.str}{part.shape}".encode() + values
    return part if isinstance(part, bytes) else repr(part).encode()


def _size(part: Any) -> int:
    if isinstance(part, np.ndarray):
        return part.nbytes
    if not isinstance(part, _PANDAS):
        return sys.getsizeof(part)
    if isinstance(part, pd.Series) and part.dtype != object:
        return int(part.nbytes + part.index.nbytes)
    return int(np.sum(part.memory_usage(deep=True)))


def cached(cache: Cache, progress: Progress | None = None) -> Compute:
    """A `compute` for use away from the screen."""
    return lambda function, /, *args, **kwargs: cache.call(function, args, kwargs, progress)
