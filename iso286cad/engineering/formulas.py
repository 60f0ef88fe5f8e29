"""The formulas of a fit in service. Lengths are in mm, stresses in MPa, and expansion in 1e-6 per K."""

import math

REFERENCE = 20  # °C, at which all limits hold


def expansion(size: float, alpha: float, temperature: float) -> float:
    return size * alpha * 1e-6 * (temperature - REFERENCE)


def touching_temperature(hole: float, hole_alpha: float, shaft: float, shaft_alpha: float) -> float:
    """At which two sizes, given at the reference temperature, are equal."""
    return REFERENCE + (shaft - hole) / (hole * hole_alpha - shaft * shaft_alpha) * 1e6


def joining_temperature(size: float, alpha: float, growth: float) -> float:
    """At which a size has grown by so much. For a shaft that is cooled, the growth is below zero."""
    return REFERENCE + growth / (size * alpha) * 1e6


def wall_factor(outer: float, inner: float) -> float:
    """A thick tube's hoop stress at the surface under pressure, over that pressure."""
    return (outer**2 + inner**2) / (outer**2 - inner**2)


def pressure(interference: float, size: float, hub_compliance: float, shaft_compliance: float) -> float:
    """A compliance is the wall factor plus Poisson's ratio for a hub, or minus it for a shaft, over E."""
    return max(interference, 0) / size / (hub_compliance + shaft_compliance)


def sliding_force(pressure: float, size: float, length: float, friction: float) -> float:
    return math.pi * size * length * pressure * friction


def hub_stress(pressure: float, wall_factor: float) -> float:
    """Von Mises, at the bore."""
    return pressure * math.sqrt(wall_factor**2 + wall_factor + 1)
