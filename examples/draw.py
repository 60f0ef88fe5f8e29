"""Draw the example shaft, its housing and their assembly: `python examples/draw.py [FOLDER]`.

The shaft hangs by its collar in a flanged plain bearing and carries a gear on a keyed seat. Each
part's x axis is its axis of rotation. Pass other tolerance classes to draw a variant:

    shaft(journal="p6").save(Path("tight_shaft.dxf"))
"""

from __future__ import annotations

import argparse
import math
from pathlib import Path

from drafting import CENTRE, CLASS_ROOM, FIT_ROOM, THIN, Point, Sheet, View, mirrored

# Name, drawing number and material, shared by the title blocks and the parts list.
HOUSING = ("Bearing housing", "BU-100-01", "CuSn12-C")
SHAFT = ("Drive shaft", "BU-100-02", "C45E")


def shaft_outline(view: View) -> None:
    """The shaft, uncut and with its keyway in front. The top of the collar is at x = 0."""
    collar: list[Point] = [(0, 20), (1, 21), (12, 21)]
    journal: list[Point] = [(12, 16), (53, 16), (54, 15)]
    seat: list[Point] = [(54, 12.5), (93, 12.5), (94, 11.5)]
    thread: list[Point] = [(94, 8.85), (97, 8.85), (98.15, 10), (110.5, 10), (112, 8.5)]
    for step in (collar, journal, seat, thread):
        view.line(*step)
        view.line(*mirrored(step))
        for x, radius in step if step is collar else step[1:]:
            view.line((x, -radius), (x, radius))
    for side in (1, -1):
        view.line((97.25, side * 9.08), (111.4, side * 9.08), layer=THIN)  # the thread's root
        view.line((62, side * 4), (86, side * 4))
    view.arc((62, 0), 4, 90, 270)
    view.arc((86, 0), 4, 270, 90)
    view.line((-4, 0), (116, 0), layer=CENTRE)


def housing_section(view: View) -> None:
    """The housing, cut through its dowel holes and its grease hole. The mounting face is at x = 0."""
    foot: list[Point] = [(0, 17), (0, 37), (14, 37), (14, 30)]
    head: list[Point] = [(48, 30), (50, 28), (50, 22), (49, 21), (40, 21), (40, 17), (39, 16)]
    bore_end: list[Point] = [(1, 16)]
    rim: list[Point] = [(0, 43), (0, 50), (13, 50), (14, 49), (14, 43)]
    view.cut_face(mirrored(foot + head + bore_end))
    view.cut_face([*foot, (23.5, 30), (23.5, 16), *bore_end])
    view.cut_face([(30.5, 30), *head, (30.5, 16)])
    view.cut_face(rim)
    view.cut_face(mirrored(rim))
    for side in (1, -1):
        for x in (0, 14):
            view.line((x, side * 37), (x, side * 43))
        view.line((-3, side * 40), (17, side * 40), layer=CENTRE)
        view.line((27 + side * 4, 16), (27 + side * 4, 30), layer=THIN)  # the thread's root
    for y in (16, 30):
        view.line((23.5, y), (30.5, y))
    view.line((27, 13), (27, 33), layer=CENTRE)


def shaft(journal: str = "g6", collar: str = "e8", seat: str = "k6 (E)", keyway: str = "P9") -> Sheet:
    sheet = Sheet(*SHAFT)
    side = sheet.view((52, 192))
    shaft_outline(side)
    side.diameter(42, 1, -10, f"%%c<> {collar}", text_y=23 + CLASS_ROOM / 2)
    side.diameter(32, 19, 21, f"%%c<> {journal}", text_y=23 + CLASS_ROOM / 2)
    side.diameter(25, 93, 123, f"%%c<> {seat}", text_y=15 + CLASS_ROOM / 2)
    side.length((54, 15), (58, 0), 33, text_x=47)
    side.length((58, 0), (90, 0), 33)
    side.length((0, -20), (12, -21), -34)
    side.length((12, -21), (54, -15), -34, "<> %%p0.1")
    side.length((54, -15), (94, -11.5), -34)
    side.length((0, -20), (112, -8.5), -45)
    side.note("M20x1.5-6g", (104, -10), (113, -26), 31)
    side.roughness("Ra 0.8", (27, 16))
    sheet.view((126, 192)).cutting_plane("A", 21)

    # Seen from the left, the keyway in the front of the shaft is on the right.
    cut = sheet.view((136, 99))
    lip = math.sqrt(12.5**2 - 4**2)
    cut.cut_face([(lip, -4), (8.5, -4), (8.5, 4), (lip, 4)], bulge=1 / math.tan(math.asin(4 / 12.5) / 2))
    cut.centre_cross((0, 0), 16)
    cut.text("A-A", (0, 27), 5, centred=True)
    cut.width((lip, -4), (lip, 4), 40, f"<> {keyway}", text_y=20)
    cut.length((-12.5, 0), (8.5, -4), -23)

    sheet.paper.text("Journal induction hardened, 52 HRC min.", (25, 66))
    sheet.paper.text("Chamfers 1 x 45%%d, on the thread 1.5 x 45%%d", (25, 59))
    sheet.paper.text("Thread undercut DIN 76-B", (25, 52))
    sheet.paper.roughness("Ra 3.2", (170, 52))
    return sheet


def housing(bore: str = "H7", recess: str = "H8", dowels: str = "H7") -> Sheet:
    sheet = Sheet(*HOUSING)
    cut = sheet.view((100, 204), 90)
    housing_section(cut)
    for x, radius in ((0, 17), (1, 16), (39, 16), (40, 17), (49, 21), (50, 22)):
        cut.line((x, -radius), (x, radius))
    cut.line((-4, 0), (54, 0), layer=CENTRE)
    cut.text("A-A", (76, 0), 5, centred=True)
    cut.diameter(32, 1, -14, f"%%c<> {bore}", text_y=-19 - CLASS_ROOM / 2)
    cut.diameter(42, 49, 57, f"%%c<> {recess}", text_y=-31 - CLASS_ROOM / 2)
    cut.diameter(60, 48, 64)
    cut.length((0, 50), (14, 49), 60)
    cut.length((0, -50), (50, -28), -82)
    cut.length((40, -21), (50, -28), -42)
    cut.length((0, 50), (27, 33), 70)
    cut.note("M8x1-6H", (29, 30), (41, 42), -24)
    cut.arrow((-14, 16), (-14, 44))
    cut.roughness("N6", (-14, 40))

    plan = sheet.view((100, 127))
    for diameter in (100, 98, 60, 56, 44, 42, 34, 32):
        plan.circle((0, 0), diameter)
    plan.circle((0, 0), 80, CENTRE)
    plan.centre_cross((0, 0), 54)
    for x in (-40, 40):
        plan.circle((x, 0), 6)
    for angle in (45, 135, 225, 315):
        spoke = sheet.view(plan.origin, angle)
        spoke.circle((40, 0), 9)
        spoke.line((33, 0), (47, 0), layer=THIN)
    sheet.view(plan.origin, 90).cutting_plane("A", 62)
    plan.note(f"2x %%c6 {dowels}", (41.5, 2.6), (52, 21), CLASS_ROOM + 2)
    plan.note("4x %%c9 on %%c80", (31.5, 31.5), (42, 42), 38)
    plan.length((-40, 0), (40, 0), -59, "<> %%p0.02", text_x=-20)
    plan.length((-50, 0), (50, 0), -67.5, "%%c<>")

    sheet.paper.text("Chamfers 1 x 45%%d, on the boss 2 x 45%%d", (25, 50))
    sheet.paper.roughness("N8", (178, 52))
    return sheet


def assembly(bearing: str = "H7/g6", seal: str = "H8/e8") -> Sheet:
    sheet = Sheet("Bearing unit", "BU-100-00", "See parts list", "Assembly drawing", landscape=True)
    cut = sheet.view((90, 112), 90)
    housing_section(cut)
    shaft_outline(sheet.view((90, 164), 270))
    for side in (1, -1):
        cut.line((0, side * 16), (0, side * 17))
        cut.line((50, side * 21), (50, side * 22))
    cut.diameter(32, 17, 19, f"%%c<> {bearing}", text_y=-33 - FIT_ROOM / 2)
    cut.diameter(42, 51, 66, f"%%c<> {seal}", text_y=-33 - FIT_ROOM / 2)
    cut.length((-60, 8.5), (0, 50), 56, "(<>)")
    cut.balloon(1, (43, 26), (62, 48))
    cut.balloon(2, (-28, 8.5), (-40, 36))
    sheet.paper.text("Grease the journal before assembly.", (170, 81))
    sheet.paper.text("The shaft must turn freely by hand.", (170, 74))
    sheet.parts_list([HOUSING, SHAFT])
    return sheet


def drawings() -> dict[str, Sheet]:
    """Each example by its path. The planted set has four mistakes, which its README lists."""
    released = assembly(bearing="H7/g6 (E)")
    return {
        "drawings/shaft.dxf": shaft(),
        "drawings/housing.dxf": housing(),
        "drawings/assembly.dxf": assembly(bearing=r"{\H0.7x;\SH7/g6;}"),
        "release-check/corrected/shaft.dxf": shaft(journal="g6 (E)", keyway="P9 (E)"),
        "release-check/corrected/housing.dxf": housing(bore="H7 (E)"),
        "release-check/corrected/assembly.dxf": released,
        "release-check/planted/shaft.dxf": shaft(journal="p6 (E)", seat="k6", keyway="P9 (E)"),
        "release-check/planted/housing.dxf": housing(bore="H7 (E)", recess="H8 (+0.033/0)", dowels="T7"),
        "release-check/planted/assembly.dxf": released,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the example shaft, housing and assembly as DXF.")
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent)
    folder = parser.parse_args().folder
    try:
        for name, sheet in drawings().items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            sheet.save(path)
            print(path)
    except OSError as error:
        parser.error(f"cannot write {error.filename}: {error.strerror}; name another folder")


if __name__ == "__main__":
    main()
