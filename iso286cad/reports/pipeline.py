"""Reports for a release pipeline: SARIF 2.1.0, JUnit and GitHub annotations."""

import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from iso286cad._version import __version__
from iso286cad.callouts.results import Finding, Report
from iso286cad.reports.data import Json
from iso286cad.reports.words import mate_row, place, printable, sentence, short_names
from iso286cad.settings.rules import RULES

_UNREADABLE = "unreadable-file"


class _Entry(NamedTuple):
    rule: str
    severity: str
    message: str
    path: Path | None
    line: int | None


def _entries(report: Report) -> Iterator[_Entry]:
    for file in report.files:
        if file.error:
            yield _Entry(_UNREADABLE, "error", printable(file.error), file.path, None)
    for finding in report.all_findings:
        where = f"{place(finding.callout)}: " if finding.callout else ""
        yield _Entry(
            finding.rule, finding.severity, printable(where + finding.message), finding.path, finding.line
        )


def _repository(folder: Path) -> Path | None:
    """In a worktree or a submodule, `.git` is a file."""
    return next((own for own in (folder, *folder.parents) if os.path.lexists(own / ".git")), None)


def _relative(path: Path, root: str | None = None) -> Path:
    """Code hosts find a file only by its path within the repository.

    That of the working folder comes first, so that files of its submodules are told apart.
    """
    whole, here = Path(os.path.abspath(path)), Path.cwd()  # noqa: PTH100 - it keeps links
    bases = (root, _repository(here), _repository(whole.parent), os.environ.get("GITHUB_WORKSPACE"), here)
    return next((whole.relative_to(base) for base in bases if base and whole.is_relative_to(base)), whole)


def sarif(report: Report) -> Json:
    entries = list(_entries(report))
    summaries = {name: rule.summary for name, rule in RULES.items()} | {
        _UNREADABLE: "A file that could not be read"
    }
    described = [{"id": name, "shortDescription": {"text": summary}} for name, summary in summaries.items()]
    driver = {"name": "iso286cad", "version": __version__, "rules": described}
    run = {
        "tool": {"driver": driver},
        "invocations": [{"executionSuccessful": report.exit_code != 2}],
        "results": [_sarif_result(entry, entry.path or report.files[0].path) for entry in entries],
    }
    return {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}


def _sarif_result(entry: _Entry, path: Path) -> Json:
    path = _relative(path)
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
    location: Json = {"artifactLocation": {"uri": uri}}
    if entry.line:
        location["region"] = {"startLine": entry.line}
    # Brackets would make a link, and braces a placeholder (SARIF 2.1.0, 3.11.5 and 3.11.6).
    text = entry.message.replace("](", "] (").replace("{", "{{").replace("}", "}}")
    return {
        "ruleId": entry.rule,
        "level": entry.severity,
        "message": {"text": text},
        "locations": [{"physicalLocation": location}],
    }


def github(report: Report) -> Iterator[str]:
    """Workflow commands. Escaping keeps a drawing's text from starting one of its own."""

    def escaped(text: object, more: str = "") -> str:
        return "".join(f"%{ord(c):02X}" if c in f"%\r\n{more}" else c for c in str(text)).replace(
            "##[", "## ["
        )

    for entry in _entries(report):
        path = entry.path and printable(_relative(entry.path, os.environ.get("GITHUB_WORKSPACE")).as_posix())
        known = {"file": path, "line": entry.line, "title": entry.rule}
        properties = ",".join(f"{name}={escaped(value, ':,')}" for name, value in known.items() if value)
        level = "notice" if entry.severity == "note" else entry.severity
        yield f"::{level} {properties}::{escaped(entry.message)}"


def junit(report: Report) -> str:
    """A test case for each file, each mate, and each finding that belongs to no file."""
    suite = Element("testsuite", name="iso286cad")
    for file in report.files:
        case = _case(suite, "drawings", file.path.as_posix(), file.findings, report)
        if message := printable(file.error or ""):
            SubElement(case, "error", message=message, type=_UNREADABLE).text = message
    names = short_names(report)
    for mate in report.mates:
        if mate.ok:
            SubElement(_case(suite, "mates", mate.name, (), report), "system-out").text = printable(
                "; ".join(mate_row(mate, names)[1:])
            )
    for finding in report.findings:
        title = f"{finding.rule}: {finding.message.partition(':')[0]}"
        _case(suite, "mates and settings", title, (finding,), report)
    _name_apart(suite)
    counts = {
        "tests": len(suite),
        "failures": len(suite.findall("*/failure")),
        "errors": len(suite.findall("*/error")),
    }
    root = Element("testsuites", {name: str(count) for name, count in counts.items()})
    suite.attrib |= root.attrib
    root.append(suite)
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root).decode("ascii")


def _name_apart(suite: Element) -> None:
    """Of the cases with one name, GitLab shows only the first."""
    taken, counts = set[tuple[str, str]](), Counter[tuple[str, str]]()
    for case in suite:
        key = group, name = case.attrib["classname"], case.attrib["name"]
        while (group, case.attrib["name"]) in taken:
            counts[key] += 1
            case.set("name", f"{name} ({counts[key] + 1})")
        taken.add((group, case.attrib["name"]))


def _case(suite: Element, group: str, name: str, findings: tuple[Finding, ...], report: Report) -> Element:
    case = SubElement(suite, "testcase", classname=f"iso286cad.{group}", name=printable(name))
    failing = [finding for finding in findings if report.fails_on(finding)]
    if failing:
        failure = SubElement(case, "failure", message=sentence(failing[0]), type=failing[0].rule)
        failure.text = "\n".join(map(sentence, failing))
    if others := [
        f"{finding.severity}: {sentence(finding)}" for finding in findings if not report.fails_on(finding)
    ]:
        SubElement(case, "system-out").text = "\n".join(others)
    return case
