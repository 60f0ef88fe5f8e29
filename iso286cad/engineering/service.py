"""A fit when it is hot or cold, before it is coated, and when it is pressed together."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import product

from iso286cad.engineering import formulas
from iso286cad.engineering.conditions import Coating, Conditions, Material, Side, materials
from iso286cad.engineering.formulas import REFERENCE
from iso286cad.engineering.press import Joint, Press, Step
from iso286cad.errors import UsageError
from iso286cad.standard.numbers import in_mm, small, spell, tidy
from iso286cad.standard.values import Fit, FitKind, Limits


@dataclass(frozen=True, slots=True)
class State:
    """A fit with its sides at these temperatures, in °C. `min_torque` is in N·m, if there is a hub."""

    hole_temperature: float
    shaft_temperature: float
    fit: Fit  # the change of clearance is put on the shaft's deviations
    min_torque: float | None = None
    hub_stress: float | None = None

    def __str__(self) -> str:
        hole, shaft = self.hole_temperature, self.shaft_temperature
        return f"{hole:g} °C" if hole == shaft else f"hole {hole:g} °C, shaft {shaft:g} °C"


@dataclass(frozen=True, slots=True, kw_only=True)
class Service:
    """What was not asked for is empty or None. `steps` has each formula with its numbers."""

    states: tuple[State, ...] = ()
    kind_changes: tuple[tuple[float, FitKind, FitKind], ...] = ()  # a temperature, the kind below, and above
    hole_before_coating: Limits | None = None
    shaft_before_coating: Limits | None = None
    press: Press | None = None
    assumptions: tuple[str, ...] = ()
    steps: tuple[Step, ...] = field(default=(), repr=False)


class CoatTooUneven(UsageError):
    """Its own spread uses the tolerance up."""


def serve(subject: Fit | Limits, given: Conditions) -> Service:
    steps: list[Step] = []
    sides = (subject.hole, subject.shaft) if isinstance(subject, Fit) else _alone(subject, given)
    hole, shaft = (
        before_coating(limits, own.coating, steps) if limits and own.coating else None
        for limits, own in zip(sides, (given.hole, given.shaft), strict=True)
    )
    assumptions = ["The limits are those of the finished part, with its coat."] if hole or shaft else []
    result = Service(hole_before_coating=hole, shaft_before_coating=shaft)
    pairs = _temperatures(given)
    if isinstance(subject, Fit) and (pairs or given.hub or given.hole.material or given.shaft.material):
        both = _material(subject.hole, given.hole.material), _material(subject.shaft, given.shaft.material)
        joint = Joint(subject, both, given.hub) if given.hub else None
        states = tuple(_state(subject, both, pair, joint, steps) for pair in pairs)
        changes = tuple(_kind_changes(subject, both, steps))
        result = replace(
            result, states=states, kind_changes=changes, press=joint.press(steps) if joint else None
        )
        assumptions += [f"Limits hold at the reference temperature of {REFERENCE} °C."]
        assumptions += map(_described, ("Hole", "Shaft"), both)
        assumptions += joint.assumptions() if joint else ()
    return replace(result, assumptions=tuple(assumptions), steps=tuple(steps))


def _alone(side: Limits, given: Conditions) -> tuple[Limits | None, Limits | None]:
    if given != Conditions(Side(coating=given.hole.coating), Side(coating=given.shaft.coating)):
        raise UsageError(
            f'{side} is one side; materials, temperatures and a hub need a fit, such as "52 H7/p6"'
        )
    is_hole = given.hole.coating is not None
    if (is_hole and given.shaft.coating) or side.is_hole not in (None, is_hole):
        role = "hole" if side.is_hole else "shaft"
        raise UsageError(f"{side} is one side; give only a {role} coating")
    own = replace(side, is_hole=is_hole)
    return (own, None) if is_hole else (None, own)


def before_coating(side: Limits, coat: Coating, steps: list[Step]) -> Limits:
    """The thickest coat goes with the maximum material limit. The limits are rounded inwards."""
    one, step = in_mm(Decimal(1), side.unit), Decimal("0.0001" if side.unit == "mm" else "0.00001")
    least, most = (
        tidy((2 * coat.growth * own / 1000 / one).quantize(Decimal("1e-7")).quantize(step, way))
        for own, way in zip(coat[:2], (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    if most - least >= side.tolerance:
        raise CoatTooUneven(
            f"the coat's own spread of {small(most - least, side.unit)} on the diameter uses up the "
            f"{small(side.tolerance, side.unit)} of {side}; ask for a more even coat, or finish after coating"
        )
    changes = (least, most) if side.is_hole else (-most, -least)
    for name, old, thickness, change in zip(
        ("upper", "lower"),
        (side.upper, side.lower),
        coat[:2] if side.is_hole else coat[1::-1],
        changes,
        strict=True,
    ):
        sign = "+" if side.is_hole else "-"
        sum_ = f"{small(old, side.unit)} {sign} 2 × {coat.growth:.3g} × {spell(thickness)} µm"
        formula = f"deviation {sign} 2 × growth × thickness"
        steps.append(Step(f"{side}, {name}, before coating", formula, sum_, small(old + change, side.unit)))
    return Limits(
        side.nominal, tidy(side.upper + changes[0]), tidy(side.lower + changes[1]), side.unit, side.is_hole
    )


def _temperatures(given: Conditions) -> list[tuple[float, float]]:
    """Sides with temperatures of their own may meet in any combination."""
    if not (given.hole.temperatures or given.shaft.temperatures):
        return [(own, own) for own in given.temperatures]
    shared = given.temperatures or (REFERENCE,)
    return list(product(given.hole.temperatures or shared, given.shaft.temperatures or shared))


def _material(side: Limits, given: Material | None) -> Material:
    if given is None and re.fullmatch("[Ll][0-6]", side.tolerance_class or ""):
        return materials()["steel_bearing"]
    role = "hole" if side.is_hole else "shaft"
    if given is None or given.alpha is None:
        raise UsageError(
            f"the {role} material, with its expansion, is missing; give such as steel or alpha=11.5"
        )
    return given


def _described(role: str, material: Material) -> str:
    figures = [
        f"α {material.alpha:g}e-6/K",
        *([f"E {material.e:g} GPa", f"ν {material.nu:g}"] if material.e else []),
    ]
    figures += [f"yield {material.strength:g} MPa"] if material.strength else []
    caution = "; typical values, so check your own" if material.is_typical else ""
    return f"{role}: {material.name + ', ' if material.name else ''}{', '.join(figures)}{caution}."


def _state(
    fit: Fit,
    both: tuple[Material, Material],
    pair: tuple[float, float],
    joint: Joint | None,
    steps: list[Step],
) -> State:
    for material, temperature in zip(both, pair, strict=True):
        if not material.coldest <= temperature <= material.hottest:
            raise UsageError(
                f"the figures of {material.name or 'a material'} hold from {material.coldest:g} to "
                f"{material.hottest:g} °C, not at {temperature:g}; give its own figures for that temperature"
            )
    size = float(in_mm(fit.hole.nominal, fit.hole.unit) / in_mm(Decimal(1), fit.shaft.unit))
    hole, shaft = (formulas.expansion(size, own.alpha or 0, at) for own, at in zip(both, pair, strict=True))
    change = Decimal(f"{hole - shaft:.7f}")
    shifted = replace(fit.shaft, upper=tidy(fit.shaft.upper - change), lower=tidy(fit.shaft.lower - change))
    state = State(*pair, Fit(fit.hole, shifted))
    terms = (f"{own.alpha:g} × {at - REFERENCE:g}" for own, at in zip(both, pair, strict=True))
    numbers = f"{size:g} × ({' - '.join(terms)}) × 1e-6"
    formula = "d × (α_hole × Δt_hole - α_shaft × Δt_shaft)"
    steps.append(Step(f"Change of clearance, {state}", formula, numbers, small(change, fit.shaft.unit)))
    if joint is None:
        return state
    pressed = joint.press([], state.fit)
    return replace(state, min_torque=pressed.min_torque, hub_stress=pressed.hub_stress)


def _kind_changes(
    fit: Fit, both: tuple[Material, Material], steps: list[Step]
) -> Iterator[tuple[float, FitKind, FitKind]]:
    """With both sides at one temperature, as far as their figures hold."""
    alphas = both[0].alpha or 0, both[1].alpha or 0
    borders: list[tuple[Decimal, Decimal, FitKind, FitKind]] = [
        (fit.hole.maximum, fit.shaft.minimum, "interference", "transition"),
        (fit.hole.minimum, fit.shaft.maximum, "transition", "clearance"),
    ]
    is_opening = alphas[0] > alphas[1]
    for inner, outer, tighter, looser in borders[:: 1 if is_opening else -1]:
        hole, shaft = float(in_mm(inner, fit.hole.unit)), float(in_mm(outer, fit.shaft.unit))
        if alphas[0] != alphas[1] and hole * alphas[0] != shaft * alphas[1]:
            at = formulas.touching_temperature(hole, alphas[0], shaft, alphas[1])
            if all(own.coldest <= at <= own.hottest for own in both):
                formula = "20 + (shaft - hole) / (hole × α_hole - shaft × α_shaft)"
                rates = f"{hole:g} × {alphas[0]:g} - {shaft:g} × {alphas[1]:g}"
                numbers = f"20 + ({shaft:g} - {hole:g}) / ({rates}) × 1e6"
                steps.append(Step(f"Between {tighter} and {looser}", formula, numbers, f"{at:.1f} °C"))
                yield (round(at, 3), tighter, looser) if is_opening else (round(at, 3), looser, tighter)
