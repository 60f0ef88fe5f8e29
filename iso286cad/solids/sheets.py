"""The untrimmed surface of a face: how far a point is from it, and the same surface somewhere else."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.ElSLib import ElSLib
from OCP.Geom import Geom_RectangularTrimmedSurface
from OCP.GeomAdaptor import GeomAdaptor_Surface
from OCP.GeomConvert import GeomConvert
from OCP.gp import gp_Pnt, gp_Vec
from OCP.ShapeAnalysis import ShapeAnalysis_Surface

from iso286cad.solids.surfaces import Cylinder, Topology, Vector, length

Geometry = Any  # a curve or a surface of Open CASCADE's
_ELEMENTARY = ("Plane", "Cylinder", "Cone", "Sphere", "Torus")


class Stuck(Exception):
    """Faces cannot be moved. The text is the cause, in the user's words."""


def xyz(point: Any) -> Vector:
    return np.array((point.X(), point.Y(), point.Z()))


def cross(a: Vector, b: Vector) -> Vector:
    """Ten times as fast as NumPy's for one pair."""
    (x, y, z), (u, v, w) = a.tolist(), b.tolist()
    return np.array((y * w - z * v, z * u - x * w, x * v - y * u))


def unit(vector: Vector) -> Vector:
    return vector / (length(vector) or 1)


class Sheet:
    def __init__(self, surface: Geometry) -> None:
        while isinstance(surface, Geom_RectangularTrimmedSurface):
            surface = surface.BasisSurface()
        adaptor = GeomAdaptor_Surface(surface)
        self.surface = surface
        self.kind: str = adaptor.GetType().name.removeprefix("GeomAbs_")
        self.exact = getattr(adaptor, self.kind)() if self.kind in _ELEMENTARY else None

    @classmethod
    def of(cls, face: Topology) -> "Sheet":
        return cls(BRep_Tool.Surface_s(face))

    @cached_property
    def _probe(self) -> Any:
        return ShapeAnalysis_Surface(self.surface)

    @cached_property
    def periods(self) -> tuple[float, float]:
        """Zero in a direction that is open."""
        u0, u1, v0, v1 = self.surface.Bounds()
        return (u1 - u0 if self.surface.IsUClosed() else 0, v1 - v0 if self.surface.IsVClosed() else 0)

    def uv(self, point: Vector) -> tuple[float, float]:
        if self.exact:
            u, v = ElSLib.Parameters_s(self.exact, gp_Pnt(*point.tolist()))
        else:
            found = self._probe.ValueOfUV(gp_Pnt(*point.tolist()), 1e-9)
            u, v = found.X(), found.Y()
        return u, v

    def foot(self, point: Vector) -> tuple[Vector, Vector]:
        """The nearest point, and the normal there, to either side."""
        at, du, dv = gp_Pnt(), gp_Vec(), gp_Vec()
        self.surface.D1(*self.uv(point), at, du, dv)
        return xyz(at), unit(xyz(du.Crossed(dv)))

    def distance(self, point: Vector) -> float:
        return length(xyz(self.surface.Value(*self.uv(point))) - point)

    def radial(self, point: Vector) -> Vector:
        """Away from the axis, or from a sphere's centre."""
        offset = point - xyz(self.surface.Location())
        if self.kind == "Sphere":
            return unit(offset)
        axis = xyz(self.surface.Axis().Direction())
        return unit(offset - (offset @ axis) * axis)

    def changed(self, shift: Vector, growth: float = 0) -> "Move":
        """`growth` is that of the radius; for a torus, of its ring."""
        surface = self.surface.Translated(gp_Vec(*shift))
        if not growth:
            return Move(Sheet(surface), lambda _: shift, length(shift))
        is_torus = self.kind == "Torus"
        radius = (surface.MajorRadius() if is_torus else surface.Radius()) + growth
        if radius <= 0:
            raise Stuck("a radius would vanish")
        (surface.SetMajorRadius if is_torus else surface.SetRadius)(radius)
        return Move(Sheet(surface), lambda at: shift + growth * self.radial(at), length(shift) + abs(growth))

    def swollen(self, cylinder: Cylinder, growth: float) -> "Move":
        """A spline that stands for a cylinder. It is lengthened too, as its ends may have to slide."""
        if cylinder.diameter / 2 + growth <= 0:
            raise Stuck("a radius would vanish")
        surface = GeomConvert.SurfaceToBSplineSurface_s(self.surface)
        middle, axis = (cylinder.start + cylinder.end) / 2, cylinder.direction
        stretch = 8 * abs(growth) / length(cylinder.end - cylinder.start)

        def displacement(point: Vector) -> Vector:
            offset = point - middle
            return np.asarray((offset - (offset @ axis) * axis) * 2 * growth / cylinder.diameter)

        for i in range(1, surface.NbUPoles() + 1):
            for j in range(1, surface.NbVPoles() + 1):
                pole = xyz(surface.Pole(i, j))
                pole = pole + displacement(pole) + stretch * ((pole - middle) @ axis) * axis
                surface.SetPole(i, j, gp_Pnt(*pole))
        return Move(Sheet(surface), displacement, abs(growth))


@dataclass(frozen=True, slots=True, eq=False)
class Move:
    sheet: Sheet  # the new one
    displacement: Callable[[Vector], Vector] = field(repr=False)  # of a point of the old one
    reach: float  # no point goes further


def are_tangent(one: Vector, other: Vector) -> bool:
    """Of two normals. Imported blends miss by a fraction of a degree."""
    return abs(float(one @ other)) > math.cos(0.01)
