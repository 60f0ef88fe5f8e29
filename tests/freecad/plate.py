"""What the scripts that run inside FreeCAD share. `.ci/freecad` runs them; pytest does not."""

import os
import runpy
import sys
import time
import traceback
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import FreeCAD
import Part
from PySide import QtCore

LOOP = QtCore.QCoreApplication.instance() or QtCore.QCoreApplication([])
HOLES = {
    "Bore": (32, "⌀%.2w H7"),
    "Four": (20, "4x ⌀%.2w H7 THRU"),
    "Pair": (52, "⌀%.2w H7/g6"),
    "Even": (12, "⌀%.2w js6"),
    "Tight": (28, "⌀%.2w t6"),
    "Undefined": (10, "⌀%.2w t6"),
    "Rounded": (30.004, "⌀%.2w H7"),
    "Bare": (16, "⌀%.2w"),
    "Tool": (170, "⌀%.2w"),
}


def run(trial):
    """FreeCAD exits with 0 whatever a script raises, so success is a file."""
    try:
        trial()
        Path("passed").touch()
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
    sys.__stderr__.flush()
    os._exit(0)


def same(found, expected):
    assert found == expected, f"{found!r} is not {expected!r}"


def wait(condition=lambda: True):
    """Hidden lines are removed in another thread, whose result comes through Qt's event loop."""
    for turn in range(600):
        LOOP.processEvents()
        time.sleep(0.03)
        if turn > 8 and condition():
            return
    raise TimeoutError


def _shape(sizes):
    shape = Part.makeBox(440, 260, 5)
    for at, (name, (size, _)) in enumerate(HOLES.items()):
        centre = (345, 130) if name == "Tool" else (40 + at % 2 * 130, 35 + at // 2 * 60)
        shape = shape.cut(Part.makeCylinder(sizes.get(name, size) / 2, 5, FreeCAD.Vector(*centre, 0)))
    return shape


def resize(document, **sizes):
    document.Plate.Shape = _shape(sizes)
    document.recompute()
    wanted = {name: sizes.get(name, size) for name, (size, _) in HOLES.items()}
    wait(lambda: all(abs(document.getObject(n).getRawValue() - size) < 1e-6 for n, size in wanted.items()))


def _fit_tool(dimension, name):
    """FreeCAD's own, without its dialog."""
    source = Path(FreeCAD.getHomePath(), "Mod/TechDraw/TechDrawTools/TaskHoleShaftFit.py")
    with mock.patch.dict(sys.modules, FreeCADGui=mock.Mock()):
        tool = runpy.run_path(str(source))["TaskHoleShaftFit"]
    form = SimpleNamespace(cbField=SimpleNamespace(currentIndex=lambda: 0))
    selection = [SimpleNamespace(Object=dimension)]
    tool.accept(SimpleNamespace(form=form, isHole=True, shaftValues=[["", name]], sel=selection))


def make():
    document = FreeCAD.newDocument("plate")
    document.UndoMode = 1
    document.addObject("Part::Feature", "Plate").Shape = _shape({})
    page = document.addObject("TechDraw::DrawPage", "Page")
    page.Template = document.addObject("TechDraw::DrawSVGTemplate", "Template")
    templates = Path(FreeCAD.getResourceDir(), "Mod/TechDraw/Templates")
    page.Template.Template = str(min(templates.rglob("A4_Landscape*blank*.svg")))
    view = document.addObject("TechDraw::DrawViewPart", "View")
    page.addView(view)
    view.Source, view.Direction, view.ScaleType, view.Scale = [document.Plate], (0, 0, 1), "Custom", 0.5
    document.recompute()
    wait(view.getVisibleEdges)
    edges = [view.getEdgeByIndex(at) for at in range(len(view.getVisibleEdges()))]
    for name, (size, text) in HOLES.items():
        at = next(
            at for at, own in enumerate(edges) if abs(getattr(own.Curve, "Radius", 0) * 2 - size) < 1e-4
        )
        dimension = document.addObject("TechDraw::DrawViewDimension", name)
        dimension.Type, dimension.References2D = "Diameter", [(view, f"Edge{at}")]
        page.addView(dimension)
        document.recompute()
        middle = edges[at].CenterOfMass * view.Scale
        dimension.X, dimension.Y, dimension.FormatSpec = middle.x + 20, middle.y + 14, text
    _fit_tool(document.Tool, "n6")
    document.recompute()
    return document


def state(dimension):
    values = (round(own.Value, 7) for own in (dimension.OverTolerance, dimension.UnderTolerance))
    return dimension.FormatSpec, *values


def states(document):
    return {name: state(document.getObject(name)) for name in HOLES}


def drawn():
    """The texts on the open page."""
    import FreeCADGui
    from PySide import QtWidgets

    wait()
    views = FreeCADGui.getMainWindow().findChildren(QtWidgets.QGraphicsView)
    items = [item for view in views if view.scene() for item in view.scene().items()]
    texts = [item.toPlainText() for item in items if hasattr(item, "toPlainText") and item.isVisible()]
    return sorted(filter(None, texts))
