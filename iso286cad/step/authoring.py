"""Add semantic dimensions to a file that has only geometry, and make it an AP242 file of ours."""

import re
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple

from iso286cad._version import __version__
from iso286cad.errors import Unreadable
from iso286cad.notation.writing import Style
from iso286cad.standard.numbers import MM_PER_INCH, Unit
from iso286cad.standard.values import Limits
from iso286cad.step import pmi, tolerances
from iso286cad.step.editor import Editor
from iso286cad.step.index import Index
from iso286cad.step.measures import Length
from iso286cad.step.records import Record
from iso286cad.step.strings import quote

_CONTAINER = re.compile(r"SHELL|BREP|SHAPE_(?:DEFINITION_)?REPRESENTATION")
_HEADER = re.compile(rb"HEADER;.*?ENDSEC;", re.DOTALL)
_PROTOCOL = re.compile(rb"(APPLICATION_PROTOCOL_DEFINITION\()\s*'[^']*',\s*'[^']*',\s*[0-9]+")


class NewDimension(NamedTuple):
    faces: Sequence[int]  # instance numbers
    limits: Limits
    is_diameter: bool


class _Owner(NamedTuple):
    representation: Record  # that holds the face
    product_shape: str


def with_dimensions(data: bytes, dimensions: Sequence[NewDimension], style: Style, name: str) -> bytes:
    index = Index(data)
    editor = Editor(index)
    holders = owners(index, {dimension.faces[0] for dimension in dimensions})
    last = index[index.highest]
    units = _Units(editor, last)
    for dimension in dimensions:
        _add(editor, dimension, holders[dimension.faces[0]], units.length(dimension.limits.unit), style, last)
    text = _HEADER.sub(lambda _: _header(name).encode(), editor.result(), count=1)
    return _PROTOCOL.sub(rb"\1'international standard','ap242_managed_model_based_3d_engineering',2014", text)


def _header(name: str) -> str:
    """It names us, so that our classes are not taken for those that Open CASCADE writes wrongly."""
    now = datetime.now(UTC).isoformat(timespec="seconds")
    return (
        "HEADER;\nFILE_DESCRIPTION(('A model with semantic size tolerances'),'2;1');\n"
        f"FILE_NAME({quote(name)},'{now}',(''),(''),'iso286cad {__version__}','CadQuery','');\n"
        "FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }'));\nENDSEC;"
    )


class _Units:
    def __init__(self, editor: Editor, after: Record) -> None:
        self._editor, self._after = editor, after
        self._known: dict[Unit, Length] = {}

    def length(self, unit: Unit) -> Length:
        if unit not in self._known:
            text = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))"
            if unit == "in":
                inch = self._editor.add(
                    f"LENGTH_MEASURE_WITH_UNIT{self.length('mm').measure(MM_PER_INCH)}", self._after
                )
                exponents = self._editor.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)", self._after)
                text = f"(CONVERSION_BASED_UNIT('INCH',{inch}) LENGTH_UNIT() NAMED_UNIT({exponents}))"
            number = int(self._editor.add(text, self._after)[1:])
            self._known[unit] = Length(Decimal(1), number, MM_PER_INCH if unit == "in" else Decimal(1))
        return self._known[unit]


def _add(
    editor: Editor, dimension: NewDimension, owner: _Owner, like: Length, style: Style, after: Record
) -> None:
    def add(text: str) -> str:
        return editor.add(text, after)

    limits, shape = dimension.limits, f"({quote(str(dimension.limits))},'',{owner.product_shape},.T.)"
    # An aspect takes one face, so a feature of several is a composite of aspects.
    aspects = [add(f"SHAPE_ASPECT{shape}") for _ in dimension.faces]
    feature = aspects[0] if len(aspects) == 1 else add(f"COMPOSITE_SHAPE_ASPECT{shape}")
    for aspect, face in zip(aspects, dimension.faces, strict=True):
        add(f"GEOMETRIC_ITEM_SPECIFIC_USAGE('','',{aspect},{owner.representation.id},#{face})")
        if aspect != feature:
            add(f"SHAPE_ASPECT_RELATIONSHIP('','',{feature},{aspect})")
    size = add(f"DIMENSIONAL_SIZE({feature},'{'diameter' if dimension.is_diameter else 'thickness'}')")
    items = [add(like.item(limits.nominal, pmi.NOMINAL))]
    values, more = tolerances.add_tolerance(editor, limits, style, like, after)
    context = editor.spelling(owner.representation.parameter("REPRESENTATION", 2))
    principle = pmi.ENVELOPE if limits.envelope else ""
    representation = add(
        f"SHAPE_DIMENSION_REPRESENTATION('{principle}',({','.join(items + more)}),{context})"
    )
    add(f"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({size},{representation})")
    if values:
        add(f"PLUS_MINUS_TOLERANCE({values},{size})")


def owners(index: Index, faces: Collection[int]) -> dict[int, _Owner]:
    """Climb from each face through its shell and solid to the representation, and on to the product."""
    paths = {face: [face] for face in faces}
    found = {}
    for _ in range(8):
        referrers = index.referrers({path[-1] for path in paths.values()})
        for face, path in list(paths.items()):
            kinds = ((index.kind(n), n) for n in referrers[path[-1]] if n not in path)
            above = {kind: n for kind, n in kinds if _CONTAINER.search(kind) and "TRANSFORMATION" not in kind}
            if definition := above.get("SHAPE_DEFINITION_REPRESENTATION"):
                holder = next(n for n in path if index.kind(n).endswith("SHAPE_REPRESENTATION"))
                found[face] = _Owner(index[holder], f"#{next(index[definition].value.references())}")
                del paths[face]
            elif link := above.get("SHAPE_REPRESENTATION_RELATIONSHIP"):
                path += [link, *(n for n in index[link].value.references() if n not in path)]
            else:
                path += list(above.values())[:1]
    if paths:
        raise Unreadable(f"face #{min(paths)} belongs to no product")
    return found
