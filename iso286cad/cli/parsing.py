"""The parser, its messages, and the options that commands share."""

import re
from argparse import (
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    Namespace,
    RawDescriptionHelpFormatter,
    _ActionsContainer,
)
from collections.abc import Callable, Sequence
from textwrap import dedent
from typing import Any, NoReturn

from iso286cad.cli.paths import as_name, as_path, file_to_write
from iso286cad.errors import UsageError
from iso286cad.standard.numbers import UNITS
from iso286cad.standard.systems import STANDARDS


class Parser(ArgumentParser):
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


class Commands:
    def __init__(self, parser: ArgumentParser) -> None:
        self._group = parser.add_subparsers(title="commands", metavar="COMMAND")

    def add(
        self, name: str, operands: str, run: tuple[str, str], summary: str, examples: str
    ) -> ArgumentParser:
        parser = self._group.add_parser(
            name,
            usage=f"%(prog)s {operands} [options]",
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="examples:\n" + re.sub(r"(?m)^(?=iso286cad)", "  ", dedent(examples).strip("\n")),
        )
        parser.set_defaults(run=run, parser=parser)
        if name == "model":
            return parser
        rare = parser.add_argument_group("standard and settings")
        about = "default: iso286:2010, and bs1916 for inch sizes"
        rare.add_argument("--standard", choices=STANDARDS, type=str.lower, help=about)
        rare.add_argument("--unit", choices=UNITS, type=str.lower, help="the unit of sizes that state none")
        about = "the settings (default: iso286cad.toml, here or above)"
        rare.add_argument("--config", type=as_path, metavar="FILE", help=about)
        return parser


def add_switch(parser: ArgumentParser, flag: str, summary: str) -> None:
    parser.add_argument(flag, action=BooleanOptionalAction, help=summary)


def add_repeated(
    parser: _ActionsContainer, flag: str, metavar: str, summary: str, kind: Callable[[str], str] = str
) -> None:
    parser.add_argument(
        flag, action="append", type=kind, default=[], metavar=metavar, help=f"{summary}; may be repeated"
    )


def add_format(parser: ArgumentParser, *others: str) -> None:
    parser.add_argument("--format", choices=("text", *others), default="text", help="of the report")


def add_drawings(parser: ArgumentParser, count: str = "+") -> None:
    parser.add_argument(
        "paths", nargs=count, type=as_path, metavar="PATH", help="a drawing, or a folder to search"
    )
    add_batch(parser)


def add_batch(parser: ArgumentParser) -> None:
    rare = parser.add_argument_group("many files")
    add_repeated(rare, "--exclude", "GLOB", "leave out files or folders", as_name)
    rare.add_argument(
        "--jobs", type=int, default=0, metavar="N", help="processes (default: all cores for a large batch)"
    )


def point(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a point; write such as 120,80.5") from None
    return x, y


def add_html(parser: ArgumentParser) -> None:
    about = "also write a review page, with pictures"
    parser.add_argument("--html", type=file_to_write(".html", ".htm"), metavar="FILE", help=about)
