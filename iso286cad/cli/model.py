"""The command that writes a STEP model, or a CadQuery script's, at its limits."""

from argparse import Namespace
from pathlib import Path

from iso286cad.batch import files
from iso286cad.batch.interrupts import stopping_politely
from iso286cad.cli import console
from iso286cad.errors import UsageError
from iso286cad.jobs.formats import FREECAD_SUFFIX, STEP_SUFFIXES, SUFFIXES
from iso286cad.jobs.model import build
from iso286cad.reports.data import table_csv
from iso286cad.reports.words import columns, printable
from iso286cad.solids import quiet_kernel, require_cadquery
from iso286cad.solids.condition import Limit, read_limit


@stopping_politely()
def model(arguments: Namespace) -> int:
    limits = list(dict.fromkeys(map(read_limit, arguments.at.split(","))))
    if arguments.script.suffix.lower() in STEP_SUFFIXES:
        return _from_file(arguments, limits)
    if arguments.script.suffix.lower() == FREECAD_SUFFIX:
        raise UsageError(f"{arguments.script}: it is a FreeCAD document; export its part as STEP")
    if arguments.drawing or arguments.script.suffix.lower() in SUFFIXES:
        raise UsageError(
            "a drawing only lends its tolerances to a STEP file: model part.step --from part.dxf"
        )
    return _from_script(arguments, limits)


def _from_file(arguments: Namespace, limits: list[Limit]) -> int:
    require_cadquery()
    from iso286cad.jobs.model_file import bring_to_limits

    path, folder = arguments.script, arguments.output
    with quiet_kernel():
        made = bring_to_limits(path, arguments.set, arguments.drawing, limits, folder, arguments.format)
    rows = [["Id", "Tolerance", "Limit", "Features", "Was (mm)", "Is (mm)", "Result"]]
    for limit, row in ((own.limit, row) for own in made for row in own.rows):
        was, now = (f"{size:.5f}".rstrip("0").rstrip(".") if size else "" for size in (row.before, row.after))
        done = "moved" if was != now else "there already"
        result = f"{'FAILED' if row.is_failure else 'not moved'}: {row.problem}" if row.problem else done
        result += f"; {row.dimension.remark}" if row.dimension.remark and not row.problem else ""
        rows.append([row.dimension.id, row.dimension.text, limit, str(row.features or ""), was, now, result])
    table = folder / f"{path.stem}_values.csv"
    _write({own.path: own.data for own in made}, table, rows)
    return int(any(row.is_failure for own in made for row in own.rows))


def _from_script(arguments: Namespace, limits: list[Limit]) -> int:
    settings = {}
    for assignment in arguments.set:
        name, _, value = (part.strip() for part in assignment.partition("="))
        if not (name and value):
            raise UsageError(f'--set {assignment!r} is not NAME=VALUE; write such as --set "bore=32 H7"')
        settings[name] = value
    builds = build(arguments.script, settings, limits, arguments.output, arguments.format)
    names = dict.fromkeys(name for made in builds for name in made.values)
    rows = [["Size", *limits], *([name, *(made.values.get(name, "") for made in builds)] for name in names)]
    table = arguments.output / f"{arguments.script.stem}_values.csv"
    _write({path: data for made in builds for path, data in made.contents.items()}, table, rows)
    if not names:
        console.complain(
            "the script used no toleranced size, so the limits are alike; give --set, or use cq_iso286"
        )
    return 0


def _write(models: dict[Path, bytes], table: Path, rows: list[list[str]]) -> None:
    contents = models | {table: f"\ufeff{table_csv(rows)}\n".encode()}
    files.save_together(contents)
    console.show([*columns(rows), "", *(f"wrote {printable(path)}" for path in contents)])
