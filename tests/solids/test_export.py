"""Exported STEP, read by Open CASCADE and by our commands."""

import json
import re
from pathlib import Path

import bearing
import cadquery as cq
import pytest
from cq_iso286 import at, export_step
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDF import TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_Dimension, XCAFDoc_DimTolTool, XCAFDoc_DocumentTool, XCAFDoc_ShapeTool
from solids.models import assembly, blank, box, diameter, key, pin, plate, rod, slotted, top

import iso286cad


def each(labels):
    return [labels.Value(at) for at in range(1, labels.Length() + 1)]


def dimensions(path):
    """Each dimension's value and faces, by Open CASCADE's reader."""
    reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader.ReadFile(str(path))
    assert reader.Transfer(document)
    labels, found = TDF_LabelSequence(), []
    XCAFDoc_DocumentTool.DimTolTool_s(document.Main()).GetDimensionLabels(labels)
    for label in each(labels):
        first, second = TDF_LabelSequence(), TDF_LabelSequence()
        XCAFDoc_DimTolTool.GetRefShapeLabel_s(label, first, second)
        faces = [cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(face)) for face in each(first) + each(second)]
        found.append((XCAFDoc_Dimension.Set_s(label).GetObject().GetValue(), faces))
    return found


def measured(path):
    """Each dimension's value, with what its faces measure and their number."""

    def measure(faces):
        if faces[0].geomType() == "CYLINDER":
            return max(map(diameter, faces))
        return max(abs((face.Center() - faces[0].Center()).dot(faces[0].normalAt())) for face in faces)

    return sorted(
        (round(value, 5), round(measure(faces), 5), len(faces)) for value, faces in dimensions(path)
    )


def report(run, *arguments):
    result = run(*arguments, "--format", "json")
    return json.loads(result.out)


def rules(run, path):
    whole = report(run, "check", path)
    return [found["rule"] for found in whole["files"][0]["findings"] + whole.get("findings", [])]


def repeats(part, colours):
    whole = cq.Assembly(name="whole")
    for number, colour in enumerate(colours):
        whole.add(part, name=f"p{number}", loc=cq.Location(x=100 * number), color=colour and cq.Color(colour))
    return whole


def compound(*shapes):
    return cq.Compound.makeCompound(shapes)


def placed_twice(part):
    return compound(part.val(), part.val().moved(x=100))


TEN, EIGHT = (10, 10, 1), (8, 8, 2)
MODELS = {
    "hole": (plate, [TEN]),
    "slot and key": (lambda: assembly(hub=slotted(), key=key()), [EIGHT] * 2),
    "mirrored hole": (lambda: plate(x=9).mirror("YZ"), [TEN]),
    "mirrored shaft": (lambda: pin().mirror("XY"), [TEN]),
    "mirrored key": (lambda: key().mirror("YZ"), [EIGHT]),
    "mirrored and joined": (lambda: plate().mirror("YZ", (30, 0, 0), union=True), [TEN] * 2),
    "moved": (lambda: plate().val().moved(x=4, rx=30), [TEN]),
    "moved solid": (lambda: pin().val().Solids()[0].moved(x=4, rx=30), [TEN]),
    "split": (lambda: plate().cut(box(20, 20, 2, (0, 0, 5))), [(10, 10, 2)]),
    "two solids": (lambda: compound(pin().val(), pin("6 h6").val().moved(x=30)), [(6, 6, 1), TEN]),
    "on the stack": (lambda: pin().add(pin("6 h6").translate((30, 0, 0))), [(6, 6, 1), TEN]),
    "points": (lambda: cq.Workplane().rarray(20, 1, 3, 1).fitShaft("10 g6", 5), [TEN] * 3),
    "placed twice": (lambda: placed_twice(plate()), [TEN] * 2),
    "repeats": (lambda: repeats(plate(), [None] * 3), [TEN]),
    "coloured repeats": (lambda: repeats(plate(), ["red", "blue", "red"]), [TEN] * 2),
    "nested": (lambda: repeats(assembly(plate=plate(), pin=pin()), [None] * 2), [TEN] * 2),
    "part with children": (lambda: cq.Assembly(plate(), name="plate").add(pin(), name="pin"), [TEN] * 2),
    "void": (lambda: plate().cut(box(2, 2, 2, (20, 0, 5))), [TEN]),
    "inches": (lambda: pin("1 in h6"), [(25.4, 25.4, 1)]),
    "deviations": (lambda: plate("10 +0.1/-0.05"), [TEN]),
    "selected face": (lambda: plate().faces(">Z"), [TEN]),
    "keys placed twice": (lambda: placed_twice(key()), [EIGHT] * 2),
    "a shaft as a cutter": (lambda: plate(x=15).cut(pin()), [TEN]),
    "beside its plain twin": (lambda: assembly(plain=top(blank()).hole(10), plate=plate()), [TEN]),
    "plain": (blank, []),
}


@pytest.mark.parametrize("case", MODELS)
def test_open_cascade_finds_each_dimension_on_its_faces(case, run):
    build, expected = MODELS[case]
    export_step(build(), "model.step")
    assert measured("model.step") == expected
    callouts = report(run, "list", "--all", "model.step")["files"][0]["callouts"]
    assert [callout["status"] for callout in callouts] == ["valid"] * len(expected)
    assert "wrong-feature" not in rules(run, "model.step")


def test_the_dimension_is_not_on_the_plain_twin():
    export_step(top(plate(x=15)).center(-15, 0).hole(10).mirror("YZ"), "model.step")
    ((_, (face,)),) = dimensions("model.step")
    assert face.Center().x == pytest.approx(-15)


@pytest.mark.parametrize("style", ["class", "deviations", "class-deviations", "deviations-class", "limits"])
def test_every_style_keeps_the_limits_and_the_envelope(style, run):
    with at("lml"):
        export_step(plate("32 H7 (E)"), "model.step", style=style)
    ((value, (face,)),) = dimensions("model.step")
    assert (32 <= value <= 32.025, diameter(face)) == (True, pytest.approx(32.025))
    (callout,) = report(run, "list", "--all", "model.step")["files"][0]["callouts"]
    assert callout["envelope"]
    assert re.search(r"H7|\+0\.025/0|32\.025/32\.000", callout["text"])


def test_an_inch_class_stays_in_inches(run):
    export_step(pin("1 in h6"), "model.step")
    (callout,) = report(run, "list", "model.step")["files"][0]["callouts"]
    assert (callout["size"], callout["unit"], callout["shaft"]["class"]) == (1, "in", "h6")


def test_the_example_is_listed_annotated_and_checked(run):
    export_step(bearing.bearing(), "bearing.step")
    header = Path("bearing.step").read_text().partition("DATA;")[0]
    assert "AP242" in header and "iso286cad" in header
    callouts = report(run, "list", "bearing.step")["files"][0]["callouts"]
    classes = sorted((callout["hole"] or callout["shaft"])["class"] for callout in callouts)
    assert classes == ["H7", "H7", "N9", "g6", "h9", "k6", "s6"]
    assert run("annotate", "bearing.step").code == 0
    assert len(dimensions("annotated/bearing.step")) == 7
    for path in ("bearing.step", "annotated/bearing.step"):
        checked = run("check", path)
        assert checked.code == 0
        assert all(mate in checked.out for mate in ("bush in housing", "shaft in bush", "key in shaft"))


def test_check_follows_nested_and_repeated_parts(run):
    unit = assembly(plate=plate(x=20).mirror("YZ")).add(pin(), name="pin", loc=cq.Location(x=-20))
    export_step(repeats(unit, [None] * 2), "model.step")
    assert "p0/pin in p0/plate" in run("check", "model.step").out


def test_check_reports_a_plain_partner(run):
    export_step(assembly(plate=plate(), rod=rod()), "model.step")
    assert rules(run, "model.step").count("untoleranced-partner") == 1


def splines(part):
    return part.val().transformGeometry(cq.Matrix())


@pytest.mark.parametrize(
    "parts",
    [lambda: (plate(), pin()), lambda: (splines(plate()), splines(pin()))],
    ids=["cylinders", "splines"],
)
def test_check_finds_mates_and_wrong_features(parts, run):
    outer, inner = parts()
    export_step(assembly(plate=outer, pin=inner), "model.step")
    assert "pin in plate" in run("check", "model.step").out
    text = Path("model.step").read_text()
    Path("wrong.step").write_text(
        re.sub(r"LIMITS_AND_FITS\('g[^)]*", "LIMITS_AND_FITS('G6','hole','',''", text)
    )
    assert rules(run, "wrong.step").count("wrong-feature") == 1


def test_nothing_to_export_is_an_error():
    with pytest.raises(iso286cad.Error, match="no solid"):
        export_step(cq.Workplane(), "model.step")
    assert not Path("model.step").exists()
