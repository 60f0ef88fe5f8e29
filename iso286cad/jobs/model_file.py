"""Bring the solids of a STEP file to their limits."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from iso286cad.batch import files
from iso286cad.errors import DesignationError, FileError, Unreadable, UsageError
from iso286cad.jobs.formats import open_drawing
from iso286cad.jobs.listing import list_callouts
from iso286cad.notation import designation
from iso286cad.notation.characters import latin
from iso286cad.notation.markings import count_in, is_reference, read_plain
from iso286cad.solids.condition import Limit
from iso286cad.solids.exchange import stl_bytes
from iso286cad.solids.limiting import Row, at_limit
from iso286cad.solids.matching import Wanted, matched
from iso286cad.solids.toleranced import Model, Toleranced
from iso286cad.step.authoring import with_dimensions

_SETTING = re.compile(r"(?is)\s*(?:(hole|shaft)[ :]+)?(.*?)(?:@\s*([0-9]{1,4}(?:\s*,\s*[0-9]{1,4})*))?\s*")


class Made(NamedTuple):
    limit: Limit
    path: Path
    data: bytes
    rows: Sequence[Row]


def bring_to_limits(
    path: Path, sizes: Sequence[str], drawing: Path | None, limits: Sequence[Limit], folder: Path, form: str
) -> list[Made]:
    """`sizes` and the drawing's callouts add to the file's own dimensions."""
    wanted, unread = list(map(_setting, sizes)), list[Row]()
    if drawing:
        given = {own.limits.nominal for own in wanted}
        wanted += [own for own in _callouts(drawing, unread) if own.limits.nominal not in given]
    try:
        model = Model(files.read(path).data)
        new, missing = matched(model, wanted)
        for own in missing:
            if own.text in sizes:
                raise UsageError(
                    f"--set {own.text!r}: {path} has no such feature; give a size as it is modelled"
                )
        if new and model.index.is_from_open_cascade and model.index.named("LIMITS_AND_FITS"):
            raise Unreadable("Open CASCADE wrote its classes, which may be wrong; export it without them")
        model = Model(with_dimensions(model.index.data, new, "class", path.stem)) if new else model
        if not model.dimensions and (missing or unread):
            listed = ", ".join(own.text for own in (*missing, *(row.dimension for row in unread)))
            raise Unreadable(f"it has no diameter or width for {listed}; only those can be moved")
        if not model.dimensions:
            raise Unreadable('it has no toleranced size; give one with --set "32 H7", or --from its drawing')
        unread += map(_unmatched, missing)
        made = []
        for limit in limits:
            result, rows = at_limit(model, limit)
            data = stl_bytes(result.solids.as_placed()) if form == "stl" else result.index.data
            made.append(Made(limit, folder / f"{path.stem}_{limit}.{form}", data, [*rows, *unread]))
    except Unreadable as reason:
        raise FileError(f"{path}: {reason}") from None
    return made


def _unmatched(own: Toleranced) -> Row:
    """Nominal is the middle of a symmetric length, such as a pitch, so that is no failure."""
    is_meant = bool(own.kind or (own.limits and own.limits.upper != -own.limits.lower))
    return Row(own, problem="the model has no diameter or width of this size", is_failure=is_meant)


def _setting(text: str) -> Wanted:
    found = _SETTING.fullmatch(text)
    assert found
    try:
        limits, *others = designation.read(found[2])
        if others:
            raise DesignationError("it is a fit; give each class by itself")
        limits = designation.as_side(limits, found[1].lower() == "hole") if found[1] else limits
    except DesignationError as error:
        raise UsageError(f'--set {text!r}: {error}; for a STEP file write such as --set "32 H7"') from None
    picks = [int(pick) for pick in re.findall("[0-9]+", found[3] or "")]
    return Wanted(limits, text, "Ø" in latin(text), picks=picks)


def _callouts(drawing: Path, unread: list[Row]) -> Iterator[Wanted]:
    """Callouts that say the same count together."""
    counts = Counter[Wanted]()
    for callout in (own for file in list_callouts(drawing, all=True).files for own in file.callouts):
        limits, text = callout.hole or callout.shaft or callout.deviations, latin(callout.text)
        is_radius = re.match(r"(?:[0-9]+ ?[xX] ?)?S?R", text)
        other = "it is a radius" if is_radius else "it is a reference dimension" * is_reference(text)
        if limits is None or callout.fit or other:
            problem = other or callout.reason or "it is a fit of two parts"
            dimension = Toleranced(callout.id, callout.text, None, "", ())
            unread.append(Row(dimension, problem=problem, is_failure=not other))
        else:
            counts[Wanted(limits, "Ø" * ("Ø" in text) + str(limits), "Ø" in text)] += count_in(text)
    markings = open_drawing(files.read(drawing).data, drawing.suffix, "all").markings()
    plain = (read_plain(own.text, True) for own in markings if own.kind == "dimension" and not own.sites)
    lengths = {own.size for own in plain if own.kind == "length"}
    for own, count in counts.items():
        yield own._replace(most=count, has_rival=not own.is_diameter and own.limits.nominal in lengths)
