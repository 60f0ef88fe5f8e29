"""Moved faces, against volumes from formulas and against the NIST files read back."""

import csv
import math
from pathlib import Path

import cadquery as cq
import pytest

from iso286cad.solids.moving import Stuck, moved


def bore_of(solid, radius):
    return [
        at
        for at, face in enumerate(solid.Faces())
        if face.geomType() == "CYLINDER" and abs(face._geomAdaptor().Cylinder().Radius() - radius) < 1e-6
    ]


def block():
    return cq.Workplane().box(40, 40, 20).faces(">Z").workplane()


def test_a_bore_between_chamfers_grows_and_the_cones_stay():
    solid = block().hole(20).edges("%CIRCLE").chamfer(1).val()
    new = moved(solid, dict.fromkeys(bore_of(solid, 10), -0.1))
    removed = math.pi * (10.1**2 * 18.2 + 2 * 0.9 / 3 * (10.1**2 + 10.1 * 11 + 11**2))
    assert new.isValid() and len(new.Faces()) == len(solid.Faces())
    assert new.Volume() == pytest.approx(32000 - removed) and bore_of(solid, 10)


@pytest.mark.parametrize(
    "part",
    [
        lambda: block().hole(20).faces(">X").workplane(centerOption="CenterOfBoundBox").hole(6),
        lambda: block().hole(20, 10).edges("%CIRCLE").edges("<Z").fillet(1),
    ],
    ids=["cross hole", "floor fillet"],
)
def test_curved_neighbours_follow(part):
    solid = part().val()
    new = moved(solid, dict.fromkeys(bore_of(solid, 10), 0.05))
    assert new.isValid() and bore_of(new, 9.95) == bore_of(solid, 10)


def test_a_wall_is_not_broken_through():
    solid = block().hole(39.9).val()
    with pytest.raises(Stuck):
        moved(solid, dict.fromkeys(bore_of(solid, 19.95), -0.1))


def test_a_real_part_is_measured_at_its_limit_by_a_second_reader(run, shared):
    source = shared / "corpus" / "step" / "nist_ctc_01_asme1_ap242-e1.stp"
    assert run("model", str(source), "--at", "lml").code == 0
    solid = cq.importers.importStep(f"models/{source.stem}_lml.step").val().Solids()[0]
    with Path(f"models/{source.stem}_values.csv").open(encoding="utf-8-sig") as table:
        sizes = [float(row["Is (mm)"]) for row in csv.DictReader(table) if row["Result"] == "moved"]
    assert solid.isValid() and 35.2 in sizes and all(bore_of(solid, size / 2) for size in sizes)
