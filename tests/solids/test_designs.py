"""Designs as users write them are right at every limit, or loud."""

import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import cadquery as cq
import pytest
from cadquery import func
from cq_iso286 import at, export_step, features, size
from solids.models import assembly, blank, box, exactly, pin, plate, rod, top

from iso286cad import Error
from iso286cad.solids import condition, losses
from iso286cad.step.strings import decode

W = cq.Workplane
LIMITS = ("nominal", "mml", "lml", "middle")
# ISO 286-2: the maximum and the least material limit.
TABLE = {
    "Ø10 H7": (10, 10.015), "Ø10 K7": (9.99, 10.005), "Ø10 M7": (9.985, 10), "Ø10 N7": (9.981, 9.996),
    "Ø18 H8": (18, 18.027), "Ø10 g6": (9.995, 9.986), "Ø8 h11": (8, 7.91), "8 h9": (8, 7.964),
    "8 N9": (7.964, 8), "1.3 H13": (1.3, 1.44),
}  # fmt: skip
H7, G6 = "Ø10 H7", "Ø10 g6"


@pytest.fixture(autouse=True)
def _no_earlier_calls():
    condition._bare.set(())
    losses._calls.clear()


def bar():
    return W().box(size("8 h9"), 30, 7)


def key():
    return bar().faces("|X").tolerance("8 h9")


def within(reach):
    return lambda face: abs(face.Center().x) < reach


def slots():
    cut = top(blank()).rarray(16, 1, 3, 1).rect(size("8 N9"), 50).cutBlind(-4)
    return cut.faces("|X").filter(within(25)).tolerance("8 N9")


def groove():
    ring = W().workplane(offset=4).circle(6).circle(size("8 h11") / 2).extrude(size("1.3 H13"))
    shaft = pin().cut(ring).faces("%CYLINDER").filter(lambda face: face.BoundingBox().xlen < 9)
    walls = shaft.tolerance("8 h11").faces("|Z").filter(lambda face: 1 < face.Center().z < 9)
    return walls.tolerance("1.3 H13")


def tagged():
    shaft = rod(size("10 g6")).faces(">Z").tag("tip").end()
    return shaft.faces("%CYLINDER").tolerance("10 g6").edges(tag="tip").chamfer(1)


def free():
    bored = W(obj=func.box(50, 50, 10) - func.cylinder(size("10 H7"), 10))
    part = func.clean(bored.faces("%CYLINDER").tolerance("10 H7").val() + func.box(50, 10, 30).moved(y=30))
    return func.chamfer(part, part.edges("%CIRCLE"), 0.5)


def solid():
    return plate().val().Solids()[0]


def drafted():
    part = solid()
    return func.imprint(
        func.draft(part, part.faces("<Z"), part.faces(">X"), 3), func.box(9, 9, 9).moved(x=-35)
    )


def prism():
    part = solid()
    return func.prism(part, part.faces(">Z"), func.face(func.circle(3)).moved(x=18, z=10), 5)


def imported(part):
    with at("nominal"):
        export_step(part(), "source.step")
    return cq.importers.importStep("source.step")


def cached():
    plate().val().exportBrep("part.brep")
    return cq.Shape.importBrep("part.brep")


def statement():
    part = bar()
    part.faces("|X").tolerance("8 h9")
    return part


def outside():
    with at("nominal"):
        return pin()


def sideways():
    return W().box(40, 40, 30).faces(">X").workplane().fitHole("10 H7").faces(">Z")


def revolved():
    bore = size("10 H7") / 2
    ring = W("XZ").polyline([(bore, 0), (9, 0), (12, 9), (bore, 9)]).close().revolve(360, (0, 0), (0, 1))
    return ring.faces("%CYLINDER").tolerance("10 H7")


def sketched():
    sketch = cq.Sketch().rect(60, 24).push([(-20, 0), (20, 0)]).circle(size("10 H7") / 2, mode="s")
    return W().placeSketch(sketch).extrude(6).faces("%CYLINDER").tolerance("10 H7")


def flats():
    return W().polygon(6, size("8 h9"), circumscribed=True).extrude(8).faces("#Z").tolerance("8 h9")


HOLDING = {
    "assembly": (
        lambda: assembly(plate=plate(), pin=pin().faces("|Z").chamfer(0.4), key=key()),
        [H7, G6, "8 h9"],
    ),
    "counterbore": (lambda: top(plate()).fitHole("18 H8", 4), [H7, "Ø18 H8"]),
    "plain counterbore": (lambda: top(plate()).cboreHole(10, 18, 4), [H7]),
    "boss over a hole": (lambda: top(plate()).circle(12).circle(5).extrude(5), [H7]),
    "from both sides": (lambda: plate(depth=3).faces("<Z").workplane().fitHole("10 H7", 3), [H7] * 2),
    "polar": (lambda: top(rod(60)).polarArray(20, 0, 360, 3).fitHole("10 H7"), [H7] * 3),
    "loose shafts": (lambda: W().rarray(30, 1, 2, 1).fitShaft("10 g6", 9, combine=False), [G6] * 2),
    "shoulders": (lambda: top(top(pin()).circle(8).extrude(9)).fitShaft("10 g6", 9), [G6] * 2),
    "extended shaft": (lambda: top(pin()).circle(5).extrude(5), [G6]),
    "cross hole": (lambda: rod(30, end=40).copyWorkplane(W("XZ", (0, -15, 20))).fitHole("10 H7"), [H7]),
    "union": (lambda: blank().union(pin(length=20)), [G6]),
    "mirrored": (lambda: plate(x=15).mirror("YZ", (30, 0, 0), union=True), [H7] * 2),
    "half, mirrored": (lambda: plate().intersect(box(60, 80, 40, (30, 0, 0))).mirror("YZ", union=True), [H7]),
    "split": (lambda: plate().copyWorkplane(W("XZ")).split(keepTop=True), [H7]),
    "shelled inwards": (lambda: sideways().shell(-3), [H7]),
    "tapered pocket": (lambda: top(plate()).rect(30, 30).cutBlind(-5, taper=10), [H7]),
    "a shaft as a cutter": (lambda: assembly(pin=pin(), block=blank().cut(pin())), [G6]),
    "imported, then drilled": (lambda: top(imported(blank)).fitHole("10 H7"), [H7]),
    "imported": (lambda: imported(lambda: top(blank()).hole(10)).faces("%CYLINDER").tolerance("10 H7"), [H7]),
    "pickled": (lambda: pickle.loads(pickle.dumps(plate().val())), [H7]),
    "revolved": (revolved, [H7]),
    "sketched": (sketched, [H7] * 2),
    "slots": (slots, ["8 N9"] * 3),
    "flats": (flats, ["8 h9"] * 3),
    "groove": (groove, [G6, "Ø8 h11", "1.3 H13"]),
    "tagged": (tagged, [G6]),
    "free functions": (free, [H7]),
    "drafted": (drafted, [H7]),
    "prism": (prism, [H7]),
}
# Each may be right at some limits. At the others, it says these words.
LOSING = {
    "hole in a tube": (lambda: top(top(blank()).hole(10)).fitHole("10 M7"), "Ø10 M7", "solid measures 10"),
    "over a counterbore": (
        lambda: top(top(blank()).cboreHole(10, 18, 4)).fitHole("10 K7"),
        "Ø10 K7",
        "solid measures 10",
    ),
    "drilled again": (lambda: top(plate("10 N7")).cboreHole(10, 18, 4), "Ø10 N7", "plain geometry"),
    "joined to a bar": (lambda: rod(end=30).union(pin()), G6, "plain geometry"),
    "made on a bar": (lambda: rod(end=30).copyWorkplane(W()).fitShaft("10 g6", 9), G6, "solid measures 10"),
    "key in a bar": (lambda: W().box(8, 50, 7).union(key()), "8 h9", "plain geometry"),
    "drilled away": (lambda: blank().moveTo(10, 0).fitHole("10 H7"), H7, "cuts nothing"),
    "size only": (lambda: top(blank()).hole(size("10 H7")), H7, "size()"),
    "statement": (statement, "8 h9", "not kept"),
    "end": (lambda: key().end(2).faces(">Z").workplane().hole(4), "8 h9", "not kept"),
    "built outside": (outside, G6, "inside at"),
    "shelled outwards": (lambda: sideways().shell(2), H7, "shelling"),
    "scaled": (lambda: solid().scale(2), H7, "scaling"),
    "cutter": (lambda: blank().cut(pin()).faces("%CYLINDER").tolerance("10 H7"), H7, "measure"),
    "BREP": (cached, H7, "BREP"),
    "own export": (lambda: imported(plate), H7, "cq_iso286.import_step"),
}


def outcome(build, limit):
    """The features with their sizes, and all that was said."""
    with warnings.catch_warnings(record=True) as caught, at(limit):
        warnings.simplefilter("always", UserWarning)
        try:
            model = build()
            export_step(model, "out.step")
        except Error as error:
            return [], str(error)
    found = sorted((str(each), each.size) for part in losses.parts_of(model) for each in features(part))
    assert Path("out.step").read_text().count("DIMENSIONAL_SIZE(") == len(found)
    return found, " ".join(str(each.message) for each in caught if issubclass(each.category, UserWarning))


def expected(names, limit):
    def value(name):
        most, least = TABLE[name]
        nominal = float(name.lstrip("Ø").split()[0])
        return {"nominal": nominal, "mml": most, "lml": least, "middle": (most + least) / 2}[limit]

    return [(name, exactly(value(name))) for name in sorted(names)]


@pytest.mark.parametrize("design", HOLDING)
def test_a_sound_design_is_right_and_quiet(design):
    build, names = HOLDING[design]
    for limit in LIMITS:
        assert outcome(build, limit) == (expected(names, limit), "")


@pytest.mark.parametrize("design", LOSING)
def test_a_loss_is_named_with_its_cause(design):
    build, name, words = LOSING[design]
    for limit in LIMITS:
        found, said = outcome(build, limit)
        if said or found != expected([name], limit):
            assert words in said and name.lstrip("Ø") in said, limit


def test_a_part_left_at_nominal_is_named_but_a_worst_case_is_not():
    with at("mml"):
        hole = plate("10 N7")
    with at("lml"):
        shaft = pin()
    assert outcome(lambda: assembly(hole=hole, shaft=shaft), "nominal")[1] == ""
    assert "Ø10 g6 is at nominal" in outcome(lambda: assembly(hole=hole, shaft=pin()), "nominal")[1]


def test_the_plain_base_of_a_toleranced_variant_is_quiet():
    base = bar()
    export_step(base.faces("|X").tolerance("8 h9"), "variant.step")
    assert outcome(lambda: base, "nominal") == ([], "")


def test_a_pattern_that_partly_misses_is_counted():
    with pytest.warns(UserWarning, match="cuts nothing at 2 of its 3 points"):
        top(blank()).rarray(50, 1, 3, 1).fitHole("10 H7")


@pytest.mark.parametrize("name", ["Gehäuse", "Корпус подшипника", "轴承座", "𠮷's " + "ü" * 60])
def test_a_name_is_written_as_iso_10303_21_spells_it(name):
    export_step(assembly(**{name: plate(), "pin": pin()}), "out.step")
    data = Path("out.step").read_bytes()
    assert data.isascii() and f"PRODUCT('{name}'" in decode(data)
    if name == "Gehäuse":
        assert rb"PRODUCT('Geh\X2\00E4\X0\use'" in data


def test_model_refuses_a_feature_that_only_nominal_has(run):
    Path("part.py").write_text(
        "import cadquery as cq, cq_iso286\n"
        "result = cq.Workplane().circle(10).extrude(50).union(cq.Workplane().fitShaft('20 g6', 25))"
    )
    result = run("model", "part.py", "--at", "mml", "-o", "out")
    assert (result.code, list(Path().glob("out/*"))) == (2, [])
    assert "20 g6 is there at nominal, but lost at mml" in result.err


def test_model_reports_what_it_measures(run):
    Path("part.py").write_text(
        "import cadquery as cq\nbore = 42\n"
        "result = cq.Workplane().circle(30).circle(21).extrude(9).faces('>Z').workplane().hole(bore)"
    )
    with pytest.warns(UserWarning, match=r"at mml: bore = 42 M7: no diameter or width measures 41\.975"):
        result = run("model", "part.py", "--set", "bore=42 M7", "--at", "mml,lml", "-o", "out")
    assert "41.975 (not measured)" in result.out


@pytest.mark.parametrize(
    ("change", "words"),
    [("del cq.Shape._bool_op", "Shape._bool_op"), ("cq.Solid.copy = cq.Shape.copy", "Shape.copy")],
)
def test_a_changed_cadquery_is_refused_on_import(change, words):
    program = f"import cadquery as cq\n{change}\nimport cq_iso286"
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False).stderr
    assert f"has changed {words}" in said
