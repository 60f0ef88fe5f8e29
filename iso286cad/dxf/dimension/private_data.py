"""Copies of a class that other programs keep in a record's XDATA, which only they can change."""

import re
from collections.abc import Iterator

from iso286cad.drawing import Edit, Remark
from iso286cad.dxf.storage.index import Record

_PROGRAMS = {"GENIUS_GENDTOL": "AutoCAD Mechanical"}  # by the start of the application's name


def copies_left(record: Record, edit: Edit) -> Iterator[Remark]:
    """A warning for each program that holds a class which the edit takes off."""
    if edit.wording.sides is None:
        return
    for name in map(str, edit.site.mention.classes):
        spelling = re.compile(rf"(?<![A-Za-z]){name}(?![0-9A-Za-z])")
        if spelling.search(edit.wording.tolerance()):
            continue
        for application in dict.fromkeys(owner for owner, text in _strings(record) if spelling.search(text)):
            program = _PROGRAMS.get(application.rpartition("_")[0], "another program")
            yield Remark(
                "text-may-return",
                f"{program} keeps its own copy of {name} (XDATA {application}), and may bring it back at the "
                "next edit; take the class off there too, or use --style class-deviations",
            )


def _strings(record: Record) -> Iterator[tuple[str, str]]:
    """Each with its application. Those of ACAD are the style's overrides, which are rewritten."""
    application, codes = "", record.codes
    for at in range(record.find(1001) or len(codes), len(codes)):
        if codes[at] == 1001:
            application = record.text_at(at).strip().upper()
        elif codes[at] == 1000 and application != "ACAD":
            yield application, record.text_at(at)
