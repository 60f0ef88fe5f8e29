"""Solids to STEP with their tolerances, and to STL."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import cadquery as cq
from cadquery.occ_impl.assembly import toCAF
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPConstruct import STEPConstruct
from OCP.STEPControl import STEPControl_StepModelType
from OCP.StepShape import StepShape_FaceSurface
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool
from OCP.XSControl import XSControl_WorkSession

from iso286cad.errors import Unreadable, UsageError
from iso286cad.notation.writing import Style
from iso286cad.scratch import read_back, scratch_file
from iso286cad.solids import features, importing, losses, marks, names
from iso286cad.solids.features import Part
from iso286cad.solids.kernel import LabelSequence
from iso286cad.solids.surfaces import Topology
from iso286cad.step.authoring import NewDimension, with_dimensions


def step_bytes(model: Part | cq.Assembly, name: str, style: Style) -> bytes:
    """Open CASCADE writes the geometry, and we add the dimensions, since it writes classes wrongly."""
    assembly = model if isinstance(model, cq.Assembly) else cq.Assembly(features.shape_of(model), name=name)
    if not any(shape.Faces() for node in assembly.objects.values() for shape in node.shapes):
        raise UsageError("there is no solid to export")
    losses.warn_of_losses(model)
    with importing.translator, scratch_file("geometry.step") as path:
        _, document = toCAF(assembly, True)
        foreign = names.set_aside(document)
        parts = _parts(document)
        session = XSControl_WorkSession()
        writer = STEPCAFControl_Writer(session, False)
        for setting in ("xstep.cascade.unit", "write.step.unit"):
            Interface_Static.SetCVal_s(setting, "MM")
        writer.Transfer(document, STEPControl_StepModelType.STEPControl_AsIs)
        dimensions = _dimensions(parts, session)
        status, data = writer.Write(str(path)), read_back(path)
        if status != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise Unreadable("Open CASCADE could not write the solids; check them with isValid()")
        return with_dimensions(names.put_back(data, foreign), dimensions, style, name)


def _parts(document: Any) -> list[cq.Shape]:
    """The shape of each part. One that places a toleranced face twice gets copies, to tell the two apart."""
    tool, labels = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()), LabelSequence()
    tool.GetShapes(labels)
    parts = []
    for label in filter(XCAFDoc_ShapeTool.IsSimpleShape_s, importing.labels(labels)):
        shape = cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(label))
        faces = {cq.Face(face) for face, _ in marks.marked_faces(shape.wrapped)}
        if len({face.located(cq.Location(TopLoc_Location())) for face in faces}) < len(faces):
            shape = cq.Compound.makeCompound(solid.copy() for solid in shape.Solids())
            tool.SetShape(label, shape.wrapped)
        parts.append(shape)
    tool.UpdateAssemblies()
    return parts


def face_numbers(session: Any) -> Callable[[Topology, cq.Shape], int]:
    """The instance number under which a face of a shape is written, or 0."""
    finder, model = session.TransferWriter().FinderProcess(), session.Model()
    written = {
        entity: number
        for number in range(1, model.NbEntities() + 1)
        if isinstance(entity := model.Value(number), StepShape_FaceSurface)
    }
    return lambda face, shape: _number(face, shape, finder, written)


def _dimensions(parts: Sequence[cq.Shape], session: Any) -> list[NewDimension]:
    number_of = face_numbers(session)
    found: dict[frozenset[int], NewDimension] = {}
    for shape in parts:
        for feature in features.features(shape):
            numbers = [number_of(face.wrapped, shape) for face in feature.faces]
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


def stl_bytes(model: Part | cq.Assembly) -> bytes:
    """Facets stray from the surface by at most a micrometre, so that the limits can be told apart."""
    shape = model.toCompound() if isinstance(model, cq.Assembly) else features.shape_of(model)
    losses.warn_of_losses(model, needs_dimensions=False)
    with scratch_file("solid.stl") as path:
        is_done = shape.exportStl(str(path), tolerance=0.001, angularTolerance=0.1, relative=False)
        data = read_back(path)
    if not is_done:
        raise UsageError("there is no solid to export")
    return data
