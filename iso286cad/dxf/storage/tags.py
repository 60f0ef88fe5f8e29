"""Group codes and values, and what is asked of the two forms that a file stores them in."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

Value = bytes | int | float


class Codes(list[int]):
    """The group codes of a record. Records that are laid out alike share them."""

    def __init__(self, codes: Iterable[int]) -> None:
        super().__init__(codes)
        self.first = dict(zip(reversed(self), range(len(self) - 1, -1, -1), strict=True))  # of each code


class Form(Protocol):
    """How the tags of one file are laid out."""

    def find(self, names: frozenset[str], start: int, end: int) -> Iterator[tuple[str, int]]:
        """The name and the offset of each record whose name matches one of these patterns."""

    def parse(self, start: int) -> tuple[Codes, Sequence[Value]]:
        """The codes and values of the record at an offset."""

    def peek(self, start: int, code: int) -> bytes | None:
        """A shortcut past `parse`: the first value of a group near the record's start. Else None."""

    def variable(self, name: str) -> bytes | None:
        """A shortcut past `parse`: the value of a header variable. Else None."""

    def strings(self, start: int, *codes: int) -> list[bytes]:
        """The values of some groups, and perhaps some more."""

    def points(self, start: int) -> list[tuple[bytes, bytes]]:
        """A shortcut past `parse`: the x and y of groups 10 and 11, and perhaps some more. Else none."""

    def only_text(self, start: int, name: str) -> bytes | None:
        """A shortcut past `parse`: group 1 of a record that has one, and no group 3. Else None."""

    def line_ends(self, start: int, end: int) -> list[tuple[bytes, ...]] | None:
        """A shortcut past `parse`, for all LINEs in a range: a paper-space flag, and x and y of both ends.

        The values of a line that is laid out in an unusual way are empty.
        """

    def offsets(self, start: int) -> list[int]:
        """Where each of the record's tags starts, and then where the record ends."""

    def spell(self, code: int, value: Value) -> bytes: ...

    def handles(self) -> Iterator[bytes]:
        """The values of groups 5 and 105."""

    def line(self, offset: int) -> int | None: ...
