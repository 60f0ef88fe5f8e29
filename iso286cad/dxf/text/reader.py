"""One reading of a file: its texts, decoded once, and what the readers of each entity share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache, partial

from iso286cad.drawing import Place, Scope, callouts_in, may_matter
from iso286cad.dxf.storage.index import TEXTS, Index, Record
from iso286cad.dxf.structure import IDENTITY, Structure, Transform
from iso286cad.dxf.text import markup
from iso286cad.dxf.text.pieces import Piece, outline_of, piece_of
from iso286cad.dxf.text.slots import Slot, slots_of
from iso286cad.notation.characters import latin
from iso286cad.notation.clause import Setting
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention, Span
from iso286cad.notation.vocabulary import Vocabulary

_SIMPLE_TEXTS = ("TEXT", "MTEXT", "ATTRIB")


class Reader:
    def __init__(
        self, index: Index, scope: Scope, vocabulary: Vocabulary = Vocabulary(), has_lines: bool = True
    ) -> None:
        self.index, self.scope, self.vocabulary = index, scope, vocabulary
        self.structure = Structure(index)
        self._has_lines = has_lines
        self._blocks: dict[str, bool] = {}
        # A drawing says the same things many times.
        self.plain = lru_cache(4096)(self._decode)
        self.sizes = lru_cache(1024)(lambda text: tuple(mentions(latin(text))))  # shared: not to be changed
        self._callouts = lru_cache(1024)(partial(callouts_in, scope=scope, vocabulary=vocabulary))
        self._is_layer_hidden = cache(self._hides)
        self.may_matter = lru_cache(4096)(partial(may_matter, scope=scope))

    def words(self, record: Record) -> Sequence[str]:
        """A record's plain texts. Most records are only looked at for these, and so are never parsed."""
        if record.words is None:
            name = record.name
            raw = self.index.form.only_text(record.start, name) if name in _SIMPLE_TEXTS else None
            if raw is None or len(raw) > 300:
                record.words = tuple(slot.plain for slot in slots_of(record)) if name in TEXTS else ()
            else:
                record.words = (self.plain(raw, name == "MTEXT"),)
        return record.words

    def _decode(self, raw: bytes, is_mtext: bool) -> str:
        return markup.plain_text(self.index.text(raw), is_mtext)

    def texts_that_matter(self, records: Iterable[Record]) -> list[Record]:
        found = []
        for record in records:
            for text in self.words(record) if record.name in TEXTS else ():
                if self.may_matter(text):
                    found.append(record)
                    break
        return [record for record in found if not record.is_in_fit_table]

    def block_matters(self, block: str) -> bool:
        """Whether any text that a dimension's block displays does."""
        if block not in self._blocks:
            shown = self.structure.displayed(block, is_placed=False)
            self._blocks[block] = any(
                self.may_matter(text) for record, _ in shown for text in self.words(record)
            )
        return self._blocks[block]

    def callouts(self, text: str, setting: Setting = "text", measured: Span | None = None) -> list[Mention]:
        found = self._callouts(text, setting=setting, measured=measured)
        return [mention.copy() for mention in found]

    def place(self, record: Record, point: complex) -> Place:
        place = self.structure.place(record, point)
        return place if self._has_lines else replace(place, line=None)

    def piece(self, slot: Slot, transform: Transform = IDENTITY) -> Piece:
        return piece_of(slot, self._width_factors, transform)

    def outline(self, slot: Slot) -> Piece:
        return outline_of(slot, self._width_factors)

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
    def has_toleranced_suffix(self) -> bool:
        """Whether any dimension style's DIMPOST may hold a class."""
        suffixes = (
            self.index.variable("$DIMPOST"),
            *(style.string(3) for style in self.index.named["DIMSTYLE"]),
        )
        return any(self.may_matter(markup.plain_text(suffix, True, "1")) for suffix in suffixes)

    def is_hidden(self, record: Record) -> bool:
        """Invisible, or on a layer that is off or frozen."""
        return bool(record.integer(60)) or self._is_layer_hidden(record.string(8))

    def _hides(self, name: str) -> bool:
        layer = self._layers.get(name.upper())
        return bool(layer and (layer.integer(62) < 0 or layer.integer(70) & 1))

    @cached_property
    def _layers(self) -> dict[str, Record]:
        return self.index.table("LAYER")

    @cached_property
    def dimension_styles(self) -> dict[str, Record]:
        return self.index.table("DIMSTYLE")

    @cached_property
    def _width_factors(self) -> dict[str, float]:
        return {name: style.real(41, 1) for name, style in self.index.table("STYLE").items()}
