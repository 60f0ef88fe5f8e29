"""Give faces new surfaces, and settle their vertices and edges on the neighbours. The topology stays."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d
from OCP.GeomAbs import GeomAbs_CurveType
from OCP.gp import gp_Pnt
from OCP.ShapeBuild import ShapeBuild_Edge
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

from iso286cad.solids import curves
from iso286cad.solids.curves import Piece
from iso286cad.solids.sheets import Move, Sheet, Stuck, cross, unit, xyz
from iso286cad.solids.surfaces import Topology, Vector, length
from iso286cad.solids.topology import Body

Rail = tuple[Vector, Vector]  # a plane, as a point and a normal
_TIGHT = 1e-7  # mm: the kernel's own tolerance
_LOOSE = 1e-4  # mm: what an edge's tolerance may grow to, if it was not that loose already
_VANISHES = "an edge would vanish"
_APART = "the faces around it would no longer meet"


def retrim(old: Body, new: Body, moves: Mapping[int, Move]) -> set[int]:
    """Change `new`, a copy of `old`. Returns the faces that have a new surface or outline."""
    return _Retrimming(old, new, moves).run()


class _Retrimming:
    def __init__(self, old: Body, new: Body, moves: Mapping[int, Move]) -> None:
        self.old, self.new, self.moves = old, new, moves
        self.builder = BRep_Builder()
        vertices = {vertex for face in moves for edge in old.edges_of(face) for vertex in old.ends(edge)}
        self.edges = sorted({edge for vertex in vertices for edge in old.edges_at(vertex)})
        self.points = {vertex: self._corner(vertex) for vertex in vertices}

    def run(self) -> set[int]:
        old, new = self.old, self.new
        for edge in self.edges:
            for face in old.faces_at(edge):
                ShapeBuild_Edge().RemovePCurve(new.edge(edge), new.face(face))
        for face, move in self.moves.items():
            tolerance = BRep_Tool.Tolerance_s(old.face(face))
            self.builder.UpdateFace(new.face(face), move.sheet.surface, TopLoc_Location(), tolerance)
        for vertex, point in self.points.items():
            self.builder.UpdateVertex(new.vertex(vertex), gp_Pnt(*point), _TIGHT)
        for edge in self.edges:
            if old.is_point(edge):
                self._keep_point(edge)
            else:
                self._replace(edge, self._piece(edge))
        return {face for edge in self.edges for face in old.faces_at(edge)}

    def _sheets(self, faces: Iterable[int]) -> list[Sheet]:
        return [self.moves[face].sheet if face in self.moves else self.old.sheet(face) for face in faces]

    def _slack(self, edge: int) -> float:
        ends = (BRep_Tool.Tolerance_s(self.old.vertex(vertex)) for vertex in self.old.ends(edge))
        return float(max(_LOOSE, *(2 * tolerance for tolerance in ends)))

    def _rails(self, edge: int, parameter: float) -> list[Rail]:
        """Tangent faces do not say where their edge is. It goes with the more curved of them."""
        if not self.old.is_smooth(edge):
            return []
        point, tangent = self.old.along(edge, parameter)
        faces, inner = self.old.faces_at(edge), point
        if self.old.sheet(faces[0]).kind == "Cone":  # its tip has no normal
            inner = self.old.samples(edge, 1)[0] if self._is(edge, "Line") else point
        side = unit(cross(tangent, self.old.sheet(faces[0]).foot(inner)[1]))
        shifts = [self.moves[face].displacement(point) for face in faces if face in self.moves]
        return [(point + max(shifts, key=lambda shift: abs(shift @ side), default=0), side)]

    def _is(self, edge: int, kind: str) -> bool:
        return bool(self.old.curve(edge).GetType() == getattr(GeomAbs_CurveType, f"GeomAbs_{kind}"))

    def _corner(self, vertex: int) -> Vector:
        old, point = self.old, self.old.point(vertex)
        edges = [edge for edge in old.edges_at(vertex) if not old.is_point(edge)]
        faces = {face for edge in edges for face in old.faces_at(edge)}
        rails = [
            rail for edge in edges for rail in self._rails(edge, old.span(edge)[old.ends(edge).index(vertex)])
        ]
        start = point + self.moves[min(faces & set(self.moves))].displacement(point)
        return _settled(start, self._sheets(faces), rails, min(map(self._slack, edges)))

    def _piece(self, edge: int) -> Piece:
        old, faces = self.old, self.old.faces_at(edge)
        start, end = (self.points[at] if at in self.points else old.point(at) for at in old.ends(edge))
        sheets, slack = self._sheets(faces), self._slack(edge)
        first, last = self._span(edge, start, end)
        if not any(face in self.moves for face in faces) and (kept := self._kept(edge, first, last)):
            return kept
        if not (self._is(edge, "Line") or self._is(edge, "Circle")):
            first, last = max(first, old.span(edge)[0]), min(last, old.span(edge)[1])
        shifts = start - old.along(edge, first)[0], end - old.along(edge, last)[0]

        def at(share: float) -> Vector:
            parameter = first + share * (last - first)
            point, tangent = old.along(edge, parameter)
            tangent = unit(tangent)
            slide = (1 - share) * (shifts[0] @ ahead[0]) + share * (shifts[1] @ ahead[1])
            point = point + slide * tangent
            return _settled(point, sheets, [*self._rails(edge, parameter), (point, tangent)], slack)

        def error(piece: Piece, count: int) -> float:
            return max(sheet.distance(point) for point in piece.points(count)[1:-1] for sheet in sheets)

        ahead = [unit(old.along(edge, parameter)[1]) for parameter in (first, last)]
        is_closed = len(set(old.ends(edge))) == 1
        is_exact = self._is(edge, "Line") or self._is(edge, "Circle")
        goal = slack / 2 if is_exact else 10 * _TIGHT
        if (
            not is_closed
            and not self._is(edge, "Circle")
            and error(piece := curves.line(start, end), 6) < goal
        ):
            return piece
        second, third = at(1 / 3), at(2 / 3)
        is_bent = length(cross(unit(second - start), unit(third - start))) > 1e-6
        if is_bent and error(piece := curves.arc(start, second, third, end, is_closed), 7) < goal:
            return piece
        for count in (17, 49, 145):
            inner = [at(share) for share in np.linspace(0, 1, count)[1:-1]]
            piece = Piece(curves.spline([start, *inner, end], 0, 1), 0, 1)
            if error(piece, 2 * count - 1) < slack / 20:
                break
        return piece

    def _span(self, edge: int, start: Vector, end: Vector) -> tuple[float, float]:
        """Where the new ends lie along the old curve."""
        span = list(self.old.span(edge))
        for index, target in enumerate((start, end)):
            for _ in range(12 if self.old.ends(edge)[index] in self.points else 0):
                point, tangent = self.old.along(edge, span[index])
                step = float((target - point) @ tangent / (tangent @ tangent))
                span[index] += step
                if abs(step) < 1e-11:
                    break
        if (span[1] - span[0]) * length(self.old.along(edge, sum(span) / 2)[1]) < 100 * _TIGHT:
            raise Stuck(_VANISHES)
        return span[0], span[1]

    def _kept(self, edge: int, first: float, last: float) -> Piece | None:
        """An edge between faces that stay only gets longer or shorter, if its curve reaches."""
        curve = BRep_Tool.Curve_s(self.old.edge(edge), 0, 0)
        if curve.IsPeriodic() or curve.FirstParameter() <= first < last <= curve.LastParameter():
            return Piece(curve, first, last)
        return None

    def _guides(self, edge: int, face: int) -> list[Topology]:
        """A seam has two curves on its face."""
        shape = self.old.edge(edge)
        is_seam = BRep_Tool.IsClosed_s(shape, self.old.face(face))
        forward = TopoDS.Face(self.old.face(face).Oriented(TopAbs_Orientation.TopAbs_FORWARD))
        return [
            BRepAdaptor_Curve2d(TopoDS.Edge(use), forward) for use in (shape, shape.Reversed())[: 1 + is_seam]
        ]

    def _keep_point(self, edge: int) -> None:
        """The pole of a sphere, or the tip of a cone."""
        for face in self.old.faces_at(edge):
            guide = self._guides(edge, face)[0]
            self.builder.UpdateEdge(self.new.edge(edge), guide.Curve(), self.new.face(face), _TIGHT)
            self.builder.Range(self.new.edge(edge), guide.FirstParameter(), guide.LastParameter())

    def _replace(self, edge: int, piece: Piece) -> None:
        shape, faces, slack = self.new.edge(edge), self.old.faces_at(edge), self._slack(edge)
        self.builder.UpdateEdge(shape, piece.curve, _TIGHT)
        worst = 0.0
        for face, sheet in zip(faces, self._sheets(faces), strict=True):
            gap = max(sheet.distance(point) for point in piece.points(7))
            worst = max(worst, gap)
            if sheet.kind != "Plane":  # there the kernel projects by itself
                goal, found = max(2 * gap, slack / 20), []
                for guide in self._guides(edge, face):
                    near = guide.Value((guide.FirstParameter() + guide.LastParameter()) / 2).Coord()
                    curve, error = curves.on_sheet(piece, sheet, np.array(near), goal)
                    found.append(curve)
                    worst = max(worst, error)
                self.builder.UpdateEdge(shape, *found, self.new.face(face), _TIGHT)
        self.builder.Range(shape, piece.first, piece.last)
        self.builder.UpdateEdge(shape, max(_TIGHT, 2 * worst))
        for vertex, parameter in zip(self.old.ends(edge), (piece.first, piece.last), strict=True):
            gap = length(self.new.point(vertex) - xyz(piece.curve.Value(parameter)))
            if max(worst, gap) > slack:
                raise Stuck(_APART)
            tolerance = max(BRep_Tool.Tolerance_s(shape), 1.01 * (gap + worst))
            self.builder.UpdateVertex(self.new.vertex(vertex), tolerance)


def _settled(point: Vector, sheets: Sequence[Sheet], rails: Sequence[Rail], slack: float) -> Vector:
    """The nearest point on all surfaces, by Newton's method."""
    for _ in range(12):
        planes = [*(sheet.foot(point) for sheet in sheets), *rails]
        gaps = np.array([(at - point) @ normal for at, normal in planes])
        if abs(gaps).max() < _TIGHT / 10:
            break
        step = np.linalg.lstsq(np.array([normal for _, normal in planes]), gaps, rcond=5e-3)[0]
        point = point + step
        if length(step) < 1e-10:
            break
    if abs(gaps).max() > slack:
        raise Stuck(_APART)
    return point
