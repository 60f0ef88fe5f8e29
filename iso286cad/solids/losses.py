"""The tolerances that a finished model lacks, though its author asked for them."""

import weakref
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import cadquery as cq

from iso286cad.solids import condition, features, marks
from iso286cad.solids.alerts import warn
from iso286cad.solids.condition import LIMITS, Limit
from iso286cad.solids.features import Feature, Part
from iso286cad.solids.surfaces import EXACT, Cylinder, Flat, Topology, faces_of, surface_of
from iso286cad.standard.numbers import in_mm
from iso286cad.standard.values import Limits


@dataclass(slots=True, eq=False)
class _Call:
    """A call of `tolerance()`. Its result is a copy, which the caller may have let go."""

    limits: Limits
    result: weakref.ref[cq.Shape]
    chain: weakref.ref[Any]
    surfaces: list[Any]  # of the plain faces that were selected
    is_settled: bool = False


_calls: deque[_Call] = deque(maxlen=256)


def note_call(limits: Limits, selected: cq.Workplane, faces: Iterable[cq.Shape], result: cq.Shape) -> None:
    surfaces = [marks.geometry_of(face.wrapped) for face in faces]
    _calls.append(_Call(limits, weakref.ref(result), weakref.ref(selected.ctx), surfaces))


def parts_of(model: Part | cq.Assembly) -> list[Part]:
    if not isinstance(model, cq.Assembly):
        return [model]
    return list({id(node.obj): node.obj for _, node in model.traverse() if node.obj is not None}.values())


def warn_of_losses(model: Part | cq.Assembly, *, needs_dimensions: bool = True) -> None:
    parts = parts_of(model)
    shapes = [features.shape_of(part) for part in parts]
    found = [features.features(shape) for shape in shapes]
    messages = [*(text for shape in shapes for text in _spoilt(shape)), *_at_other_limits(found)]
    if needs_dimensions:
        present = {feature.limits for own in found for feature in own}
        messages += [*_dropped(parts, shapes, found), *_sizes_only(shapes, present)]
    for message in dict.fromkeys(messages):
        warn(message)


def _spoilt(shape: cq.Shape) -> Iterator[str]:
    for mark, faces in features.faces_by_mark(shape).items():
        if any(features.of_mark(mark, faces)):
            continue
        left = next(features.candidates(faces, None), None)
        if left is None:
            cause = "one of its walls is gone, or its faces were deformed"
        elif left.is_hole != mark.limits.is_hole:
            cause = "its faces were turned inside out, as by shelling outwards"
        else:
            cause = f"its faces now measure {left.size:.9g}, as after scaling"
        yield f"{mark.limits} is lost: {cause}; add the tolerance after that step"


def _limits_met(feature: Feature) -> set[Limit]:
    limits = feature.limits
    if limits is None or limits.is_hole is None:
        return set(LIMITS)
    slack = EXACT if feature.kind == "width" else 1e-4
    sizes = {limit: float(in_mm(getattr(limits, limit), limits.unit)) for limit in LIMITS}
    return {limit for limit, size in sizes.items() if abs(size - feature.size) < slack}


def _at_other_limits(found: Sequence[Sequence[Feature]]) -> Iterator[str]:
    """Parts at opposite limits are a worst case, and no mistake. A part left at nominal among them is."""
    met = {feature: _limits_met(feature) for own in found for feature in own}
    limit = condition.limit_in_force()
    if limit != "nominal":
        for feature in (feature for feature in met if limit not in met[feature]):
            yield f'{feature} measures {feature.size:.9g}, not its {limit}: build it inside at("{limit}")'
    elif any(limits and "nominal" not in limits for limits in met.values()):
        for feature in (feature for feature in met if met[feature] == {"nominal"}):
            yield f"{feature} is at nominal, and other features are at a limit: it was built outside at()"


def _dropped(
    parts: Sequence[Part], shapes: Sequence[cq.Shape], found: Sequence[Sequence[Feature]]
) -> Iterator[str]:
    for part, shape, own in zip(parts, shapes, found, strict=True):
        calls = [call for call in list(_calls) if not call.is_settled]
        surfaces = [marks.geometry_of(face) for face in _plain_faces(shape)] if calls else []
        plain, present = set(map(id, surfaces)), {feature.limits for feature in own}
        for call in calls:
            is_chained = isinstance(part, cq.Workplane) and call.chain() is part.ctx
            is_plain = any(id(surface) in plain for surface in call.surfaces)
            if call.result() is not None:
                call.is_settled = call.limits in present
            elif is_plain or (is_chained and call.limits not in present):
                yield (
                    f"{call.limits} is lost: tolerance() returns a new solid, which was not kept; "
                    "write part = part.faces(...).tolerance(...), and do not go back past it with end()"
                )
            elif call.limits in present:
                call.is_settled = True


def _plain_faces(shape: cq.Shape) -> list[Topology]:
    return [face for face in faces_of(shape.wrapped) if not marks.mark_of(face)]


def _sizes_only(shapes: Sequence[cq.Shape], present: set[Limits | None]) -> Iterator[str]:
    waiting = condition.sizes_without_faces()
    sizes = [size for shape in shapes for size in sizes_on(_plain_faces(shape))] if waiting else []
    for limits, value in waiting.items():
        sides = {is_hole for size, is_hole in sizes if abs(size - value) < EXACT}
        if limits not in present and any(limits.is_hole in (None, side) for side in sides):
            condition.settle(limits)
            yield (
                f"{limits} is not written: size() gave faces the size {value:.9g}, but no tolerance; "
                "select them and call tolerance(), or use fitHole or fitShaft"
            )


def sizes_on(faces: Iterable[Topology]) -> set[tuple[float, bool]]:
    """Each diameter, and each width between opposite planes, with whether it is a hole."""
    found: set[tuple[float, bool]] = set()
    heights: dict[tuple[float, ...], set[float]] = defaultdict(set)
    for surface in map(surface_of, faces):
        if isinstance(surface, Cylinder):
            found.add((surface.diameter, surface.is_hole))
        elif isinstance(surface, Flat):
            heights[tuple(surface.normal.round(6))].add(round(float(surface.corners[0] @ surface.normal), 9))
    for normal, own in heights.items():
        opposite = heights.get(tuple(-part for part in normal), set())
        found |= {(abs(one + other), one + other < 0) for one in own for other in opposite}
    return found
