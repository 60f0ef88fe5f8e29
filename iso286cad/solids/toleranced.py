"""The toleranced dimensions of a STEP file, with the features that they measure on its solids."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import cadquery as cq

from iso286cad.callouts.reading import Reading
from iso286cad.callouts.verdict import Verdict
from iso286cad.settings.options import Options
from iso286cad.solids import features
from iso286cad.solids.features import Feature
from iso286cad.solids.importing import Solids
from iso286cad.standard.numbers import in_mm
from iso286cad.standard.values import Limits
from iso286cad.step.document import StepDrawing
from iso286cad.step.faces import datum_faces, faces_by_dimension

_ROUNDING = 1e-3  # mm


class Toleranced(NamedTuple):
    id: str
    text: str
    limits: Limits | None
    kind: str  # as the file names it
    faces: Sequence[int]
    remark: str = ""  # why it has no limits, or how they were read


class Measure(NamedTuple):
    """A dimension's features, each with the rank of its solid; or why it has none."""

    features: Sequence[tuple[int, Feature]] = ()
    problem: str = ""
    is_failure: bool = False  # it is a diameter or a width all the same


class Model:
    def __init__(self, data: bytes) -> None:
        drawing = StepDrawing(data, "all")
        self.index, self.dimensions = drawing.index, list[Toleranced]()
        faces = faces_by_dimension(self.index, [callout.dimension for callout in drawing.callouts.values()])
        for verdict in Reading.of(drawing, Path(), Options()).verdicts:
            callout, (limits, remark) = drawing.callouts.get(verdict.site), _limits(verdict)
            kind, own = (callout.dimension.kind, faces[callout.dimension]) if callout else ("text", ())
            self.dimensions.append(
                Toleranced(verdict.site.id, verdict.callout().text, limits, kind, own, remark)
            )
        self.datums = datum_faces(self.index)
        self.solids = Solids(self.index)

    def measure(self, dimension: Toleranced, faces: Sequence[Sequence[cq.Face]] = ()) -> Measure:
        """On the file's solids, or on these faces in their place."""
        limits, kind, faces = dimension.limits, dimension.kind, faces or self.solids.faces
        is_diameter = "diameter" in kind and "spher" not in kind
        if "radius" in kind or "spher" in kind:
            return Measure(problem="it is a radius or a sphere")
        if limits is None:
            return Measure(problem=dimension.remark, is_failure=True)
        is_meant = is_diameter or bool(limits.tolerance_class)
        places = [place for number in dimension.faces for place in self.solids.places.get(number, ())]
        if not places:
            return Measure(problem="it is not attached to faces of a solid", is_failure=is_meant)
        found = []
        for solid in sorted({solid for solid, _ in places}):
            cylinders, flats, _ = features.patches(
                faces[solid][at].wrapped for own, at in places if own == solid
            )
            round_ones = [features.diameter(patch, None) for patch in cylinders]
            widths = [] if is_diameter else list(features.widths(flats, None))
            found += [
                (solid, own) for own in widths or (round_ones if is_meant and kind != "location" else ())
            ]
        fitting = [(solid, own) for solid, own in found if has_size(limits, own.size)]
        if not found or not (fitting or is_meant):
            return Measure(
                problem="its faces are no cylinder or pair of opposite planes", is_failure=is_meant
            )
        if not fitting:
            return Measure(problem=f"its faces measure {found[0][1].size:.6g} mm", is_failure=True)
        if wrong := [own for _, own in fitting if limits.is_hole not in (None, own.is_hole)]:
            return Measure(
                problem=f"its class is not for a {'hole' if wrong[0].is_hole else 'shaft'}", is_failure=True
            )
        return Measure(
            [(solid, replace(own, limits=replace(limits, is_hole=own.is_hole))) for solid, own in fitting]
        )


def has_size(limits: Limits, size: float) -> bool:
    """A model may be at its nominal size, or within its limits already."""
    sizes = [float(in_mm(own, limits.unit)) for own in (limits.nominal, limits.minimum, limits.maximum)]
    return min(sizes) - _ROUNDING <= size <= max(sizes) + _ROUNDING


def _limits(verdict: Verdict) -> tuple[Limits | None, str]:
    mention, reason = verdict.site.mention, verdict.reason
    if len(verdict.sides) == 1:
        return verdict.sides[0], ""
    if reason and reason.rule == "bad-deviations" and mention.size and verdict.unit:
        values = mention.sides[0].printed
        if values and values.upper < values.lower:
            return Limits(
                mention.size, values.lower, values.upper, verdict.unit
            ), "its two deviations are swapped"
    return None, reason.message if reason else "it is a fit of two parts"
