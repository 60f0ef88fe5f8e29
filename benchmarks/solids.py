"""How the search for mates grows with the assembly."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import cadquery as cq
import cq_iso286

from benchmarks.measure import Figure, seconds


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
