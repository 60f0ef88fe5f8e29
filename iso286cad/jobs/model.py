"""Build a CadQuery script at its limits."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from iso286cad import solids
from iso286cad.batch import files
from iso286cad.errors import FileError, Unreadable, UsageError
from iso286cad.solids.condition import Limit, at, logging_sizes
from iso286cad.standard.numbers import spell
from iso286cad.standard.values import Limits

if TYPE_CHECKING:
    from iso286cad.solids.measuring import Measured
    from iso286cad.solids.script import Script


class Build(NamedTuple):
    limit: Limit
    values: dict[str, str]  # each parameter that was set, and each toleranced size, as measured
    contents: dict[Path, bytes]  # of the files to be written


class _Run(NamedTuple):
    models: dict[str, Any]
    numbers: dict[str, str]  # the parameters that are not toleranced
    asked: dict[str, tuple[Limits, Decimal]]
    measured: "Measured"


def build(
    path: Path, settings: Mapping[str, str], limits: Sequence[Limit], folder: Path, form: str
) -> list[Build]:
    """The script has to succeed at every limit, with all the features of nominal."""
    try:
        source = files.read(path).data
        solids.require_cadquery()
        from iso286cad.solids import exchange, marks, script

        marks.follow_operations()
        model = script.Script(path, source, settings)
        nominal = None if "nominal" in limits else _reference(model, settings)
        builds: dict[Limit, Build] = {}
        for limit in sorted(limits, key=lambda limit: limit != "nominal"):
            with at(limit), _warning_of(path, limit):
                run = _run(model, settings)
                nominal = run if limit == "nominal" else nominal
                _compare(path, limit, run, nominal)
                builds[limit] = Build(limit, _table(run, nominal), {})
                for name, shape in run.models.items():
                    target = folder / f"{'_'.join(filter(None, (path.stem, name, limit)))}.{form}"
                    builds[limit].contents[target] = (
                        exchange.stl_bytes(shape)
                        if form == "stl"
                        else exchange.step_bytes(shape, target.stem, "class")
                    )
    except Unreadable as reason:
        raise FileError(f"{path}: {reason}") from None
    return [builds[limit] for limit in limits]


def _run(model: "Script", settings: Mapping[str, str]) -> _Run:
    from iso286cad.solids.measuring import Measured

    with logging_sizes() as given:
        values = model.values()
    with logging_sizes() as used:
        models = model.build(values)
    numbers, asked = {}, {}
    for name, value in values.items():
        row, limits = f"{name} = {settings[name]}", model.limits_of(name)
        if limits:
            asked[row] = limits, given[limits]
        elif not isinstance(value, str):
            numbers[row] = str(value)
    asked |= {str(limits): (limits, value) for limits, value in used.items()}
    return _Run(models, numbers, asked, Measured(models))


def _reference(model: "Script", settings: Mapping[str, str]) -> _Run | None:
    """Nominal, when it is not to be written. Faces that touch only there may keep it from building."""
    with at("nominal"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return _run(model, settings)
        except UsageError:
            return None


def _compare(path: Path, limit: Limit, run: _Run, nominal: _Run | None) -> None:
    from iso286cad.solids.alerts import warn

    if nominal is None:
        warn("the script fails at nominal, so a lost feature would not be noticed; try --at nominal")
    elif lost := nominal.measured.counts - run.measured.counts:
        raise UsageError(
            f"{path}: {', '.join(lost)} is there at nominal, but lost at {limit}, as happens where plain "
            "geometry lies at the nominal size; leave stock there, or build that with cq_iso286.size() too"
        )


def _table(run: _Run, nominal: _Run | None) -> dict[str, str]:
    from iso286cad.solids.alerts import warn

    def sizes(of: _Run | None, row: str) -> list[float]:
        return of.measured.sizes(of.asked[row][0], float(of.asked[row][1])) if of and row in of.asked else []

    table = {}
    for row, (_, value) in run.asked.items():
        found = sizes(run, row)
        table[row] = " and ".join(map(_spell, found)) or f"{spell(value)} (not measured)"
        if not found and sizes(nominal, row):
            warn(f"{row}: no diameter or width measures {spell(value)}; plain geometry may hide it")
    for limits, own in run.measured.toleranced.items():
        table.setdefault(str(limits), " and ".join(map(_spell, sorted(own))))
    return table | run.numbers


def _spell(size: float) -> str:
    return spell(Decimal(str(size)).normalize())


@contextmanager
def _warning_of(path: Path, limit: Limit) -> Iterator[None]:
    """CQGI runs the script under another name, and Python would show a warning for one limit only."""
    from iso286cad.solids.script import FILE_NAME

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for each in {str(each.message): each for each in caught}.values():
        line = each.lineno if each.filename == FILE_NAME else 0
        warnings.warn_explicit(f"at {limit}: {each.message}", each.category, str(path), line)
