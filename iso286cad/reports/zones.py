"""Tolerance zones against the zero line, to scale, as SVG."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from html import escape

from iso286cad.notation.characters import inline
from iso286cad.notation.writing import limits_of_size
from iso286cad.standard.numbers import Unit, in_mm, signed, small, spell, thousandths
from iso286cad.standard.values import Fit, Limits

_WIDTH, _TOP, _BOTTOM, _ZONE = 720, 96, 316, 90
_LEFT, _RIGHT = 140, 540  # where the hole's zone and the shaft's start
_OTHER = 190  # the room for the shaft under another condition
_FILLS = {True: "#a9cdee", False: "#f3c690", None: "#d5d5d5"}


def diagram(sides: Sequence[Limits], subtitle: str = "", others: Mapping[str, Fit] | None = None) -> str:
    """One toleranced size, or a hole and a shaft. The zero line is the first one's nominal size.

    `others` has the same fit under other conditions, whose shafts are drawn against the same hole.
    """
    others = others or {}
    width = _WIDTH + _OTHER * len(others)
    fit = Fit(*sides) if len(sides) == 2 else None
    plot = _Plot(sides, fit.unit if fit else sides[0].unit, others)
    title = f"{fit}: {fit.kind} fit" if fit else str(sides[0])
    height = _BOTTOM + (84 if fit else 56)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="14">',
        f"<title>{escape(title)}</title>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        _text(20, 30, title, "start", 'font-size="18" font-weight="bold"'),
        _text(20, 52, f"Deviations in {thousandths(plot.unit)}. {subtitle}".strip(), "start", 'fill="#555"'),
        *plot.other_zones(),
        *plot.zones(),
        *(plot.clearances(fit) if fit else ()),
        "</svg>",
    ]
    return "\n".join(parts) + "\n"


def _text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x}" y="{y:.1f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def _line(path: str, style: str = 'stroke="#222"') -> str:
    return f'<path d="{path}" fill="none" {style}/>'


class _Plot:
    def __init__(self, sides: Sequence[Limits], unit: Unit, others: Mapping[str, Fit]) -> None:
        self._sides, self.unit, self._others = sides, unit, others
        self._zero = self._common(sides[0].nominal, sides[0])
        self._edges = list(map(self._edges_of, sides))
        shown = (*sides, *(fit.shaft for fit in others.values()))
        values = [Decimal(0), *(edge for side in shown for edge in self._edges_of(side))]
        self._high, self._range = max(values), max(values) - min(values)

    def _common(self, value: Decimal, side: Limits) -> Decimal:
        return value if side.unit == self.unit else in_mm(value, side.unit)

    def _edges_of(self, side: Limits) -> tuple[Decimal, Decimal]:
        return self._common(side.maximum, side) - self._zero, self._common(side.minimum, side) - self._zero

    def _y(self, deviation: Decimal) -> float:
        return round(_TOP + float((self._high - deviation) / self._range) * (_BOTTOM - _TOP), 2)

    def zones(self) -> Iterator[str]:
        zero = self._y(Decimal(0))
        for at, (side, (upper, lower)) in enumerate(zip(self._sides, self._edges, strict=True)):
            x = (_LEFT, _RIGHT)[at] if len(self._sides) == 2 else (_WIDTH - _ZONE) // 2
            top, bottom = self._y(upper), self._y(lower)
            box = f'x="{x}" y="{top}" width="{_ZONE}" height="{bottom - top:.2f}"'
            yield f'<rect {box} fill="{_FILLS[side.is_hole]}" stroke="#222"/>'
            # Each value stands beside its edge, and steps off the zero line where that would strike it.
            label_x, anchor = (x + _ZONE + 8, "start") if at else (x - 8, "end")
            for value, y, outwards in ((upper, top - 4, -1), (lower, bottom + 14, 1)):
                clear = y if not y - 13 < zero < y + 3 else zero + (14 if outwards > 0 else -4)
                yield _text(label_x, clear, signed(value * 1000), anchor)
            role = {True: "Hole", False: "Shaft", None: "Size"}[side.is_hole]
            centre, caption = x + _ZONE // 2, f"{role} {side.tolerance_class or ''}".strip()
            yield _text(centre, _BOTTOM + 40, caption, style='font-weight="bold"')
            if len(self._sides) == 2:
                sizes = inline(limits_of_size(side))
                yield _text(centre, _BOTTOM + 60, sizes, style='fill="#555" font-size="12"')
        yield _line(
            f"M20 {zero}H{_WIDTH + _OTHER * len(self._others) - 20}", 'stroke="#222" stroke-width="1.6"'
        )
        yield _text(20, zero - 6, "Zero line", "start", 'fill="#555" font-size="12"')
        yield _text(20, zero + 15, f"{spell(self._zero)} {self.unit}", "start", 'fill="#555" font-size="12"')

    def other_zones(self) -> Iterator[str]:
        for at, (name, fit) in enumerate(self._others.items()):
            x, (top, bottom) = _WIDTH + _OTHER * at + 20, map(self._y, self._edges_of(fit.shaft))
            box = f'x="{x}" y="{top}" width="{_ZONE}" height="{bottom - top:.2f}"'
            yield f'<rect {box} fill="{_FILLS[False]}" opacity="0.6" stroke="#222" stroke-dasharray="5 3"/>'
            for y in map(self._y, self._edges[0]):
                yield _line(f"M{x - _OTHER + _ZONE} {y}h{_OTHER}", 'stroke="#4a86bd" stroke-dasharray="2 3"')
            yield _text(x + _ZONE // 2, _BOTTOM + 40, name, style='font-weight="bold"')
            yield _text(x + _ZONE // 2, _BOTTOM + 60, f"{fit.kind} fit", style='fill="#555" font-size="12"')

    def clearances(self, fit: Fit) -> Iterator[str]:
        (hole_upper, hole_lower), (shaft_upper, shaft_lower) = self._edges
        least, greatest = fit.min_clearance, fit.max_clearance
        names = {
            "clearance": ("Least clearance", "Greatest clearance"),
            "transition": ("Greatest interference", "Greatest clearance"),
            "interference": ("Greatest interference", "Least interference"),
        }[fit.kind]
        measures = ((316, hole_lower, shaft_upper, least), (454, hole_upper, shaft_lower, greatest))
        for name, (x, hole, shaft, value) in zip(names, measures, strict=True):
            top, bottom = sorted((self._y(hole), self._y(shaft)))
            colour = "#b3261e" if "interference" in name else "#1b6e3c"
            yield _line(
                f"M{_LEFT + _ZONE} {self._y(hole)}H{x + 8}M{_RIGHT} {self._y(shaft)}H{x - 8}", 'stroke="#888"'
            )
            yield _line(f"M{x} {bottom}V{_BOTTOM + 24}", f'stroke="{colour}" stroke-dasharray="1 4"')
            yield _line(f"M{x} {top}V{bottom}", f'stroke="{colour}" stroke-width="1.6"')
            inwards = 9 if bottom - top > 22 else -9  # a short measure has its arrows outside
            yield f'<path d="M{x} {top}l-3.5 {inwards}h7zM{x} {bottom}l-3.5 {-inwards}h7z" fill="{colour}"/>'
            yield _text(
                x, _BOTTOM + 40, small(abs(value), fit.unit), style=f'fill="{colour}" font-weight="bold"'
            )
            yield _text(x, _BOTTOM + 60, name, style=f'fill="{colour}" font-size="12"')
