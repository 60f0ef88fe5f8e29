"""One object for equal values, so that a drawing with very many callouts stays small in memory."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from operator import length_hint
from typing import Generic, TypeVar

_T = TypeVar("_T", bound=Hashable)


class Pool(Generic[_T]):
    """Recent small values that cannot change.

    Give each kind of value a pool of its own, because (0, 1) equals (0.0, 1.0), and never share
    a decimal that is to be written, because 1.0 equals 1.00.

    >>> letters = Pool[tuple[str, ...]]()
    >>> letters(tuple("ab")) is letters(tuple("ab"))
    True
    """

    def __init__(self) -> None:
        self._first: Callable[[_T], _T] = lru_cache(1024)(lambda value: value)

    def __call__(self, value: _T) -> _T:
        return value if length_hint(value) >= 100 else self._first(value)


shared_text = Pool[str]()
