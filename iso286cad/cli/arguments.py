"""The command line's commands, options and help."""

import re
from argparse import (
    SUPPRESS,
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Callable, Sequence
from pathlib import Path
from textwrap import dedent
from typing import Any, NoReturn

from iso286cad._version import __version__
from iso286cad.cli.paths import as_name, as_path, file_to_write
from iso286cad.engineering.guidance import PURPOSES
from iso286cad.errors import UsageError
from iso286cad.notation.writing import STYLES
from iso286cad.standard.numbers import UNITS
from iso286cad.standard.systems import STANDARDS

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


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False, **options)
        # `-10..20` and `-0.009/-0.025` are values, as they are by default from Python 3.14 on.
        self._negative_number_matcher = re.compile(r"-\.?[0-9]")

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see {self.prog} --help")

    def refuse(self, extras: Sequence[str], arguments: Namespace) -> NoReturn:
        from difflib import get_close_matches

        flag = next((word.partition("=")[0] for word in extras if re.match("--?[A-Za-z]", word)), None)
        if flag in self._option_string_actions:
            self.error(f"{flag} goes after the command")
        if flag:
            flags = {known.lstrip("-"): known for known in self._option_string_actions}
            name = flag.lstrip("-").lower()
            near = [known for known in flags if known.startswith(name)] or get_close_matches(name, flags, 1)
            self.error(f"unknown option {flag}" + (f" (did you mean {flags[near[0]]}?)" if near else ""))
        advice = '; put quotes around a value with a space, as in --set "bore=32 H7"'
        self.error(
            f"unrecognized arguments: {' '.join(extras)}{advice if vars(arguments).get('set') else ''}"
        )


class _Commands:
    def __init__(self, parser: ArgumentParser) -> None:
        self._group = parser.add_subparsers(title="commands", metavar="COMMAND")

    def add(self, name: str, run: tuple[str, str], summary: str, examples: str) -> ArgumentParser:
        parser = self._group.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="examples:\n" + re.sub(r"(?m)^(?=iso286cad)", "  ", dedent(examples).strip("\n")),
        )
        parser.set_defaults(run=run, parser=parser)
        if name == "model":
            return parser
        about = "default: iso286:2010, and bs1916 for inch sizes"
        parser.add_argument("--standard", choices=STANDARDS, type=str.lower, help=about)
        parser.add_argument("--unit", choices=UNITS, type=str.lower, help="the unit of sizes that state none")
        about = "the settings (default: iso286cad.toml, here or above)"
        parser.add_argument("--config", type=as_path, metavar="FILE", help=about)
        return parser


def parse(argv: Sequence[str] | None) -> Namespace:
    parser = _Parser(
        prog="iso286cad",
        description="Rewrite ISO 286 callouts in CAD drawings as limit deviations, and check fits.",
        epilog=_OVERVIEW,
    )
    parser.add_argument("--version", action="version", version=f"iso286cad {__version__}")
    commands = _Commands(parser)
    for add in (_annotate, _list, _check, _diff, _inspect, _limits, _select, _model):
        add(commands)
    arguments, extras = parser.parse_known_args(argv)
    if extras:
        getattr(arguments, "parser", parser).refuse(extras, arguments)
    if "run" not in arguments:
        parser.print_help()
        parser.exit(2)
    return arguments


def _switch(parser: ArgumentParser, flag: str, summary: str) -> None:
    parser.add_argument(flag, action=BooleanOptionalAction, help=summary)


def _repeated(
    parser: ArgumentParser, flag: str, metavar: str, summary: str, kind: Callable[[str], str] = str
) -> None:
    parser.add_argument(
        flag, action="append", type=kind, default=[], metavar=metavar, help=f"{summary}; may be repeated"
    )


def _format(parser: ArgumentParser, *others: str) -> None:
    parser.add_argument("--format", choices=("text", *others), default="text", help="of the report")


def _drawings(parser: ArgumentParser, count: str = "+") -> None:
    parser.add_argument(
        "paths", nargs=count, type=as_path, metavar="PATH", help="a drawing, or a folder to search"
    )
    _batch(parser)


def _batch(parser: ArgumentParser) -> None:
    _repeated(parser, "--exclude", "GLOB", "leave out files or folders", as_name)
    parser.add_argument(
        "--jobs", type=int, default=0, metavar="N", help="processes (default: all cores for a large batch)"
    )


def _annotate(commands: _Commands) -> None:
    parser = commands.add(
        "annotate",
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
    _drawings(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "-o", "--output", type=as_path, metavar="DIR", help="where to write (default: annotated)"
    )
    where.add_argument("--in-place", action="store_true", help="change the files, keeping each as NAME.orig")
    parser.add_argument("--no-backup", action="store_true", help="with --in-place, keep no NAME.orig")
    parser.add_argument("--dry-run", action="store_true", help="report, and write no drawing")
    parser.add_argument("--style", choices=STYLES, metavar="STYLE", help="see below")
    _switch(parser, "--envelope", "add the envelope mark (E), which tightens the requirement")
    _switch(parser, "--circled-e", "write new envelope marks as Ⓔ, which few fonts have")
    _switch(parser, "--refresh", "correct printed deviations that do not match their class")
    _switch(parser, "--fit-table", "keep the classes, and list their values in a table on the sheet")
    parser.add_argument(
        "--fit-table-at", type=_point, metavar="X,Y", help="the same, with the table's top left corner here"
    )
    parser.add_argument(
        "--when-crowded",
        choices=("warn", "table"),
        help="table: leave a class that has no room, and list its values",
    )
    parser.add_argument(
        "--allow-losses", action="store_true", help="write a DWG's copy even if it lacks something"
    )
    _format(parser, "json")
    _html(parser)


def _point(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a point; write such as 120,80.5") from None
    return x, y


def _html(parser: ArgumentParser) -> None:
    about = "also write a review page, with pictures"
    parser.add_argument("--html", type=file_to_write(".html", ".htm"), metavar="FILE", help=about)


def _list(commands: _Commands) -> None:
    parser = commands.add(
        "list",
        ("drawings", "list_callouts"),
        "list the callouts of drawings",
        """
        iso286cad list drawings/
        iso286cad list housing.dxf --all --format csv > sizes.csv
        """,
    )
    _drawings(parser)
    parser.add_argument("--all", action="store_true", help="also sizes that have only deviations or limits")
    parser.add_argument("--why", action="store_true", help="show the evidence for each reading")
    _format(parser, "json", "csv")


def _check(commands: _Commands) -> None:
    parser = commands.add(
        "check",
        ("drawings", "check"),
        "check drawings and mating pairs before release",
        """
        iso286cad check drawings/
        iso286cad check --mate housing.dxf shaft.dxf
        iso286cad check drawings/ --strict --format sarif > fits.sarif
        """,
    )
    _drawings(parser, "*")
    parser.add_argument(
        "--mate",
        dest="mates",
        nargs=2,
        action="append",
        default=[],
        metavar=("HOLES", "SHAFTS"),
        help="pair one file's holes with another's shafts of equal size; may be repeated",
    )
    _switch(parser, "--strict", "fail on warnings too")
    parser.add_argument("--style", choices=STYLES, metavar="STYLE", help="for the rule not-annotated")
    parser.add_argument("--commit", action="store_true", help=SUPPRESS)  # for the pre-commit hook
    _format(parser, "json", "sarif", "junit", "github")
    _html(parser)


def _diff(commands: _Commands) -> None:
    parser = commands.add(
        "diff",
        ("revisions", "diff"),
        "list the tolerances that changed between two revisions",
        """
        iso286cad diff rev_a/shaft.dwg rev_b/shaft.dxf
        iso286cad diff rev_a/ rev_b/ --html changes.html
        """,
    )
    parser.add_argument("old", type=as_path, metavar="OLD", help="a drawing, or a folder to search")
    parser.add_argument("new", type=as_path, metavar="NEW", help="its next revision, in any format")
    _batch(parser)
    _format(parser, "json")
    _html(parser)


def _inspect(commands: _Commands) -> None:
    parser = commands.add(
        "inspect",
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
    _drawings(parser)
    parser.add_argument(
        "--allow-losses", action="store_true", help="write a DWG's copy even if it lacks something"
    )
    _format(parser, "json", "csv")
    _html(parser)


def _limits(commands: _Commands) -> None:
    parser = commands.add(
        "limits",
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
    _format(parser, "json")
    group = parser.add_argument_group("in service")
    for flag, metavar, summary in _SERVICE:
        group.add_argument(f"--{flag}", metavar=metavar, help=summary)


def _select(commands: _Commands) -> None:
    purposes = "".join(f"\n          {purpose.name:15}{purpose.use}" for purpose in PURPOSES)
    parser = commands.add(
        "select",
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
    _format(parser, "json")


def _model(commands: _Commands) -> None:
    parser = commands.add(
        "model",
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
    _repeated(parser, "--set", "[NAME=]VALUE", "a STEP file's toleranced size, or a script's parameter")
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
