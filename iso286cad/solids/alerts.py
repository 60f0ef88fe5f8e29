"""Warnings at the step where a tolerance is lost."""

import inspect
import re
import warnings
from pathlib import Path
from typing import Any

from iso286cad.solids.surfaces import EXACT, Cylinder, Flat, is_parallel, length
from iso286cad.standard.numbers import in_mm
from iso286cad.standard.values import Limits
from iso286cad.step.strings import decode

_INNER = ("iso286cad", "cq_iso286", "cadquery", "multimethod", "runtype")
_TOLERANCE = re.compile(rb"PLUS_MINUS_TOLERANCE\s*\(|'upper limit'")
_OUR_FEATURE = re.compile(rb"SHAPE_ASPECT\('([^']+)','',#")


def warn(message: str) -> None:
    """It points at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in _INNER:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def nominal_mm(limits: Limits) -> float:
    return float(in_mm(limits.nominal, limits.unit))


def runs_along(one: Cylinder, other: Cylinder) -> bool:
    """On one axis, and for some length side by side."""
    offset = other.start - one.start
    if not is_parallel(one.direction, other.direction):
        return False
    spans = [sorted(float(end @ one.direction) for end in (each.start, each.end)) for each in (one, other)]
    overlap = min(span[1] for span in spans) - max(span[0] for span in spans)
    return length(offset - (offset @ one.direction) * one.direction) < 1e-3 and overlap > EXACT


def hides(plain: Cylinder | Flat | None, lost: Cylinder | Flat | None, shift: float) -> bool:
    """Whether a face lies no further from a lost one than that lay from its nominal size."""
    if isinstance(plain, Cylinder) and isinstance(lost, Cylinder):
        is_near = abs(plain.diameter - lost.diameter) < shift + EXACT
        return is_near and plain.is_hole == lost.is_hole and runs_along(plain, lost)
    if isinstance(plain, Flat) and isinstance(lost, Flat):
        return length(plain.normal - lost.normal) < 1e-6 and abs(plain.distance_to(lost)) < shift + EXACT
    return False


def warning_reader(original: Any) -> type:
    """One of Open CASCADE's STEP readers, for CadQuery's importers, which take only the geometry."""

    class Reader(original):  # type: ignore[misc]
        def ReadFile(self, path: Any, *more: Any) -> Any:
            status = super().ReadFile(path, *more)
            _warn_of_dropped(Path(path))
            return status

    return Reader


def _warn_of_dropped(path: Path) -> None:
    try:
        data = path.read_bytes()
    except OSError:
        return  # CadQuery reports it
    if _TOLERANCE.search(data):
        is_ours = b"'iso286cad " in data.partition(b"ENDSEC;")[0]
        names = dict.fromkeys(map(decode, _OUR_FEATURE.findall(data))) if is_ours else {}
        listed = f" ({', '.join(names)})" if names else ""
        warn(f"CadQuery's importer drops the tolerances of {path}{listed}; use cq_iso286.import_step")
