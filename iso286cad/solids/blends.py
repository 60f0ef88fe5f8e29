"""Fillets and the round ends of slots follow the faces that they are tangent to."""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from iso286cad.solids.sheets import Move, Stuck
from iso286cad.solids.surfaces import Cylinder, are_one_surface, surface_of
from iso286cad.solids.topology import Body

_RINGS = 4  # how far a move may spread from blend to blend


def following(body: Body, moves: Mapping[int, Move]) -> dict[int, Move]:
    """The moves that keep tangent faces tangent. A blend keeps its radius if it can."""
    nearest = set()
    for face, _, other in _joints(body, moves):
        if other not in moves:
            if are_one_surface(body.face(face), body.face(other)):
                raise Stuck("the surface goes on in a face that is not to move")
            if not _is_blend(body, other):
                raise Stuck("a neighbour is tangent")
            nearest.add(other)
    if not nearest:
        return {}
    for may_grow in (False, True):
        blends = set(nearest)
        for _ in range(_RINGS):
            if (found := _solved(body, moves, sorted(blends), may_grow)) is not None:
                return found
            further = {other for _, _, other in _joints(body, blends)} - blends - set(moves)
            if not (further := {face for face in further if _is_blend(body, face)}):
                break
            blends |= further
    raise Stuck("a neighbour is tangent")


def _joints(body: Body, faces: Iterable[int]) -> Iterator[tuple[int, int, int]]:
    for face in faces:
        for edge in body.edges_of(face):
            for other in body.faces_at(edge):
                if other != face and body.is_smooth(edge):
                    yield face, edge, other


def _is_blend(body: Body, face: int) -> bool:
    kind, surface = body.sheet(face).kind, surface_of(body.face(face))
    if isinstance(surface, Cylinder):
        return surface.sweep < math.pi + 0.01
    return kind != "Plane"


def _solved(
    body: Body, moves: Mapping[int, Move], blends: list[int], may_grow: bool
) -> dict[int, Move] | None:
    """Each blend has a shift and a growth. At a joint, both faces go equally far along the normal."""
    column = {face: 4 * at for at, face in enumerate(blends)}
    rows, gaps = [], []
    for face, edge, other in _joints(body, blends):
        for point in body.samples(edge, 4):
            normal, row = body.sheet(face).foot(point)[1], np.zeros(4 * len(blends))
            for side, sign in ((face, 1), (other, -1)):
                if side in column:
                    sheet = body.sheet(side)
                    grows = sheet.kind == "Torus" or (may_grow and sheet.kind in ("Cylinder", "Sphere"))
                    growth = sheet.radial(point) @ normal if grows else 0
                    row[column[side] : column[side] + 4] = sign * np.append(normal, growth)
            rows.append(row)
            gaps.append(moves[other].displacement(point) @ normal if other in moves else 0)
    solution = np.linalg.lstsq(np.array(rows), np.array(gaps), rcond=1e-4)[0]
    if abs(np.array(rows) @ solution - gaps).max() > 1e-6:
        return None
    solution[abs(solution) < 1e-10] = 0
    found = {
        face: body.sheet(face).changed(solution[at : at + 3], float(solution[at + 3]))
        for face, at in column.items()
    }
    if max(move.reach for move in found.values()) > 10 * max(move.reach for move in moves.values()):
        return None
    return {face: move for face, move in found.items() if move.reach}
