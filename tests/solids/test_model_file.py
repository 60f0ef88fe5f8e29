"""`model` on STEP files. The results are measured with CadQuery's own importer."""

import re
from pathlib import Path

import pytest
from support import drawing

cq = pytest.importorskip("cadquery")
cq_iso286 = pytest.importorskip("cq_iso286")


def top(part):
    return part.faces(">Z").workplane(centerOption="CenterOfBoundBox")


def diameters(path):
    faces = cq.importers.importStep(str(path)).faces("%CYLINDER").vals()
    return sorted({round(2 * face._geomAdaptor().Cylinder().Radius(), 5) for face in faces})


def box(path):
    found = cq.importers.importStep(str(path)).val().BoundingBox()
    return round(found.xmin, 5), round(found.xmax, 5)


@pytest.fixture
def housing():
    part = top(cq.Workplane().box(60, 60, 20)).fitHole("32 H7").faces("|X").tolerance("60 h11")
    cq_iso286.export_step(part.edges("%CIRCLE").chamfer(1), "housing.step")


@pytest.fixture
def plain():
    part = top(top(cq.Workplane().box(90, 60, 20).edges("|Z").fillet(3)).hole(32))
    part.pushPoints([(-30, 0), (30, 0)]).hole(6).export("plain.step")


@pytest.mark.parametrize(
    ("limit", "bore", "width"), [("middle", 32.0125, 59.905), ("mml", 32, 60), ("lml", 32.025, 59.81)]
)
def test_each_diameter_and_width_is_moved_and_keeps_its_dimension(run, housing, limit, bore, width):
    result = run("model", "housing.step", "--at", limit, "-o", "out")
    made = f"out/housing_{limit}.step"
    assert result.code == 0 and f" {bore} " in result.out and "Transfer" not in result.out
    assert diameters(made) == [bore] and box(made) == (-width / 2, width / 2)
    found = {str(own): round(own.size, 5) for own in cq_iso286.features(cq_iso286.import_step(made))}
    assert found == {"Ø32 H7": bore, "60 h11": width}


def test_a_datum_stays_where_it_is(run, housing):
    text = Path("housing.step").read_text()
    text = re.sub(r"=SHAPE_ASPECT\('60 h11'", "=DATUM_FEATURE('A'", text, count=1)
    Path("housing.step").write_text(text)
    assert run("model", "housing.step", "--at", "lml").code == 0
    assert box("models/housing_lml.step") in ((-30, 29.81), (-29.81, 30))


def test_a_file_in_inches_and_degrees_stays_so(run):
    part = top(cq.Workplane().box(3, 3, 1)).hole(1).edges("%CIRCLE").chamfer(0.1)
    part.export("inch.step")
    text = Path("inch.step").read_text().replace("0.785398163397", "45.")
    extra = ["#9000=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));"]
    extra += ["#9001=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9000);"]
    extra += ["#9002=(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));"]
    extra += ["#9003=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925199433),#9002);"]
    extra += ["#9004=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"]
    inch = "(CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9004))"
    degree = "(CONVERSION_BASED_UNIT('DEGREE',#9003) NAMED_UNIT(#9004) PLANE_ANGLE_UNIT())"
    text = re.sub(r"\( NAMED_UNIT\(\*\) PLANE_ANGLE[^;]*", degree, re.sub(r"\( LENGTH_UNIT[^;]*", inch, text))
    Path("inch.step").write_text(
        "\n".join([*text.rsplit("ENDSEC;", 1)[:1], *extra, "ENDSEC;END-ISO-10303-21;"])
    )
    assert run("model", "inch.step", "--set", "1 in +0.002/0", "--at", "lml").code == 0
    assert diameters("models/inch_lml.step") == [25.4508] and box("models/inch_lml.step") == (-38.1, 38.1)


@pytest.mark.parametrize(
    ("options", "sizes"),
    [
        (["--set", "32 H7"], [6, 32.025]),
        (["--set", "6 H7"], [6, 6.012, 32]),
        (["--from", "counted.dxf"], [6, 6.012, 32.025]),
        (["--from", "one.dxf", "--set", "6 H8@1,2"], [6, 6.018, 32]),
    ],
)
def test_a_plain_file_takes_tolerances_by_size(run, plain, options, sizes):
    drawing("counted.dxf", "Ø32 H7", "2x Ø6 H7"), drawing("one.dxf", "Ø6 H7")
    assert run("model", "plain.step", *options, "--at", "lml").code == 0
    assert diameters("models/plain_lml.step") == sizes  # the corners' fillets are no shafts of 6


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--from", "one.dxf"], "a bore at (30, 0, 0)"),
        (["--set", "33 H7"], "no such feature"),
        (["--set", "32 g6"], "no such feature"),
        (["--set", "bore=32 H7"], "for a STEP file"),
        ([], "no toleranced size"),
    ],
)
def test_a_tolerance_with_no_certain_feature_is_an_error(run, plain, options, said):
    drawing("one.dxf", "Ø6 H7")
    result = run("model", "plain.step", *options)
    assert result.code == 2 and said in result.err and not Path("models").exists()


@pytest.mark.parametrize(
    ("texts", "code"),
    [([("(<> +0.5/0)", 20)], 0), ([("<> +0.5/0", 20), ("<>", 20)], 2), ([("<> +0.5/0", 7)], 1)],
)
def test_a_length_that_need_not_be_a_width_moves_nothing(run, plain, texts, code):
    drawing("part.dxf", "Ø32 H7", *texts)
    assert run("model", "plain.step", "--from", "part.dxf", "--at", "mml").code == code
    assert code == 2 or cq.importers.importStep(
        "models/plain_mml.step"
    ).val().BoundingBox().zlen == pytest.approx(20)


def test_a_feature_that_cannot_move_is_named_and_the_rest_are_moved(run):
    tube = cq.Workplane().circle(16.005).circle(16).extrude(10)
    tube.add(cq.Workplane().center(50, 0).circle(5).extrude(10)).export("thin.step")
    result = run("model", "thin.step", "--set", "32 H7", "--set", "10 h6", "--at", "lml")
    assert result.code == 1 and re.search("32 H7.*FAILED", result.out)
    assert diameters("models/thin_lml.step") == [9.991, 32, 32.01]


def test_a_file_that_is_cut_off_or_has_no_solid_gets_its_cause(run, housing):
    Path("cut.step").write_bytes(Path("housing.step").read_bytes()[:5000])
    cq.Workplane(obj=cq.Face.makePlane(5, 5)).export("sheet.step")
    assert "cut short" in run("model", "cut.step").err and "no solid" in run("model", "sheet.step").err


@pytest.fixture
def unit():
    housing, pin = top(cq.Workplane().box(50, 50, 20)).fitHole("20 H7"), cq.Workplane().fitShaft("20 s6", 30)
    assembly = cq.Assembly(name="unit").add(housing, name="housing").add(pin, name="pin")
    cq_iso286.export_step(assembly.add(pin, name="spare", loc=cq.Location((80, 0, 0))), "unit.step")


def test_an_imported_assembly_has_its_mates_at_any_limit(unit):
    with cq_iso286.at("lml"):
        assembly = cq_iso286.import_step("unit.step")
        cq_iso286.export_step(assembly, "again.step")
    for model in (assembly, cq_iso286.import_step("again.step")):
        (mate,) = cq_iso286.mates(model)
        assert (mate.hole_part, mate.shaft_part, str(mate.fit)) == ("housing", "pin", "20 H7/s6")
        assert (mate.hole.size, mate.shaft.size) == pytest.approx((20.021, 20.035))


@pytest.mark.parametrize("is_reversed", [False, True])
def test_check_finds_mates_where_a_part_has_a_datum_point_beside_its_solid(run, unit, is_reversed):
    text, extra = Path("unit.step").read_text(), []
    breps = re.findall(r"(#\d+) = ADVANCED_BREP_SHAPE_REPRESENTATION\('',\((#\d+),[^)]*\),\s*(#\d+)", text)
    for at, (brep, axes, context) in enumerate(breps):
        own, point, group, body, *links = (f"#{90000 + 10 * at + n}" for n in range(6))
        extra += [
            f"{own}=SHAPE_REPRESENTATION('',({axes}),{context});{point}=CARTESIAN_POINT('',(0.,0.,0.));",
            f"{group}=GEOMETRIC_SET('',({point}));",
            f"{body}=GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION('',({group}),{context});",
        ]
        for link, other in zip(links, (brep, body), strict=True):
            pair = f"{other},{own}" if is_reversed else f"{own},{other}"
            extra.append(f"{link}=SHAPE_REPRESENTATION_RELATIONSHIP('','',{pair});")
        text = re.sub(
            rf"(DEFINITION_REPRESENTATION\(#\d+,\s*| REPRESENTATION_RELATIONSHIP\('','',\s*){brep}\b",
            rf"\1{own}",
            text,
        )
    head, tail = text.rsplit("ENDSEC;", 1)
    Path("unit.step").write_text("\n".join([head, *extra, "ENDSEC;", tail]))
    assert len(breps) == 2 and "1 mate" in run("check", "unit.step").out


def test_check_names_a_tolerance_whose_face_it_cannot_find(run, unit):
    text = re.sub(r"#\d+=GEOMETRIC_ITEM_SPECIFIC_USAGE[^;]*;", "", Path("unit.step").read_text(), count=1)
    Path("unit.step").write_text(text)
    result = run("check", "unit.step", "--strict")
    assert result.code == 1 and "not-read: it is attached to no face" in result.out


def test_tolerance_moves_plain_faces_to_the_limit(plain):
    bore = cq.importers.importStep("plain.step").faces("%CYLINDER").filter(lambda face: face.Area() > 1000)
    with cq_iso286.at("lml"):
        (feature,) = cq_iso286.features(bore.tolerance("32 H7"))
    assert feature.size == pytest.approx(32.025)
