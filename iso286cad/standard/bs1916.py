"""The rules of BS 1916-1:2009. Its holes J to Z are printed, not derived."""

from decimal import Decimal

from iso286cad.standard.classes import ToleranceClass
from iso286cad.standard.derivation import Derivation, Undefined

# The grades that Tables 2 and 3 print for each letter; and g7, which BS 1916-2, Table 1, says to derive.
_GRADES = {
    **dict.fromkeys("Aa", (9, 11)),
    **dict.fromkeys("BbCc", (8, 9, 11)),
    **dict.fromkeys("Dd", range(8, 12)),
    **dict.fromkeys("Ee", range(7, 10)),
    **dict.fromkeys("F", range(6, 10)),
    **dict.fromkeys("fKM", range(6, 9)),
    **dict.fromkeys("Hh", range(5, 14)),
    **dict.fromkeys("JN", range(6, 12)),
    **dict.fromkeys("jk", range(5, 12)),
    **dict.fromkeys("gmnprstuvx", range(5, 8)),
    **dict.fromkeys("GPRSTUVXyz", (6, 7)),
    **dict.fromkeys("YZ", (7,)),
}
_SUBSTITUTES = dict(zip("KTVYktvy", "JUXZjuxz", strict=True))
_LARGEST_F9 = Decimal("1.19")


def substitute(wanted: ToleranceClass) -> ToleranceClass:
    """What Annex C names for the small sizes at which a class does not exist."""
    return ToleranceClass(_SUBSTITUTES[wanted.letter], wanted.grade)


def deviations(work: Derivation) -> tuple[Decimal, Decimal]:
    """The upper and the lower limit deviation."""
    letter, grade = work.wanted
    work.row(work.system.tolerances)
    if grade not in _GRADES.get(letter, ()):
        raise Undefined(f"{work.system.title} has no {work.wanted}", "grade")
    if work.wanted == ("F", 9) and work.size > _LARGEST_F9:
        raise Undefined(f"F9 ends at {_LARGEST_F9} in", "grade")
    tolerance = work.standard_tolerance()
    shafts = work.system.deviations
    if letter.lower() <= "h":
        upper = _cell(work, shafts, letter.lower())
        return (
            work.from_lower(-upper, tolerance) if work.wanted.is_hole else work.from_upper(upper, tolerance)
        )
    if work.wanted.is_hole:
        return work.from_upper(_cell(work, "bs1916_holes", str(work.wanted)), tolerance)
    column = {"j": f"j{grade}", "k": "k5_7" if grade <= 7 else "k8_11"}.get(letter, letter)
    upper, lower = work.from_lower(_cell(work, shafts, column), tolerance)
    if column == "j6" and (printed := _cell(work, shafts, "j6_es")) != upper:
        work.note("As printed", f"es = {work.amount(printed)}", work.system.sources[1])
        return printed, lower
    return upper, lower


def _cell(work: Derivation, name: str, column: str) -> Decimal:
    return work.cell(
        name, column, str(work.wanted), "substitute" if work.wanted.letter in _SUBSTITUTES else "letter"
    )
