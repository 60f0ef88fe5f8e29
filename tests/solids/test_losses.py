"""Designs that can lose a tolerance. At every limit each is right, or says what is lost."""

import runpy
import warnings
from collections import Counter
from pathlib import Path

import cadquery as cq
import cq_iso286
import pytest
from cq_iso286 import size

import iso286cad

LIMITS = ["nominal", "mml", "lml", "middle"]
W = cq.Workplane


def top(part):
    return part.faces(">Z").workplane(centerOption="CenterOfBoundBox")


def block():
    return top(W().box(50, 50, 20))


def dropped():
    key = W().box(size("14 h9"), 50, 9)
    key.faces("|X").tolerance("14 h9")
    return key


def tagged():
    pin = W().circle(size("20 g6") / 2).extrude(30).faces(">Z").tag("tip").end()
    return pin.faces("%CYLINDER").tolerance("20 g6").edges(tag="tip").chamfer(1)


def halves():
    return (
        block().fitHole("20 H7").intersect(W().box(60, 80, 40).translate((30, 0, 0))).mirror("YZ", union=True)
    )


def outcome(build, limit):
    """The tolerances of the features that are at their limit, and what was said."""
    with warnings.catch_warnings(record=True) as caught, cq_iso286.at(limit):
        warnings.simplefilter("always")
        try:
            model = build()
            cq_iso286.export_step(model, "out.step")
        except iso286cad.Error as error:
            return None, str(error)
    parts = (
        [node.obj for node in model.objects.values() if node.obj]
        if isinstance(model, cq.Assembly)
        else [model]
    )
    found = [own for part in {id(part): part for part in parts}.values() for own in cq_iso286.features(part)]
    right = [str(own.limits) for own in found if abs(own.size - float(getattr(own.limits, limit))) < 1e-6]
    return right, " ".join(str(own.message) for own in caught if issubclass(own.category, UserWarning))


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize(
    ("tolerance", "build"),
    [
        ("42 M7", lambda: top(W().circle(30).circle(21).extrude(20)).fitHole("42 M7")),
        ("10 K7", lambda: top(block().cboreHole(10, 18, 6)).fitHole("10 K7")),
        ("10 N7", lambda: top(block().fitHole("10 N7")).cboreHole(10, 18, 6)),
        ("20 g6", lambda: W().circle(10).extrude(100).union(W().fitShaft("20 g6", 25))),
        ("10 H7", lambda: W().rect(50, 50).extrude(10).moveTo(10, 0).fitHole("10 H7")),
        ("12 H7", lambda: block().hole(size("12 H7"))),
        ("14 h9", dropped),
    ],
)
def test_a_loss_names_its_feature(tolerance, build, limit):
    right, said = outcome(build, limit)
    assert right == [tolerance] or tolerance in said


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize(
    ("tolerance", "build"),
    [
        ("20 g6", tagged),
        ("20 H7", halves),
        ("20 H7", lambda: block().hole(20).faces("%CYLINDER").tolerance("20 H7")),
    ],
)
def test_what_holds_is_right_and_quiet(tolerance, build, limit):
    assert outcome(build, limit) == ([tolerance], "")


def test_each_published_design_is_right_or_loud(shared):
    designs = runpy.run_path(str(shared / "cases" / "solids" / "designs.py"))["DESIGNS"]
    silent = []
    for name, design in designs.items():
        for limit in ("mml", "lml"):
            wanted = []

            def build(design=design, wanted=wanted):
                model, tolerances, _ = design()
                wanted += (str(iso286cad.limits(text)) for text in tolerances)
                return model

            right, said = outcome(build, limit)
            silent += [] if said or Counter(right) == Counter(wanted) else [(name, limit)]
    assert designs and not silent


def test_model_writes_nothing_where_a_feature_is_lost_at_a_limit(run):
    tube = "cq.Workplane().circle(30).circle(21).extrude(20).faces('>Z').workplane()"
    Path("tube.py").write_text(f"import cadquery as cq, cq_iso286\nresult = {tube}.fitHole('42 M7')")
    result = run("model", "tube.py", "--at", "nominal,mml")
    assert result.code == 2 and "42 M7" in result.err and not Path("models").exists()


@pytest.mark.parametrize(
    ("name", "spelt"), [("Gehäuse", r"Geh\X2\00E4\X0\use"), ("вал", r"\X2\04320430043B\X0\ ")]
)
def test_a_name_beyond_ascii_is_written_as_the_standard_has_it(name, spelt):
    assembly = (
        cq.Assembly().add(block().fitHole("20 H7"), name=name).add(W().fitShaft("20 g6", 9), name="pin")
    )
    cq_iso286.export_step(assembly, "unit.step")
    assert spelt.strip() in Path("unit.step").read_text(encoding="ascii")
    assert cq_iso286.mates(cq_iso286.import_step("unit.step"))[0].hole_part == name
