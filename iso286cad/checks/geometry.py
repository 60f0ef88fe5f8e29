"""Mates and wrong features in a STEP assembly, found from its solids."""

from dataclasses import replace

from iso286cad import solids
from iso286cad.batch import files
from iso286cad.callouts.ledger import Ledger
from iso286cad.callouts.results import Callout, Examined, FileReport, Traits
from iso286cad.checks.lint import wrong_feature
from iso286cad.checks.mating import Mating
from iso286cad.checks.sides import Found
from iso286cad.drawing import Remark
from iso286cad.errors import Unreadable


def check(examined: Examined, mating: Mating, ledger: Ledger) -> None:
    """Only for a file whose callouts have faces in an assembly, since CadQuery is slow to load."""
    file, callouts = examined.report, [pair for pair in examined.callouts() if pair[1].faces]
    if not callouts:
        return
    try:
        solids.require_cadquery()
        _check(file, callouts, mating, ledger)
    except (solids.CadQueryMissing, Unreadable) as reason:
        message = f"the assembly's mates and wrong-feature were not checked: {reason}"
        ledger.enter_at(Remark("geometry-not-checked", message), file.path)


def _check(file: FileReport, callouts: list[tuple[Callout, Traits]], mating: Mating, ledger: Ledger) -> None:
    from iso286cad.solids import features, importing, pairing
    from iso286cad.solids.marks import Mark, put
    from iso286cad.step.index import Index

    # Each mark has limits of its own, by whose identity a feature leads back to its callout.
    marks = {
        Mark(replace(side), None): (c, traits)
        for c, traits in callouts
        if (side := c.hole or c.shaft or c.deviations)
    }
    sources = {id(mark.limits): source for mark, source in marks.items()}
    read = importing.Solids(Index(files.read(file.path).data))
    for mark, (callout, traits) in marks.items():
        for solid, face in (place for number in traits.faces for place in read.places[number]):
            put(read.faces[solid][face].wrapped, mark)
        if lost := [f"#{number}" for number in traits.faces if not read.places[number]]:
            message = f"its face {', '.join(lost[:5])} was not found on a solid, so its mate was not checked"
            ledger.enter_at(Remark("not-read", message), file.path, callout)
    parts = read.instances
    reported = {id(finding.callout) for finding in file.findings if finding.rule == "wrong-feature"}
    for shape in {id(part.shape): part.shape for part in parts}.values():
        for feature in features.features(shape):
            callout, _ = sources[id(feature.limits)]
            if (
                feature.limits
                and feature.limits.is_hole not in (None, feature.is_hole)
                and id(callout) not in reported
            ):
                reported.add(id(callout))
                ledger.enter_at(wrong_feature(feature.limits, feature.is_hole), file.path, callout)
    alone: dict[int, tuple[Callout, pairing.Mate]] = {}
    for mate in pairing.pair(parts):
        sides = [
            Found(replace(side.limits, is_hole=side.is_hole), file.path, *sources[id(side.limits)])
            for side in (mate.hole, mate.shaft)
            if side.limits
        ]
        if len(sides) == 2:
            mating.inferred(f"{mate.shaft_part} in {mate.hole_part}", *sides)
        elif callout_alone := sides[0].callout:
            alone.setdefault(id(callout_alone), (callout_alone, mate))
    for callout, mate in alone.values():
        ledger.enter_at(
            Remark("untoleranced-partner", f"{mate}; give both sides a tolerance"), file.path, callout
        )
