"""A dimension's style with its overrides, and the number that it would display."""

from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from iso286cad.dxf.storage.editor import Editor, Tag
from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.storage.tags import Value
from iso286cad.dxf.structure import direction, object_frame
from iso286cad.standard.numbers import Unit

CODES = {
    "DIMPOST": 3,
    "DIMSCALE": 40,
    "DIMRND": 45,
    "DIMTP": 47,
    "DIMTM": 48,
    "DIMTOL": 71,
    "DIMLIM": 72,
    "DIMSE1": 75,
    "DIMSE2": 76,
    "DIMTAD": 77,
    "DIMZIN": 78,
    "DIMTXT": 140,
    "DIMLFAC": 144,
    "DIMGAP": 147,
    "DIMALT": 170,
    "DIMDEC": 271,
    "DIMTDEC": 272,
    "DIMLUNIT": 277,
    "DIMDSEP": 278,
    "DIMTMOVE": 279,
    "DIMSD1": 281,
    "DIMSD2": 282,
}
ROTATED, ALIGNED, DIAMETER, RADIUS, ORDINATE = 0, 1, 3, 4, 6
_DECIMAL_UNITS, _FRACTIONAL_UNITS = (2, 6), 5


class DimensionStyle:
    """Looks in the dimension's XDATA, then its style; the header stands in for a missing style."""

    def __init__(self, dimension: Record, styles: dict[str, Record]) -> None:
        self._dimension = dimension
        self._style = styles.get(dimension.string(3, "STANDARD").upper())
        self._overrides: dict[int, int] = {}  # the position of each value
        self._application: int | None = None
        self._list_end: int | None = None
        self._read_overrides()

    def _read_overrides(self) -> None:
        record, in_acad = self._dimension, False
        codes = record.codes
        for at in range(record.find(1001) or len(codes), len(codes)):
            word = record.bytes_at(at).strip().upper()
            if codes[at] == 1001:
                in_acad = word == b"ACAD"
                self._application = at if in_acad else self._application
            elif in_acad and codes[at] == 1000 and word == b"DSTYLE" and codes[at + 1 : at + 2] == [1002]:
                position = at + 2
                while position + 1 < len(codes) and codes[position] == 1070:
                    self._overrides[int(record.number_at(position))] = position + 1
                    position += 2
                self._list_end = position
                return

    def _find(self, name: str) -> tuple[Record, int] | None:
        if (position := self._overrides.get(CODES[name])) is not None:
            return self._dimension, position
        if self._style is None:
            return self._in_header(name)
        position = self._style.find(CODES[name])
        return None if position is None else (self._style, position)

    def _in_header(self, name: str) -> tuple[Record, int] | None:
        return self._dimension.index.find_variable(f"${name}")

    def number(self, name: str, default: float = 0) -> float:
        found = self._find(name)
        return found[0].number_at(found[1]) if found else default

    def exact(self, name: str) -> Decimal:
        return Decimal(f"{self.number(name):.9f}").normalize() + 0

    @property
    def template(self) -> str:
        """DIMPOST around `<>`. Without `<>` it is a suffix."""
        found = self._find("DIMPOST")
        text = found[0].text_at(found[1]) if found else ""
        return text if "<>" in text else f"<>{text if text.strip() else ''}"

    @property
    def text_height(self) -> float:
        return self.number("DIMTXT", 2.5) * (self.number("DIMSCALE", 1) or 1)

    @property
    def separator(self) -> str | None:
        return {44: ",", 46: "."}.get(int(self.number("DIMDSEP")))

    @property
    def is_half(self) -> bool:
        """One end has no extension line or no arrow, as on a half section."""
        return any(
            bool(self.number(f"{name}1")) != bool(self.number(f"{name}2")) for name in ("DIMSE", "DIMSD")
        )

    @property
    def scale_is_unclear(self) -> bool:
        """Programs that keep one style in the header scale by it; others follow the table."""
        found = None if self._find("DIMLFAC") else self._in_header("DIMLFAC")
        return found is not None and found[0].number_at(found[1]) not in (0, 1)

    @property
    def converted_to(self) -> Unit | None:
        scale = abs(self.number("DIMLFAC", 1))
        return "mm" if abs(scale - 25.4) < 0.01 else "in" if abs(scale * 25.4 - 1) < 0.002 else None

    def measurement(self, in_paper_space: bool) -> float | None:
        length = drawn_length(self._dimension)
        scale = self.number("DIMLFAC", 1) or 1
        scale = abs(scale) if scale > 0 or in_paper_space else 1
        return length * scale if length is not None and length * scale < 1e9 else None

    @property
    def _places(self) -> int:
        return _decimals(self._find("DIMDEC") or self._in_header("DIMDEC") or self._in_header("LUPREC"))

    @property
    def tolerance_places(self) -> int:
        """R12 has no DIMTDEC: a tolerance has the decimals of its size."""
        found = self._find("DIMTDEC")
        return _decimals(found) if found or self._dimension.index.has_mtext else self._places

    def display(self, measurement: float) -> str | None:
        """Round and spell a measurement as the style says. Feet and exponents give None."""
        places = self._places
        value = Decimal(f"{measurement:.9f}")
        if (step := self.exact("DIMRND")) > 0:
            value = (value / step).to_integral_value(ROUND_HALF_UP) * step
        units = self.number("DIMLUNIT", 2) or 2
        if units == _FRACTIONAL_UNITS:
            whole, part = divmod(Fraction(round(value * 2**places), 2**places), 1)
            return " ".join(str(term) for term in (whole, part) if term) or "0"
        if units not in _DECIMAL_UNITS:
            return None
        text = f"{value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP):f}"
        zeros = int(self.number("DIMZIN"))
        if zeros & 8 and "." in text:
            text = text.rstrip("0").rstrip(".")
        return (text.removeprefix("0") if zeros & 4 and text.startswith("0.") else text).replace(
            ".", self.separator or "."
        )

    def override(self, editor: Editor, values: dict[str, Value]) -> None:
        """Set variables for this dimension alone; the shared style stays as it is."""
        record = self._dimension
        added: list[Tag] = []
        for name, value in values.items():
            tag = (1000 if isinstance(value, bytes) else 1040 if isinstance(value, float) else 1070, value)
            if (position := self._overrides.get(CODES[name])) is not None:
                editor.replace(record, position, position + 1, [tag])
            else:
                added += [(1070, CODES[name]), tag]
        if not added:
            return
        at = self._list_end
        if at is None:
            added = [(1000, b"DSTYLE"), (1002, b"{"), *added, (1002, b"}")]
            if self._application is None:
                at, added = len(record.codes), [(1001, b"ACAD"), *added]
            else:
                at = self._application + 1
        editor.replace(record, at, at, added)


def _decimals(found: tuple[Record, int] | None) -> int:
    return min(max(int(found[0].number_at(found[1])), 0), 8) if found else 4


def dimension_kind(dimension: Record) -> int | None:
    """None for an angle or an arc."""
    if dimension.name != "DIMENSION":
        return RADIUS if dimension.name == "LARGE_RADIAL_DIMENSION" else None
    kind = dimension.integer(70) & 7
    return kind if kind in (ROTATED, ALIGNED, DIAMETER, RADIUS, ORDINATE) else None


def text_point(dimension: Record) -> complex:
    """Some programs leave it at the origin. The text is then at the arc, or at the line."""
    return dimension.point(11) or dimension.point(16) or dimension.point(10)


def line_direction(dimension: Record) -> complex:
    """Along the dimension line; zero where that is an arc."""
    kind = dimension_kind(dimension)
    if kind in (DIAMETER, RADIUS):
        return dimension.point(15) - dimension.point(10)
    if kind in (ALIGNED, ORDINATE):
        return dimension.point(14) - dimension.point(13)
    return direction(dimension.real(50)) if kind == ROTATED else 0


def drawn_length(dimension: Record) -> float | None:
    """Measured from the points: group 42 is mostly left at -1 or 0."""
    kind = dimension_kind(dimension)
    if kind is None or dimension.real(210) or dimension.real(220):
        stored = dimension.real(42)
        return stored if kind is not None and stored > 0 else None
    if kind in (DIAMETER, RADIUS):
        return abs(dimension.point(15) - dimension.point(10))
    if kind == ORDINATE:
        offset = (dimension.point(13) - dimension.point(10)) * direction(dimension.real(51))
        return abs(offset.real if dimension.integer(70) & 64 else offset.imag)
    span = dimension.point(14) - dimension.point(13)
    return (
        abs(span)
        if kind == ALIGNED
        else abs((span / object_frame(dimension).vector(direction(dimension.real(50)))).real)
    )
