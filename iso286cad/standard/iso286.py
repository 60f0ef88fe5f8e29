"""The rules of ISO 286. Clause numbers are those of the 2010 edition."""

from decimal import Decimal

from iso286cad.standard.classes import LETTERS
from iso286cad.standard.derivation import Derivation, Undefined
from iso286cad.standard.numbers import ZERO, spell

_CLEARANCE_LETTERS = LETTERS[: LETTERS.index("h") + 1]
_J_COLUMNS = {5: "j5_6", 6: "j5_6", 7: "j7", 8: "j8"}


def deviations(work: Derivation) -> tuple[Decimal, Decimal]:
    """The upper and the lower limit deviation."""
    tolerance = standard_tolerance(work)
    letter, is_hole = work.wanted.letter.lower(), work.wanted.is_hole
    if letter == "js":
        work.note("Deviations", f"±IT/2 = ±{work.amount(tolerance / 2)[1:]}", "symmetric by definition")
        return tolerance / 2, -tolerance / 2
    if letter in ("a", "b"):
        _above_tiny(work, work.wanted.letter, "letter")
    if letter in _CLEARANCE_LETTERS:
        upper = _shaft_table(work, letter)
        return work.from_lower(-upper, tolerance) if is_hole else work.from_upper(upper, tolerance)
    if is_hole:
        return work.from_upper(_hole_upper(work), tolerance)
    return work.from_lower(_shaft_lower(work), tolerance)


def standard_tolerance(work: Derivation) -> Decimal:
    if work.system.year < 2010:
        _check_earlier_range(work)
    return work.standard_tolerance()


def _check_earlier_range(work: Derivation) -> None:
    """What the editions of 1962 and 1988 do not have."""
    system, (letter, grade) = work.system, work.wanted
    work.row(system.tolerances)
    if system.year == 1962 and grade > 16:
        raise Undefined(f"{system.title} tabulates grades up to IT16", "grade")
    if system.year == 1962 and grade < 6 and work.size > system.large:
        raise Undefined(
            f"{system.title} has only IT6 to IT16 above {spell(system.large)} {system.unit}", "grade"
        )
    if grade >= 14:
        _above_tiny(work, f"in {system.title}, IT{grade}", "grade")
    if letter.lower() in ("cd", "ef", "fg") and system.unit == "mm" and work.size > 10:
        raise Undefined(f"in {system.title}, {letter} ends at 10 mm")


def _above_tiny(work: Derivation, called: str, blame: str) -> None:
    if work.size <= work.system.tiny:
        raise Undefined(f"{called} starts above {spell(work.system.tiny)} {work.system.unit}", blame)


def _shaft_table(work: Derivation, column: str) -> Decimal:
    return work.cell(work.system.deviations, column, work.wanted.letter)


def _shaft_lower(work: Derivation) -> Decimal:
    letter, grade = work.wanted
    if letter == "j":
        if grade not in _J_COLUMNS:
            raise Undefined("j exists only in grades 5 to 8")
        return work.cell(work.system.deviations, _J_COLUMNS[grade], str(work.wanted))
    if letter == "k":
        return _shaft_table(work, "k4_7" if 4 <= grade <= 7 else "k_other")
    return _shaft_table(work, letter)


def _hole_upper(work: Derivation) -> Decimal:
    letter, grade = work.wanted
    system, size = work.system, work.size
    has_delta = system.small < size <= system.large
    if letter == "J":
        if grade not in (6, 7, 8):
            raise Undefined("J exists only in grades 6 to 8")
        _refuse_inches(work)
        return work.cell("iso286_hole_special", str(work.wanted), "J")
    if letter == "K" and grade > 8 and size > system.small:
        raise Undefined(f"K above IT8 ends at {spell(system.small)} {system.unit}", "grade")
    if letter == "N" and grade > 8:
        _above_tiny(work, "N above IT8", "grade")
        if has_delta:
            return ZERO
    mirrored = -_shaft_table(work, "k4_7" if letter == "K" else letter.lower())
    if not has_delta or grade > (8 if letter in ("K", "M", "N") else 7):
        return mirrored
    return _with_delta(work, mirrored)


def _refuse_inches(work: Derivation) -> None:
    """In inches these holes follow no rule: each is a rounded conversion (ISO/R 286, 2.2.3)."""
    if work.system.unit == "in":
        raise Undefined(
            f"iso286cad has no verified inch value of {work.system.title} for {work.wanted}", "copy"
        )


def _with_delta(work: Derivation, mirrored: Decimal) -> Decimal:
    """4.3.2.5: Δ makes a hole-basis fit and its shaft-basis twin equal."""
    _refuse_inches(work)
    if work.wanted.grade < 3:
        raise Undefined(f"{work.wanted.letter} needs Δ, which is not tabulated below IT3", "grade")
    if work.wanted == ("M", 6) and 250 < work.size <= 315:
        work.note("Special case", "M6 above 250 up to 315 mm does not follow Δ", "footnote to the table")
        return Decimal(-9)
    delta = work.cell("iso286_delta", work.wanted.grade_name, "Δ")
    value = f"{work.amount(delta)[1:] if delta else '0'}, added to {work.amount(mirrored)}"
    work.note("Δ", value, work.system.sources[2] + (", 4.3.2.5" if work.system.year == 2010 else ""))
    return mirrored + delta
