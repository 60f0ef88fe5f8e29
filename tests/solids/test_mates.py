"""Mates found from the geometry."""

import bearing
import cadquery as cq
import pytest
from cq_iso286 import assert_fits, at, mates
from solids.models import assembly, blank, box, key, pin, plate, rod, slotted, top


def pairs(whole, **options):
    return sorted((mate.hole_part, mate.shaft_part) for mate in mates(whole, **options))


@pytest.mark.parametrize("limit", ["nominal", "mml", "lml"])
def test_the_example_has_its_three_fits_at_every_limit(limit):
    with at(limit):
        found = mates(bearing.bearing())
    assert {
        (m.hole_part, m.shaft_part): (m.fit.min_clearance * 1000, m.fit.max_clearance * 1000) for m in found
    } == {("housing", "bush"): (-59, -18), ("bush", "shaft"): (9, 50), ("shaft", "key"): (-36, 36)}


def test_p6_fails_the_example_and_names_both_parts():
    with pytest.raises(AssertionError, match=r"shaft \(Ø32 p6.* in bush \(Ø32 H7.*expected .*clearance"):
        assert_fits(bearing.bearing("32 p6"), {("bush", "shaft"): "clearance"})


@pytest.mark.parametrize(
    ("shift", "count"),
    [((0, 0, 9.9), 1), ((0, 0, 10), 0), ((0, 0, -10), 0), ((0, 0, 40), 0), ((1, 0, 0), 0), ((20, 0, 0), 0)],
)
def test_a_shaft_must_be_coaxial_and_overlap(shift, count):
    assert len(mates(assembly(plate=plate(), pin=pin().translate(shift)))) == count


def test_a_shaft_across_the_hole_or_far_too_thin_is_no_mate():
    assert pairs(assembly(plate=plate(), pin=pin().rotate((0, 0, 5), (1, 0, 5), 90), thin=pin("6 g6"))) == []


def test_a_shaft_in_the_gap_of_a_fork_is_no_mate():
    fork = plate().cut(box(99, 99, 6, (0, 0, 5)))
    assert pairs(assembly(fork=fork, pin=pin(length=6).translate((0, 0, 2)))) == []
    assert pairs(assembly(fork=fork, pin=pin())) == [("fork", "pin")]


@pytest.mark.parametrize(
    ("shift", "count"),
    [((0, 0, 0), 1), ((0, 25, 0), 1), ((0, 30, 0), 0), ((0, 0, 4), 0), ((2, 0, 0), 0)],
)
def test_a_key_must_lie_between_the_walls(shift, count):
    assert len(mates(assembly(hub=slotted(), key=key().translate(shift)))) == count


def test_a_key_mates_with_shaft_and_hub():
    hub = slotted("8 JS9").mirror("XY", (0, 0, 10))
    assert pairs(assembly(shaft=slotted(), hub=hub, key=key())) == [("hub", "key"), ("shaft", "key")]


def test_repeated_and_rotated_sub_assemblies():
    unit = assembly(plate=plate(x=20), hub=slotted().translate((0, 60, 0)))
    unit.add(pin(), name="pin", loc=cq.Location((20, 0, 0))).add(key(), name="key", loc=cq.Location(y=60))
    whole = cq.Assembly(loc=cq.Location((5, 6, 7), (1, 0, 0), 11))
    whole.add(unit, name="a", loc=cq.Location((0, 0, 0), (1, 2, 3), 37))
    whole.add(unit, name="b", loc=cq.Location((300, 0, 0), (0, 1, 0), 90))
    assert pairs(whole) == [
        (f"{n}/{h}", f"{n}/{s}") for n in "ab" for h, s in (("hub", "key"), ("plate", "pin"))
    ]


def test_each_repeated_pin_mates_once():
    whole, one = assembly(plate=top(blank()).rarray(12, 1, 4, 1).fitHole("10 H7")), pin()
    for number, x in enumerate((-18, -6, 6, 18, 60)):
        whole.add(one, name=f"pin{number}", loc=cq.Location(x=x), color=cq.Color(number / 5, 0, 0))
    assert pairs(whole) == [("plate", f"pin{number}") for number in range(4)]


@pytest.mark.parametrize("limit", ["nominal", "mml", "lml"])
@pytest.mark.parametrize("outer", [32, 30.5, 30.2])
def test_a_shaft_in_a_thin_bush_is_not_in_the_housing(outer, limit):
    with at(limit):
        bush = top(pin(f"{outer} s6")).fitHole("30 H7")
        whole = assembly(housing=plate(f"{outer} H7"), bush=bush, shaft=pin("30 g6"))
    assert pairs(whole) == [("bush", "shaft"), ("housing", "bush")]


def test_a_shaft_in_a_plain_bush_is_not_in_the_housing():
    whole = assembly(housing=plate("32 H7"), bush=top(rod(32)).hole(30), shaft=pin("30 g6"))
    assert pairs(whole, untoleranced=True) == [("bush", "shaft"), ("housing", "bush")]


@pytest.mark.parametrize(
    "parts",
    [
        lambda: (plate(), rod()),
        lambda: (top(blank()).hole(10), pin()),
        lambda: (plate(), rod().cut(box(99, 1, 99, (0, 0, 0)))),
        lambda: (slotted(), key(None)),
        lambda: (slotted(None), key()),
    ],
)
def test_a_plain_partner_is_reported_once(parts):
    outer, inner = parts()
    whole = assembly(outer=outer, inner=inner)
    with pytest.warns(UserWarning, match="inner .* in outer"):
        assert mates(whole) == []
    assert [mate.fit for mate in mates(whole, untoleranced=True)] == [None]
    with pytest.raises(AssertionError, match="no tolerance"):
        assert_fits(whole, {("outer", "inner"): "clearance"})


def test_a_plain_key_is_reported_beside_a_toleranced_one():
    whole = assembly(hub=slotted(), good=key().translate((0, 11, 0)), plain=key(None).translate((0, -11, 0)))
    assert pairs(whole, untoleranced=True) == [("hub", "good"), ("hub", "plain")]


def test_a_plain_hub_is_reported_though_the_key_has_a_mate():
    whole = assembly(shaft=slotted(), hub=slotted(None).mirror("XY", (0, 0, 10)), key=key())
    assert pairs(whole, untoleranced=True) == [("hub", "key"), ("shaft", "key")]


def test_parts_placed_by_constraints_mate():
    whole = assembly(plate=plate(x=15), pin=pin())
    whole.constrain("plate", "Fixed")
    whole.constrain("plate@faces@%CYLINDER", "pin@faces@%CYLINDER", "Point")
    whole.constrain("plate@faces@>Z", "pin@faces@>Z", "Axis", param=0)
    assert pairs(whole.solve()) == [("plate", "pin")]


def test_two_plain_parts_are_no_mate():
    assert pairs(assembly(plate=top(blank()).hole(10), rod=rod()), untoleranced=True) == []


def test_assert_fits_takes_kinds_classes_and_bounds():
    whole = assembly(plate=plate(), pin=pin())
    for right in ("clearance", "H7/g6", (5, 29)):
        assert_fits(whole, {("pin", "pl*", 10): right})
    for wrong in ("interference", "H7/h6", (6, 29), (5, 28)):
        with pytest.raises(AssertionError, match=r"pin .* in plate"):
            assert_fits(whole, {("plate", "pin"): wrong})
    with pytest.raises(AssertionError, match="plate and bolt do not mate"):
        assert_fits(whole, {("plate", "bolt"): "clearance"})
