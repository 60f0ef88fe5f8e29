"""Conditions of service as they are typed: in a flag, a keyword, a setting or a spreadsheet's cell."""

import re
from collections.abc import Mapping
from decimal import Decimal
from difflib import get_close_matches
from unicodedata import normalize

from iso286cad.engineering.conditions import Coating, Conditions, Hub, Material, Side, materials
from iso286cad.errors import UsageError
from iso286cad.notation.characters import number

_ROLES = ("hole", "shaft")
_OF_THE_HUB = ("hub_diameter", *Hub._fields[1:])
KEYS = (
    *(f"{role}_{key}" for key in ("material", "temperature", "coating") for role in _ROLES),
    "temperature",
    *_OF_THE_HUB,
)
_NUMBER = r"[+-]?(?:[0-9]{1,9}(?:[.,][0-9]{1,20})?|\.[0-9]{1,20})"
_RANGE = rf"({_NUMBER})(?: ?(?:\.\.\.?|…|to) ?({_NUMBER}))?"
_GROWTH = {"plat": Decimal(1), "hardanodi": Decimal("0.5"), "anodi": Decimal(1) / 3}
# Each figure's field, and the values that it can have in its unit.
_FIGURES = {
    "alpha": ("alpha", 0.001, 500, "1e-6 per K"),
    "e": ("e", 0.001, 1300, "GPa"),
    "nu": ("nu", 0, 0.5, "Poisson's ratio"),
    "yield": ("strength", 1, 10_000, "MPa"),
}


def read_conditions(values: Mapping[str, object], own: Mapping[str, Material]) -> Conditions | None:
    """`values` has any of KEYS, and `own` the company's materials. None if no condition is given."""
    given = {key: values[key] for key in KEYS if values.get(key) is not None}
    hole, shaft = (
        Side(
            _material(given[key], own) if (key := f"{role}_material") in given else None,
            _temperatures(given.get(f"{role}_temperature")),
            _coating(given[key]) if (key := f"{role}_coating") in given else None,
        )
        for role in _ROLES
    )
    return Conditions(hole, shaft, _temperatures(given.get("temperature")), _hub(given)) if given else None


def _text(value: object) -> str:
    text = "..".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    return " ".join(normalize("NFKC", text[:200]).replace("−", "-").replace("–", "-").lower().split())


def amount(name: str, value: object) -> float:
    """A number that is not below zero."""
    if not re.fullmatch(_NUMBER, text := _text(value)) or number(text) < 0:
        raise UsageError(
            f"the {name.replace('_', ' ')} must be a number that is not below zero, not {value!r}"
        )
    return float(number(text))


def _temperatures(value: object) -> tuple[float, ...]:
    if value is None:
        return ()
    found = re.fullmatch(rf"{_RANGE} ?[°º]?c?", _text(value))
    if found is None:
        raise UsageError(f"{value!r} is not a temperature in °C, or a range; write such as 120 or -20..80")
    return tuple(sorted({float(number(end)) for end in found.groups() if end}))


def _coating(value: object) -> Coating:
    found = re.fullmatch(rf"{_RANGE} ?(?:[µμu]m)? ?([a-z _-]*)", _text(value))
    process = re.sub("[ _-]", "", found[3]) or "plated" if found else ""
    growth = next((share for stem, share in _GROWTH.items() if process.startswith(stem)), None)
    ends = sorted(number(end) for end in found.groups()[:2] if end) if found else []
    if growth is None or ends[0] < 0 or not ends[-1]:
        raise UsageError(
            f'{value!r} is not a coating; give its thickness in µm, such as 8..12, "20..25 anodised" '
            'or "45..55 hard anodised"'
        )
    return Coating(ends[0], ends[-1], growth)


def _hub(given: Mapping[str, object]) -> Hub | None:
    found = {key.removeprefix("hub_"): amount(key, given[key]) for key in _OF_THE_HUB if key in given}
    if found and not (found.get("diameter") and found.get("length")):
        raise UsageError("a press fit needs the hub diameter and the length, both above zero")
    if not 0 < found.get("friction", 1) <= 1.5:
        raise UsageError(f"a friction of {found['friction']:g} is no coefficient; give such as 0.12")
    return Hub(**found) if found else None


def material_key(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", normalize("NFKC", name).strip().lower()).replace("aluminum", "aluminium")


def _material(value: object, own: Mapping[str, Material]) -> Material:
    if isinstance(value, Mapping) or "=" in str(value):
        return read_material("", value)
    known, key = {**materials(), **own}, material_key(str(value)[:200])
    if key not in known:
        near = get_close_matches(key, known, 3, 0.5) or [name for name in known if key in name][:3]
        advice = f"did you mean {' or '.join(near)}?" if near else f"use one of {', '.join(known)}."
        raise UsageError(f"unknown material {value!r}; {advice} Or give figures: alpha=11.5,e=210,nu=0.3")
    return known[key]


def read_material(name: str, value: object) -> Material:
    """From a table of figures, or from text such as `alpha=11.5,e=210,nu=0.3`."""
    if isinstance(value, Mapping):
        pairs = [(str(key), own) for key, own in value.items()]
    else:
        pairs = [part.partition("=")[::2] for part in re.split(r"[,; ]+(?=[a-z]+ ?=)", _text(value))]
    figures = {}
    for key, own in ((key.strip().lower(), own) for key, own in pairs):
        if key not in _FIGURES:
            raise UsageError(f"a material has no figure {key!r}; give alpha, e, nu and yield")
        field, least, most, unit = _FIGURES[key]
        if not re.fullmatch(_NUMBER, _text(own)) or not least <= number(_text(own)) <= most:
            raise UsageError(f"a material's {key} is a number from {least} to {most} ({unit}), not {own!r}")
        figures[field] = float(number(_text(own)))
    return Material(
        name, figures.get("alpha"), figures.get("e"), figures.get("nu", 0.3), figures.get("strength")
    )
