"""Our output, as a second reader finds it."""

import re

import pytest
from step.parts import INCH, METRE, MM, Part, annotated

import iso286cad

cq = pytest.importorskip("cadquery")

CASES = [
    ("'H','hole','7'", "32.", MM, 0, 0.025),
    ("'h','shaft','6'", "32.", MM, -0.016, 0),
    ("'js','shaft','6'", "32.", MM, -0.008, 0.008),
    ("'G6','hole',''", "32.", MM, 0.009, 0.025),
    ("'G','shaft','6'", "32.", MM, -0.025, -0.009),
    ("'H','hole','7'", "1.25", INCH, 0, 0.001),
    ("'H','hole','7'", "0.032", METRE, 0, 0.000025),
]


@pytest.fixture(scope="module")
def solid(tmp_path_factory):
    path = tmp_path_factory.mktemp("solid") / "solid.step"
    cq.Workplane().box(50, 50, 10).faces(">Z").hole(32).val().exportStep(str(path))
    return path.read_text().split("DATA;\n")[1].split("ENDSEC;")[0]


def entities(path, kind):
    from OCP.STEPControl import STEPControl_Reader

    reader = STEPControl_Reader()
    assert reader.ReadFile(str(path)).name == "IFSelect_RetDone"
    model = reader.StepModel()
    every = (model.Value(n + 1) for n in range(model.NbEntities()))
    return [found for found in every if found.DynamicType().Name() == f"StepShape_{kind}"]


def bounds(path):
    ranges = [found.Range().ToleranceValue() for found in entities(path, "PlusMinusTolerance")]
    return [(found.LowerBound().ValueComponent(), found.UpperBound().ValueComponent()) for found in ranges]


@pytest.mark.parametrize("style", ["deviations", "class-deviations", "deviations-class"])
def test_the_entity_model_has_the_same_bounds_envelopes_and_solid(solid, style):
    part = Part(solid=solid)
    for spelt, size, unit, _, _ in CASES:
        part.dimension(part.fits(spelt), size=size, unit=unit)
    annotated(part, style=style, envelope=True)
    assert bounds("out.stp") == [pytest.approx(case[3:]) for case in CASES]
    names = [found.Name().ToCString() for found in entities("out.stp", "ShapeDimensionRepresentation")]
    assert names == ["envelope requirement"] * len(CASES)
    (after,) = cq.importers.importStep("out.stp").solids().vals()
    assert after.Volume() == pytest.approx(25000 - 3.14159265 * 2560)


def test_the_real_holes_have_their_bounds(shared):
    (source,) = (p for p in (shared / "corpus" / "step").glob("*.stp") if b"'G6'" in p.read_bytes())
    iso286cad.annotate(source, "out.stp")
    assert bounds("out.stp").count((0.004, 0.012)) == 3


@pytest.mark.parametrize(("spelt", "size", "unit", "lower", "upper"), CASES)
def test_xcaf_reads_limits_of_size(solid, spelt, size, unit, lower, upper):
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDF import TDF_LabelSequence
    from OCP.TDocStd import TDocStd_Document
    from OCP.XCAFDoc import XCAFDoc_Dimension, XCAFDoc_DocumentTool

    part = Part(solid=solid)
    part.dimension(part.fits(spelt), size=size, unit=unit)
    shape, face = (
        re.findall(rf"(#\d+) = {name}", solid)[-1] for name in ("ADVANCED_BREP_SHAPE", "ADVANCED_FACE")
    )
    part.add(f"GEOMETRIC_ITEM_SPECIFIC_USAGE('','',{part.aspect},{shape},{face})")
    annotated(part, style="limits")
    document, reader = TDocStd_Document(TCollection_ExtendedString("XmlOcaf")), STEPCAFControl_Reader()
    reader.ReadFile("out.stp")
    assert reader.Transfer(document)
    labels = TDF_LabelSequence()
    XCAFDoc_DocumentTool.DimTolTool_s(document.Main()).GetDimensionLabels(labels)
    found = XCAFDoc_Dimension.Set_s(labels.Value(1)).GetObject()
    scale = {MM: 1, INCH: 25.4, METRE: 1000}[unit]
    expected = [(float(size) + deviation) * scale for deviation in (lower, upper)]
    assert [found.GetLowerBound(), found.GetUpperBound()] == pytest.approx(expected)
