"""FreeCAD imports this when it starts, with or without its GUI."""

import FreeCAD

from .documents import Follower

FreeCAD.addDocumentObserver(Follower())
