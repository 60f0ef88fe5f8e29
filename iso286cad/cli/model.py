"""The command that builds a CadQuery script at its limits."""

from argparse import Namespace

from iso286cad.batch import files
from iso286cad.cli import console
from iso286cad.errors import UsageError
from iso286cad.jobs.model import build
from iso286cad.reports.data import table_csv
from iso286cad.reports.words import columns, printable
from iso286cad.solids.condition import read_limit


def model(arguments: Namespace) -> int:
    settings = {}
    for assignment in arguments.set:
        name, _, value = (part.strip() for part in assignment.partition("="))
        if not (name and value):
            raise UsageError(f'--set {assignment!r} is not NAME=VALUE; write such as --set "bore=32 H7"')
        settings[name] = value
    limits = list(dict.fromkeys(map(read_limit, arguments.at.split(","))))
    builds = build(arguments.script, settings, limits, arguments.output, arguments.format)
    names = dict.fromkeys(name for made in builds for name in made.values)
    rows = [["Size", *limits], *([name, *(made.values.get(name, "") for made in builds)] for name in names)]
    table = arguments.output / f"{arguments.script.stem}_values.csv"
    files.save(table, f"\ufeff{table_csv(rows)}\n")
    written = [*(path for made in builds for path in made.paths), table]
    console.show([*columns(rows), "", *(f"wrote {printable(path)}" for path in written)])
    if not names:
        console.complain(
            "the script used no toleranced size, so the limits are alike; give --set, or use cq_iso286"
        )
    return 0
