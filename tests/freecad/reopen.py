"""Without the add-on, the saved document shows the same."""

import json
import sys
from pathlib import Path

import FreeCAD
from plate import drawn, run, same, wait


def trial():
    document = FreeCAD.openDocument(str(Path("plate.FCStd").resolve()))
    document.Page.ViewObject.doubleClicked()
    document.recompute()
    wait(document.Bore.getRawValue)
    same(drawn(), json.loads(Path("drawn.json").read_text()))
    same(document.Bore.ISO286Class, "H7")
    assert "iso286cad" not in sys.modules


run(trial)
