"""Reports for programs: JSON and CSV."""

import csv
import io
import json
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING

from iso286cad.reports.words import printable
from iso286cad.standard.numbers import spell
from iso286cad.standard.values import Fit, Limits

if TYPE_CHECKING:
    from iso286cad.callouts.results import Callout, FileReport, Finding, Mate, MateSide, Report

Json = dict[str, object]
VERSION = 1


def dumps(value: object) -> str:
    """In ASCII, which every console and pipe can carry."""
    return json.dumps(value, indent=1, default=_number)


def _number(value: Decimal) -> int | float:
    """A float's shortest spelling is the decimal's own, up to 15 digits."""
    return int(value) if value == value.to_integral_value() else float(value)


def side_json(side: Limits | None) -> Json | None:
    return {"class": side.tolerance_class, "upper": side.upper, "lower": side.lower} if side else None


def fit_json(fit: Fit | None) -> Json | None:
    return {name: getattr(fit, name) for name in ("kind", "min_clearance", "max_clearance")} if fit else None


def report_json(report: "Report") -> Json:
    return {
        "version": VERSION,
        "files": [_file(file) for file in report.files],
        "findings": [finding_json(finding) for finding in report.findings],
        "mates": [_mate(mate) for mate in report.mates],
        "not_read": [path.as_posix() for path in report.not_read],
        "waived": report.waived,
    }


def _file(file: "FileReport") -> Json:
    return {
        "path": file.path.as_posix(),
        "output": file.output and file.output.as_posix(),
        "error": file.error,
        "callouts": [callout_json(callout) for callout in file.callouts],
        "findings": [finding_json(finding) for finding in file.findings],
    }


def callout_json(callout: "Callout") -> Json:
    plain = callout.deviations
    return {
        **{
            name: getattr(callout, name)
            for name in ("id", "entity", "text", "status", "reason", "size", "unit")
        },
        "hole": side_json(callout.hole),
        "shaft": side_json(callout.shaft),
        "fit": fit_json(callout.fit),
        "deviations": plain and {"upper": plain.upper, "lower": plain.lower},
        **{name: getattr(callout, name) for name in ("envelope", "new_text", "standard")},
        **{name: getattr(callout, name) for name in ("layout", "layer", "position", "line", "evidence")},
    }


def finding_json(finding: "Finding") -> Json:
    found = {name: getattr(finding, name) for name in ("rule", "severity", "id", "message", "line")}
    return found | {"path": finding.path and finding.path.as_posix()}


def _mate(mate: "Mate") -> Json:
    found = {name: getattr(mate, name) for name in ("name", "inferred", "expect", "ok")}
    return found | {
        "hole": _mate_side(mate.hole),
        "shaft": _mate_side(mate.shaft),
        "fit": fit_json(mate.fit),
        "unit": mate.fit and mate.fit.unit,
    }


def _mate_side(side: "MateSide | None") -> Json | None:
    if side is None:
        return None
    where = {"path": side.path and side.path.as_posix(), "id": side.id}
    return {**where, "size": side.limits.nominal, "unit": side.limits.unit, **(side_json(side.limits) or {})}


_COLUMNS = (
    *("path", "id", "entity", "text", "status", "reason", "size", "unit", "standard"),
    *("hole_class", "hole_upper", "hole_lower", "shaft_class", "shaft_upper", "shaft_lower"),
    *("upper", "lower", "fit", "min_clearance", "max_clearance", "envelope", "layout", "layer", "line"),
)


def report_csv(report: "Report", why: bool = False) -> str:
    """One row for each callout."""
    names = (*_COLUMNS, "evidence") if why else _COLUMNS
    rows: list[Iterable[object]] = [names]
    for file in report.files:
        for callout in file.callouts:
            row = {"path": file.path.as_posix(), **callout_json(callout)}
            for group, prefix in (("hole", "hole_"), ("shaft", "shaft_"), ("deviations", ""), ("fit", "")):
                if isinstance(values := row.pop(group), dict):
                    row |= {prefix + name: value for name, value in values.items()}
            row |= {"fit": row.get("kind"), "evidence": "; ".join(callout.evidence)}
            rows.append([row.get(name) for name in names])
    return table_csv(rows)


def table_csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().removesuffix("\n")


def _cell(value: object) -> str:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(value, str):
        return (
            "'" if value.lstrip().startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠")) else ""
        ) + printable(value)
    if isinstance(value, Decimal):
        return spell(value)
    return "" if value is None else str(value).lower()
