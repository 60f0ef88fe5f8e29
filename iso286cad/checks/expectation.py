"""Hold a real fit against what is expected of it."""

from collections.abc import Iterator
from dataclasses import replace

from iso286cad.checks.sides import same_zone
from iso286cad.engineering.service import CoatTooUneven, Service, State, serve
from iso286cad.errors import DesignationError, UsageError
from iso286cad.settings.mates import Declared, Expectation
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


def failures_in_service(fit: Fit, mate: Declared) -> Iterator[str]:
    """Of a fit that is right at 20 °C. An expected designation asks for its kind at other temperatures."""
    try:
        service = serve(fit, mate.conditions) if mate.conditions else Service()
    except CoatTooUneven as cause:
        yield str(cause)
        return
    except UsageError as error:
        raise mate.origin.error(f"{mate.name}: {error}") from None
    press, expected = service.press, mate.expected
    expected = replace(expected, classes=None, kind=fit.kind) if expected.classes else expected
    for state in service.states:
        if missed := " and ".join(shortfalls(state.fit, expected)):
            yield f"at {state} it gives {fit_range(state.fit)}, but {missed} is expected; choose another fit"
    if press is None:
        return
    for state in {
        str(own): own for own in (State(20, 20, fit, press.min_torque, press.hub_stress), *service.states)
    }.values():
        if (state.min_torque or 0) < mate.min_torque:
            yield f"at {state} it holds {state.min_torque:.1f} N·m, but {mate.min_torque:g} is expected"
        if press.hub_yield and (state.hub_stress or 0) > press.hub_yield:
            yield f"at {state} the hub yields, at {state.hub_stress:.0f} MPa; thicken it, or ease the fit"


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
