"""The names that differ between OCP 7.9 and OCP 8."""

from importlib import import_module
from typing import Any

from iso286cad.solids import CadQueryMissing


def _first(*places: tuple[str, str]) -> Any:
    for module, name in places:
        try:
            return getattr(import_module(module), name)
        except (ImportError, AttributeError):
            continue
    raise CadQueryMissing(
        f'this OCP has no {places[0][1]}; install CadQuery 2.8: pip install "cadquery==2.8.*"'
    )


LabelSequence = _first(("OCP.TDF", "TDF_LabelSequence"), ("OCP.collections", "Sequence_TDF_Label"))
ShapeMap = _first(
    ("OCP.TopTools", "TopTools_IndexedDataMapOfShapeListOfShape"),
    ("OCP.collections", "IndexedDataMap_TopoDS_Shape_List_TopoDS_Shape_TopTools_ShapeMapHasher"),
)
