"""The commands that look things up."""

import re
from argparse import Namespace

from iso286cad.cli import console
from iso286cad.errors import UsageError
from iso286cad.notation import designation, grades, requirement
from iso286cad.notation.conditions import read_conditions
from iso286cad.reports import data, reference
from iso286cad.settings.file import load
from iso286cad.settings.options import Options
from iso286cad.standard.lookup import StandardTolerance
from iso286cad.standard.systems import ANSI, system_for, title_of
from iso286cad.standard.values import Fit


def _options(arguments: Namespace) -> Options:
    return load(arguments.config).options.overridden(standard=arguments.standard, unit=arguments.unit)


def limits(arguments: Namespace) -> int:
    settings = load(arguments.config)
    options = settings.options.overridden(standard=arguments.standard, unit=arguments.unit)
    text, conditions = " ".join(arguments.designation), read_conditions(vars(arguments), settings.materials)
    if grade := grades.read(text, options.standard, options.unit):
        if arguments.svg or conditions:
            raise UsageError(
                "a grade alone has no zone to draw or to put in service; give a class such as H7"
            )
        return _grade(grade, arguments)
    if general := designation.general_in(text):
        if arguments.svg or conditions:
            raise UsageError("to draw a general tolerance or put it in service, give its deviations: 45 ±0.3")
        return _general(general, options, arguments)
    sides = designation.read(text, options.standard, options.unit)
    system = ANSI if sides[0].standard == ANSI.standard else system_for(options.standard, sides[0].unit)
    service = None
    if conditions:
        from iso286cad.engineering.service import serve
        from iso286cad.reports.service import add_to_json, service_text

        service = serve(Fit(*sides) if len(sides) == 2 else sides[0], conditions)
    if arguments.svg:
        from iso286cad.batch import files
        from iso286cad.reports import zones

        others = {str(state): state.fit for state in service.states} if service else {}
        title = title_of((side.standard for side in sides), system)
        subtitle = f"{title}, at 20 °C." if sides[0].tolerance_class else ""
        files.save(arguments.svg, zones.diagram(sides, subtitle, others))
    if arguments.format == "json":
        report = reference.limits_json(sides, system, arguments.explain)
        if service:
            add_to_json(report, service, arguments.explain)
        console.show(data.dumps(report))
    else:
        more = service_text(service, arguments.explain) if service else ()
        console.show([*reference.limits_text(sides, system, arguments.explain), *more])
    return 0


def _grade(grade: StandardTolerance, arguments: Namespace) -> int:
    if arguments.format == "json":
        console.show(data.dumps(reference.grade_json(grade, arguments.explain)))
    else:
        console.show(reference.grade_text(grade, arguments.explain))
    return 0


def _general(given: re.Match[str], options: Options, arguments: Namespace) -> int:
    from iso286cad.notation import general_size
    from iso286cad.reports.general import general_json, general_text

    found = general_size.read(given, options.unit)
    console.show(data.dumps(general_json(found)) if arguments.format == "json" else general_text(found))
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
