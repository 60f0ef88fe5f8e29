"""Work out a fit under its conditions of service."""

import os
from collections.abc import Mapping

from iso286cad.engineering.conditions import Conditions
from iso286cad.engineering.service import Service, serve
from iso286cad.notation import designation
from iso286cad.notation.conditions import read_conditions
from iso286cad.settings.file import load
from iso286cad.standard.values import Fit, Limits

Figures = str | Mapping[str, float]
Span = float | str | tuple[float, float]


def in_service(
    fit: Fit | Limits | str,
    *,
    hole_material: Figures | None = None,
    shaft_material: Figures | None = None,
    temperature: Span | None = None,
    hole_temperature: Span | None = None,
    shaft_temperature: Span | None = None,
    hole_coating: Span | None = None,
    shaft_coating: Span | None = None,
    hub_diameter: float | None = None,
    length: float | None = None,
    shaft_bore: float | None = None,
    friction: float | None = None,
    roughness: float | None = None,
    smoothing: float | None = None,
    joining_clearance: float | None = None,
    config: str | os.PathLike[str] | None = None,
) -> Service:
    """A fit at temperatures, before coating, and as a press fit. One side alone can have a coating.

    >>> hot = in_service("25 H7/p6", hole_material="aluminium", shaft_material="steel", temperature=150)
    >>> hot.states[0].fit.kind
    'clearance'
    """
    given, settings = dict(locals()), load(config)
    if isinstance(fit, str):
        sides = designation.read(fit, settings.options.standard, settings.options.unit)
        fit = Fit(*sides) if len(sides) == 2 else sides[0]
    return serve(fit, read_conditions(given, settings.materials) or Conditions())
