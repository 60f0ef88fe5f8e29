"""Find, by their size, the features of plain solids that some tolerances are for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import cadquery as cq
import numpy as np
import shapely

from iso286cad.errors import UsageError
from iso286cad.solids import features
from iso286cad.solids.features import Feature, Patch
from iso286cad.solids.surfaces import Flat
from iso286cad.solids.toleranced import Model, Toleranced, has_size
from iso286cad.standard.numbers import in_mm
from iso286cad.standard.values import Limits
from iso286cad.step.authoring import NewDimension

_HALF_ROUND = math.pi + 0.1  # no more than that is a fillet, or the end of a slot
_MOST_LISTED = 20


class Wanted(NamedTuple):
    limits: Limits
    text: str
    is_diameter: bool = False  # for certain
    most: int | None = None  # features, where a drawing says so
    has_rival: bool = False  # a plain length of the same size is on the drawing too
    picks: Sequence[int] = ()  # among the candidates, from 1


class _Candidate(NamedTuple):
    solid: int
    feature: Feature


def matched(model: Model, wanted: Sequence[Wanted]) -> tuple[list[NewDimension], list[Toleranced]]:
    """The dimensions to add, and the tolerances that no feature has the size for."""
    candidates = cache(lambda is_round: list(_candidates(model, is_round)))
    numbers = {
        face: number
        for faces, own in zip(model.solids.faces, model.solids.numbers, strict=True)
        for face, number in zip(faces, own, strict=True)
    }
    has_dimension = [set(own.faces) for own in model.dimensions if model.measure(own).features]
    taken, missing = dict[frozenset[int], NewDimension](), []
    for own in wanted:
        may_be_round = own.is_diameter or own.most is None or own.limits.tolerance_class
        found = _of_size(candidates(True), own.limits) if may_be_round else []
        found = found or ([] if own.is_diameter else _of_size(candidates(False), own.limits))
        if not found:
            missing.append(Toleranced("", own.text, own.limits, "diameter" * own.is_diameter, ()))
        for _, feature in _chosen(model, own, found):
            faces, limits = (
                [numbers[face] for face in feature.faces],
                replace(own.limits, is_hole=feature.is_hole),
            )
            if (other := taken.get(frozenset(faces))) and other.limits != limits:
                raise _ambiguous(model, own, found, f"so does {other.limits}")
            if not any(set(faces) <= known for known in has_dimension):
                taken[frozenset(faces)] = NewDimension(faces, limits, feature.kind == "diameter")
            elif own.most is None:
                raise UsageError(f"--set {own.text!r}: the file has a tolerance on these faces; leave it out")
    return list(taken.values()), missing


def _of_size(candidates: Sequence[_Candidate], limits: Limits) -> list[_Candidate]:
    """Those at the nominal size, or else those within the limits."""
    near = [own for own in candidates if has_size(limits, own.feature.size)]
    near = [own for own in near if limits.is_hole in (None, own.feature.is_hole)]
    return [
        own for own in near if abs(own.feature.size - float(in_mm(limits.nominal, limits.unit))) < 1e-3
    ] or near


def _chosen(model: Model, wanted: Wanted, found: Sequence[_Candidate]) -> Sequence[_Candidate]:
    if wanted.picks and found:
        if not all(1 <= pick <= len(found) for pick in wanted.picks):
            raise _ambiguous(model, wanted, found, f"there is no number {max(wanted.picks)}")
        return [found[pick - 1] for pick in wanted.picks]
    if len({own.feature.is_hole for own in found}) > 1:
        raise _ambiguous(model, wanted, found, "it does not say hole or shaft")
    if found and wanted.has_rival and found[0].feature.kind == "width":
        raise _ambiguous(model, wanted, found, "the drawing has this size without a tolerance too")
    most = wanted.most or (len(found) if found and found[0].feature.kind == "diameter" else 1)
    if len(found) > most:
        raise _ambiguous(model, wanted, found, f"it stands for {most}")
    return found


def _ambiguous(model: Model, wanted: Wanted, found: Sequence[_Candidate], cause: str) -> UsageError:
    lines = [f'{wanted.text} matches these, but {cause}; choose as in --set "{wanted.limits}@1":']
    for number, (solid, feature) in enumerate(found[:_MOST_LISTED], 1):
        centre = cq.Compound.makeCompound(feature.faces).BoundingBox().center.toTuple()
        name = (("width", "slot"), ("shaft", "bore"))[feature.kind == "diameter"][feature.is_hole]
        point = ", ".join(f"{round(value, 2) + 0:g}" for value in centre)
        part = f" in {model.solids.names[solid]}" if len(model.solids.names) > 1 else ""
        lines.append(f"{number}: a {name} at ({point}){part};")
    return UsageError(" ".join(lines).removesuffix(";") + (" and more" if len(found) > _MOST_LISTED else ""))


def _candidates(model: Model, is_round: bool) -> Iterator[_Candidate]:
    for solid, faces in enumerate(model.solids.faces):
        cylinders, flats, _ = features.patches(face.wrapped for face in faces)
        if is_round:
            whole = (own for own in cylinders if sum(piece.sweep for piece in own.pieces) > _HALF_ROUND)
            yield from (_Candidate(solid, features.diameter(patch, None)) for patch in whole)
            continue
        for at, one in enumerate(flats):
            for other in flats[at + 1 :]:
                if one.pieces[0].faces_against(other.pieces[0]):
                    sides = [_facing(one, other), _facing(other, one)]
                    pairs = features.widths(sides, None) if all(side.faces for side in sides) else ()
                    yield from (_Candidate(solid, width) for width in pairs)


def _facing(one: Patch[Flat], other: Patch[Flat]) -> Patch[Flat]:
    """The faces of one plane that lie across from a face of the other."""
    axes = np.linalg.svd(one.pieces[0].normal[None])[2][1:].T
    across = shapely.union_all([shapely.Polygon(piece.corners @ axes) for piece in other.pieces])
    own = [
        at
        for at, piece in enumerate(one.pieces)
        if across.intersection(shapely.Polygon(piece.corners @ axes)).area > 1e-6
    ]
    return Patch([one.faces[at] for at in own], [one.pieces[at] for at in own])
