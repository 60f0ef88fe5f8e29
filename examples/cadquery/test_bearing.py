"""What a user's own tests of a model look like."""

import bearing
import cq_iso286


def overlap(one, other):
    return one.val().intersect(other.val()).Volume()


def test_the_fits_are_as_intended():
    cq_iso286.assert_fits(
        bearing.bearing(),
        {("housing", "bush"): "interference", ("bush", "shaft"): "clearance", ("shaft", "key"): "N9/h9"},
    )


def test_the_largest_shaft_turns_in_the_smallest_bush():
    with cq_iso286.at("mml"):
        assert overlap(bearing.shaft(), bearing.bush()) == 0


def test_the_smallest_bush_grips_in_the_largest_housing():
    with cq_iso286.at("lml"):
        assert overlap(bearing.bush(), bearing.housing()) > 0
