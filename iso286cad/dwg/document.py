"""A DWG file as a drawing: its DXF, which keeps the DWG's handles."""

import re
from collections import Counter
from collections.abc import Iterable

from iso286cad.drawing import Remark, Scope
from iso286cad.dwg.conversion import Loss
from iso286cad.dwg.process import SAVE_AS_DXF, convert
from iso286cad.dxf.document import DxfDrawing
from iso286cad.errors import Unreadable
from iso286cad.notation.vocabulary import Vocabulary

_R13, _R2018 = b"AC1012", b"AC1032"


class DwgDrawing(DxfDrawing):
    has_lines = False  # those of the DXF mean nothing to a user

    def __init__(self, data: bytes, scope: Scope = "classes", vocabulary: Vocabulary = Vocabulary()) -> None:
        if not re.match(rb"AC[12][0-9.]{2,4}|MC0\.0", data):
            raise Unreadable("it is not a DWG file; check its name, or copy it again")
        if not _R13 <= data[:6] <= _R2018:
            age = "newer than R2018" if _R2018 < data[:6] < b"AC11" else "older than R13"
            raise Unreadable(f"it is a DWG file {age}; {SAVE_AS_DXF}")
        self._conversion = convert(data)
        super().__init__(self._conversion.dxf, scope, vocabulary)
        self._losses = [loss for loss in self._conversion.losses if self._is_on_a_sheet(loss.block.upper())]

    def _is_on_a_sheet(self, block: str) -> bool:
        structure = self.reader.structure
        return block == "*MODEL_SPACE" or structure.is_shown(block) or structure.is_dimension_block(block)

    def _lost(self, losses: Iterable[Loss]) -> str:
        counts = [f"{count:,} {kind}" for kind, count in sorted(Counter(own.kind for own in losses).items())]
        if skipped := self._conversion.skipped:
            counts.append(f"objects that the reader cannot read ({skipped})")
        return ", ".join(counts)

    @property
    def remarks(self) -> list[Remark]:
        lost = self._lost(self._losses)
        message = f"the conversion from DWG lost {lost}; look at those in the CAD program, or save it as DXF"
        return [*super().remarks, *([Remark("conversion-loss", message)] if lost else [])]

    def permit_rewriting(self, allow_losses: bool) -> list[Remark]:
        if self._conversion.is_from_inventor:
            raise Unreadable(
                "it is from Inventor, whose views do not convert, so nothing was written; export it as DXF"
            )
        if not allow_losses and (lost := self._lost(own for own in self._losses if not own.is_hidden)):
            raise Unreadable(
                f"a DXF copy would lack {lost}, so nothing was written; {SAVE_AS_DXF}, or give --allow-losses"
            )
        return [
            Remark("converted", "the output is a conversion to DXF: a copy for the workshop, not a master")
        ]
