"""The limit at which solids are being built. Each thread and task has its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from typing import Literal

from iso286cad.errors import DesignationError, UsageError
from iso286cad.notation import designation
from iso286cad.standard.numbers import in_mm
from iso286cad.standard.values import Limits

Limit = Literal["nominal", "middle", "mml", "lml"]
LIMITS: tuple[Limit, ...] = ("nominal", "middle", "mml", "lml")
_limit: ContextVar[Limit] = ContextVar("limit", default="nominal")
_log: ContextVar[dict[Limits, Decimal] | None] = ContextVar("log", default=None)
_bare: ContextVar[tuple[tuple[Limits, float], ...]] = ContextVar("bare", default=())


def read_limit(name: str) -> Limit:
    for limit in LIMITS:
        if limit == str(name).strip().lower():
            return limit
    raise UsageError(f"unknown limit {name!r}; use one of {', '.join(LIMITS)}")


@contextmanager
def at(limit: Limit) -> Iterator[None]:
    """Build at a limit: "nominal", "middle", "mml" (maximum material) or "lml" (least material).

    >>> with at("mml"):
    ...     size("52 g6")
    51.99
    """
    token = _limit.set(read_limit(limit))
    try:
        yield
    finally:
        _limit.reset(token)


@contextmanager
def logging_sizes() -> Iterator[dict[Limits, Decimal]]:
    """Collect each toleranced size that is used, with its value."""
    used: dict[Limits, Decimal] = {}
    token = _log.set(used)
    try:
        yield used
    finally:
        _log.reset(token)


def limit_in_force() -> Limit:
    return _limit.get()


def value_of(limits: Limits) -> Decimal:
    """In millimetres, at the limit in force."""
    limit = _limit.get()
    if limit in ("mml", "lml") and limits.is_hole is None:
        raise DesignationError(
            f"{limits}: its {limit} depends on whether it is a hole; say is_hole=True or False"
        )
    value = in_mm(getattr(limits, limit), limits.unit)
    if (log := _log.get()) is not None:
        log[limits] = value
    return value


def size(tolerance: str, *, is_hole: bool | None = None, standard: str | None = None) -> float:
    """A toleranced size at the limit in force, in millimetres. Plain deviations need `is_hole`.

    It is only a number: faces that are built with it have no tolerance until `tolerance()` is called.

    >>> size("14 N9")
    14.0
    """
    limits = designation.limits(tolerance, standard=standard)
    limits = limits if is_hole is None else designation.as_side(limits, is_hole)
    value = float(value_of(limits))
    _bare.set((*_bare.get()[-255:], (limits, value)))
    return value


def sizes_without_faces() -> dict[Limits, float]:
    """What `size()` has given, and no faces have been toleranced with since."""
    return dict(_bare.get())


def settle(limits: Limits) -> None:
    """Forget a size, whichever side it was given for, and with or without the envelope."""
    ends = limits.minimum, limits.maximum
    _bare.set(tuple(pair for pair in _bare.get() if (pair[0].minimum, pair[0].maximum) != ends))
