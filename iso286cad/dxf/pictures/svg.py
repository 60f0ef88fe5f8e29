"""A drawing's sheets and its callouts' close-ups, as SVG."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from iso286cad.drawing import Pictures, SheetPicture, Spot
from iso286cad.dxf.pictures.rendering import Drawn, Unrenderable, draw
from iso286cad.dxf.placing.boxes import Box

_MOST_CLOSE_UPS = 300
_SHEET, _CLOSE_UP, _ASPECT = 12_000, 1500, 2.5  # steps across each picture
_LARGEST_SHEET = 4_000_000  # bytes, and as many for all close-ups
_POINTS = {"M": 1, "L": 1, "Q": 2, "C": 3}


class _Canvas:
    def __init__(self, drawn: Drawn) -> None:
        marks, self.skipped, self.missing = drawn
        self._marks = marks
        bounds = [
            (m.points.real.min(), m.points.imag.min(), m.points.real.max(), m.points.imag.max())
            for m in marks
        ]
        self._bounds = np.array(bounds).reshape(-1, 4)

    def extent(self, spots: Sequence[Spot]) -> Box:
        """All of it, but for stray entities far from everything else."""
        points = [spot.centre + way * spot.turn * spot.width / 2 for spot in spots for way in (1, -1)]
        if len(self._bounds):
            low, high = (
                np.percentile(self._bounds[:, :2], 2, axis=0),
                np.percentile(self._bounds[:, 2:], 98, axis=0),
            )
            reach = 3 * (high - low).max()
            near = self._bounds[
                ((self._bounds[:, :2] >= low - reach) & (self._bounds[:, 2:] <= high + reach)).all(axis=1)
            ]
            points += (
                [complex(*near[:, :2].min(axis=0)), complex(*near[:, 2:].max(axis=0))] if len(near) else []
            )
        box = Box.around(points or [0, 1 + 1j])
        return box.grown(max(box.width, box.height, 1e-6) / 80)

    def paths(self, corner: complex, turn: complex, width: float, height: float, steps: int) -> str:
        """What shows in a window, given by its top left corner, in whole steps from there."""
        window = Box.around(corner + turn * point for point in Box(0, -height, width, 0).corners)
        low, high = self._bounds[:, :2], self._bounds[:, 2:]
        shown = ((low <= (window.right, window.top)) & (high >= (window.left, window.bottom))).all(axis=1)
        groups: dict[str, list[str]] = defaultdict(list)
        for at in np.flatnonzero(shown).tolist():
            mark = self._marks[at]
            points = ((mark.points - corner) / turn).conjugate() * (steps / width)
            kind = "f" if mark.weight is None else "b" if mark.weight > 0.4 else "t"
            groups[kind].append("".join(_path(np.round(points).tolist(), mark.commands)))
        # Fills stay apart, or the even-odd rule would punch holes where two overlap.
        fills = "".join(f'<path d="{path}"/>' for path in groups.pop("f", ()))
        return (
            "".join(f'<path class="{kind}" d="{"".join(own)}"/>' for kind, own in groups.items())
            + f'<g class="f">{fills}</g>'
        )


def _path(points: list[complex], commands: str) -> Iterator[str]:
    at, here = 0, 0j
    for command in commands:
        own = points[at : at + _POINTS[command]]
        at += len(own)
        if command == "M":
            yield f"M{own[0].real:.0f} {own[0].imag:.0f}"
        elif own[-1] != here:
            steps = " ".join(f"{int((p - here).real)} {int((p - here).imag)}" for p in own)
            yield command.lower() + steps.replace(" -", "-")
        here = own[-1]


def pictures(
    before: bytes, after: bytes | None, spots: Sequence[Spot | None], absent: Mapping[int, str]
) -> Pictures:
    """`after` is None where nothing changed. There is a spot, or None, for each callout.

    `absent` says why a callout has none.
    """
    try:
        states = [_canvases(data, spots) for data in (before, after) if data]
    except Unrenderable as reason:
        return Pictures(problem=str(reason))
    whole = _whole(states[-1], spots)
    placed = [(at, spot) for at, spot in enumerate(spots) if spot]
    close_ups, size = {}, 0
    for at, spot in placed[:_MOST_CLOSE_UPS]:
        close_ups[at] = tuple(_close_up(state[spot.layout], spot) for state in states)
        if (size := size + sum(map(len, close_ups[at]))) > _LARGEST_SHEET:
            break
    problems = [f"only the first {len(close_ups)} callouts have close-ups"] * (len(placed) > len(close_ups))
    empty = [at for at, own in close_ups.items() if not any("<path" in picture for picture in own)]
    return whole._replace(
        close_ups=close_ups,
        problem="; ".join(filter(None, (*problems, whole.problem))),
        blanks={**absent, **dict.fromkeys(empty, "ezdxf draws nothing at its place")},
    )


def sheets(data: bytes, spots: Sequence[Spot | None]) -> Pictures:
    """The layouts that have a spot, with no close-ups."""
    try:
        return _whole(_canvases(data, spots), spots) if any(spots) else Pictures()
    except Unrenderable as reason:
        return Pictures(problem=str(reason))


def _canvases(data: bytes, spots: Sequence[Spot | None]) -> dict[str, _Canvas]:
    layouts = list(dict.fromkeys(spot.layout for spot in spots if spot))
    return {name: _Canvas(drawn) for name, drawn in draw(data, layouts).items()}


def _whole(canvases: Mapping[str, _Canvas], spots: Sequence[Spot | None]) -> Pictures:
    drawn = [_sheet(name, canvas, spots) for name, canvas in canvases.items()]
    problems = [
        f"ezdxf cannot draw {c.skipped} of the entities on {name}"
        for name, c in canvases.items()
        if c.skipped
    ]
    problems += [
        f"{sheet.layout} has too much detail to show whole"
        for sheet in drawn
        if len(sheet.svg) > _LARGEST_SHEET
    ]
    return Pictures(
        [sheet for sheet in drawn if len(sheet.svg) <= _LARGEST_SHEET],
        problem="; ".join(problems),
        missing_letters="".join(
            sorted({letter for canvas in canvases.values() for letter in canvas.missing})
        ),
    )


def _sheet(layout: str, canvas: _Canvas, spots: Sequence[Spot | None]) -> SheetPicture:
    own = {at: spot for at, spot in enumerate(spots) if spot and spot.layout == layout}
    box = canvas.extent(list(own.values()))
    corner, scale = complex(box.left, box.top), _SHEET / max(box.width, box.height)
    places = {}
    for at, spot in own.items():
        around = Box(-spot.width / 2, -spot.height / 2, spot.width / 2, spot.height / 2).grown(
            0.5 * spot.text_height
        )
        places[at] = [
            (spot.centre + spot.turn * point - corner).conjugate() * scale for point in around.corners
        ]
    width = max(round(box.width * scale), 1)
    return SheetPicture(
        layout,
        width,
        round(box.height * scale),
        canvas.paths(corner, 1, box.width, box.height, width),
        places,
    )


def _close_up(canvas: _Canvas, spot: Spot) -> str:
    """Turned so that the text reads from left to right."""
    width = max(spot.width + 5 * spot.text_height, (spot.height + 4 * spot.text_height) * _ASPECT)
    corner = spot.centre + spot.turn * complex(-width, width / _ASPECT) / 2
    paths = canvas.paths(corner, spot.turn, width, width / _ASPECT, _CLOSE_UP)
    return f'<svg viewBox="0 0 {_CLOSE_UP} {_CLOSE_UP / _ASPECT:.0f}" aria-hidden="true">{paths}</svg>'
