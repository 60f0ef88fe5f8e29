"""The command line's commands, options and help."""

from argparse import (
    SUPPRESS,
    Namespace,
)
from collections.abc import Sequence
from pathlib import Path

from iso286cad._version import __version__
from iso286cad.cli.parsing import (
    Commands,
    Parser,
    add_batch,
    add_drawings,
    add_format,
    add_html,
    add_repeated,
    add_switch,
    point,
)
from iso286cad.cli.paths import as_path, file_to_write
from iso286cad.engineering.guidance import PURPOSES
from iso286cad.notation.writing import STYLES

_OVERVIEW = """\
examples:
  iso286cad annotate drawings/       rewrite every callout, into annotated/
  iso286cad list drawings/           see what would be read
  iso286cad check drawings/          find the mistakes that scrap parts
  iso286cad diff rev_a/ rev_b/       see which tolerances changed
  iso286cad inspect part.dxf         make its inspection sheet
  iso286cad limits "52 H7/g6"        look up a class or a fit
  iso286cad select 40 --use running  find a fit

exit codes:
  0    done
  1    a drawing has an error, diff found a change, or select found no fit
  2    wrong usage, or a file could not be read or written
  130  interrupted
"""
_SERVICE = (
    ("hole-material", "M", "a name such as steel, or figures: alpha=11.5,e=210,nu=0.3,yield=350"),
    ("shaft-material", "M", "likewise"),
    ("temperature", "T", "of both sides, in °C: 120, or -20..80"),
    ("hole-temperature", "T", "of the hole alone"),
    ("shaft-temperature", "T", "of the shaft alone"),
    (
        "hole-coating",
        "C",
        'on each face, in µm: 8..12 for plating, "20..25 anodised", "45..55 hard anodised"',
    ),
    ("shaft-coating", "C", "likewise"),
    ("hub-diameter", "D", "a press fit's outside diameter"),
    ("length", "L", "of the joint"),
    ("shaft-bore", "B", "of a hollow shaft"),
    ("friction", "F", "default: 0.12"),
    ("roughness", "RZ", "of each face, in µm"),
    ("smoothing", "S", "the share of Rz that joining flattens (default: 0.8)"),
    ("joining-clearance", "C", "in µm (default: a thousandth of the size)"),
)


def parse(argv: Sequence[str] | None) -> Namespace:
    parser = Parser(
        prog="iso286cad",
        description="Rewrite ISO 286 callouts in CAD drawings as limit deviations, and check fits.",
        epilog=_OVERVIEW,
    )
    parser.add_argument("--version", action="version", version=f"iso286cad {__version__}")
    commands = Commands(parser)
    for add in (_annotate, _list, _check, _diff, _inspect, _limits, _select, _model):
        add(commands)
    arguments, extras = parser.parse_known_args(argv)
    if extras:
        getattr(arguments, "parser", parser).refuse(extras, arguments)
    if "run" not in arguments:
        parser.print_help()
        parser.exit(2)
    return arguments


def _annotate(commands: Commands) -> None:
    parser = commands.add(
        "annotate",
        "PATH...",
        ("drawings", "annotate"),
        "rewrite tolerance classes as limit deviations",
        """
        iso286cad annotate drawings/
        iso286cad annotate shaft.dxf -o workshop --envelope
        iso286cad annotate drawings/ --html review.html
        iso286cad annotate drawings/ --in-place --style class-deviations --refresh

        styles:
          deviations        Ø32 +0.025/0 (the default)
          class-deviations  Ø32 H7 (+0.025/0)
          deviations-class  Ø32 +0.025/0 (H7)
          limits            Ø32.025/32.000
          class             Ø32 H7
        """,
    )
    add_drawings(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "-o", "--output", type=as_path, metavar="DIR", help="where to write (default: annotated)"
    )
    where.add_argument("--in-place", action="store_true", help="change the files, keeping each as NAME.orig")
    parser.add_argument("--dry-run", action="store_true", help="report, and write no drawing")
    parser.add_argument("--style", choices=STYLES, metavar="STYLE", help="see below")
    add_switch(parser, "--envelope", "add the envelope mark (E), which tightens the requirement")
    add_html(parser)
    add_switch(parser, "--circled-e", "write new envelope marks as Ⓔ, which few fonts have")
    add_switch(parser, "--refresh", "correct printed deviations that do not match their class")
    add_switch(parser, "--fit-table", "keep the classes, and list their values in a table on the sheet")
    parser.add_argument(
        "--fit-table-at", type=point, metavar="X,Y", help="the same, with the table's top left corner here"
    )
    parser.add_argument(
        "--when-crowded",
        choices=("warn", "table"),
        help="table: leave a class that has no room, and list its values",
    )
    parser.add_argument(
        "--allow-losses", action="store_true", help="write a DWG's copy even if it lacks something"
    )
    parser.add_argument("--no-backup", action="store_true", help="with --in-place, keep no NAME.orig")
    add_format(parser, "json")


def _list(commands: Commands) -> None:
    parser = commands.add(
        "list",
        "PATH...",
        ("drawings", "list_callouts"),
        "list the callouts of drawings",
        """
        iso286cad list drawings/
        iso286cad list housing.dxf --all --format csv > sizes.csv
        """,
    )
    add_drawings(parser)
    parser.add_argument("--all", action="store_true", help="also sizes that have only deviations or limits")
    parser.add_argument("--why", action="store_true", help="show the evidence for each reading")
    add_format(parser, "json", "csv")


def _check(commands: Commands) -> None:
    parser = commands.add(
        "check",
        "[PATH...]",
        ("drawings", "check"),
        "check drawings and mating pairs before release",
        """
        iso286cad check drawings/
        iso286cad check --mate housing.dxf shaft.dxf
        iso286cad check drawings/ --strict --format sarif > fits.sarif
        """,
    )
    add_drawings(parser, "*")
    parser.add_argument(
        "--mate",
        dest="mates",
        nargs=2,
        action="append",
        default=[],
        metavar=("HOLES", "SHAFTS"),
        help="pair one file's holes with another's shafts of equal size; may be repeated",
    )
    add_switch(parser, "--strict", "fail on warnings too")
    parser.add_argument("--style", choices=STYLES, metavar="STYLE", help="for the rule not-annotated")
    parser.add_argument("--commit", action="store_true", help=SUPPRESS)  # for the pre-commit hook
    add_format(parser, "json", "sarif", "junit", "github")
    add_html(parser)


def _diff(commands: Commands) -> None:
    parser = commands.add(
        "diff",
        "OLD NEW",
        ("revisions", "diff"),
        "list the tolerances that changed between two revisions",
        """
        iso286cad diff rev_a/shaft.dwg rev_b/shaft.dxf
        iso286cad diff rev_a/ rev_b/ --html changes.html
        """,
    )
    parser.add_argument("old", type=as_path, metavar="OLD", help="a drawing, or a folder to search")
    parser.add_argument("new", type=as_path, metavar="NEW", help="its next revision, in any format")
    add_batch(parser)
    add_format(parser, "json")
    add_html(parser)


def _inspect(commands: Commands) -> None:
    parser = commands.add(
        "inspect",
        "PATH...",
        ("drawings", "inspect"),
        "make an inspection workbook and a ballooned drawing",
        """
        iso286cad inspect part.dxf -o inspection
        iso286cad inspect part.dxf --measured inspection/part.xlsx
        iso286cad inspect part_b.dwg --previous inspection/part.xlsx --general 2768-m --html part.html
        """,
    )
    parser.add_argument(
        "-o", "--output", type=as_path, metavar="DIR", help="where to write (default: inspection)"
    )
    parser.add_argument("--general", metavar="CLASS", help="such as 2768-m, in place of the drawing's note")
    parser.add_argument(
        "--measured", type=as_path, metavar="FILE", help="the workbook filled in, or a CSV file"
    )
    parser.add_argument("--previous", type=as_path, metavar="FILE", help="an earlier workbook or drawing")
    add_drawings(parser)
    parser.add_argument(
        "--allow-losses", action="store_true", help="write a DWG's copy even if it lacks something"
    )
    add_format(parser, "json", "csv")
    add_html(parser)


def _limits(commands: Commands) -> None:
    parser = commands.add(
        "limits",
        "DESIGNATION...",
        ("reference", "limits"),
        "look up a class or a fit",
        """
        iso286cad limits "32 H7"
        iso286cad limits "52 H7/g6" --explain --svg zones.svg
        iso286cad limits "52 H7/p6" --hole-material aluminium --shaft-material steel --temperature -20..80
        iso286cad limits "20 g6" --shaft-coating 8..12
        iso286cad limits "32 +0.025/0"
        iso286cad limits "1 3/8 in H7-p6"
        iso286cad limits H52H7/S52G6 --standard iso286:1988
        """,
    )
    parser.add_argument(
        "designation", nargs="+", metavar="DESIGNATION", help="a size with a class, a fit or deviations"
    )
    parser.add_argument(
        "--explain", action="store_true", help="show the derivation, with its tables and clauses"
    )
    parser.add_argument("--svg", type=file_to_write(".svg"), metavar="FILE", help="draw the tolerance zones")
    add_format(parser, "json")
    group = parser.add_argument_group("in service")
    for flag, metavar, summary in _SERVICE:
        group.add_argument(f"--{flag}", metavar=metavar, help=summary)


def _select(commands: Commands) -> None:
    purposes = "".join(f"\n          {purpose.name:15}{purpose.use}" for purpose in PURPOSES)
    parser = commands.add(
        "select",
        "SIZE (--clearance MIN..MAX | --interference MIN..MAX | --use PURPOSE)",
        ("reference", "select"),
        "find fits for a required clearance, interference or purpose",
        f"""
        iso286cad select 40 --clearance 24..92
        iso286cad select 36 --interference 18..59 --basis shaft
        iso286cad select 36 --clearance -35..10
        iso286cad select "1 3/8 in" --use running

        purposes:{purposes}
        """,
    )
    parser.add_argument("size", nargs="+", metavar="SIZE", help="the nominal size")
    need = parser.add_mutually_exclusive_group(required=True)
    need.add_argument(
        "--clearance", metavar="MIN..MAX", help="in µm, or thou for an inch size; below zero is interference"
    )
    need.add_argument("--interference", metavar="MIN..MAX", help="likewise; below zero is clearance")
    need.add_argument("--use", metavar="PURPOSE", help="see below")
    parser.add_argument("--basis", choices=("hole", "shaft"), help="which part is H or h (default: hole)")
    add_format(parser, "json")


def _model(commands: Commands) -> None:
    parser = commands.add(
        "model",
        "FILE",
        ("model", "model"),
        "write a STEP model, or a CadQuery script's, at its limits",
        """
        iso286cad model part.step --at middle -o out
        iso286cad model plain.step --from part.dxf --set "32 H7" --at middle
        iso286cad model bush.py --set "bore=32 H7" --at mml,lml -o out
        iso286cad model bush.py --set "bore=hole 32 +0.1/0" --at middle --format stl
        """,
    )
    parser.add_argument(
        "script",
        type=as_path,
        metavar="FILE",
        help="a STEP file; or a script that you trust, since it is run",
    )
    add_repeated(parser, "--set", "[NAME=]VALUE", "a STEP file's toleranced size, or a script's parameter")
    about = "take a STEP file's tolerances from this drawing"
    parser.add_argument("--from", dest="drawing", type=as_path, metavar="DRAWING", help=about)
    about = "any of nominal, middle, mml and lml (default: mml,lml)"
    parser.add_argument("--at", default="mml,lml", metavar="LIMITS", help=about)
    parser.add_argument(
        "-o", "--output", type=as_path, default=Path("models"), metavar="DIR", help="default: models"
    )
    parser.add_argument(
        "--format", choices=("step", "stl"), type=str.lower, default="step", help="of the solids"
    )
