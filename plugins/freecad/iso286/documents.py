"""Fit, annotate and check in a FreeCAD document. None of it needs the GUI."""

import html
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import FreeCAD
from PySide import QtCore

from iso286cad import DesignationError, Finding
from iso286cad.for_plugins.labels import Label, Unit
from iso286cad.for_plugins.texts import Options, Outcome, Sheet, on_one_line

from . import fields

DIMENSION = "TechDraw::DrawViewDimension"
# By the number of FreeCAD's unit schema. In the others TechDraw shows centimetres, metres or feet.
_UNITS: dict[int, Unit] = {0: "mm", 6: "mm", 8: "mm", 2: "in", 3: "in"}


class Row(NamedTuple):
    """A finding, with the name and the text of its object."""

    name: str
    text: str
    finding: Finding


def _unit(document: Any) -> Unit | None:
    """FreeCAD takes on a document's schema only while that document is active."""
    if document is FreeCAD.ActiveDocument:
        return _UNITS.get(FreeCAD.Units.getSchema())
    return _UNITS.get(document.getEnumerationsOfProperty("UnitSystem").index(document.UnitSystem))


def _notes(document: Any) -> Iterator[tuple[str, str]]:
    for note in document.findObjects("TechDraw::DrawViewAnnotation"):
        yield note.Name, "\n".join(note.Text)
    for note in document.findObjects("TechDraw::DrawViewBalloon"):
        yield note.Name, note.Text
    for note in document.findObjects("TechDraw::DrawRichAnno"):
        lines = re.sub(r"(?s)<head>.*</head>|<br ?/?>|</p>", "\n", note.AnnoText)
        yield note.Name, html.unescape(re.sub("<[^<>]*>", "", lines)).strip()


class Drawing:
    def __init__(self, document: Any) -> None:
        self.document, self.unit = document, _unit(document)
        self._separator = str(QtCore.QLocale().decimalPoint())
        self._notes = [Label(*note, unit=self.unit, setting="text") for note in _notes(document)]
        self._sheet = Sheet([note.text for note in self._notes], self._separator)

    def label(self, dimension: Any) -> Label:
        return fields.read(dimension, self.unit, self._separator)

    def _labels(self) -> list[Label]:
        return [*map(self.label, self.document.findObjects(DIMENSION)), *self._notes]

    def check(self) -> list[Row]:
        return [row for label in self._labels() for row in _rows(label, self._sheet.check(label))]

    def annotate(self, options: Options) -> tuple[int, list[Row]]:
        """How many dimensions changed, and what needs a person."""
        outcomes = [(label, self._sheet.annotate(label, options)) for label in self._labels()]
        changed = [new.label for old, new in outcomes if new.label != old]
        self._write("Annotate ISO 286 classes", changed)
        return len(changed), [row for _, new in outcomes for row in _rows(new.label, new.findings)]

    def try_fit(self, dimensions: Sequence[Any], designation: str, options: Options) -> list[Outcome]:
        """Raises `DesignationError` for the first that cannot take it."""
        outcomes = []
        for dimension in dimensions:
            try:
                outcomes.append(self._sheet.fit(self.label(dimension), designation, options))
            except DesignationError as reason:
                raise DesignationError(f"{dimension.Label}: {reason}") from None
        return outcomes

    def fit(self, dimensions: Sequence[Any], designation: str, options: Options) -> None:
        self._write("ISO 286 fit", [own.label for own in self.try_fit(dimensions, designation, options)])

    def follow(self, dimension: Any) -> None:
        old = self.label(dimension)
        new = self._sheet.follow(old)
        if (new.label.text, new.label.values, new.label.kept) == (old.text, old.values, old.kept):
            return
        fields.write(dimension, new.label)
        dimension.purgeTouched()
        for finding in () if new.sides else new.findings:
            FreeCAD.Console.PrintWarning(f"{dimension.Label} lost its deviations: {finding.message}\n")

    def _write(self, action: str, labels: Sequence[Label]) -> None:
        """As one undo step."""
        if not labels:
            return
        self.document.openTransaction(action)
        try:
            for label in labels:
                fields.write(self.document.getObject(label.id), label)
            self.document.recompute()
        except BaseException:
            self.document.abortTransaction()
            raise
        self.document.commitTransaction()


def _rows(label: Label, findings: Sequence[Finding]) -> list[Row]:
    return [Row(label.id, on_one_line(label), finding) for finding in findings]


class Follower:
    """A document observer that keeps the values in step with the sizes and the unit."""

    def slotRecomputedObject(self, changed: Any) -> None:
        document = changed.Document
        if getattr(changed, fields.CLASS, "") and not (document.Restoring or document.Transacting):
            Drawing(document).follow(changed)

    def slotChangedDocument(self, document: Any, name: str) -> None:
        if name == "UnitSystem" and not document.Restoring and FreeCAD.GuiUp:
            QtCore.QTimer.singleShot(0, self._follow_all)  # by then FreeCAD has taken on the schema

    def _follow_all(self) -> None:
        for dimension in FreeCAD.ActiveDocument.findObjects(DIMENSION) if FreeCAD.ActiveDocument else ():
            self.slotRecomputedObject(dimension)
