"""One reading of a file: its texts, decoded once, and what the readers of each entity share."""

from functools import cached_property

from iso286cad.drawing import Scope, callouts_in, may_matter
from iso286cad.dxf.index import TEXTS, Index, Record
from iso286cad.dxf.pieces import Piece, piece_of
from iso286cad.dxf.slots import Slot, slots_of
from iso286cad.dxf.structure import IDENTITY, Structure, Transform
from iso286cad.notation.evidence import Setting
from iso286cad.notation.mention import Mention, Span


class Sheet:
    def __init__(self, index: Index, scope: Scope) -> None:
        self.index, self.scope = index, scope
        self.structure = Structure(index)
        self._slots: dict[int, list[Slot]] = {}

    def slots(self, record: Record) -> list[Slot]:
        found = self._slots.get(record.start)
        if found is None:
            found = self._slots[record.start] = slots_of(record) if record.name in TEXTS else []
        return found

    def may_matter(self, text: str) -> bool:
        return may_matter(text, self.scope)

    def callouts(self, text: str, setting: Setting = "text", measured: Span | None = None) -> list[Mention]:
        return callouts_in(text, self.scope, setting, measured)

    def piece(self, slot: Slot, transform: Transform = IDENTITY) -> Piece:
        return piece_of(slot, self._width_factors, transform)

    def obstacle(self, record: Record, raw: str) -> str:
        """Why a record's text cannot be changed for good."""
        keys = self.structure.dictionary_keys(record)
        if "%<\\" in raw or "ACAD_FIELD" in keys:
            return (
                "its text comes from a field, which would bring the old text back; convert the field to text"
            )
        if "ACAD_MLATT" in keys and record.find(101) is None:
            return "it is a multi-line attribute of a version before R2018; save the drawing as R2018"
        return ""

    @cached_property
    def dimension_styles(self) -> dict[str, Record]:
        return self.index.table("DIMSTYLE")

    @cached_property
    def _width_factors(self) -> dict[str, float]:
        return {name: style.real(41, 1) for name, style in self.index.table("STYLE").items()}
