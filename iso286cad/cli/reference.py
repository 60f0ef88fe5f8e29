"""The commands that look things up."""

from argparse import Namespace

from iso286cad.cli import console
from iso286cad.errors import UsageError
from iso286cad.notation import designation, grades, requirement
from iso286cad.reports import data, reference
from iso286cad.settings.file import load
from iso286cad.settings.options import Options
from iso286cad.standard.lookup import StandardTolerance
from iso286cad.standard.systems import system_for


def _options(arguments: Namespace) -> Options:
    return load(arguments.config).options.overridden(standard=arguments.standard, unit=arguments.unit)


def limits(arguments: Namespace) -> int:
    options = _options(arguments)
    if grade := grades.read(" ".join(arguments.designation), options.standard, options.unit):
        return _grade(grade, arguments)
    sides = designation.read(" ".join(arguments.designation), options.standard, options.unit)
    system = system_for(options.standard, sides[0].unit)
    if arguments.svg:
        from iso286cad.batch import files
        from iso286cad.reports import zones

        files.save(
            arguments.svg, zones.diagram(sides, f"{system.title}." if sides[0].tolerance_class else "")
        )
    if arguments.format == "json":
        console.show(data.dumps(reference.limits_json(sides, system, arguments.explain)))
    else:
        console.show(reference.limits_text(sides, system, arguments.explain))
    return 0


def _grade(grade: StandardTolerance, arguments: Namespace) -> int:
    if arguments.svg:
        raise UsageError("a grade alone has no zone to draw; give a class such as H7, or leave out --svg")
    if arguments.format == "json":
        console.show(data.dumps(reference.grade_json(grade, arguments.explain)))
    else:
        console.show(reference.grade_text(grade, arguments.explain))
    return 0


def select(arguments: Namespace) -> int:
    options = _options(arguments)
    need = {name: getattr(arguments, name) for name in ("clearance", "interference", "use")}
    basis = arguments.basis or options.basis
    choices = requirement.select(
        " ".join(arguments.size), **need, basis=basis, standard=options.standard, unit=options.unit
    )
    is_json = arguments.format == "json"
    console.show(data.dumps(reference.choices_json(choices)) if is_json else reference.choices_text(choices))
    return 1 if choices[0].miss else 0
