"""Values that are slow to work out, kept in this process within a bound."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Memo(Generic[Value]):
    """A key must hold all that its value depends on, since nothing here ever expires.

    Once the values weigh more than `limit`, those that were used longest ago go.
    """

    def __init__(self, limit: int, weigh: Callable[[Value], int] = lambda _: 1) -> None:
        self._limit, self._weigh, self._weight = limit, weigh, 0
        self._values: OrderedDict[Hashable, Value] = OrderedDict()
        self._changing, self._making = threading.Lock(), threading.Lock()

    def find(self, key: Hashable) -> Value | None:
        with self._changing:
            if (value := self._values.get(key)) is not None:
                self._values.move_to_end(key)
            return value

    def keep(self, key: Hashable, value: Value) -> Value:
        with self._changing:
            if key not in self._values and self._weigh(value) <= self._limit:
                self._values[key] = value
                self._weight += self._weigh(value)
            while self._weight > self._limit:
                self._weight -= self._weigh(self._values.popitem(last=False)[1])
        return value

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """One value is made at a time, so none is made twice. What is kept never waits."""
        if (value := self.find(key)) is not None:
            return value
        with self._making:
            value = self.find(key)
            return self.keep(key, make()) if value is None else value
