"""Bring the toleranced diameters and widths of a STEP file to a limit."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import cadquery as cq
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer

from iso286cad.errors import Unreadable
from iso286cad.scratch import read_back, scratch_file
from iso286cad.solids.condition import Limit
from iso286cad.solids.exchange import face_numbers
from iso286cad.solids.features import Feature
from iso286cad.solids.importing import translator
from iso286cad.solids.moving import Stuck, moved
from iso286cad.solids.surfaces import Flat, is_parallel, surface_of
from iso286cad.solids.toleranced import Model, Toleranced, has_size
from iso286cad.standard.numbers import in_mm
from iso286cad.step.grafting import Graft, grafted, units_of
from iso286cad.step.index import Index

_EXACT = 1e-5  # mm
_HELD = "a tighter dimension holds its faces"
_FREE, _SHARED, _DATUM, _SETTLED = range(4)  # how firmly a side of a width is held


class Row(NamedTuple):
    """What became of a dimension. Its sizes are in millimetres, measured before and after."""

    dimension: Toleranced
    features: int = 0
    before: float | None = None
    after: float | None = None
    problem: str = ""
    is_failure: bool = False


def at_limit(model: Model, limit: Limit) -> tuple[Model, list[Row]]:
    """The file at a limit, read back. A feature that cannot be moved stays as it is."""
    mover = _Mover(model, limit)
    tightest_first = sorted(
        model.dimensions, key=lambda own: in_mm(own.limits.tolerance, own.limits.unit) if own.limits else 0
    )
    stuck = {id(dimension): mover.move(dimension) for dimension in tightest_first}
    result = Model(grafted(model.index, list(mover.grafts()))) if mover.changed else model
    for at, solid in enumerate(mover.solids):
        _verify(solid, model.solids.numbers[at], result) if at in mover.changed else None
    rows = []
    for dimension in model.dimensions:
        before, after = model.measure(dimension), result.measure(dimension)
        if not before.features:
            is_broken = _step(model, dimension) is True and _step(result, dimension) is False
            problem = "other moves took it out of its limits" if is_broken else before.problem
            rows.append(Row(dimension, problem=problem, is_failure=is_broken or before.is_failure))
            continue
        is_right = len(after.features) == len(before.features) and all(
            abs(own.size - _target(own, limit)) < _EXACT for _, own in after.features
        )
        problem = "" if is_right else stuck[id(dimension)] or "it shares its faces with another dimension"
        is_failure = not is_right and not (problem == _HELD and after.features)
        sizes = before.features[0][1].size, after.features[0][1].size if after.features else None
        rows.append(Row(dimension, len(before.features), *sizes, problem, is_failure))
    return result, rows


def _target(feature: Feature, limit: Limit) -> float:
    assert feature.limits
    return float(in_mm(getattr(feature.limits, limit), feature.limits.unit))


def _step(model: Model, dimension: Toleranced) -> bool | None:
    """Whether a distance between two parallel planes, such as a depth, is within its limits."""
    places = (place for number in dimension.faces for place in model.solids.places.get(number, ()))
    surfaces = [surface_of(model.solids.faces[solid][at].wrapped) for solid, at in places]
    flats = [surface for surface in surfaces if isinstance(surface, Flat)]
    if not (dimension.limits and flats and all(is_parallel(flats[0].normal, own.normal) for own in flats)):
        return None
    return has_size(dimension.limits, max(abs(flats[0].distance_to(own)) for own in flats))


def _verify(solid: cq.Shape, numbers: Sequence[int], result: Model) -> None:
    ranks = {rank for number in numbers for rank, _ in result.solids.places.get(number, ())}
    read = result.solids.solids[ranks.pop()] if len(ranks) == 1 else None
    is_whole = all(result.solids.places.get(number) for number in numbers)
    if not (read and is_whole and read.isValid() and abs(read.Volume() / solid.Volume() - 1) < 1e-4):
        raise Unreadable(
            "a moved solid did not read back as it was made, so nothing was written; please report it"
        )


class _Mover:
    def __init__(self, model: Model, limit: Limit) -> None:
        self._model, self._limit = model, limit
        self.solids, self._faces = list(model.solids.solids), list(model.solids.faces)
        self._users = Counter(number for dimension in model.dimensions for number in set(dimension.faces))
        self._settled: set[int] = set()
        self.changed: set[int] = set()

    def move(self, dimension: Toleranced) -> str:
        """All of its features or none. Return why not."""
        offsets, numbers = defaultdict[int, dict[int, float]](dict), set[int]()
        for solid, feature in self._model.measure(dimension, self._faces).features:
            ranks = {face: at for at, face in enumerate(self._faces[solid])}
            own = [ranks[face] for face in feature.faces]
            numbers.update(self._model.solids.numbers[solid][at] for at in own)
            by = (_target(feature, self._limit) - feature.size) * (-1 if feature.is_hole else 1)
            shares = self._shares(solid, own, feature) if abs(by) > _EXACT / 10 else [0] * len(own)
            if shares is None:
                return _HELD
            offsets[solid] |= {at: by * share for at, share in zip(own, shares, strict=True) if share}
        try:
            new = {solid: moved(self.solids[solid], own) for solid, own in offsets.items() if own}
        except Stuck as cause:
            return str(cause)
        for solid, shape in new.items():
            self.solids[solid], self._faces[solid] = shape, shape.Faces()
        self.changed.update(new)
        self._settled |= numbers
        return ""

    def _shares(self, solid: int, faces: Sequence[int], feature: Feature) -> list[float] | None:
        """How much of the change each face takes."""
        holds = [self._hold(self._model.solids.numbers[solid][at]) for at in faces]
        if min(holds) == _SETTLED:
            return None
        first = feature._first_side
        one, other = max(holds[:first]), max(holds[first:], default=None)
        share = 0.5 if other in (None, one) else float(one < (other or 0))
        return [share] * first + [1 - share] * (len(faces) - first)

    def _hold(self, number: int) -> int:
        if number in self._settled:
            return _SETTLED
        return _DATUM if number in self._model.datums else _SHARED if self._users[number] > 1 else _FREE

    def grafts(self) -> Iterable[Graft]:
        for at in sorted(self.changed):
            numbers = self._model.solids.numbers[at]
            if not all(numbers):
                raise Unreadable("Open CASCADE had to add faces to mend a solid; export it again")
            units = units_of(self._model.index, numbers[0])
            solid = self.solids[at]
            data, written = _written(
                solid if units.millimetres == 1 else solid.scale(1 / float(units.millimetres))
            )
            faces = defaultdict(list)
            for old, new in zip(numbers, written, strict=True):
                faces[old].append(new)
            yield Graft(Index(data), faces, units)


def _written(solid: cq.Shape) -> tuple[bytes, list[int]]:
    """With no curves in the surfaces' parameters, which would depend on the file's units."""
    with translator, scratch_file("solid.step") as path:
        writer = STEPControl_Writer()
        for setting in ("xstep.cascade.unit", "write.step.unit"):
            Interface_Static.SetCVal_s(setting, "MM")
        before = Interface_Static.IVal_s("write.surfacecurve.mode")
        Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
        try:
            writer.Model(True)
            writer.Transfer(solid.wrapped, STEPControl_StepModelType.STEPControl_AsIs)
        finally:
            Interface_Static.SetIVal_s("write.surfacecurve.mode", before)
        number_of = face_numbers(writer.WS())
        numbers = [number_of(face.wrapped, solid) for face in solid.Faces()]
        status, data = writer.Write(str(path)), read_back(path)
        if status != IFSelect_ReturnStatus.IFSelect_RetDone or not all(numbers):
            raise Unreadable("Open CASCADE could not write a moved solid; please report it")
        return data, numbers
