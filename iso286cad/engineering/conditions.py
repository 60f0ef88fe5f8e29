"""What a fit meets in service: materials, temperatures, coatings, and the hub of a press fit."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from iso286cad.standard import table


class Material(NamedTuple):
    name: str
    alpha: float | None = None  # 1e-6 per K
    e: float | None = None  # GPa
    nu: float = 0.3
    strength: float | None = None  # yield, in MPa
    coldest: float = -273  # °C, between which its figures hold
    hottest: float = 1000
    is_typical: bool = False


@cache
def materials() -> Mapping[str, Material]:
    """The built-in ones, under their keys and their other names."""
    found: dict[str, Material] = {}
    for row in table.records("materials"):
        alpha, e, nu, strength, coldest, hottest = map(float, list(row.values())[3:])
        material = Material(row["name"], alpha, e, nu, strength, coldest, hottest, True)
        found |= dict.fromkeys((row["key"], *row["also"].split()), material)
    return found


class Coating(NamedTuple):
    """Thicknesses on each face, in µm. `growth` is the share of them by which the face rises."""

    thinnest: Decimal
    thickest: Decimal
    growth: Decimal


class Side(NamedTuple):
    material: Material | None = None
    temperatures: tuple[float, ...] = ()
    coating: Coating | None = None


class Hub(NamedTuple):
    """Lengths are in the fit's unit, and roughness and clearance in µm."""

    diameter: float
    length: float
    shaft_bore: float = 0
    friction: float = 0.12
    roughness: float | None = None  # Rz of each face
    smoothing: float = 0.8  # the share of both faces' Rz that joining flattens
    joining_clearance: float | None = None  # by default a thousandth of the size


class Conditions(NamedTuple):
    hole: Side = Side()
    shaft: Side = Side()
    temperatures: tuple[float, ...] = ()  # of both sides together
    hub: Hub | None = None
