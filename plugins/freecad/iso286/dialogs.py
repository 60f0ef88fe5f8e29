"""The two dialogs, and the list of findings."""

from collections.abc import Sequence
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui, QtSvg, QtWidgets

from iso286cad import DesignationError
from iso286cad.for_plugins.texts import STYLES, Options, diagram, first_choices, on_one_line

from .documents import Drawing, Row

_PREFERENCES = "User parameter:BaseApp/Preferences/Mod/iso286cad"
_PICTURE = (576, 320)


def _named(widget: Any, name: str) -> Any:
    widget.setObjectName(name)
    return widget


class _Form:
    """A dialog with the choice of style, which is remembered."""

    def __init__(self, title: str) -> None:
        self.window = QtWidgets.QDialog(FreeCADGui.getMainWindow())
        self.window.setWindowTitle(title)
        self.rows = QtWidgets.QFormLayout(self.window)
        self.style = _named(QtWidgets.QComboBox(), "style")
        self.style.addItems(STYLES)
        self.style.setCurrentText(FreeCAD.ParamGet(_PREFERENCES).GetString("Style", Options().style))
        self.envelope = _named(QtWidgets.QCheckBox("Add the envelope mark (E)"), "envelope")
        self.rows.addRow("Style", self.style)
        self.rows.addRow("", self.envelope)
        kinds = QtWidgets.QDialogButtonBox.StandardButton
        self._buttons = QtWidgets.QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self._buttons.accepted.connect(self.window.accept)
        self._buttons.rejected.connect(self.window.reject)
        self.ok = _named(self._buttons.button(kinds.Ok), "ok")

    def options(self, refresh: bool = False) -> Options:
        return Options(style=self.style.currentText(), envelope=self.envelope.isChecked(), refresh=refresh)

    def ask(self) -> bool:
        self.rows.addRow(self._buttons)
        is_accepted = bool(self.window.exec())
        if is_accepted:
            FreeCAD.ParamGet(_PREFERENCES).SetString("Style", self.style.currentText())
        self.window.deleteLater()
        return is_accepted


def annotate(drawing: Drawing) -> None:
    form = _Form("Annotate ISO 286 classes")
    refresh = _named(QtWidgets.QCheckBox("Correct values that contradict their class"), "refresh")
    form.rows.addRow("", refresh)
    if form.ask():
        count, rows = drawing.annotate(form.options(refresh.isChecked()))
        show(drawing, rows, f"Dimensions changed: {count}. ")


def fit(drawing: Drawing, dimensions: Sequence[Any]) -> None:
    form = _Form("ISO 286 fit")
    entry = _named(QtWidgets.QComboBox(), "designation")
    entry.setEditable(True)
    entry.setCompleter(None)  # it would turn h7 into H7
    entry.addItems(first_choices(drawing.unit == "in"))
    kept = drawing.label(dimensions[0]).kept
    entry.setEditText(kept.designation if kept else "")
    result, zones = _named(QtWidgets.QLabel(), "result"), QtWidgets.QLabel()
    result.setTextFormat(QtCore.Qt.TextFormat.PlainText)
    result.setWordWrap(True)
    zones.setFixedSize(*_PICTURE)
    form.rows.insertRow(0, "Class or fit", entry)
    form.rows.addRow(result)
    form.rows.addRow(zones)

    def update(*_: object) -> None:
        form.ok.setEnabled(False)
        zones.clear()
        if not entry.currentText().strip():
            result.setText("Type any class or fit, or pick a preferred one.")
            return
        try:
            outcomes = drawing.try_fit(dimensions, entry.currentText(), form.options())
        except DesignationError as reason:
            result.setText(str(reason))
            return
        lines = [
            f"{on_one_line(own.label)}    limits "
            + ", ".join(f"{side.minimum:f} to {side.maximum:f}" for side in own.sides)
            for own in outcomes
        ]
        lines += [finding.message for own in outcomes for finding in own.findings]
        result.setText("\n".join(dict.fromkeys(lines)))
        zones.setPixmap(_picture(diagram(outcomes[0].sides), zones.devicePixelRatioF()))
        form.ok.setEnabled(True)

    for signal in (entry.editTextChanged, form.style.currentTextChanged, form.envelope.toggled):
        signal.connect(update)
    update()
    entry.setFocus()
    if form.ask():
        drawing.fit(dimensions, entry.currentText(), form.options())


def _picture(svg: str, sharpness: float) -> Any:
    renderer = QtSvg.QSvgRenderer(QtCore.QByteArray(svg.encode()))
    renderer.setAspectRatioMode(QtCore.Qt.AspectRatioMode.KeepAspectRatio)
    picture = QtGui.QPixmap(QtCore.QSize(*_PICTURE) * sharpness)
    picture.fill(QtGui.QColor("white"))
    painter = QtGui.QPainter(picture)
    renderer.render(painter)
    painter.end()
    picture.setDevicePixelRatio(sharpness)
    return picture


def show(drawing: Drawing, rows: Sequence[Row], summary: str = "") -> None:
    """In a panel, so that the page stays in reach."""
    window, document = FreeCADGui.getMainWindow(), drawing.document
    panel = window.findChild(QtWidgets.QDockWidget, "ISO286")
    if panel is None:
        panel = _named(QtWidgets.QDockWidget(window), "ISO286")
        window.addDockWidget(QtCore.Qt.DockWidgetArea.BottomDockWidgetArea, panel)
    panel.setWindowTitle(f"ISO 286: {document.Label}. {summary}Findings: {len(rows)}")
    table = QtWidgets.QTreeWidget()
    table.setRootIsDecorated(False)
    table.setHeaderLabels(["Object", "Text", "Severity", "Rule", "Finding"])
    for name, text, finding in rows:
        message = finding.message.replace("annotate --refresh rewrites", "Annotate… can correct")
        cells = [document.getObject(name).Label, text[:60], finding.severity, finding.rule, message]
        QtWidgets.QTreeWidgetItem(table, cells).setData(0, QtCore.Qt.ItemDataRole.UserRole, name)
    for column in range(table.columnCount()):
        table.resizeColumnToContents(column)
    document_name = document.Name  # the list may outlive the document
    table.currentItemChanged.connect(lambda item, _: _select(document_name, item))
    table.itemClicked.connect(lambda item, _: _select(document_name, item))
    if old := panel.widget():
        old.deleteLater()
    panel.setWidget(table)
    panel.show()


def _select(document_name: str, item: Any) -> None:
    document = FreeCAD.listDocuments().get(document_name)
    FreeCADGui.Selection.clearSelection()
    if item and document and (found := document.getObject(item.data(0, QtCore.Qt.ItemDataRole.UserRole))):
        FreeCADGui.Selection.addSelection(found)
