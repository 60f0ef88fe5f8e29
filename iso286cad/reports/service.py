"""What `limits` adds for conditions of service."""

import textwrap
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from iso286cad.engineering.press import Press
from iso286cad.engineering.service import Service
from iso286cad.notation.characters import inline
from iso286cad.notation.writing import deviations, limits_of_size
from iso286cad.reports.data import fit_json
from iso286cad.reports.words import columns
from iso286cad.standard.values import Limits, fit_range

_LIQUID_NITROGEN = -196  # °C


def _coated(service: Service) -> dict[str, Limits]:
    sides = {"hole": service.hole_before_coating, "shaft": service.shaft_before_coating}
    return {role: side for role, side in sides.items() if side}


def service_text(service: Service, explain: bool) -> Iterator[str]:
    warmth = []
    for state in service.states:
        torque = "" if state.min_torque is None else f"; holds {state.min_torque:,.1f} N·m"
        strength = service.press and service.press.hub_yield
        torque += (
            f"; the hub YIELDS at {state.hub_stress:.0f} MPa"
            if strength and (state.hub_stress or 0) > strength
            else ""
        )
        warmth.append((f"At {state}", f"{state.fit.kind} fit, {fit_range(state.fit)}{torque}"))
    warmth += [
        (f"Below {at:.1f} °C", f"{below} fit; above that, {above}")
        for at, below, above in service.kind_changes
    ]
    if service.states and not service.kind_changes:
        warmth.append(
            ("Kind", "does not change while both sides share a temperature that their figures hold for")
        )
    coats = [
        (
            role.title(),
            f"{inline(deviations(side.upper, side.lower))}, that is {inline(limits_of_size(side))}",
        )
        for role, side in _coated(service).items()
    ]
    parts = {
        "Temperature": warmth,
        "Machine to, before coating": coats,
        "Press fit, at 20 °C": list(_press_rows(service.press)) if service.press else [],
    }
    for title, rows in parts.items():
        yield from ("", title, *columns(rows, "  ")) if rows else ()
    yield from ("", "Assumptions")
    for sentence in service.assumptions:
        yield from textwrap.wrap(sentence, 100, initial_indent="  ", subsequent_indent="  ")
    yield from ("", "Formulas") if explain else ()
    for step in service.steps if explain else ():
        yield from (f"  {step.quantity} = {step.formula}", f"    = {step.numbers} = {step.value}")


def _press_rows(press: Press) -> Iterator[tuple[str, str]]:
    yield "Pressure", f"{press.min_pressure:.1f} to {press.max_pressure:.1f} MPa"
    yield (
        "Torque held",
        f"{press.min_torque:,.1f} N·m" if press.min_torque else "none for sure: it may be loose",
    )
    yield "Pressing force", f"up to {press.max_force:,.0f} N"
    for name, stress, strength in (
        ("Hub", press.hub_stress, press.hub_yield),
        ("Shaft", press.shaft_stress, press.shaft_yield),
    ):
        share = f", {stress / strength:.0%} of yield" if strength else "; no yield strength was given"
        verdict = ": it YIELDS, so these figures are too high" if strength and stress > strength else ""
        yield f"{name} stress", f"{stress:.1f} MPa{share}{verdict}"
    cooling = f", or cool the shaft to {press.cooling_temperature:.0f} °C or below"
    is_possible = press.cooling_temperature > _LIQUID_NITROGEN
    yield "To join", f"heat the hub to {press.joining_temperature:.0f} °C{cooling if is_possible else ''}"


def add_to_json(report: dict[str, Any], service: Service, explain: bool) -> None:
    for role, side in _coated(service).items():
        (report[role] or report["deviations"])["before_coating"] = {"upper": side.upper, "lower": side.lower}
    if service.states or service.kind_changes:
        report["fit"]["service"] = [
            {
                "temperature": state.hole_temperature,
                "shaft_temperature": state.shaft_temperature,
                **(fit_json(state.fit) or {}),
                **({} if state.min_torque is None else {"min_torque": round(state.min_torque, 4)}),
            }
            for state in service.states
        ]
        names = ("temperature", "below", "above")
        report["fit"]["kind_changes"] = [dict(zip(names, own, strict=True)) for own in service.kind_changes]
    if service.press:
        report["fit"]["press"] = {
            key: value and round(value, 4) for key, value in asdict(service.press).items()
        }
    report["assumptions"] = service.assumptions
    if explain:
        report["formulas"] = [step._asdict() for step in service.steps]
