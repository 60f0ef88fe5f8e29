"""FreeCAD imports this when its GUI starts: the commands, and their place in TechDraw's menu."""

from collections.abc import Callable
from typing import Any, NamedTuple

import FreeCAD
import FreeCADGui

from . import dialogs
from .documents import DIMENSION, Drawing


def _selected() -> list[Any]:
    return [own for own in FreeCADGui.Selection.getSelection() if own.isDerivedFrom(DIMENSION)]


class _Command(NamedTuple):
    text: str
    tip: str
    run: Callable[[Drawing], None]
    needs_selection: bool = False

    def GetResources(self) -> dict[str, str]:
        return {"MenuText": self.text, "ToolTip": self.tip}

    def IsActive(self) -> bool:
        return FreeCAD.ActiveDocument is not None and (not self.needs_selection or bool(_selected()))

    def Activated(self) -> None:
        self.run(Drawing(FreeCAD.ActiveDocument))


_COMMANDS = {
    "ISO286_Fit": _Command(
        "ISO 286 Fit…",
        "Give the selected dimensions a class or a fit",
        lambda drawing: dialogs.fit(drawing, _selected()),
        needs_selection=True,
    ),
    "ISO286_Annotate": _Command(
        "ISO 286 Annotate…", "Write the deviations of every dimension that has a class", dialogs.annotate
    ),
    "ISO286_Check": _Command(
        "ISO 286 Check",
        "List the wrong and the doubtful tolerances",
        lambda drawing: dialogs.show(drawing, drawing.check()),
    ),
}


class _Menu:
    def modifyMenuBar(self) -> list[dict[str, str]]:
        """Each goes to the end of the menu that holds this command of TechDraw's."""
        return [{"append": name, "menuItem": "TechDraw_CosmeticEraser"} for name in ("Separator", *_COMMANDS)]


for _name, _command in _COMMANDS.items():
    FreeCADGui.addCommand(_name, _command)
_MENU = _Menu()
FreeCADGui.addWorkbenchManipulator(_MENU)
