"""Mates, assertions and export."""

import os
import warnings
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from pathlib import Path

import cadquery as cq

from iso286cad import Error, UsageError
from iso286cad.for_plugins import models
from iso286cad.for_plugins.models import Expectation, Mate, Part, Style, pairing, shortfalls

Parts = tuple[str, str] | tuple[str, str, float]


class _WrongFit(Error, AssertionError):
    """A test's failure, and an error of ours."""


def mates(assembly: cq.Assembly, *, untoleranced: bool = False) -> list[Mate]:
    """The holes with the shafts that sit in them, and the slots with their keys.

    A toleranced feature whose partner has no tolerance gives a warning; or, with `untoleranced`, a mate
    whose `fit` is None.
    """
    found = pairing.pair(pairing.instances(assembly))
    if untoleranced:
        return found
    if plain := [str(mate) for mate in found if not mate.fit]:
        more = f"; and {len(plain) - 5} more" if len(plain) > 5 else ""
        warnings.warn(f"no fit, since one side has no tolerance: {'; '.join(plain[:5])}{more}", stacklevel=2)
    return [mate for mate in found if mate.fit]


def assert_fits(assembly: cq.Assembly, expected: Mapping[Parts, str | tuple[float, float]]) -> None:
    """Fail unless each pair of parts has mates, and all of them give the expected fit.

    A key is two parts' names or globs, and optionally a nominal size. A value is a kind, a fit such as
    "H7/g6", or the least and the greatest clearance in micrometres.
    """
    __tracebackhide__ = True
    if not expected or not all(isinstance(parts, tuple) and len(parts) in (2, 3) for parts in expected):
        raise UsageError('name the parts and their fit, such as {("housing", "shaft"): "H7/g6"}')
    found = mates(assembly, untoleranced=True)
    problems = [
        problem
        for parts, fit in expected.items()
        for problem in _problems(parts, _expectation(parts, fit), found)
    ]
    if problems:
        raise _WrongFit("\n".join(problems))


def _expectation(parts: Parts, fit: str | tuple[float, float]) -> Expectation:
    found = models.expectation(f"{parts[0]} with {parts[1]}", fit)
    if not str(found):
        raise UsageError(f"{parts[0]} with {parts[1]}: say what is expected, such as clearance or H7/g6")
    return found


def _problems(parts: Parts, expected: Expectation, found: list[Mate]) -> Iterator[str]:
    own = [mate for mate in found if _is_between(mate, parts)]
    if not own:
        known = "; ".join(map(str, found[:8])) or "none"
        size = f" at size {parts[2]}" if len(parts) == 3 else ""
        yield f"{parts[0]} and {parts[1]} do not mate{size}; the mates are: {known}"
    for mate in own:
        if mate.fit is None:
            yield f"{mate}: expected {expected}, but one side has no tolerance"
        elif missed := list(shortfalls(mate.fit, expected, mate.fit.hole.standard)):
            yield f"{mate}; expected {' and '.join(missed)}"


def _is_between(mate: Mate, parts: Parts) -> bool:
    def is_named(path: str, pattern: str) -> bool:
        return pattern == path or fnmatchcase(path, pattern) or fnmatchcase(path, f"*/{pattern}")

    sizes = [float(side.limits.nominal) for side in (mate.hole, mate.shaft) if side.limits]
    orders = ((parts[0], parts[1]), (parts[1], parts[0]))
    is_named_so = any(
        is_named(mate.hole_part, one) and is_named(mate.shaft_part, other) for one, other in orders
    )
    return is_named_so and (len(parts) == 2 or parts[2] in sizes)


def export_step(model: Part | cq.Assembly, path: str | os.PathLike[str], *, style: Style = "class") -> None:
    """Write AP242 with a semantic dimension on the faces of each toleranced feature."""
    if not (isinstance(model, Part | cq.Assembly) and isinstance(path, str | os.PathLike)):
        raise UsageError(
            'give a Workplane, a Shape or an Assembly, then the file: export_step(part, "part.step")'
        )
    target = Path(path)
    if target.suffix.lower() in (".dxf", ".dwg"):
        raise UsageError(f"{target}: name the file with .step, so that it replaces no drawing")
    models.save_step(model, target, style)


def import_step(path: str | os.PathLike[str]) -> cq.Workplane | cq.Assembly:
    """A part or an assembly with its toleranced diameters and widths, moved to the limit in force."""
    model, problems = models.load_step(Path(path))
    for problem in problems:
        warnings.warn(f"{path}: {problem}", stacklevel=2)
    return model
