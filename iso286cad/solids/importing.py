"""The solids of a STEP file, with the instance number of each face."""

import re
import threading
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import cadquery as cq
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPConstruct import STEPConstruct
from OCP.StepShape import StepShape_FaceSurface
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from iso286cad.errors import Unreadable
from iso286cad.scratch import scratch_file
from iso286cad.solids.kernel import LabelSequence
from iso286cad.solids.pairing import Instance
from iso286cad.solids.surfaces import Topology, faces_of
from iso286cad.step.index import Index

translator = threading.Lock()  # Open CASCADE's STEP settings are global
_FACE = re.compile(rb"(?i)(#([0-9]+)\s*=\s*(?:ADVANCED_FACE|FACE_SURFACE)\s*\(\s*)(?:'(?:[^']|'')*'|\$)")


class Solids:
    """`solids` has each once, in its part's coordinates. `places` leads from a number to a solid's face."""

    def __init__(self, index: Index) -> None:
        # Open CASCADE does not tell which instance a face came from, but it hands on the face's name.
        document, numbers = _read(_FACE.sub(rb"\1'\2'", index.data.removeprefix(b"\xef\xbb\xbf")))
        roots, shapes = LabelSequence(), dict[int, cq.Shape]()
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
        self.instances = [own for root in labels(roots) for own in _placed(root, "", cq.Location(), shapes)]
        names = {
            _bare(solid.wrapped): own.name for own in reversed(self.instances) for solid in own.shape.Solids()
        }
        if not names:
            raise Unreadable("it has no solid; export the model as solids, not as surfaces or a mesh")
        self.solids, self.names = list(names)[::-1], list(names.values())[::-1]
        self.faces = [solid.Faces() for solid in self.solids]
        self.numbers = [[numbers.get(_bare(face.wrapped), 0) for face in faces] for faces in self.faces]
        self.places = defaultdict[int, list[tuple[int, int]]](list)
        for solid, own in enumerate(self.numbers):
            for face, number in enumerate(own):
                self.places[number].append((solid, face))

    def as_placed(self) -> cq.Compound:
        return cq.Compound.makeCompound(part.shape.moved(part.place) for part in self.instances)


def _bare(shape: Topology) -> cq.Shape:
    return cq.Shape.cast(shape.Located(TopLoc_Location()))


def labels(sequence: Any) -> list[Any]:
    return [sequence.Value(at) for at in range(1, sequence.Length() + 1)]


def _read(data: bytes) -> tuple[Any, dict[cq.Shape, int]]:
    with translator, scratch_file("model.step") as path:
        path.write_bytes(data)
        reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XCAF"))
        reader.SetGDTMode(False)
        Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
        if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone or not reader.Transfer(
            document
        ):
            raise Unreadable("it has no solid that Open CASCADE can read; export the model again, as solids")
        process, numbers = reader.Reader().WS().TransferReader().TransientProcess(), dict[cq.Shape, int]()
        for entity in map(process.Mapped, range(1, process.NbMapped() + 1)):
            if isinstance(entity, StepShape_FaceSurface) and (name := entity.Name().ToCString()).isdigit():
                numbers |= {
                    _bare(face): int(name) for face in faces_of(STEPConstruct.FindShape_s(process, entity))
                }
        return document, numbers


def _placed(label: Any, path: str, place: cq.Location, shapes: dict[int, cq.Shape]) -> Iterator[Instance]:
    if not XCAFDoc_ShapeTool.IsAssembly_s(label):
        if label.Tag() not in shapes:
            shapes[label.Tag()] = cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(label))
        if shapes[label.Tag()].Faces():
            yield Instance(path or _name(label), shapes[label.Tag()], place)
        return
    components = LabelSequence()
    XCAFDoc_ShapeTool.GetComponents_s(label, components)
    for component in labels(components):
        part = TDF_Label()
        XCAFDoc_ShapeTool.GetReferredShape_s(component, part)
        name = next(filter(_is_given, map(_name, (component, part))), "")
        inner = place * cq.Location(XCAFDoc_ShapeTool.GetLocation_s(component))
        yield from _placed(part, "/".join(filter(None, (path, name))) or _name(label), inner, shapes)


def _is_given(name: str) -> bool:
    """By a person, and not by Open CASCADE."""
    return bool(name) and not re.fullmatch(r"[0-9]+|=>.*|SOLID|COMPOUND|SHELL", name)


def _name(label: Any) -> str:
    name = TDataStd_Name()
    kind = TDataStd_Name.GetID_s()
    is_named = label.IsAttribute(kind) and label.FindAttribute(kind, name)
    return str(name.Get().ToExtString()) if is_named else ""
