"""A plain bearing: a housing, a bush pressed into it, a shaft that runs in the bush, and a key.

`python examples/cadquery/bearing.py` builds it, prints its fits, and writes `bearing.step`.
"""

import cadquery as cq
import cq_iso286

JOURNAL = "32 g6 (E)"
LENGTH = 36


def housing() -> cq.Workplane:
    foot = cq.Workplane("YZ").center(0, -31).rect(110, 12).extrude(LENGTH)
    body = cq.Workplane("YZ").circle(32).extrude(LENGTH).union(foot)
    bolted = body.faces("<Z").workplane(centerOption="CenterOfMass").rarray(1, 86, 1, 2).hole(11)
    return bolted.faces(">X").workplane(origin=(0, 0, 0)).fitHole("40 H7")


def bush() -> cq.Workplane:
    """Its bore is finished after pressing."""
    return cq.Workplane("YZ").fitShaft("40 s6", LENGTH).faces(">X").workplane().fitHole("32 H7 (E)")


def shaft(journal: str = JOURNAL) -> cq.Workplane:
    turned = (
        cq.Workplane("YZ", origin=(-8, 0, 0))
        .fitShaft(journal, 52)
        .faces(">X")
        .workplane()
        .fitShaft("25 k6", 44)
    )
    cutter = cq.Workplane(origin=(66, 0, 8.5)).slot2D(32, cq_iso286.size("8 N9")).extrude(8)
    return turned.faces("<X or >X").chamfer(1).cut(cutter).faces("|Y").tolerance("8 N9 (E)")


def key() -> cq.Workplane:
    blank = cq.Workplane(origin=(66, 0, 8.5)).slot2D(30, cq_iso286.size("8 h9")).extrude(7)
    return blank.faces("|Y").tolerance("8 h9 (E)")


def bearing(journal: str = JOURNAL) -> cq.Assembly:
    parts = {"housing": housing(), "bush": bush(), "shaft": shaft(journal), "key": key()}
    assembly = cq.Assembly(name="bearing")
    for name, part in parts.items():
        assembly.add(part, name=name)
    return assembly


if __name__ == "__main__":
    model = bearing()
    print(*cq_iso286.mates(model), sep="\n")
    cq_iso286.export_step(model, "bearing.step")
