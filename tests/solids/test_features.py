"""Making features, at each limit."""

import threading
from concurrent.futures import ThreadPoolExecutor

import cadquery as cq
import pytest
from cq_iso286 import at, features, size
from solids.models import blank, diameters, exactly, key, names, pin, plate, rod, slotted, top

import iso286cad


def assert_alike(one, other):
    a, b = one.val(), other.val()
    assert (one.size(), len(a.Solids())) == (other.size(), len(b.Solids()))
    assert a.Volume() == pytest.approx(b.Volume())
    assert a.Center().toTuple() == exactly(b.Center().toTuple())


@pytest.mark.parametrize("depth", [None, 4])
@pytest.mark.parametrize("side", [">Z", "<Z", ">X", "<Y"])
def test_fit_hole_drills_like_hole(side, depth):
    points = cq.Workplane().box(40, 40, 40).faces(side).workplane().pushPoints([(9, 3), (-9, 0)])
    assert_alike(points.fitHole("8 H7", depth), points.hole(8, depth))
    assert names(points.fitHole("8 H7", depth)) == ["Ø8 H7"] * 2


STARTS = {
    "empty": lambda: cq.Workplane("XZ", origin=(1, 2, 3)),
    "points": lambda: cq.Workplane("YZ").pushPoints([(9, 3), (-9, 0)]),
    "face": lambda: top(blank()).rarray(20, 1, 2, 1),
    "tilted": lambda: top(blank()).transformed(rotate=(20, 0, 0)),
    "vertices": lambda: top(blank()).rect(30, 20, forConstruction=True).vertices(),
    "polar": lambda: top(blank()).polarArray(12, 0, 360, 3),
    "bare face": lambda: blank().faces(">Z"),
    "solid": blank,
    "moved to": lambda: top(blank()).moveTo(7, 3),
}


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize(
    ("length", "options"), [(15, {}), (-15, {}), (15, {"both": True}), (15, {"combine": False})]
)
def test_fit_shaft_builds_like_circle_and_extrude(start, length, options):
    made = STARTS[start]().fitShaft("8 g6", length, **options)
    assert_alike(made, STARTS[start]().circle(4).extrude(length, **options))
    assert set(names(made)) == {"Ø8 g6"}


@pytest.mark.parametrize(
    ("limit", "hole", "shaft", "width"),
    [
        ("nominal", 32, 32, 14),
        ("mml", 32, 31.991, 13.957),
        ("lml", 32.025, 31.975, 14),
        ("middle", 32.0125, 31.983, 13.9785),
    ],
)
def test_solids_measure_the_limit_in_force(limit, hole, shaft, width):
    with at(limit):
        assert diameters(plate("32 H7")) == exactly([hole])
        assert diameters(pin("32 g6")) == exactly([shaft])
        assert diameters(plate("32 +0.025/0")) == exactly([hole])
        assert diameters(pin("32 -0.009/-0.025")) == exactly([shaft])
        assert size("14 N9") == exactly(width)
        assert names(rod(size("32 g6")).faces("%CYLINDER").tolerance("32 g6")) == ["Ø32 g6"]


def test_the_limit_ends_with_its_block_even_after_an_error():
    with at("lml"):
        with pytest.raises(ZeroDivisionError), at("mml"):
            size("32 H7") / 0
        assert size("32 H7") == 32.025
    assert size("32 H7") == 32


def test_threads_keep_their_own_limits_and_tolerances():
    barrier, base = threading.Barrier(2, timeout=20), blank()

    def build(limit, tolerance):
        with at(limit):
            barrier.wait()
            made = [top(base.translate((0, 0, 0))).fitHole(tolerance) for _ in range(5)]
            barrier.wait()
        return {(*diameters(part), *names(part)) for part in made}

    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(build, ("mml", "lml"), ("32 F7", "32 H8"))
    assert (one, other) == ({(32.025, "Ø32 F7")}, {(32.039, "Ø32 H8")})


def test_tolerance_takes_cylinders_keys_and_slots():
    drilled = top(blank()).rarray(20, 1, 2, 1).hole(8).faces("%CYLINDER")
    assert names(drilled.tolerance("8 H7")) == ["Ø8 H7"] * 2
    found = [features(part)[0] for part in (key(), slotted(), slotted("8 +0.1/0 (E)"))]
    assert [(f.kind, f.is_hole, len(f.faces), f.limits.envelope) for f in found] == [
        ("width", False, 2, False),
        ("width", True, 2, False),
        ("width", True, 2, True),
    ]


def test_a_later_tolerance_replaces_an_earlier_one():
    first = plate()
    assert names(first.faces("%CYLINDER").tolerance("10 F8")) == ["Ø10 F8"]
    assert names(top(first).fitHole("10 F8")) == ["Ø10 F8"]
    assert names(first) == ["Ø10 H7"]


def test_tolerance_leaves_the_other_copy_of_a_placed_solid_plain():
    solid = rod().val()
    both = cq.Workplane(obj=cq.Compound.makeCompound([solid, solid.moved(x=30)]))
    (feature,) = features(both.faces("%CYLINDER").faces(">X").tolerance("10 g6"))
    assert [face.Center().x for face in feature.faces] == exactly([30])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: plate("10 g6"), "shaft"),
        (lambda: pin("10 H7"), "hole"),
        (lambda: key("8 H9"), "the faces make a shaft"),
        (lambda: slotted("8 h9"), "the faces make a hole"),
        (lambda: key("9 h9"), r"size\('9 h9'\)"),
        (lambda: blank().tolerance("8 h9"), "select cylinders"),
        (lambda: blank().faces(">Z").tolerance("10 h9"), "select cylinders"),
        (lambda: plate(depth=0), "depth"),
        (lambda: pin(length=0), "length"),
        (lambda: top(blank()).fitShaft("8 g6", -3, "cut"), "fitHole"),
        (lambda: at("biggest").__enter__(), "mml"),
    ],
)
def test_misuse_is_explained(call, words):
    with pytest.raises(iso286cad.Error, match=words):
        call()


def test_faces_of_nominal_size_are_moved_to_the_limit():
    with at("lml"):
        key = cq.Workplane().box(14, 50, 9).faces("|X").tolerance("14 h9")
    assert key.val().BoundingBox().xmax == pytest.approx(13.957 / 2)
