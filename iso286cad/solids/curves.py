"""Curves through points, in space and on a surface."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from OCP.Geom import Geom_BSplineCurve, Geom_Circle, Geom_Line
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from iso286cad.solids.sheets import Geometry, Sheet, cross, unit, xyz
from iso286cad.solids.surfaces import Vector, length

DEGREE = 5


@dataclass(frozen=True, slots=True)
class Piece:
    curve: Geometry
    first: float
    last: float

    def parameters(self, count: int) -> Vector:
        return np.linspace(self.first, self.last, count, dtype=np.float64)

    def points(self, count: int) -> list[Vector]:
        return [xyz(self.curve.Value(t)) for t in self.parameters(count)]


def line(start: Vector, end: Vector) -> Piece:
    return Piece(Geom_Line(gp_Pnt(*start), gp_Dir(*(end - start))), 0, length(end - start))


def arc(start: Vector, second: Vector, third: Vector, end: Vector, is_closed: bool) -> Piece:
    a, b = second - start, third - start
    normal = cross(a, b)
    centre = start + cross((a @ a) * b - (b @ b) * a, normal) / (2 * (normal @ normal))
    x, y = unit(start - centre), unit(cross(normal, start - centre))
    sweep = math.tau if is_closed else math.atan2((end - centre) @ y, (end - centre) @ x) % math.tau
    frame = gp_Ax2(gp_Pnt(*centre), gp_Dir(*unit(normal)), gp_Dir(*x))
    return Piece(Geom_Circle(frame, length(start - centre)), 0, sweep)


def spline(points: Sequence[Vector] | Vector, first: float, last: float) -> Geometry:
    """Through points in two or three dimensions, at equal steps of the parameter."""
    count, is_flat = len(points), len(points[0]) == 2
    degree = min(DEGREE, count - 1)
    at = np.linspace(first, last, count)
    knots = [first, *at[(degree + 1) // 2 : count - (degree + 1) // 2], last]
    poles = np.linalg.solve(_basis(np.array([first] * degree + knots + [last] * degree), degree, at), points)
    array = (TColgp_Array1OfPnt2d if is_flat else TColgp_Array1OfPnt)(1, count)
    for index, pole in enumerate(poles.tolist(), 1):
        array.SetValue(index, (gp_Pnt2d if is_flat else gp_Pnt)(*pole))
    values, repeats = TColStd_Array1OfReal(1, len(knots)), TColStd_Array1OfInteger(1, len(knots))
    for index, knot in enumerate(knots, 1):
        values.SetValue(index, knot)
        repeats.SetValue(index, degree + 1 if index in (1, len(knots)) else 1)
    return (Geom2d_BSplineCurve if is_flat else Geom_BSplineCurve)(array, values, repeats, degree)


def _basis(knots: Vector, degree: int, at: Vector) -> Vector:
    """The B-splines' values, by the recursion of Cox and de Boor."""
    t = at[:, None]
    values = ((knots[:-1] <= t) & (t < knots[1:])).astype(float)
    for order in range(1, degree + 1):
        widths = knots[order:] - knots[:-order]
        rise = (t - knots[:-order]) / np.where(widths > 0, widths, 1)
        values = (rise * values)[:, :-1] + ((1 - rise) * values)[:, 1:]
    values[-1, -1] = 1
    return values


def on_sheet(piece: Piece, sheet: Sheet, near: Vector, goal: float) -> tuple[Geometry, float]:
    """The curve in the surface's parameters, and how far it strays. `near` picks the turn of its middle."""
    for count in (2, 18, 50, 150, 450):
        uv = np.array([sheet.uv(point) for point in piece.points(4 * count - 3 if count == 2 else count)])
        for axis, period in enumerate(sheet.periods):
            if period:
                uv[:, axis] = _unwrapped(uv[:, axis], period, near[axis])
        curve = _straight(uv, piece) if count == 2 else spline(uv, piece.first, piece.last)
        error = max(
            piece.curve.Value(t).Distance(sheet.surface.Value(*curve.Value(t).Coord()))
            for t in piece.parameters(8 if count == 2 else 2 * count - 1)
        )
        if error < goal:
            break
    return curve, error


def _unwrapped(values: Vector, period: float, near: float) -> Vector:
    values = np.unwrap(values, period=period)
    return np.asarray(values + period * round((near - values[len(values) // 2]) / period))


def _straight(uv: Vector, piece: Piece) -> Geometry:
    """From the inner points, since an end may be a cone's tip, which has no angle."""
    speed = (uv[3] - uv[1]) * 2 / (piece.last - piece.first)
    if abs(length(speed) - 1) < 1e-9:
        return Geom2d_Line(gp_Pnt2d(*(uv[2] - speed * (piece.first + piece.last) / 2)), gp_Dir2d(*speed))
    return spline([2 * uv[1] - uv[2], 2 * uv[3] - uv[2]], piece.first, piece.last)
