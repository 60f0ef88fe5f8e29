"""The menu, the dialogs and the list. It leaves screenshots, a PDF, and a document for `reopen.py`."""

import json
import traceback
from pathlib import Path

import FreeCAD
import FreeCADGui
from plate import drawn, make, resize, run, same, state, wait
from PySide import QtCore, QtWidgets

WINDOW = FreeCADGui.getMainWindow()


def choose(text, fill=None):
    """An entry of the TechDraw menu. `fill` answers its dialog."""
    faults = []

    def answer():
        dialog = QtWidgets.QApplication.activeModalWidget()
        try:
            fill(dialog, lambda name: dialog.findChild(QtWidgets.QWidget, name))
            dialog.findChild(QtWidgets.QPushButton, "ok").click()
        except Exception:
            faults.append(traceback.format_exc())
        if dialog.isVisible():
            dialog.reject()

    menu = next(
        own for own in WINDOW.findChildren(QtWidgets.QMenu) if own.title() in ("TechDraw", "&TechDraw")
    )
    action = next(own for own in menu.actions() if own.text() == text)
    assert menu.menuAction() in WINDOW.menuBar().actions()
    wait(action.isEnabled)
    if fill:
        QtCore.QTimer.singleShot(300, answer)
    action.trigger()
    assert not faults, faults[0]
    wait()


def fill_fit(dialog, part):
    entry = part("designation")
    assert entry.findText("H7/g6") >= 0
    entry.setEditText("t6")
    assert not part("ok").isEnabled() and "t6" in part("result").text()
    entry.setEditText("H7/g6")
    assert "16 to 16.018, 15.983 to 15.994" in part("result").text(), part("result").text()
    wait()
    dialog.grab().save("fit.png")
    entry.setEditText("")
    entry.lineEdit().insert("h7")
    part("envelope").setChecked(True)


def fill_annotate(_, part):
    part("style").setCurrentText("class-deviations")
    part("refresh").setChecked(True)


def trial():
    import TechDrawGui

    WINDOW.resize(1400, 950)
    FreeCADGui.activateWorkbench("TechDrawWorkbench")
    document = make()
    document.Page.ViewObject.doubleClicked()

    choose("ISO 286 Check")
    table = WINDOW.findChild(QtWidgets.QDockWidget, "ISO286").widget()
    (row,) = table.findItems("deviation-mismatch", QtCore.Qt.MatchFlag.MatchExactly, 3)
    assert "+0.052/+0.027" in row.text(4)
    table.setCurrentItem(row)
    same(FreeCADGui.Selection.getSelection(), [document.Tool])
    wait()
    WINDOW.grab().save("check.png")

    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(document.Bare)
    choose("ISO 286 Fit…", fill_fit)
    same(state(document.Bare), ("⌀%.2w 0/-0.018 (E)", 0, 0))
    FreeCADGui.Selection.clearSelection()

    steps = document.UndoCount
    choose("ISO 286 Annotate…", fill_annotate)
    same(document.UndoCount, steps + 1)
    resize(document, Bore=55)
    assert {"⌀55 H7", "(+0.03)", "( 0)", "⌀170 n6", "(+0.052)", "(+0.027)"} <= set(drawn()), drawn()

    choose("ISO 286 Annotate…", lambda _, part: part("style").setCurrentText("deviations"))
    in_millimetres = drawn()
    for schema in (3, 0):
        document.UnitSystem = schema
        FreeCAD.Units.setSchema(schema)
        wait()
        same(state(document.Four)[0], "4x ⌀%.2w H7 THRU" if schema else "4x ⌀%.2w +0.021/0 THRU")
    same(drawn(), in_millimetres)

    TechDrawGui.exportPageAsPdf(document.Page, str(Path("plate.pdf").resolve()))
    document.saveAs(str(Path("plate.FCStd").resolve()))
    Path("drawn.json").write_text(json.dumps(in_millimetres))


run(trial)
