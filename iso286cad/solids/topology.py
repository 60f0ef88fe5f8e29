"""A solid's faces, edges and vertices by number, looked up only where they are needed."""

from functools import cache

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_Orientation, TopAbs_ShapeEnum
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopoDS import TopoDS

from iso286cad.solids.sheets import Sheet, Stuck, are_tangent, xyz
from iso286cad.solids.surfaces import Topology, Vector

try:
    from OCP.TopTools import TopTools_IndexedDataMapOfShapeListOfShape as Ancestors
    from OCP.TopTools import TopTools_IndexedMapOfShape as Numbered
except ImportError:  # OCP 8
    from OCP import collections

    Ancestors = collections.IndexedDataMap_TopoDS_Shape_List_TopoDS_Shape_TopTools_ShapeMapHasher
    Numbered = collections.IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher

_FACE, _EDGE = TopAbs_ShapeEnum.TopAbs_FACE, TopAbs_ShapeEnum.TopAbs_EDGE
_VERTEX = TopAbs_ShapeEnum.TopAbs_VERTEX
_FORWARD = TopAbs_Orientation.TopAbs_FORWARD


class Body:
    """Faces are numbered as in CadQuery's `Faces()`."""

    def __init__(self, solid: Topology) -> None:
        self.solid = solid
        self._faces, self._edges, self._vertices = Numbered(), Ancestors(), Ancestors()
        TopExp.MapShapes_s(solid, _FACE, self._faces)
        TopExp.MapShapesAndAncestors_s(solid, _EDGE, _FACE, self._edges)
        TopExp.MapShapesAndAncestors_s(solid, _VERTEX, _EDGE, self._vertices)
        self.face_count: int = self._faces.Extent()
        self.sheet = cache(lambda face: Sheet.of(self.face(face)))
        self.curve = cache(lambda edge: BRepAdaptor_Curve(self.edge(edge)))
        self.faces_at, self.edges_at = cache(self._faces_at), cache(self._edges_at)
        self.edges_of, self.is_smooth = cache(self._edges_of), cache(self._is_smooth)

    def face(self, number: int) -> Topology:
        return TopoDS.Face(self._faces.FindKey(number + 1))

    def edge(self, number: int) -> Topology:
        return TopoDS.Edge(self._edges.FindKey(number).Oriented(_FORWARD))

    def vertex(self, number: int) -> Topology:
        return TopoDS.Vertex(self._vertices.FindKey(number))

    def point(self, vertex: int) -> Vector:
        return xyz(BRep_Tool.Pnt_s(self.vertex(vertex)))

    def ends(self, edge: int) -> tuple[int, int]:
        found, shape = self._vertices.FindIndex, self.edge(edge)
        return found(TopExp.FirstVertex_s(shape)), found(TopExp.LastVertex_s(shape))

    def span(self, edge: int) -> tuple[float, float]:
        return self.curve(edge).FirstParameter(), self.curve(edge).LastParameter()

    def along(self, edge: int, parameter: float) -> tuple[Vector, Vector]:
        """A point, and the derivative there."""
        point, tangent = gp_Pnt(), gp_Vec()
        self.curve(edge).D1(parameter, point, tangent)
        return xyz(point), xyz(tangent)

    def samples(self, edge: int, count: int) -> list[Vector]:
        return [xyz(self.curve(edge).Value(t)) for t in np.linspace(*self.span(edge), count + 2)[1:-1]]

    def is_point(self, edge: int) -> bool:
        return bool(BRep_Tool.Degenerated_s(self.edge(edge)))

    def around(self, face: int) -> set[int]:
        """The faces that share a vertex with it, and itself."""
        vertices = {vertex for edge in self.edges_of(face) for vertex in self.ends(edge)}
        return {other for at in vertices for edge in self.edges_at(at) for other in self.faces_at(edge)}

    def _faces_at(self, edge: int) -> list[int]:
        shapes = self._edges.FindFromIndex(edge)
        if shapes.Size() > 2:
            raise Stuck("more than two faces meet in an edge")
        return sorted({self._faces.FindIndex(face) - 1 for face in (shapes.First(), shapes.Last())})

    def _edges_at(self, vertex: int) -> list[int]:
        # Iterating over a list of OCP's ends in a C++ exception, which is slow.
        shapes = self._vertices.FindFromIndex(vertex)
        items = iter(shapes)
        return sorted({self._edges.FindIndex(next(items)) for _ in range(shapes.Size())})

    def _edges_of(self, face: int) -> list[int]:
        explorer, found = TopExp_Explorer(self.face(face), _EDGE), set()
        while explorer.More():
            found.add(self._edges.FindIndex(explorer.Current()))
            explorer.Next()
        return sorted(found)

    def _is_smooth(self, edge: int) -> bool:
        """A seam, or between tangent faces."""
        sheets = [self.sheet(face) for face in self.faces_at(edge)]
        return len(sheets) == 1 or all(
            are_tangent(*(sheet.foot(point)[1] for sheet in sheets)) for point in self.samples(edge, 2)
        )
