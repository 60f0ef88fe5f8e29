"""Whether a size is in millimetres or inches. A file's header is often wrong about it."""

import re

from iso286cad.drawing import Site
from iso286cad.notation.mention import Mention
from iso286cad.notation.notes import Notes, is_fraction, is_spelt_in_inches
from iso286cad.settings.options import Options
from iso286cad.standard.numbers import Unit
from iso286cad.standard.systems import ANSI, SYSTEMS

_SAY_WHICH = "say which with --unit mm or --unit in"
_NAMES = {"mm": "millimetres", "in": "inches", "cm": "centimetres"}


class Unclear(Exception):
    """Why a size cannot be taken at its word."""


class UnitUnclear(Unclear):
    """Naming the unit would settle it."""


def unit_of(site: Site, notes: Notes, options: Options) -> Unit:
    mention = site.mention
    if stated := mention.unit or site.facts.numbers.unit or options.unit:
        return stated
    if len(notes.stated_units) > 1:
        raise UnitUnclear(f"the drawing's notes name both millimetres and inches; {_SAY_WHICH}")
    if notes.stated_units:
        (unit,) = notes.stated_units
        if site.facts.numbers.converted_to not in (None, unit):
            raise UnitUnclear(
                f"the dimension's scale converts it to another unit than the notes name; {_SAY_WHICH}"
            )
    else:
        unit = _by_header_and_spelling(mention, site.facts.numbers.converted_to or notes.header_unit, options)
        if other := sorted(notes.hinted_units - {unit}):
            raise UnitUnclear(f"a note names {_NAMES[other[0]]}, perhaps only for some sizes; {_SAY_WHICH}")
    if unit == "mm" and is_fraction(mention):
        raise UnitUnclear(f"the size is a fraction, but the drawing says millimetres; {_SAY_WHICH}")
    return unit


def _by_header_and_spelling(mention: Mention, header: Unit | None, options: Options) -> Unit:
    if header == "mm":
        return "mm"
    if {system.unit for system in (*SYSTEMS, ANSI) if system.standard == options.standard} == {"in"}:
        return "in"
    if mention.is_ansi and (header == "in" or is_spelt_in_inches(mention)):
        return "in"
    if is_spelt_in_inches(mention) == (header == "in"):
        return header or "mm"
    if header:
        raise UnitUnclear(f"the header says inches, but the size is written as millimetres are; {_SAY_WHICH}")
    raise UnitUnclear(f"the size is written as inches are, but the header does not say inches; {_SAY_WHICH}")


def check_separator(site: Site, notes: Notes) -> None:
    """`1,250` is 1¼ in one office and 1250 in another."""
    spelt = site.mention.size_text
    if re.fullmatch(r"[1-3],[0-9]{3}", spelt) and "," not in (site.facts.numbers.separator, notes.separator):
        raise Unclear(f"the comma in {spelt} may separate thousands; write the size without it")
