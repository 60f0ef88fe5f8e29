"""Small models, and their measurement with Open CASCADE alone."""

import cadquery as cq
import cq_iso286
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Surface


def exactly(millimetres):
    """To 0.01 µm."""
    return pytest.approx(millimetres, abs=1e-5, rel=0)


def top(part):
    return part.faces(">Z").workplane(origin=(0, 0, 0))


def blank():
    """60 by 40, from z = 0 to 10."""
    return cq.Workplane().rect(60, 40).extrude(10)


def plate(tolerance="10 H7", x=0, depth=None):
    return top(blank()).center(x, 0).fitHole(tolerance, depth)


def pin(tolerance="10 g6", length=10):
    return cq.Workplane().fitShaft(tolerance, length)


def rod(diameter=10, start=0, end=10, x=0):
    return cq.Workplane(origin=(x, 0, start)).circle(diameter / 2).extrude(end - start)


def box(x, y, z, centre):
    return cq.Workplane().box(x, y, z).translate(centre)


def key(tolerance="8 h9"):
    bar = box(8, 20, 7, (0, 0, 9.5))
    return bar.faces("|X").tolerance(tolerance) if tolerance else bar


def slotted(tolerance="8 N9"):
    cut = blank().cut(box(8, 50, 8, (0, 0, 10)))
    return cut.faces("|X").faces("not (<X or >X)").tolerance(tolerance) if tolerance else cut


def assembly(**parts):
    whole = cq.Assembly(name="whole")
    for name, part in parts.items():
        whole.add(part, name=name)
    return whole


def names(part):
    return sorted(map(str, cq_iso286.features(part)))


def toleranced_area(part):
    return sum(face.Area() for feature in cq_iso286.features(part) for face in feature.faces)


def diameter(face):
    return 2 * BRepAdaptor_Surface(face.wrapped).Cylinder().Radius()


def diameters(part):
    return sorted(diameter(face) for face in part.faces("%CYLINDER").vals())
