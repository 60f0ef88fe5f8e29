"""How the search for mates grows with the assembly, and what moving faces costs."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import cadquery as cq
import cq_iso286

from benchmarks.measure import COMMAND, CORPUS, Figure, process, seconds


def pinned_plate(rows: int) -> cq.Assembly:
    points = [(12 * x, 12 * y) for x in range(25) for y in range(rows)]
    plate = cq.Workplane().box(320, 12 * rows + 20, 8, centered=False).translate((-10, -10, -8))
    assembly = cq.Assembly().add(
        cq.Workplane(obj=plate.val()).pushPoints(points).fitHole("6 H7"), name="plate"
    )
    pin = cq.Workplane().fitShaft("6 m6", -16)
    for number, point in enumerate(points):
        assembly.add(pin, name=f"pin{number}", loc=cq.Location((*point, 0)))
    assert len(cq_iso286.mates(assembly)) == len(points)
    return assembly


def figures(scratch: Path) -> Iterator[Figure]:
    few, many = seconds(*(partial(cq_iso286.mates, pinned_plate(rows)) for rows in (4, 40)))
    yield Figure("`mates`: 1,000 pins against 100", many / few, f"{many:.2f} s, {few:.3f} s", at_most=15)
    source = CORPUS / "step" / "nist_ftc_10_asme1_ap242-e2.stp"
    script = "import sys, cadquery as cq; cq.importers.importStep(sys.argv[1]).export(sys.argv[2])"
    ours, theirs = seconds(
        process(*COMMAND, "model", source, "--at", "mml", "-o", scratch),
        process(sys.executable, "-c", script, source, scratch / "copy.step"),
        repeats=3,
    )
    basis = f"{ours:.1f} s, {theirs:.1f} s"
    yield Figure(
        "`model` on NIST FTC 10 against CadQuery's import and export", ours / theirs, basis, at_most=10
    )
