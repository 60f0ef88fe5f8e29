"""Mates as they are declared: in `[[mate]]`, in a row of the spreadsheet, or from Python."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from iso286cad.engineering.conditions import Conditions, Material
from iso286cad.errors import DesignationError, UsageError
from iso286cad.notation import conditions, designation
from iso286cad.notation.characters import latin, number
from iso286cad.settings.selectors import FilePattern
from iso286cad.settings.source import Origin, Table, nearest
from iso286cad.standard.classes import ANSI_FITS, RINGS, ToleranceClass, fit_symbol, read_class
from iso286cad.standard.numbers import Unit, spell
from iso286cad.standard.values import FIT_KINDS, FitKind

_KEYS = ("name", "hole", "shaft", "size", "expect", "clearance_um", "interference_um", "min_torque")
_FIT = re.compile(
    r"(?P<size>.*?)(?P<hole>[A-Za-z]{1,2}[0-9]{1,2}) *[/-] *(?P<shaft>[A-Za-z]{1,2}[0-9]{1,2})(?: *\(E\))?"
)
_NAMED_FIT = re.compile(r"(?i)(?P<size>.*?)(?P<kind>RC|L[CTN]|FN) ?(?P<number>[0-9]{1,2})(?: *\(E\))?")
_SIZELESS = re.compile(
    r"(?i:bearing)|(?:RC|L[CTN]|FN) ?[0-9]|[A-Za-z]{1,2}[0-9]{1,2} *(?:$|[(Ⓔ])|[-+±]|0(?:[.,]0*)? *(?:/|[-+])"
)
# Without a sign, `25E7` is a size and a class.
_SCIENTIFIC = re.compile(r"^ *[+-]?[0-9]{1,9}(?:[.,][0-9]{1,20})?[Ee][+-]0?[0-9]{1,2}(?![0-9.,])")
Bound = Decimal | None


@dataclass(frozen=True, slots=True)
class InDrawing:
    """A side that stands in a drawing. A size with no unit is in the callout's."""

    file: FilePattern
    size: Decimal | None = None
    unit: Unit | None = None
    id: str | None = None


@dataclass(frozen=True, slots=True)
class Designated:
    """A side that is given as a designation."""

    text: str
    shares_unit: bool = False  # its size is the mate's, and so in the unit of the other side


@dataclass(frozen=True, slots=True)
class Expectation:
    kind: FitKind | None = None
    classes: tuple[ToleranceClass, ToleranceClass] | None = None
    size: Decimal | None = None
    clearance_um: tuple[Bound, Bound] = (None, None)
    unit: Unit | None = None

    def __str__(self) -> str:
        least, greatest = ("" if bound is None else spell(bound) for bound in self.clearance_um)
        symbol = fit_symbol(*self.classes) if self.classes else ""
        bounds = f"{least}..{greatest} µm" if least or greatest else ""
        size = spell(self.size) + " in" * (self.unit == "in") if self.size else ""
        words = (self.kind, f"{size} {symbol}".strip(), bounds)
        return ", ".join(filter(None, words))


@dataclass(frozen=True, slots=True)
class Declared:
    name: str
    hole: InDrawing | Designated
    shaft: InDrawing | Designated
    expected: Expectation
    origin: Origin
    conditions: Conditions | None = None
    min_torque: float = 0  # N·m


def read_mate(
    values: object,
    origin: Origin,
    output: Path | None = None,
    materials: Mapping[str, Material] | None = None,
) -> Declared:
    table = Table(values, (*_KEYS, *conditions.KEYS), origin)
    given = {key: _written_out(own) if isinstance(own, str) else own for key, own in table.values.items()}
    try:
        service = conditions.read_conditions(given, materials or {})
        torque = conditions.amount("min_torque", given.get("min_torque", 0))
    except UsageError as error:
        raise origin.error(str(error)) from None
    if torque and not (service and service.hub):
        raise origin.error("min_torque needs a press fit; add hub_diameter, length and both materials")
    hole, shaft = (_side(table, role, output) for role in ("hole", "shaft"))
    name = table.text("name") or " with ".join(
        side.text if isinstance(side, Designated) else side.file.text for side in (hole, shaft)
    )
    return Declared(" ".join(name.split()), hole, shaft, read_expectation(table), origin, service, torque)


def _side(mate: Table, role: str, output: Path | None) -> InDrawing | Designated:
    value, origin = mate.values.get(role), mate.origin
    if value is None:
        raise origin.error(f'the {role} is missing; give its file and size, or a designation such as "52 H7"')
    if isinstance(value, str) and not re.search(r"(?i)\.(?:dxf|dwg|stp|step) *$", value):
        text, size = value.strip(), mate.values.get("size")
        if size is None or not _SIZELESS.match(latin(text)):
            return Designated(text)
        shared, unit = _size(size, origin)
        return Designated(" ".join(filter(None, (spell(shared), unit, text))), shares_unit=unit is None)
    side = Table({"file": value} if isinstance(value, str | Path) else value, ("file", "size", "id"), origin)
    file, size = (
        side.text("file"),
        side.values.get("size", None if side.text("id") else mate.values.get("size")),
    )
    if not file:
        raise origin.error(f"the {role} has a size or an id, but no file; name the drawing")
    nominal, unit = (None, None) if size is None else _size(size, origin)
    return InDrawing(FilePattern(origin.folder, file, output), nominal, unit, side.text("id"))


def _written_out(text: str) -> str:
    """A number as spreadsheets save it, without its exponent.

    >>> _written_out("2.5E+01"), _written_out("-1,25e-02 in"), _written_out("25E7")
    ('25', '-0.0125 in', '25E7')
    """
    return _SCIENTIFIC.sub(lambda found: f"{Decimal(found[0].replace(',', '.')):f}", text)


def _size(value: object, origin: Origin) -> tuple[Decimal, Unit | None]:
    if isinstance(value, bool) or not isinstance(value, int | float | str | Decimal):
        raise origin.error(f"the size must be a number, not {value!r}")
    if isinstance(value, str) and re.fullmatch(r" *[1-3],[0-9]{3} *", value):
        raise origin.error(
            f"the size {value} is ambiguous; write {value.replace(',', '')} or {value.replace(',', '.')}"
        )
    try:
        mention = designation.size_mention(_written_out(value) if isinstance(value, str) else value)
    except DesignationError as error:
        raise origin.error(str(error)) from None
    assert mention.size is not None
    return mention.size, mention.unit


def read_expectation(table: Table) -> Expectation:
    text, bounds = latin(table.text("expect") or ""), _bounds(table)
    word = text.lower().removesuffix("fit").strip()
    kind = next((kind for kind in FIT_KINDS if kind == word), None)
    if kind or not text:
        return Expectation(kind, clearance_um=bounds)
    named = _NAMED_FIT.fullmatch(text)
    if named and (classes := ANSI_FITS.get(named["kind"].upper() + named["number"])):
        size, unit = _size(named["size"].strip(), table.origin) if named["size"].strip("Ø ") else (None, None)
        return Expectation(None, classes, size, bounds, unit or "in")
    try:
        found = _FIT.fullmatch(designation.with_rings(text))
    except DesignationError as error:
        raise table.origin.error(str(error)) from None
    # The order says which is which, so a spreadsheet's change of case does no harm.
    hole, shaft = (_class(found["hole"].upper()), _class(found["shaft"].lower())) if found else (None, None)
    if not (found and hole and shaft) or (found["hole"].islower() and found["shaft"].isupper()):
        advice = nearest(word, FIT_KINDS).removesuffix("?")
        raise table.origin.error(
            f"cannot expect {text!r}; {advice}, or a fit with the hole first, such as H7/g6"
        )
    size, unit = _size(found["size"].strip(), table.origin) if found["size"].strip("Ø ") else (None, None)
    return Expectation(None, (hole, shaft), size, bounds, unit)


def _class(name: str) -> ToleranceClass | None:
    return RINGS.get(name) or read_class(name)


def _bounds(table: Table) -> tuple[Bound, Bound]:
    keys = [key for key in ("clearance_um", "interference_um") if key in table.values]
    if not keys:
        return None, None
    if len(keys) > 1:
        raise table.origin.error("give clearance_um or interference_um, not both")
    value = table.values[keys[0]]
    pair = value.split("..") if isinstance(value, str) else value
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise table.origin.error(
            f"{keys[0]} must be the least and the greatest, such as [10, 60], not {value!r}"
        )
    least, greatest = (_bound(bound, keys[0], table.origin) for bound in pair)
    if least is not None and greatest is not None and least > greatest:
        raise table.origin.error(
            f"{keys[0]} must have the least first: {spell(greatest)}, then {spell(least)}"
        )
    if keys[0] == "interference_um":
        return None if greatest is None else -greatest, None if least is None else -least
    return least, greatest


def _bound(value: object, key: str, origin: Origin) -> Bound:
    """An empty or infinite bound is open."""
    text = re.sub(r"(?i)[µμu]m$", "", latin(str(value)).strip()).rstrip()
    if value is None or text in ("", "inf", "-inf"):
        return None
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}", text) and isinstance(value, str):
        raise origin.error(
            f"{key} {text} is ambiguous; write it without a thousands separator, or with fewer decimals"
        )
    text = _written_out(text)
    if not re.fullmatch(r"[+-]?[0-9]{1,9}(?:[.,][0-9]{1,20})?", text):
        raise origin.error(f"{key} must be numbers of micrometres, not {value!r}")
    return number(text)
