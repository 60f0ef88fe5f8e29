"""A face as a piece of a cylinder or of a plane."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepGProp import BRepGProp_Face
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

Vector = NDArray[np.float64]
Topology = Any  # a shape of Open CASCADE's, without CadQuery's wrapper
EXACT = 2e-6  # mm: twenty times the kernel's own tolerance
_FREE_FORM = 1e-3  # mm: how far a spline may stray from the cylinder that it stands for
_NEVER_CYLINDERS = (
    GeomAbs_SurfaceType.GeomAbs_Cone,
    GeomAbs_SurfaceType.GeomAbs_Sphere,
    GeomAbs_SurfaceType.GeomAbs_Torus,
)


@dataclass(frozen=True, slots=True, eq=False)
class Cylinder:
    """From `start` to `end` along its axis."""

    start: Vector
    end: Vector
    direction: Vector
    diameter: float
    is_hole: bool
    sweep: float  # in radians

    def continues(self, other: "Cylinder") -> bool:
        offset = np.cross(other.start - self.start, self.direction)
        is_coaxial = is_parallel(self.direction, other.direction) and length(offset) < _FREE_FORM
        return (
            is_coaxial and self.is_hole == other.is_hole and abs(self.diameter - other.diameter) < _FREE_FORM
        )


@dataclass(frozen=True, slots=True, eq=False)
class Flat:
    corners: Vector  # of a rectangle around it
    normal: Vector  # out of the material

    def distance_to(self, other: "Flat") -> float:
        """Positive where the other lies on the open side."""
        return float((other.corners[0] - self.corners[0]) @ self.normal)

    def faces_against(self, other: "Flat") -> bool:
        return is_parallel(self.normal, other.normal) and float(self.normal @ other.normal) < 0

    def continues(self, other: "Flat") -> bool:
        return length(self.normal - other.normal) < 1e-6 and abs(self.distance_to(other)) < EXACT


def length(vector: Vector) -> float:
    return math.sqrt(vector @ vector)


def is_parallel(one: Vector, other: Vector) -> bool:
    return abs(float(one @ other)) > 1 - 5e-9  # a ten-thousandth of a radian


def faces_of(shape: Topology) -> Iterator[Topology]:
    explorer = TopExp_Explorer(shape, TopAbs_ShapeEnum.TopAbs_FACE)
    while explorer.More():
        yield TopoDS.Face(explorer.Current())
        explorer.Next()


def are_one_surface(one: Topology, other: Topology) -> bool:
    kinds = {BRepAdaptor_Surface(face, False).GetType() for face in (one, other)}
    if len(kinds) > 1 and GeomAbs_SurfaceType.GeomAbs_Plane in kinds:
        return False
    first, second = surface_of(one), surface_of(other)
    if isinstance(first, Cylinder):
        return isinstance(second, Cylinder) and first.continues(second)
    return isinstance(first, Flat) and isinstance(second, Flat) and first.continues(second)


def surface_of(face: Topology) -> Cylinder | Flat | None:
    adaptor, sampler = BRepAdaptor_Surface(face), BRepGProp_Face(face)
    kind = adaptor.GetType()
    if kind in _NEVER_CYLINDERS:
        return None
    u, v = (
        (adaptor.FirstUParameter(), adaptor.LastUParameter()),
        (adaptor.FirstVParameter(), adaptor.LastVParameter()),
    )

    def sample(across: float, along: float) -> tuple[Vector, Vector]:
        point, normal = gp_Pnt(), gp_Vec()
        sampler.Normal(u[0] + across * (u[1] - u[0]), v[0] + along * (v[1] - v[0]), point, normal)
        return np.array(point.Coord()), np.array(normal.Coord()) / (normal.Magnitude() or 1)

    if kind == GeomAbs_SurfaceType.GeomAbs_Plane:
        corners = [sample(*corner) for corner in ((0, 0), (1, 0), (1, 1), (0, 1))]
        return Flat(np.array([point for point, _ in corners]), corners[0][1])
    if kind == GeomAbs_SurfaceType.GeomAbs_Cylinder:
        exact = adaptor.Cylinder()
        origin, direction = np.array(exact.Location().Coord()), np.array(exact.Axis().Direction().Coord())
        point, normal = sample(0.5, 0.5)
        is_hole = float(normal @ (point - origin)) < 0
        start, end = origin + v[0] * direction, origin + v[1] * direction
        return Cylinder(start, end, direction, 2 * exact.Radius(), is_hole, u[1] - u[0])
    steps = (0, 0.21, 0.43, 0.68, 1)
    points, normals = map(
        np.array, zip(*(sample(across, along) for across in steps for along in steps), strict=True)
    )
    return _fitted_cylinder(points, normals)


def _fitted_cylinder(points: Vector, normals: Vector) -> Cylinder | None:
    """Some programs write cylinders as splines. Their normals still meet in an axis."""
    _, spread, axes = np.linalg.svd(normals)
    if spread[1] < 0.05 or spread[2] > 1e-3:
        return None
    direction, across = axes[2], axes[:2]
    flat_points, flat_normals = points @ across.T, normals @ across.T
    equations = np.column_stack([np.tile(np.eye(2), (len(points), 1)), flat_normals.ravel()])
    solution = np.linalg.lstsq(equations, flat_points.ravel(), rcond=None)[0]
    radii = np.linalg.norm(flat_points - solution[:2], axis=1)
    if np.ptp(radii) > _FREE_FORM:
        return None
    angles = np.sort(np.arctan2(flat_normals[:, 1], flat_normals[:, 0]))
    sweep = 2 * np.pi - np.diff(angles, append=angles[0] + 2 * np.pi).max()
    origin, heights = solution[:2] @ across, points @ direction
    start, end = origin + heights.min() * direction, origin + heights.max() * direction
    return Cylinder(start, end, direction, 2 * float(radii.mean()), bool(solution[2] < 0), float(sweep))
