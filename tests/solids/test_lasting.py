"""A tolerance stays on its faces, and only there."""

import copy
import gc
import pickle
from math import pi

import cadquery as cq
import pytest
from cadquery import func
from cq_iso286 import features
from solids.models import blank, box, diameter, exactly, key, names, pin, plate, rod, slotted, top
from solids.models import toleranced_area as area

from iso286cad.solids import marks

OPERATIONS = {
    "cut": lambda p: p.cut(box(100, 2, 2, (0, 0, 8))),
    "cut in two": lambda p: p.cut(box(100, 100, 1, (0, 0, 8))),
    "cut lengthwise": lambda p: p.cut(box(100, 1, 100, (0, 0, 0))),
    "cutBlind": lambda p: top(p).rect(100, 2).cutBlind(-1),
    "cutThruAll": lambda p: top(p).rect(100, 1).cutThruAll(),
    "union": lambda p: p.union(box(2, 2, 30, (0, 5, 0))),
    "union into another": lambda p: box(2, 2, 30, (0, 5, 0)).union(p),
    "glue": lambda p: p.union(box(80, 80, 2, (0, 0, -1)), glue=True),
    "intersect": lambda p: p.intersect(box(30, 30, 16, (0, 0, 0))),
    "fillet": lambda p: p.faces(">Z").edges().fillet(0.5),
    "chamfer": lambda p: p.faces(">Z").edges().chamfer(0.5),
    "shell": lambda p: p.faces(">Z").shell(-1),
    "split": lambda p: p.faces(">Z").workplane(-2).split(keepBottom=True),
    "split by a face": lambda p: p.split(cq.Face.makePlane(200, 200, (0, 0, 8))),
    "translate": lambda p: p.translate((1, 2, 3)),
    "rotate": lambda p: p.rotate((1, 0, 0), (2, 3, 4), 37),
    "rotateAboutCenter": lambda p: p.rotateAboutCenter((1, 1, 0), 37),
    "mirror": lambda p: p.mirror("YZ", (50, 0, 0)),
    "mirror onto itself": lambda p: p.mirror("XZ", union=True),
    "val": lambda p: p.val(),
    "moved": lambda p: p.val().moved(x=3, rx=20),
    "located": lambda p: p.val().located(cq.Location((1, 2, 3))),
    "copy": lambda p: p.val().copy(),
    "fix": lambda p: p.val().fix(),
    "transformShape": lambda p: p.val().transformShape(cq.Plane.named("YZ").rG),
    "toCompound": lambda p: cq.Assembly().add(p, loc=cq.Location((1, 2, 3))).toCompound(),
    "joined to a placed copy": lambda p: p.union(p.val().moved(z=1)),
    "fuzzy cut": lambda p: p.cut(box(100, 2, 2, (0, 0, 8)), tol=1e-4),
    "cut to the last face": lambda p: (
        p.copyWorkplane(cq.Workplane("YZ", (-40, 0, 8))).circle(1).cutBlind("last")
    ),
    "free fillet": lambda p: func.fillet(p.val(), p.val().faces(">Z").edges(), 0.5),
    "closed shell": lambda p: p.shell(-0.5),
    "deepcopy": copy.deepcopy,
    "pickle": lambda p: pickle.loads(pickle.dumps(p.val())),
    "operator": lambda p: p.val() - box(100, 2, 2, (0, 0, 8)).val(),
}
PARTS = {"Ø10 H7": plate, "Ø10 g6": pin, "8 h9": key, "8 N9": slotted}


@pytest.mark.parametrize("name", PARTS)
@pytest.mark.parametrize("operation", OPERATIONS)
def test_a_feature_survives(operation, name):
    (feature,) = features(OPERATIONS[operation](PARTS[name]()))
    assert str(feature) == name
    if feature.kind == "diameter":
        assert [diameter(face) for face in feature.faces] == exactly([10] * len(feature.faces))


def test_a_cylinder_turned_into_a_spline_keeps_its_tolerance():
    assert names(pin().val().toNURBS()) == ["Ø10 g6"]


def test_every_piece_of_a_split_face_keeps_the_tolerance():
    assert area(plate().cut(box(100, 100, 2, (0, 0, 5)))) == pytest.approx(pi * 10 * 8)


def test_a_mirror_image_is_a_second_feature():
    assert names(plate(x=15).mirror("YZ", (30, 0, 0), union=True)) == ["Ø10 H7"] * 2
    assert names(slotted().mirror("YZ", (30, 0, 0), union=True)) == ["8 N9"] * 2


@pytest.mark.parametrize(
    ("part", "expected"),
    [(plate, pi * 10 * 20), (pin, pi * 10 * 20), (key, 2 * 20 * 8), (slotted, 2 * 40 * 8)],
)
def test_a_feature_joined_to_its_mirror_image_is_toleranced_all_along(part, expected):
    assert area(part().mirror("XY", (0, 0, 10), union=True)) == pytest.approx(expected)


def shape(part):
    return part.val()


# Each has exactly 4 mm of toleranced Ø10, from z = 6 to 10.
BESIDE_PLAIN = {
    "plain beside, after": lambda: top(plate(depth=4)).center(20, 0).hole(10),
    "plain beside, before": lambda: top(top(blank()).center(20, 0).hole(10)).fitHole("10 H7", 4),
    "drilled on through": lambda: top(plate(depth=4)).hole(10),
    "reamed after drilling": lambda: top(top(blank()).hole(10)).fitHole("10 H7", 4),
    "drilled from behind": lambda: plate(depth=4).cut(rod(end=6)),
    "drilled again": lambda: top(plate(depth=4)).hole(10, 2),
    "cleaned twice": lambda: top(plate(depth=4)).hole(10).clean().translate((0, 0, 0)).clean(),
    "stacked on a plain plate": lambda: (
        top(blank()).hole(10).translate((0, 0, -4)).union(plate().intersect(box(99, 99, 4, (0, 0, 8))))
    ),
    "shaft on a rod": lambda: top(rod(end=6)).fitShaft("10 g6", 4),
    "shaft in a rod": lambda: rod().union(pin(length=4).translate((0, 0, 6))),
    "rod around a shaft": lambda: pin(length=4).translate((0, 0, 6)).union(rod()),
    "rod trimmed by a shaft": lambda: rod().intersect(pin(length=4).translate((0, 0, 6))),
    "cut again with a shaft": lambda: plate(depth=4).cut(pin()),
    "reamed after a shaft cut": lambda: top(blank().cut(pin())).fitHole("10 H7", 4),
    "operator +": lambda: shape(rod()) + shape(pin(length=4)).moved(z=6),
    "operator *": lambda: shape(rod()) * shape(pin(length=4)).moved(z=6),
    "operator -": lambda: shape(plate(depth=4)) - shape(pin()),
    "free fuse": lambda: func.fuse(shape(rod()), shape(pin(length=4)).moved(z=6)),
    "free clean": lambda: func.clean(shape(top(plate(depth=4)).hole(10))),
    "counterbored": lambda: top(plate().cut(rod(12, end=6))).cboreHole(4, 6, 1),
    "extruded on": lambda: pin(length=4).translate((0, 0, 6)).faces("<Z").workplane().circle(5).extrude(6),
    "extruded up to": lambda: (
        pin(length=4).translate((0, 0, 6)).copyWorkplane(cq.Workplane()).circle(5).extrude("next")
    ),
    "drilled up to": lambda: (
        plate(depth=4).copyWorkplane(cq.Workplane(origin=(0, 0, -1))).circle(5).cutBlind("last")
    ),
    "combined": lambda: cq.Workplane().add(rod()).add(pin(length=4).translate((0, 0, 6))).combine(),
}


@pytest.mark.parametrize("case", BESIDE_PLAIN)
def test_a_plain_cylinder_of_the_same_size_stays_plain(case):
    (feature,) = features(BESIDE_PLAIN[case]())
    faces = cq.Compound.makeCompound(feature.faces)
    assert faces.Area() == pytest.approx(pi * 10 * 4)
    assert faces.Center().toTuple() == exactly((0, 0, 8))


def test_two_classes_on_one_cylinder_keep_their_lengths():
    shaft = top(pin("10 g6", 6)).fitShaft("10 k6", 4)
    lengths = {str(f): sum(face.Area() for face in f.faces) / (10 * pi) for f in features(shaft)}
    assert lengths == pytest.approx({"Ø10 g6": 6, "Ø10 k6": 4})


def test_a_plain_face_that_continues_a_key_stays_plain():
    assert area(key().union(box(8, 20, 7, (0, 20, 9.5)))) == pytest.approx(2 * 20 * 7)


def test_keys_that_share_one_wall_stay_toleranced():
    other = key().translate((0, 20, 0)).cut(box(2, 4, 99, (4, 12, 0)))
    assert area(key().union(other)) == pytest.approx((4 * 20 - 4) * 7)


def test_the_free_functions_still_keep_a_history():
    history, block = func.History(), shape(plate())
    func.cut(block, shape(rod(4, x=20)), history=history, name="drill")
    assert history["drill"].modified(block.faces(">Z")).Area() == pytest.approx(60 * 40 - pi * (25 + 4))


GONE = {
    "bored out": lambda: top(plate()).hole(12),
    "cut off": lambda: plate(x=20).cut(box(40, 99, 99, (30, 0, 0))),
    "filled": lambda: plate().union(rod()),
    "filled with a shaft": lambda: plate().union(pin()),
    "filled and drilled": lambda: top(plate().union(rod())).hole(10),
    "turned down": lambda: pin().intersect(rod(9)),
    "a shaft as a cutter": lambda: blank().cut(pin()),
    "a key as a cutter": lambda: blank().cut(key()),
    "a hole as a mould": lambda: rod(20).cut(plate()),
    "a cast of a cast": lambda: rod(20).cut(blank().cut(pin())),
    "one wall milled": lambda: key().cut(box(2, 99, 99, (4, 0, 0))),
    "shelled outwards": lambda: pin().faces(">Z").shell(1),
    "scaled": lambda: pin().val().scale(2),
}


@pytest.mark.parametrize("case", GONE)
def test_what_is_no_longer_the_feature_has_no_tolerance(case):
    assert names(GONE[case]()) == []


def test_a_cutter_keeps_its_own_tolerance():
    cutter = pin()
    blank().cut(cutter)
    assert names(cutter) == ["Ø10 g6"]


def test_variants_of_one_base_do_not_affect_each_other():
    base = top(blank()).hole(10)
    one, other = base.faces("%CYLINDER").tolerance("10 H7"), top(base).fitHole("10 F8")
    assert (names(base), names(one), names(other)) == ([], ["Ø10 H7"], ["Ø10 F8"])


def test_dead_marks_are_released_and_live_ones_kept():
    placed = pin().val().moved(x=5)
    bare = plate().val().wrapped
    gc.collect()
    for count in range(len(marks._registry.entries) + 1200):
        cq.Workplane().fitShaft("5 h6", 1, clean=False)
        if count % 400 == 0:
            gc.collect()
    assert len(marks._registry.entries) < 800
    assert (names(placed), names(cq.Shape.cast(bare))) == (["Ø10 g6"], ["Ø10 H7"])
    assert not any(names(rod(5)) for _ in range(30))
