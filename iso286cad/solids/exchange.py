"""Solids to STEP with their tolerances, and a STEP assembly's solids with theirs."""

import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import cadquery as cq
from cadquery.occ_impl.assembly import toCAF
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Reader, STEPCAFControl_Writer
from OCP.STEPConstruct import STEPConstruct
from OCP.STEPControl import STEPControl_StepModelType
from OCP.StepShape import StepShape_FaceSurface
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool
from OCP.XSControl import XSControl_WorkSession

from iso286cad.errors import Unreadable, UsageError
from iso286cad.notation.writing import Style
from iso286cad.solids import features, marks
from iso286cad.solids.features import Part
from iso286cad.solids.kernel import LabelSequence
from iso286cad.solids.marks import Mark
from iso286cad.solids.pairing import Instance
from iso286cad.solids.surfaces import Topology, faces_of
from iso286cad.step.authoring import NewDimension, with_dimensions
from iso286cad.step.editor import Editor
from iso286cad.step.index import Index

_translator = threading.Lock()  # Open CASCADE's STEP settings are global


def step_bytes(model: Part | cq.Assembly, name: str, style: Style) -> bytes:
    """Open CASCADE writes the geometry, and we add the dimensions, since it writes classes wrongly."""
    assembly = model if isinstance(model, cq.Assembly) else cq.Assembly(features.shape_of(model), name=name)
    if not any(shape.Faces() for node in assembly.objects.values() for shape in node.shapes):
        raise UsageError("there is no solid to export")
    with _translator, tempfile.TemporaryDirectory() as folder:
        _, document = toCAF(assembly, True)
        parts = _parts(document)
        session = XSControl_WorkSession()
        writer = STEPCAFControl_Writer(session, False)
        for setting in ("xstep.cascade.unit", "write.step.unit"):
            Interface_Static.SetCVal_s(setting, "MM")
        writer.Transfer(document, STEPControl_StepModelType.STEPControl_AsIs)
        dimensions = _dimensions(parts, session)
        path = Path(folder, "geometry.step")
        if writer.Write(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise Unreadable("Open CASCADE could not write the solids; check them with isValid()")
        return with_dimensions(path.read_bytes(), dimensions, style, name)


def _labels(sequence: Any) -> list[Any]:
    return [sequence.Value(at) for at in range(1, sequence.Length() + 1)]


def _parts(document: Any) -> list[cq.Shape]:
    """The shape of each part. One that places a toleranced face twice gets copies, to tell the two apart."""
    tool, labels = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()), LabelSequence()
    tool.GetShapes(labels)
    parts = []
    for label in filter(XCAFDoc_ShapeTool.IsSimpleShape_s, _labels(labels)):
        shape = cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(label))
        faces = {cq.Face(face) for face, _ in marks.marked_faces(shape.wrapped)}
        if len({face.located(cq.Location(TopLoc_Location())) for face in faces}) < len(faces):
            shape = cq.Compound.makeCompound(solid.copy() for solid in shape.Solids())
            tool.SetShape(label, shape.wrapped)
        parts.append(shape)
    tool.UpdateAssemblies()
    return parts


def _dimensions(parts: Sequence[cq.Shape], session: Any) -> list[NewDimension]:
    finder, model = session.TransferWriter().FinderProcess(), session.Model()
    written = {
        entity: number
        for number in range(1, model.NbEntities() + 1)
        if isinstance(entity := model.Value(number), StepShape_FaceSurface)
    }
    found: dict[frozenset[int], NewDimension] = {}
    for shape in parts:
        for feature in features.features(shape):
            numbers = [_number(face.wrapped, shape, finder, written) for face in feature.faces]
            if feature.limits is None or not all(numbers):
                raise Unreadable(
                    f"Open CASCADE did not write the faces of {feature}; check the solid with isValid()"
                )
            found[frozenset(numbers)] = NewDimension(numbers, feature.limits, feature.kind == "diameter")
    return list(found.values())


def _number(face: Topology, shape: cq.Shape, finder: Any, written: Mapping[Any, int]) -> int:
    """The writer knows a face as it is placed, unplaced, or as placed within its solid."""

    def guises() -> Iterator[Topology]:
        yield from (face, face.Located(TopLoc_Location()))
        yield from (face.Moved(solid.wrapped.Location().Inverted()) for solid in shape.Solids())

    return next(
        filter(None, (written.get(STEPConstruct.FindEntity_s(finder, guise)) for guise in guises())), 0
    )


def read_assembly(data: bytes, toleranced: Mapping[Mark, Sequence[int]]) -> list[Instance]:
    """The placed parts of a STEP file, with marks on the faces that have these instance numbers."""
    # Open CASCADE does not tell which instance a face came from, but it hands on the face's name.
    index = Index(data)
    editor = Editor(index)
    by_number = {number: mark for mark, numbers in toleranced.items() for number in numbers}
    for number in by_number:
        editor.set(index[number].parameter("ADVANCED_FACE", 0), f"'iso286cad {number}'")
    by_name = {f"iso286cad {number}": mark for number, mark in by_number.items()}
    document = _read(editor.result())
    tool = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    labels, roots = LabelSequence(), LabelSequence()
    tool.GetShapes(labels)
    for label in _labels(labels):
        named = LabelSequence()
        XCAFDoc_ShapeTool.GetSubShapes_s(label, named)
        for part in _labels(named):
            if mark := by_name.get(_name(part)):
                for face in faces_of(XCAFDoc_ShapeTool.GetShape_s(part)):
                    marks.put(face, mark)
    tool.GetFreeShapes(roots)
    shapes: dict[int, cq.Shape] = {}
    return [found for root in _labels(roots) for found in _instances(root, "", cq.Location(), shapes)]


def _read(data: bytes) -> Any:
    with _translator, tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "assembly.step")
        path.write_bytes(data.removeprefix(b"\xef\xbb\xbf"))
        reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XCAF"))
        reader.SetGDTMode(False)
        Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
        Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
        if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone or not reader.Transfer(
            document
        ):
            raise Unreadable("Open CASCADE cannot read its solids")
        return document


def _instances(label: Any, path: str, place: cq.Location, shapes: dict[int, cq.Shape]) -> Iterator[Instance]:
    if not XCAFDoc_ShapeTool.IsAssembly_s(label):
        if label.Tag() not in shapes:
            shapes[label.Tag()] = cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(label))
        yield Instance(path or _name(label), shapes[label.Tag()], place)
        return
    components = LabelSequence()
    XCAFDoc_ShapeTool.GetComponents_s(label, components)
    for component in _labels(components):
        part = TDF_Label()
        XCAFDoc_ShapeTool.GetReferredShape_s(component, part)
        name = _name(component)
        name = name if name and not name.isdigit() and not name.startswith("=>") else _name(part)
        inner = place * cq.Location(XCAFDoc_ShapeTool.GetLocation_s(component))
        yield from _instances(part, f"{path}/{name}".lstrip("/"), inner, shapes)


def _name(label: Any) -> str:
    name = TDataStd_Name()
    kind = TDataStd_Name.GetID_s()
    is_named = label.IsAttribute(kind) and label.FindAttribute(kind, name)
    return str(name.Get().ToExtString()) if is_named else ""


def stl_bytes(model: Part | cq.Assembly) -> bytes:
    """Facets stray from the surface by at most a micrometre, so that the limits can be told apart."""
    shape = model.toCompound() if isinstance(model, cq.Assembly) else features.shape_of(model)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "solid.stl")
        if not shape.exportStl(str(path), tolerance=0.001, angularTolerance=0.1, relative=False):
            raise UsageError("there is no solid to export")
        return path.read_bytes()
