"""Hold a real fit against what is expected of it."""

from collections.abc import Iterator

from iso286cad.checks.sides import same_zone
from iso286cad.errors import DesignationError
from iso286cad.settings.mates import Expectation
from iso286cad.standard.lookup import class_limits
from iso286cad.standard.numbers import in_mm, spell
from iso286cad.standard.systems import SYSTEMS, system_for
from iso286cad.standard.values import Fit, fit_range

_STRONG = 3000  # a least interference of one part in this many of the size, as from about H7/s6 on


def shortfalls(fit: Fit, expected: Expectation, standard: str | None = None) -> Iterator[str]:
    """What was expected and is not so."""
    if expected.kind and fit.kind != expected.kind:
        yield f"{'an' if expected.kind == 'interference' else 'a'} {expected.kind} fit"
    if expected.classes and (problem := _against_classes(fit, expected, standard)):
        yield problem
    least, greatest = expected.clearance_um
    if least is not None and in_mm(fit.min_clearance, fit.unit) * 1000 < least:
        yield (
            f"at most {spell(-least)} µm of interference"
            if least < 0
            else f"at least {spell(least)} µm of clearance"
        )
    if greatest is not None and in_mm(fit.max_clearance, fit.unit) * 1000 > greatest:
        yield (
            f"at least {spell(-greatest)} µm of interference"
            if greatest < 0
            else f"at most {spell(greatest)} µm of clearance"
        )


def _against_classes(fit: Fit, expected: Expectation, standard: str | None) -> str:
    """A designation is compared by its limits, at either side's nominal size."""
    assert expected.classes is not None
    problems = []
    for side in (fit.hole, fit.shaft):
        size, unit = (
            (expected.size, expected.unit or side.unit) if expected.size else (side.nominal, side.unit)
        )
        has_unit = any((system.standard, system.unit) == (standard, unit) for system in SYSTEMS)
        system = system_for(standard if has_unit else None, unit)
        try:
            wanted = Fit(*(class_limits(size, name, system) for name in expected.classes))
        except DesignationError as error:
            problems.append(f"a fit that the standard does not define ({error})")
            continue
        if same_zone(fit.hole, wanted.hole) and same_zone(fit.shaft, wanted.shaft):
            return ""
        problems.append(f"{wanted}, {fit_range(wanted)}")
    return problems[0]


def needs_envelope(fit: Fit) -> bool:
    """A strong interference presses form errors flat (ISO 286-1:2010, 4.3.2.5, note to example 2)."""
    return -in_mm(fit.max_clearance, fit.unit) * _STRONG < in_mm(fit.hole.nominal, fit.hole.unit)
