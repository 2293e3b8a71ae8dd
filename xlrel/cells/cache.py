"""A bounded store of what was made from cell values, found again by those values alone."""

import hashlib
import io
import pickle
import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")
_LONGEST_KEY = 4096


def fingerprint(cells: Any) -> bytes:
    """Equal only for equal values of equal types: 1 and TRUE differ. It is never unpickled."""
    if isinstance(cells, list | tuple) and len(cells) > 100:
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
        pickler.fast = True  # Tracking shared objects would treble the time on a long list.
        pickler.dump(cells)
        data = stream.getvalue()
    else:
        data = pickle.dumps(cells)
    return data if len(data) <= _LONGEST_KEY else hashlib.sha256(data).digest()


class Cache(Generic[Value]):
    """Drops the least recently used values once their weights pass the budget, but not the last."""

    def __init__(self, budget: float) -> None:
        self._budget = budget
        self._weight = 0.0
        self._entries: OrderedDict[Hashable, tuple[Value, float]] = OrderedDict()
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None:
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def put(self, key: Hashable, value: Value, weight: float) -> None:
        with self._lock:
            self._weight += weight - self._entries.pop(key, (value, 0.0))[1]
            self._entries[key] = value, weight
            while self._weight > self._budget and len(self._entries) > 1:
                self._weight -= self._entries.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._weight = 0.0
