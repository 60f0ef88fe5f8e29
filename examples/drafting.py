"""Drafting tools for the example drawings: an A4 sheet with its title block, views and symbols.

Everything is drawn in model space at full size, in millimetres.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import ezdxf
from ezdxf import units
from ezdxf.document import Drawing
from ezdxf.enums import MTextEntityAlignment, TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from ezdxf.math import Vec2

Point = tuple[float, float]

TEXT_HEIGHT = 3.5
# From a line to the text on it: enough for the lower of two stacked deviations.
TEXT_GAP = 2.0
# LibreCAD picks its font by the style's name, other programs by the style's font file.
TEXT_STYLE, FONT_FILE = "ISO", "LiberationSans-Regular.ttf"
DIMENSION_STYLE = "ISO-129"

OUTLINE, THIN, CENTRE, HATCH = "OUTLINE", "THIN", "CENTRE", "HATCH"
DIMENSIONS, NOTES, FRAME = "DIMENSIONS", "NOTES", "FRAME"
# In hundredths of a millimetre: the 0.5 line group of ISO 128.
LINE_WEIGHTS = {OUTLINE: 50, THIN: 25, CENTRE: 25, HATCH: 18, DIMENSIONS: 25, NOTES: 25, FRAME: 70}

DIMENSION_VARIABLES = {
    "dimtxt": TEXT_HEIGHT,
    "dimtxsty": TEXT_STYLE,
    "dimasz": 3.0,
    "dimtsz": 0.0,
    "dimexo": 0.0,
    "dimexe": 2.0,
    "dimgap": TEXT_GAP,
    "dimtad": 1,
    "dimtih": 0,
    "dimtoh": 0,
    "dimdec": 2,
    "dimzin": 8,
    "dimdsep": ord("."),
    "dimlfac": 1.0,
    "dimscale": 1.0,
}

# The length to keep free for a callout and its deviations. LibreCAD pushes a text that has outgrown its
# dimension further along in the reading direction, so keep about as much again free on that side.
CLASS_ROOM, FIT_ROOM = 40.0, 72.0


def mirrored(points: Iterable[Point]) -> list[Point]:
    """The points on the other side of a view's x axis."""
    return [(x, -y) for x, y in points]


@dataclass(frozen=True)
class View:
    """Draws in a part's own coordinates, moved to `origin` on the sheet and turned by `angle` degrees."""

    space: Modelspace
    origin: Point = (0, 0)
    angle: float = 0

    def at(self, point: Point) -> Vec2:
        """Where a point of the view lies on the sheet."""
        return (Vec2(self.origin) + Vec2(point).rotate_deg(self.angle)).round(6)

    def line(self, *points: Point, layer: str = OUTLINE) -> None:
        """Straight lines from each point to the next."""
        if len(points) == 2:
            self.space.add_line(self.at(points[0]), self.at(points[1]), dxfattribs={"layer": layer})
        else:
            self.space.add_lwpolyline(map(self.at, points), dxfattribs={"layer": layer})

    def box(self, corner: Point, opposite: Point, layer: str = OUTLINE) -> None:
        (x0, y0), (x1, y1) = corner, opposite
        self.line((x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0), layer=layer)

    def circle(self, centre: Point, diameter: float, layer: str = OUTLINE) -> None:
        self.space.add_circle(self.at(centre), diameter / 2, dxfattribs={"layer": layer})

    def arc(self, centre: Point, radius: float, start: float, end: float) -> None:
        """An outline running anticlockwise between two angles in degrees."""
        start, end = (start + self.angle) % 360, (end + self.angle) % 360
        self.space.add_arc(self.at(centre), radius, start, end, dxfattribs={"layer": OUTLINE})

    def centre_cross(self, centre: Point, reach: float) -> None:
        x, y = centre
        layer = CENTRE if reach > 10 else THIN  # a short centre line is continuous
        self.line((x - reach, y), (x + reach, y), layer=layer)
        self.line((x, y - reach), (x, y + reach), layer=layer)

    def cut_face(self, points: Sequence[Point], bulge: float = 0) -> None:
        """A hatched face with its outline. `bulge` bends the edge that closes it into an arc."""
        vertices = [(*self.at(point), 0.0) for point in points[:-1]] + [(*self.at(points[-1]), bulge)]
        self.space.add_lwpolyline(vertices, format="xyb", close=True, dxfattribs={"layer": OUTLINE})
        hatch = self.space.add_hatch(dxfattribs={"layer": HATCH})
        hatch.set_pattern_fill("ANSI31", color=256, scale=1)
        hatch.paths.add_polyline_path(vertices)

    def text(self, text: str, point: Point, height: float = TEXT_HEIGHT, *, centred: bool = False) -> None:
        """One level line of text that starts at `point`, or has its middle there."""
        align = TextEntityAlignment.MIDDLE_CENTER if centred else TextEntityAlignment.LEFT
        entity = self.space.add_text(text, height=height, dxfattribs={"layer": NOTES, "style": TEXT_STYLE})
        entity.set_placement(self.at(point), align=align)

    def length(
        self, start: Point, end: Point, y: float, text: str = "<>", *, text_x: float | None = None
    ) -> None:
        """A dimension along the view's x axis, with its line at `y`."""
        middle = (start[0] + end[0]) / 2 if text_x is None else text_x
        self._dimension(start, end, ((start[0], y), (end[0], y)), (middle, y), text)

    def width(
        self, start: Point, end: Point, x: float, text: str = "<>", *, text_y: float | None = None
    ) -> None:
        """A dimension along the view's y axis, with its line at `x`."""
        middle = (start[1] + end[1]) / 2 if text_y is None else text_y
        self._dimension(start, end, ((x, start[1]), (x, end[1])), (x, middle), text)

    def diameter(
        self, size: float, edge: float, x: float, text: str = "%%c<>", *, text_y: float | None = None
    ) -> None:
        """The diameter of a cylinder around the x axis, taken at `edge`, with its line at `x`."""
        self.width((edge, -size / 2), (edge, size / 2), x, text, text_y=text_y)

    def _dimension(self, start: Point, end: Point, ends: tuple[Point, Point], seat: Point, text: str) -> None:
        first, last, middle = self.at(ends[0]), self.at(ends[1]), self.at(seat)
        angle = round((last - first).angle_deg) % 180
        along = Vec2.from_deg_angle(angle)
        # ezdxf turns the arrows round unless the points follow the direction of the dimension line.
        p1, p2 = sorted((self.at(start), self.at(end)), key=along.dot)
        dimension = self.space.add_linear_dim(
            base=first,
            p1=p1,
            p2=p2,
            angle=angle,
            text=text,
            dimstyle=DIMENSION_STYLE,
            dxfattribs={"layer": DIMENSIONS},
        )
        dimension.set_location((middle + along.orthogonal() * (TEXT_HEIGHT / 2 + TEXT_GAP)).round(6))
        dimension.render()
        # Text outside the extension lines stands on a prolonged dimension line. That is a LINE of its
        # own, because neither ezdxf nor LibreCAD draws one.
        if (middle - first).dot(middle - last) > 0:
            near = min(first, last, key=middle.distance)
            overhang = min(middle.distance(near) - 4, (FIT_ROOM if "/" in text else CLASS_ROOM) / 2)
            far = middle + (middle - near).normalize(overhang)
            self.space.add_line(near, far.round(6), dxfattribs={"layer": DIMENSIONS})

    def arrow(self, tip: Point, tail: Point) -> None:
        self._leader([self.at(tip), self.at(tail)])

    def note(self, text: str, tip: Point, knee: Point, shelf: float) -> None:
        """A leader whose text stands on a level line, `shelf` long: to the left of `knee` if negative."""
        corner = self.at(knee)
        self._leader([self.at(tip), corner, corner + Vec2(shelf, 0)])
        attributes = {"layer": DIMENSIONS, "style": TEXT_STYLE, "char_height": TEXT_HEIGHT}
        self.space.add_mtext(text, dxfattribs=attributes).set_location(
            corner + Vec2(min(shelf, 0) + 1.5, TEXT_GAP), attachment_point=MTextEntityAlignment.BOTTOM_LEFT
        )

    def _leader(self, vertices: list[Vec2]) -> None:
        attributes = {"layer": DIMENSIONS, "has_hookline": 0}
        self.space.add_leader(vertices, dimstyle=DIMENSION_STYLE, dxfattribs=attributes)

    def balloon(self, item: int, on_part: Point, centre: Point) -> None:
        """An item number, with a leader that ends in a dot on the part."""
        rim = Vec2(centre) + (Vec2(on_part) - Vec2(centre)).normalize(5)
        self.line(on_part, (rim.x, rim.y), layer=THIN)
        for diameter in (0.3, 0.9):
            self.circle(on_part, diameter)
        self.circle(centre, 10, THIN)
        self.text(str(item), centre, 5, centred=True)

    def roughness(self, text: str, tip: Point) -> None:
        """The upright ISO 1302 mark for a machined surface."""
        mark = View(self.space, (self.at(tip).x, self.at(tip).y))
        flag = 8 + 2.8 * len(text)
        mark.line((2.9, 5), (-2.9, 5), (0, 0), (6.1, 10.5), (flag, 10.5), layer=NOTES)
        mark.text(text, (6.8, 5.6))

    def cutting_plane(self, letter: str, reach: float) -> None:
        """The ends of a cutting plane on the view's y axis, seen in the direction of x."""
        for side in (1, -1):
            self.line((0, side * (reach - 6)), (0, side * reach))
            self.arrow((0, side * (reach - 2)), (-9, side * (reach - 2)))
            self.text(letter, (-6, side * (reach + 3)), 5, centred=True)


class Sheet:
    """An A4 sheet (ISO 5457), with a title block of 180 x 36 in the lower right corner of its frame."""

    def __init__(
        self, title: str, number: str, material: str, kind: str = "Part drawing", *, landscape: bool = False
    ) -> None:
        # Fixed dates and identifiers, so that the same drawing is always the same bytes.
        ezdxf.options.write_fixed_meta_data_for_testing = True  # type: ignore[attr-defined]
        width, height = (297, 210) if landscape else (210, 297)
        self.document = _new_document(width, height)
        self.paper = View(self.document.modelspace())
        self._block = self.view((width - 210, 0))
        self._frame(width, height)
        self._title_block(title, number, material, kind)

    def view(self, origin: Point, angle: float = 0) -> View:
        return View(self.paper.space, origin, angle)

    def parts_list(self, parts: Sequence[tuple[str, str, str]]) -> None:
        """One of each part (name, drawing number, material), numbered upwards from the title block."""
        rows = [("Item", "Qty", "Name", "Drawing number", "Material")]
        rows += [(str(item), "1", *part) for item, part in enumerate(parts, 1)]
        columns, top = (20, 35, 50, 110, 155), 46 + 7 * len(rows)
        for index, row in enumerate(rows):
            y = 46 + 7 * index
            self._block.line((20, y + 7), (200, y + 7), layer=OUTLINE if y + 7 == top else THIN)
            for x, cell in zip(columns, row, strict=True):
                self._block.text(cell, (x + 2, y + 2), TEXT_HEIGHT if index else 2.5)
        for x in columns:
            self._block.line((x, 46), (x, top), layer=OUTLINE if x == 20 else THIN)

    def save(self, path: Path) -> None:
        # ezdxf would add these classes in the order of a set, which differs from run to run.
        for name in sorted(self.document.entitydb.dxf_types_in_use()):
            self.document.classes.add_class(name)
        with path.open("w", encoding="utf-8", newline="\n") as stream:
            self.document.write(stream)

    def _frame(self, width: float, height: float) -> None:
        paper = self.paper
        paper.box((0, 0), (width, height), THIN)
        paper.box((15, 5), (width - 5, height - 5), THIN)
        paper.box((20, 10), (width - 10, height - 10), FRAME)
        for number, (left, right) in enumerate(pairwise([20, *_zone_borders(width), width - 10]), 1):
            for y in (5, height - 10):
                paper.text(str(number), ((left + right) / 2, y + 2.5), 2.5, centred=True)
                if number > 1:
                    paper.line((left, y), (left, y + 5), layer=FRAME if left == width / 2 else THIN)
        bands = pairwise([height - 10, *reversed(_zone_borders(height)), 10])
        for letter, (top, bottom) in zip("ABCDEF", bands, strict=False):
            for x in (15, width - 10):
                paper.text(letter, (x + 2.5, (top + bottom) / 2), 2.5, centred=True)
                if letter != "A":
                    paper.line((x, top), (x + 5, top), layer=FRAME if top == height / 2 else THIN)

    def _title_block(self, title: str, number: str, material: str, kind: str) -> None:
        paper = self._block
        paper.line((20, 10), (20, 46), (200, 46), layer=FRAME)
        paper.line((85, 10), (85, 46))
        paper.line((20, 22), (200, 22), layer=THIN)
        paper.line((85, 34), (200, 34), layer=THIN)
        fields = [
            (55, 10, "Scale", "1:1"),
            (85, 34, "Document type", kind),
            (155, 34, "Material", material),
            (85, 22, "Title", title),
            (85, 10, "Drawing number", number),
            (155, 10, "Revision", "A"),
            (177, 10, "Sheet", "1 of 1"),
        ]
        for x, y, label, value in fields:
            if x != 85:
                paper.line((x, y), (x, y + 12), layer=THIN)
            paper.text(label, (x + 2, y + 9), 1.8)
            paper.text(value, (x + 2, y + 2.2), 5 if label == "Title" else TEXT_HEIGHT)
        paper.text("Dimensions in mm", (23, 39))
        paper.text("Tolerancing ISO 8015", (23, 32.5))
        paper.text("General tolerances ISO 2768-m", (23, 26), 2.5)
        # The symbol for first-angle projection (ISO 5456-2).
        symbol = self.view((paper.origin[0] + 28, 16))
        symbol.line((0, -1.75), (8, -3.5), (8, 3.5), (0, 1.75), (0, -1.75), layer=NOTES)
        symbol.circle((15, 0), 7, NOTES)
        symbol.circle((15, 0), 3.5, NOTES)
        symbol.line((-1.5, 0), (20, 0), layer=HATCH)
        symbol.line((15, -4.7), (15, 4.7), layer=HATCH)


def _zone_borders(side: float) -> list[float]:
    """The reference grid has a border every 50 mm, counted from the middle of the sheet."""
    count = int((side / 2 - 30) // 50)
    return [side / 2 + 50 * step for step in range(-count, count + 1)]


def _new_document(width: float, height: float) -> Drawing:
    document = new("R2010", units=units.MM)
    document.styles.add(TEXT_STYLE, font=FONT_FILE)
    document.linetypes.add("CENTER2", [12.0, 9.0, -1.25, 0.5, -1.25], description="Long dash and dot")
    for name, weight in LINE_WEIGHTS.items():
        document.layers.add(name, lineweight=weight, linetype="CENTER2" if name == CENTRE else "Continuous")
    document.dimstyles.add(DIMENSION_STYLE, dxfattribs=DIMENSION_VARIABLES)
    # LibreCAD redraws dimensions from the header's variables, not from their style.
    for name, value in DIMENSION_VARIABLES.items():
        document.header[f"${name.upper()}"] = value
    document.header["$DIMSTYLE"] = DIMENSION_STYLE
    document.header["$LWDISPLAY"] = 1
    document.modelspace().reset_limits((0, 0), (width, height))
    document.header["$EXTMIN"], document.header["$EXTMAX"] = (0, 0, 0), (width, height, 0)
    document.layout("Layout1").reset_limits((0, 0), (width, height))
    document.set_modelspace_vport(height=height + 20, center=(width / 2, height / 2))
    return document
