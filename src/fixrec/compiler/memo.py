"""A table of answers that fills itself, up to a bound."""

from collections.abc import Callable
from typing import Generic, TypeVar

V = TypeVar("V")


class Memo(dict[bytes, V], Generic[V]):
    __slots__ = ("_compute", "_size")

    def __init__(self, compute: Callable[[bytes], V], size: int) -> None:
        self._compute = compute
        self._size = size

    def __missing__(self, key: bytes) -> V:
        if len(self) >= self._size:
            self.clear()
        value = self[key] = self._compute(key)
        return value
