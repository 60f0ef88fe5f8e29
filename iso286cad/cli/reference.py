"""The commands that look things up."""

from argparse import Namespace

from iso286cad.cli import console
from iso286cad.notation import designation
from iso286cad.notation.characters import inline
from iso286cad.notation.writing import deviations, limits_of_size
from iso286cad.reports import data
from iso286cad.reports.words import columns
from iso286cad.standard.numbers import spell
from iso286cad.standard.values import Fit


def limits(arguments: Namespace) -> int:
    sides = designation.read(" ".join(arguments.designation), arguments.standard, arguments.unit)
    fit = Fit(*sides) if len(sides) == 2 else None
    if arguments.format == "json":
        roles = {
            {True: "hole", False: "shaft", None: "deviations"}[side.is_hole]: data.side_json(side)
            for side in sides
        }
        console.show(
            data.dumps(
                {
                    "version": data.VERSION,
                    "size": sides[0].nominal,
                    "unit": sides[0].unit,
                    **roles,
                    "fit": data.fit_json(fit),
                }
            )
        )
        return 0
    rows = [
        [str(side), inline(deviations(side.upper, side.lower)), inline(limits_of_size(side))]
        for side in sides
    ]
    if fit:
        rows.append([f"{fit.kind} fit", f"{spell(fit.min_clearance)} to {spell(fit.max_clearance)}"])
    console.show(columns(rows))
    return 0
