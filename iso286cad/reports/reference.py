"""What `limits` and `select` print."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from iso286cad.engineering import guidance, inch_sizes
from iso286cad.engineering.cautions import cautions, of_grade
from iso286cad.engineering.selection import Choice, classes_for
from iso286cad.notation.characters import inline
from iso286cad.notation.writing import deviations
from iso286cad.reports.data import VERSION, Json, fit_json, side_json
from iso286cad.reports.words import columns
from iso286cad.standard.lookup import StandardTolerance, derivation
from iso286cad.standard.numbers import decimals, signed, small, spell
from iso286cad.standard.systems import System, system_for, title_of
from iso286cad.standard.values import Fit, Limits, clearances, fit_range

_ROLES = {True: "hole", False: "shaft", None: "deviations"}


def _title(subject: Limits | Fit | str, system: System) -> str:
    unit = system.unit if isinstance(subject, str) else subject.unit
    sides = (subject.hole, subject.shaft) if isinstance(subject, Fit) else (subject,)
    title = title_of((side.standard if isinstance(side, Limits) else None for side in sides), system)
    return f"{subject}, in {'millimetres' if unit == 'mm' else 'inches'}, to {title}"


def limits_text(sides: Sequence[Limits], system: System, explain: bool) -> Iterator[str]:
    """`sides` is one toleranced size, or the hole and the shaft of a fit."""
    first = sides[0]
    fit = Fit(*sides) if len(sides) == 2 else None
    yield from (_title(fit or first, system), "")
    yield from columns(side_rows(sides), "  ")
    rows = list(
        _fit_rows(fit) if fit else _class_rows(first) if first.tolerance_class else _match_rows(first, system)
    )
    for side in sides if first.tolerance_class else ():
        if made := ", ".join(guidance.processes(side)):
            rows.append((f"Processes, {side.tolerance_class}" if fit else "Processes", made))
    if _implies_envelope(sides, system):
        rows.append(("Envelope", "implied by this edition, unless the drawing cites ISO 8015"))
    if first.unit == "in":
        rows.append(("Preferred size", _size_standing(first.nominal)))
    if any(side.has_own_table for side in sides):
        from iso286cad.reports import other_standards

        rows = other_standards.rows(sides, rows)
    yield from ("", *columns(rows, "  "))
    yield from _caution_lines(cautions(sides))
    for side in _explained(sides, system) if explain else ():
        yield from ("", f"{side.tolerance_class} in {title_of([side.standard], system)}")
        yield from columns(derivation(side.nominal, guidance.class_of(side), system), "  ")


def _implies_envelope(sides: Sequence[Limits], system: System) -> bool:
    return system.implies_envelope and any(side.standard == system.standard for side in sides)


def _caution_lines(found: Iterable[str]) -> list[str]:
    lines = [f"Caution: {caution}." for caution in found]
    return ["", *lines] if lines else []


def grade_text(found: StandardTolerance, explain: bool) -> Iterator[str]:
    size, grade, system, value, steps = found
    yield from (_title(f"{spell(size)} {grade.grade_name}", system), "")
    yield f"  Standard tolerance  {spell(value)} ({small(value, system.unit)})"
    yield from _caution_lines(of_grade(size, system.unit, grade.grade))
    if explain:
        yield from ("", f"{grade.grade_name} in {system.title}", *columns(steps, "  "))


def grade_json(found: StandardTolerance, explain: bool) -> Json:
    size, grade, system, value, steps = found
    report: Json = {"version": VERSION, "size": size, "unit": system.unit, "standard": system.standard}
    report |= dict.fromkeys(("hole", "shaft", "deviations", "fit"))
    report |= {"envelope": False, "envelope_implied": False, "grade": grade.grade_name, "tolerance": value}
    report["cautions"] = list(of_grade(size, system.unit, grade.grade))
    if explain:
        keys = ("class", "quantity", "value", "source")
        report["derivation"] = [dict(zip(keys, (grade.grade_name, *step), strict=True)) for step in steps]
    return report


def _explained(sides: Sequence[Limits], system: System) -> Sequence[Limits]:
    return sides if sides[0].tolerance_class else classes_for(sides[0], system)[:1]


def side_rows(sides: Sequence[Limits]) -> list[list[str]]:
    places = max(decimals(value) for side in sides for value in (side.maximum, side.minimum))
    rows = [
        ["Upper deviation", *(signed(side.upper) for side in sides)],
        ["Lower deviation", *(signed(side.lower) for side in sides)],
        ["Tolerance", *(spell(side.tolerance) for side in sides)],
    ]
    names = {"maximum": "Upper limit of size", "middle": "Middle", "minimum": "Lower limit of size"}
    if sides[0].tolerance_class:
        rows.insert(0, ["", *(f"{_ROLES[side.is_hole].title()} {side.tolerance_class}" for side in sides)])
        names |= {"mml": "Maximum material limit", "lml": "Least material limit"}
    for name, label in names.items():
        values = [getattr(side, name) for side in sides]
        rows.append([label, *(f"{value:.{max(places, decimals(value))}f}" for value in values)])
    return rows


def _standing_rows(subject: Limits | Fit, symbol: str) -> Iterator[tuple[str, str]]:
    preference = guidance.preference(subject)
    yield "Preferred", f"yes, {preference}" if preference else "no"
    if newall := guidance.NEWALL.get(symbol):
        yield "Newall", f"{newall}; comparable, not interchangeable"


def _class_rows(side: Limits) -> Iterator[tuple[str, str]]:
    return _standing_rows(side, side.tolerance_class or "")


def _fit_rows(fit: Fit) -> Iterator[tuple[str, str]]:
    yield "Kind", f"{fit.kind} fit"
    yield "Range", fit_range(fit)
    least, greatest = (round(own, 4 if fit.unit == "mm" else 5) for own in fit.probable)
    yield "Probable range", clearances(least, greatest, fit.unit)
    yield "Span", small(fit.span, fit.unit)
    yield (
        "Basis",
        " and ".join(f"{basis} basis" for basis in guidance.bases(fit)) or "neither hole nor shaft basis",
    )
    if purpose := guidance.purpose_of(fit):
        yield "Name and use", f"{purpose.name.replace('-', ' ')} fit: {purpose.use}"
    if twin := guidance.twin(fit):
        yield "On the other basis", f"{guidance.symbol(twin)}, {fit_range(twin)}"
    yield from _standing_rows(fit, guidance.symbol(fit))


def _is_exact(found: Limits, plain: Limits) -> bool:
    return (found.upper, found.lower) == (plain.upper, plain.lower)


def _match_rows(plain: Limits, system: System) -> Iterator[tuple[str, str]]:
    found = classes_for(plain, system)
    if not found or not _is_exact(found[0], plain):
        yield "Class", "none has these deviations"
    for match in found:
        name = f"{match.tolerance_class} ({_ROLES[match.is_hole]})"
        if _is_exact(match, plain):
            yield "Class", name
        else:
            yield "Nearest", f"{name}, {inline(deviations(match.upper, match.lower))}"


def _size_standing(size: Decimal) -> str:
    preference, neighbours, is_certain = inch_sizes.standing(size)
    if preference:
        return f"yes, {preference}"
    verdict = "no" if is_certain else "not in the fractional series"
    return f"{verdict}; nearest: {' and '.join(map(_inches, neighbours))}"


def _inches(size: Decimal) -> str:
    whole, part = divmod(Fraction(size), 1)
    is_fraction = part.denominator in (2, 4, 8, 16, 32)
    return f"{f'{whole} ' if whole else ''}{part} ({spell(size)})" if is_fraction else spell(size)


def limits_json(sides: Sequence[Limits], system: System, explain: bool) -> Json:
    first = sides[0]
    report = _heading_json(first, system) | dict.fromkeys(("hole", "shaft", "deviations", "fit"))
    report |= {_ROLES[side.is_hole]: _side_json(side) for side in sides}
    report["standard"] = first.standard if len(sides) == 1 and first.has_own_table else system.standard
    report["envelope"] = first.envelope
    report["envelope_implied"] = _implies_envelope(sides, system)
    report["cautions"] = cautions(sides)
    if len(sides) == 2:
        report["fit"] = _fit_json(Fit(*sides))
    if not first.tolerance_class:
        found = classes_for(first, system)
        report["matches"] = [
            {**(side_json(match) or {}), "exact": _is_exact(match, first)} for match in found
        ]
    if first.unit == "in":
        standing = inch_sizes.standing(first.nominal)
        report["preferred_size"] = dict(zip(("preferred", "neighbours", "certain"), standing, strict=True))
    if explain:
        report["derivation"] = [
            {"class": side.tolerance_class, "quantity": quantity, "value": value, "source": source}
            for side in _explained(sides, system)
            for quantity, value, source in derivation(side.nominal, guidance.class_of(side), system)
        ]
    return report


def _heading_json(side: Limits, system: System) -> Json:
    return {"version": VERSION, "size": side.nominal, "unit": side.unit, "standard": system.standard}


def _side_json(side: Limits) -> Json:
    found = (side_json(side) or {}) | {
        name: getattr(side, name) for name in ("tolerance", "maximum", "middle", "minimum")
    }
    if side.tolerance_class:
        found |= {"mml": side.mml, "lml": side.lml, "preferred": guidance.preference(side)}
        found |= {"newall": guidance.NEWALL.get(side.tolerance_class), "processes": guidance.processes(side)}
    return found


def _fit_json(fit: Fit) -> Json:
    purpose, twin = guidance.purpose_of(fit), guidance.twin(fit)
    return (fit_json(fit) or {}) | {
        "designation": guidance.symbol(fit),
        "span": fit.span,
        "probable": dict(zip(("min_clearance", "max_clearance"), fit.probable, strict=True)),
        "basis": guidance.bases(fit),
        "preferred": guidance.preference(fit),
        "purpose": purpose.name if purpose else None,
        "use": purpose.use if purpose else None,
        "equivalent": guidance.symbol(twin) if twin else None,
        "newall": guidance.NEWALL.get(guidance.symbol(fit)),
    }


def choices_text(choices: Sequence[Choice]) -> Iterator[str]:
    first = choices[0].fit
    system = system_for(first.hole.standard, first.unit)
    where = f"{spell(first.hole.nominal)} {first.unit}, to {system.title}"
    is_missed = choices[0].miss
    yield (
        f"No fit meets the range at {where}. The nearest:"
        if is_missed
        else f"Fits at {where}, the best first:"
    )
    rows = [["Fit", "Range", "Preferred", "Misses by" if choices[0].miss else "Name"]]
    for choice in choices:
        last = small(choice.miss, first.unit) if choice.miss else (choice.purpose or "").replace("-", " ")
        rows.append([guidance.symbol(choice.fit), fit_range(choice.fit), choice.preferred or "no", last])
    rows = [[*row[:2], *row[3:]] for row in rows] if first.hole.has_own_table else rows  # none is preferred
    yield from ("", *columns(rows, "  "))
    if not choices[0].miss and (purpose := guidance.purpose_of(first)):
        yield from ("", f"{purpose.name.replace('-', ' ').capitalize()} fit: {purpose.use}.")
    yield from _caution_lines(cautions((first.hole, first.shaft)))


def choices_json(choices: Sequence[Choice]) -> Json:
    first = choices[0].fit.hole
    fits = [
        _fit_json(choice.fit)
        | {"hole": side_json(choice.fit.hole), "shaft": side_json(choice.fit.shaft), "miss": choice.miss}
        | {"cautions": cautions((choice.fit.hole, choice.fit.shaft))}
        for choice in choices
    ]
    return _heading_json(first, system_for(first.standard, first.unit)) | {"fits": fits}
