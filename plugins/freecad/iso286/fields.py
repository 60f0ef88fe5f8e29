"""A TechDraw dimension's properties as a label, and back."""

import re
from decimal import Decimal
from typing import Any

from iso286cad.for_plugins.labels import MEASUREMENT, Kept, Label, Setting, Unit

CLASS, WRITTEN = "ISO286Class", "ISO286Written"
_NUMBER = re.compile(r"%[+-]?[0-9]*\.?[0-9]*[efgwEFGW]")  # where a format of TechDraw's shows its value
_SETTINGS: dict[str, Setting] = {"Radius": "radius", "Angle": "angle", "Angle3Pt": "angle"}
_ANY_VALUE = "%+.4w"


def _scale(unit: str | None) -> float:
    """Properties are in millimetres, whatever is shown."""
    return 25.4 if unit == "in" else 1


def _formatted(form: str, value: float, separator: str) -> str:
    """As TechDraw shows it: `w` is `f` without the last zeros, even those of a whole number."""

    def spelt(found: re.Match[str]) -> str:
        is_trimmed = found[0][-1] in "wW"
        text = (f"{found[0][:-1]}f" % value).rstrip("0").rstrip(".") if is_trimmed else found[0] % value
        return text.replace(".", separator)

    return _NUMBER.sub(spelt, form, count=1)


def _kept(dimension: Any) -> Kept | None:
    written = getattr(dimension, WRITTEN, {})
    if not (getattr(dimension, CLASS, "") and {"style", "size", "unit", "values"} <= set(written)):
        return None
    size = written["size"] or MEASUREMENT
    return Kept(getattr(dimension, CLASS), written["style"], size, written["unit"], written["values"])


def _size_format(dimension: Any) -> str:
    """Limits of size are typed over it, so it is kept too."""
    found = None if dimension.Arbitrary else _NUMBER.search(dimension.FormatSpec)
    return found[0] if found else str(getattr(dimension, WRITTEN, {}).get("format", ""))


def _values(dimension: Any, unit: str | None, separator: str) -> tuple[str, ...]:
    rows = [dimension.FormatSpecOverTolerance, dimension.FormatSpecUnderTolerance]
    values = [own.Value / _scale(unit) for own in (dimension.OverTolerance, dimension.UnderTolerance)]
    if not dimension.ArbitraryTolerances:
        if not any(values):
            return ()
        rows = [_formatted(row, value, separator) for row, value in zip(rows, values, strict=True)]
    if dimension.EqualTolerance:
        return () if dimension.Arbitrary else ("±" + rows[0].lstrip(" +"),)
    return tuple(rows)


def _obstacle(dimension: Any) -> str:
    if dimension.TheoreticalExact:
        return "it is theoretically exact, and so takes no tolerance"
    if dimension.Type == "Area":
        return "it is an area"
    return "its value is inverted" if dimension.Inverted else ""


def read(dimension: Any, unit: Unit | None, separator: str = ".") -> Label:
    measured, kept = abs(dimension.getRawValue()) / _scale(unit), _kept(dimension)
    text = dimension.FormatSpec
    return Label(
        id=dimension.Name,
        text=text if dimension.Arbitrary else _NUMBER.sub(MEASUREMENT, text, count=1),
        values=_values(dimension, _unit_written(dimension) if kept else unit, separator)
        if unit or kept
        else (),
        shown=_formatted(_size_format(dimension), measured, separator),
        measured=Decimal(f"{measured:.9f}") or None,
        unit=unit,
        setting=_SETTINGS.get(dimension.Type, "size"),
        obstacle=_obstacle(dimension),
        kept=kept,
    )


def _unit_written(dimension: Any) -> str:
    """Values are known again by their spelling, which has to outlast a change of unit."""
    return str(getattr(dimension, WRITTEN)["unit"])


def write(dimension: Any, label: Label) -> None:
    form = _size_format(dimension)
    dimension.Arbitrary = MEASUREMENT not in label.text
    dimension.FormatSpec = label.text.replace(MEASUREMENT, form)
    dimension.ArbitraryTolerances = False
    dimension.EqualTolerance = False  # before the rest, or each tolerance sets the other
    dimension.OverTolerance = dimension.UnderTolerance = 0  # or FreeCAD warns of too few decimals on the way
    for side, row in zip(("Over", "Under"), label.values or ("", ""), strict=True):
        digits = row.strip("() ")
        value = float(digits.replace(",", ".") or 0)
        places = len(re.split("[.,]", digits)[-1])
        spec = f"%+.{places}f" if value else "%.4w"
        setattr(dimension, f"FormatSpec{side}Tolerance", row.replace(digits, spec) if row else _ANY_VALUE)
        setattr(dimension, f"{side}Tolerance", value * _scale(label.unit))
    _keep(dimension, label.kept, form)


def _keep(dimension: Any, kept: Kept | None, form: str) -> None:
    """In plain properties, which FreeCAD loads without the add-on."""
    if kept and not hasattr(dimension, CLASS):
        tip = "The class that the values follow; empty it to keep them as they are"
        dimension.addProperty("App::PropertyString", CLASS, "ISO 286", tip)
    if kept and not hasattr(dimension, WRITTEN):
        dimension.addProperty("App::PropertyMap", WRITTEN, "ISO 286", "What was last written", hidden=True)
    if hasattr(dimension, CLASS):
        setattr(dimension, CLASS, kept.designation if kept else "")
    if kept:
        size = kept.size.replace(MEASUREMENT, "")
        written = {
            "style": kept.style,
            "size": size,
            "unit": kept.unit,
            "values": kept.values,
            "format": form,
        }
        setattr(dimension, WRITTEN, written)
