"""Fits in service, against published worked examples."""

import csv
import json
from decimal import Decimal
from pathlib import Path

import pytest
from support import drawing

import iso286cad
from iso286cad import Fit, Limits, in_service
from iso286cad.engineering import formulas
from iso286cad.engineering.conditions import materials


def between(size, least, greatest):
    """A fit with these clearances, all of whose play is the hole's."""
    size, least, greatest = (Decimal(str(own)) for own in (size, least, greatest))
    return Fit(
        Limits(size, greatest, least, is_hole=True), Limits(size, Decimal(0), Decimal(0), is_hole=False)
    )


def press(x):
    hole, shaft = (
        {"alpha": 12, "e": x[f"e_{part}_mpa"] / 1000, "nu": x.get(f"nu_{part}", 0.3)}
        for part in ("hub", "shaft")
    )
    size, bore = x["d_mm"], x.get("shaft_id_mm", 0)
    found = in_service(
        between(size, -x["interference_mm"], -x["interference_mm"]),
        hole_material=hole,
        shaft_material=shaft,
        hub_diameter=x["hub_od_mm"],
        shaft_bore=bore,
        length=x.get("length_mm", 1),
        friction=x.get("friction"),
    ).press
    hoops = formulas.wall_factor(x["hub_od_mm"], size), -formulas.wall_factor(size, bore)
    return {"pressure_mpa": found.max_pressure, "force_n": found.max_force, "torque_nm": found.min_torque} | {
        f"{part}_hoop_mpa": found.max_pressure * hoop
        for part, hoop in zip(("hub", "shaft"), hoops, strict=True)
    }


def joining(x):
    figures = {"alpha": x["alpha"], "e": 200}
    found = in_service(
        between(x["d_mm"], -x["interference_mm"], 0),
        hole_material=figures,
        shaft_material=figures,
        hub_diameter=200,
        length=10,
        joining_clearance=1000 * x.get("clearance_mm", 0),
    ).press
    return {
        "t_c": x["t0_c"]
        - 20
        + (found.joining_temperature if x["part"] == "hub" else found.cooling_temperature)
    }


def alphas(x):
    return {f"{role}_material": f"alpha={x[f'alpha_{role}']}" for role in ("hole", "shaft")}


def temperature(x):
    fit = between(x["d_mm"], x["min_um"] / 1000, x["max_um"] / 1000)
    (state,) = in_service(
        fit, **alphas(x), hole_temperature=x["t_hole_c"], shaft_temperature=x["t_shaft_c"]
    ).states
    return {"min_um": 1000 * state.fit.min_clearance, "max_um": 1000 * state.fit.max_clearance}


def zero_clearance(x):
    gap = round(x["hole_mm"] - x["shaft_mm"], 6)
    return {"t_c": in_service(between(x["shaft_mm"], gap, gap), **alphas(x)).kind_changes[0][0]}


def probable_rss(x):
    sides = x["seat"], f"0/{x['ring_lower_um'] / 1000}"
    fit = iso286cad.fit(x["d_mm"], *(sides if x["seat"][0].isupper() else sides[::-1]))
    values = (fit.min_clearance, fit.max_clearance, *fit.probable)
    names = ("min_um", "max_um", "probable_min_um", "probable_max_um")
    return {name: 1000 * value for name, value in zip(names, values, strict=True)}


def coated(x, side, thinnest, thickest):
    process = {1: "plated", 0.5: "hard anodised", 0.3333: "anodised"}[x["growth"]]
    ends = (round(own * 25400 * x.get("faces", 2) / 2, 4) for own in (thinnest, thickest))
    found = in_service(side, **{f"{x['feature']}_coating": "{}..{} ".format(*ends) + process})
    return found.hole_before_coating or found.shaft_before_coating


def before_coating(x):
    side = Limits(Decimal(0), Decimal(str(x["max_in"])), Decimal(str(x["min_in"])), "in")
    found = coated(x, side, x["thickness_min_in"], x["thickness_max_in"])
    return {"before_min_in": found.minimum, "before_max_in": found.maximum}


def coating_change(x):
    return {"change_in": -coated(x, iso286cad.limits("1 in +0.01/0"), *[x["thickness_in"]] * 2).lower}


RULES = {
    rule.__name__: rule
    for rule in (press, joining, temperature, zero_clearance, probable_rss, before_coating, coating_change)
}


def values(listed):
    pairs = (part.split("=") for part in listed.split(";"))
    return {name: value if value[0].isalpha() else float(value) for name, value in pairs}


def table(shared, name):
    return list(csv.DictReader((shared / "tables" / "engineering" / name).read_text("utf-8").splitlines()))


@pytest.mark.parametrize("number", [number for number in range(1, 29) if number not in (23, 24)])
def test_each_worked_example(shared, number):
    """23 and 24 follow another rule for the probable fit."""
    row = table(shared, "worked_examples.csv")[number - 1]
    found, right = RULES[row["kind"]](values(row["inputs"])), values(row["recomputed"])
    assert {name: float(found[name]) for name in right} == pytest.approx(right, rel=3e-4)


def test_the_materials_are_the_published_ones(shared):
    for row in table(shared, "materials.csv"):
        right = tuple(float(row[name]) for name in ("alpha_um_per_m_k", "e_gpa", "poisson", "yield_mpa"))
        assert materials()[row["key"]][1:5] == right


HOT = [
    "25 H7/p6",
    "--hole-material",
    "alpha=23.4",
    "--shaft-material",
    "alpha=11.1",
    "--temperature",
    "-20..140",
]
PRESSED = ["50 H7/s6", "--hole-material", "steel", "--shaft-material", "steel", "--length", "40"]


def test_the_command_gives_each_temperature_and_draws_it(run):
    fit = json.loads(run("limits", *HOT, "--format", "json", "--svg", "hot.svg").out)["fit"]
    assert [(own["temperature"], own["kind"], own["min_clearance"]) for own in fit["service"]] == [
        (-20, "interference", -0.0473),
        (140, "clearance", 0.0019),
    ]
    assert [own["above"] for own in fit["kind_changes"]] == ["transition", "clearance"]
    assert "140 °C" in Path("hot.svg").read_text("utf-8")
    text = run("limits", *HOT, "--explain").out
    assert "25 × (23.4 × 120 - 11.1 × 120) × 1e-6 = 36.9 µm" in text and "of 20 °C" in text


def test_roughness_lowers_the_torque_and_without_it_that_is_a_bound(run):
    smooth, rough = (
        run("limits", *PRESSED, "--hub-diameter", "80", *more).out for more in ([], ["--roughness", "5"])
    )
    assert "upper bound" in smooth and "upper bound" not in rough and "typical" in smooth
    low = [float(text.partition("Pressure")[2].split()[0]) for text in (smooth, rough)]
    assert low[1] / low[0] == pytest.approx((18 - 0.8 * 2 * 5) / 18, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([*PRESSED, "--hub-diameter", "40"], "not above its bore"),
        ([*PRESSED, "--hub-diameter", "80", "--shaft-bore", "50"], "not below the shaft"),
        (PRESSED, "needs the hub diameter"),
        ([*PRESSED[:5], "--temperature", "900"], "hold from -80 to 400"),
        ([*PRESSED[:5], "--temperature", "hot"], "not a temperature"),
        ([*PRESSED[:3], "--temperature", "90"], "shaft material"),
        (["50 H7/s6", "--hole-material", "alluminium"], "did you mean aluminium"),
        (["50 H7/s6", "--hole-material", "e=210000"], "GPa"),
        (["20 g6", "--shaft-coating", "5..15"], "uses up"),
        (["20 g6", "--hole-coating", "5"], "only a shaft coating"),
        (["20 g6", "--shaft-coating", "5 painted"], "not a coating"),
    ],
)
def test_what_cannot_be_worked_out_is_a_clear_error(run, arguments, said):
    result = run("limits", *arguments)
    assert result.code == 2 and said in result.err and not result.out


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("-20..２２℃,,,,", ""),
        ("-20..140,,,,", "at 140 °C it gives 1.9 to 35.9 µm clearance"),
        (",2..12,,,", "uses up"),
        (",,60,30,500", "at 20 °C it holds"),
    ],
)
def test_a_mate_is_held_at_each_condition(run, cells, said):
    Path("iso286cad.toml").write_text(
        'mates = "fits.csv"\n[materials]\n"Our Alloy" = { alpha = 23.4, e = 70 }\nc = "alpha=11.1,e=200"'
    )
    headings = "Temperature (°C),Shaft coating (µm),Hub diameter,Length,Min torque"
    rows = f"hole,shaft,expect,hole material,shaft material,{headings}\n25 H7,25 p6,H7/p6,our-alloy,c,{cells}"
    Path("fits.csv").write_text(rows, "utf-8")
    result = run("check", drawing("part.dxf", "Ø9 H7").name)
    assert result.code == bool(said) and said in result.out and ("FAILED" in result.out) == bool(said)
