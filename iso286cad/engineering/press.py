"""A press fit as two elastic tubes of one length."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from iso286cad.engineering import formulas
from iso286cad.engineering.conditions import Hub, Material
from iso286cad.errors import UsageError
from iso286cad.standard.numbers import in_mm
from iso286cad.standard.values import Fit


class Step(NamedTuple):
    quantity: str
    formula: str
    numbers: str
    value: str


@dataclass(frozen=True, slots=True)
class Press:
    """Pressures and stresses are in MPa, the torque in N·m, the force in N, and temperatures in °C."""

    min_pressure: float
    max_pressure: float
    min_torque: float
    max_force: float
    hub_stress: float  # von Mises, at the bore
    hub_yield: float | None
    shaft_stress: float  # likewise, or throughout a solid shaft
    shaft_yield: float | None
    joining_temperature: float  # of the hub
    cooling_temperature: float  # of the shaft, in its place


class Joint:
    def __init__(self, fit: Fit, both: tuple[Material, Material], hub: Hub) -> None:
        self._fit, self._both, self._hub = fit, both, hub
        one = float(in_mm(Decimal(1), fit.unit))
        self._size = float(in_mm(fit.hole.nominal, fit.hole.unit))
        self._outer, self._length, self._bore = hub.diameter * one, hub.length * one, hub.shaft_bore * one
        if self._outer <= self._size:
            raise UsageError(
                f"the hub diameter {hub.diameter:g} is not above its bore; give the hub's outside diameter"
            )
        if self._bore >= self._size:
            raise UsageError(
                f"the shaft bore {hub.shaft_bore:g} is not below the shaft's size; give 0 for a solid shaft"
            )
        if not all(own.e and (own.alpha or 0) > 0 for own in both):
            raise UsageError(
                "a press fit needs each material's modulus and expansion; give such as alpha=11.5,e=210"
            )
        self._play = self._size / 1000 if hub.joining_clearance is None else hub.joining_clearance / 1000

    def press(self, steps: list[Step], fit: Fit | None = None) -> Press:
        """`fit` is the same pair at another temperature."""
        fit, hub, (outer, inner), size = fit or self._fit, self._hub, self._both, self._size

        def noted(quantity: str, formula: str, numbers: str, value: float, unit: str = "") -> float:
            steps.append(Step(quantity, formula, numbers, f"{float(f'{value:.5g}'):g} {unit}".strip()))
            return value

        def factor(name: str, formula: str, big: float, little: float) -> float:
            numbers = f"({big:g}² + {little:g}²) / ({big:g}² - {little:g}²)"
            return noted(name, formula, numbers, formulas.wall_factor(big, little))

        a = factor("Hub factor A", "(D² + d²) / (D² - d²)", self._outer, size)
        b = factor("Shaft factor B", "(d² + di²) / (d² - di²)", size, self._bore)
        moduli = 1000 * (outer.e or 0), 1000 * (inner.e or 0)

        def pressure(name: str, interference: float) -> float:
            value = formulas.pressure(
                interference, size, (a + outer.nu) / moduli[0], (b - inner.nu) / moduli[1]
            )
            terms = f"({a:.4f} + {outer.nu:g}) / {moduli[0]:g} + ({b:.4f} - {inner.nu:g}) / {moduli[1]:g}"
            formula = "U / d / ((A + ν_hub) / E_hub + (B - ν_shaft) / E_shaft)"
            return noted(name, formula, f"{max(interference, 0):.5g} / {size:g} / ({terms})", value, "MPa")

        least, most = (-float(in_mm(own, fit.unit)) for own in (fit.max_clearance, fit.min_clearance))
        if hub.roughness:
            numbers = f"{least:g} - {hub.smoothing:g} × 2 × {hub.roughness / 1000:g}"
            smoothed = least - hub.smoothing * 2 * hub.roughness / 1000
            least = noted("Least interference", "U - smoothing × 2 × Rz", numbers, smoothed, "mm")
        low, high = pressure("Least pressure", least), pressure("Greatest pressure", most)
        area = f"π × {size:g} × {self._length:g}"
        held, force = (formulas.sliding_force(own, size, self._length, hub.friction) for own in (low, high))
        numbers = f"{area} × {low:.5g} × {hub.friction:g} × {size / 2000:g}"
        torque = noted("Torque held", "π × d × L × p × μ × d / 2", numbers, held * size / 2000, "N·m")
        noted("Pressing force", "π × d × L × p × μ", f"{area} × {high:.5g} × {hub.friction:g}", force, "N")
        numbers = f"{high:.5g} × √({a:.4f}² + {a:.4f} + 1)"
        stress = noted("Hub stress", "p × √(A² + A + 1)", numbers, formulas.hub_stress(high, a), "MPa")
        rise = b + 1 if self._bore else 1
        formula = "p × (B + 1)" if self._bore else "p"
        shaft_stress = noted("Shaft stress", formula, f"{high:.5g} × {rise:.5g}", high * rise, "MPa")
        growth = max(most + self._play, 0)
        hot, cold = (
            noted(
                name,
                f"20 {sign} (U + clearance) / (α × d)",
                f"20 {sign} {growth:.5g} / ({own.alpha:g}e-6 × {size:g})",
                formulas.joining_temperature(size, own.alpha or 0, float(f"{sign}1") * growth),
                "°C",
            )
            for name, sign, own in (("Hub heated to", "+", outer), ("Shaft cooled to", "-", inner))
        )
        return Press(
            low, high, torque, force, stress, outer.strength, shaft_stress, inner.strength, hot, cold
        )

    def assumptions(self) -> Iterator[str]:
        hub = self._hub
        yield (
            f"The parts are elastic tubes of one length, with a friction of {hub.friction:g}, and are "
            f"joined hot with {self._play * 1000:.4g} µm of clearance. There is no safety factor."
        )
        if hub.roughness is None:
            yield "No roughness was given, so the torque is an upper bound."
        else:
            yield f"Joining flattens {hub.smoothing:g} of each Rz, which lessens the least interference."
        if self.press([]).joining_temperature > self._both[0].hottest:
            yield "The hub would be hotter than its figures hold for; press it, or cool the shaft too."
