"""A DXF file as a drawing."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from typing import TYPE_CHECKING

from iso286cad.drawing import Edit, Marking, Pictures, Remark, Rewritten, Scope, Site, Spot
from iso286cad.dxf.additions.table_rows import rows_in
from iso286cad.dxf.dimension.private_data import copies_left
from iso286cad.dxf.dimension.sites import Dimension
from iso286cad.dxf.dynamic_blocks import definitions_left
from iso286cad.dxf.foreign import Foreign
from iso286cad.dxf.hidden import Layers
from iso286cad.dxf.notes.sites import Text
from iso286cad.dxf.search import NOT_ONE_TEXT, Search
from iso286cad.dxf.storage.index import DIMENSIONS, FIT_TABLE_LAYER, Index, Record
from iso286cad.dxf.text import markup
from iso286cad.dxf.text.changes import Changes
from iso286cad.dxf.text.markup import Look
from iso286cad.dxf.text.reader import Reader
from iso286cad.dxf.text.slots import Key
from iso286cad.notation.fit_rows import Row
from iso286cad.notation.notes import Notes, read_notes
from iso286cad.notation.vocabulary import Vocabulary
from iso286cad.standard.numbers import Unit

if TYPE_CHECKING:
    from iso286cad.dxf.placing.ink import Ink

_HEADER_UNITS: dict[str, Unit] = {"1": "in", "4": "mm"}


class DxfDrawing:
    """Placing, pictures and additions load ezdxf and numpy, so each is imported where it is needed."""

    has_lines = True

    def __init__(self, data: bytes, scope: Scope = "classes", vocabulary: Vocabulary = Vocabulary()) -> None:
        self.data, self.reader = data, Reader(Index(data), scope, vocabulary, self.has_lines)
        self._found = Search(self.reader)
        self._foreign = Foreign(self.reader)
        self.sites = self._all_sites()
        self._inks: Mapping[Key, Ink] = {}  # of the new texts

    def _all_sites(self) -> list[Site]:
        layers, sources, sites = Layers(self.reader), self._found.sources, []
        if not ((sources or self._foreign.sites) and layers.hidden):
            return [*self._found.sites, *self._foreign.sites]
        for site in self._found.sites:
            source = sources.pop(site)
            slot = None if isinstance(source, Dimension) else source.passage.holder(site.mention).slot
            record = source.record if isinstance(source, Dimension) else slot and slot.record
            sites.append(layers.noted(site, record) if record else site)
            sources[sites[-1]] = source
        return sites + [layers.noted(site, record) for site, record in self._foreign.sites.items()]

    @cached_property
    def notes(self) -> Notes:
        return read_notes(self.texts(), _HEADER_UNITS.get(self.reader.index.variable("$INSUNITS")))

    def texts(self) -> Iterator[str]:
        contents = self.reader.index.contents
        shown = (record for name in self.reader.structure.shown for record in contents.get(name, ()))
        return (text for record in shown for text in self._words(record))

    def _words(self, record: Record) -> Iterator[str]:
        yield from self.reader.words(record)
        if record.name in NOT_ONE_TEXT:
            yield markup.plain_text(record.string(1), True)
            for shown, _ in self.reader.structure.displayed(record.string(2).upper()):
                yield from self.reader.words(shown)

    @property
    def remarks(self) -> list[Remark]:
        return self._foreign.remarks

    @property
    def lack_of_dimensions(self) -> str:
        named, is_shown = self.reader.index.named, self.reader.structure.is_shown
        has_some = any(is_shown(record.container) for name in DIMENSIONS for record in named[name])
        if has_some or self.sites or self._foreign.may_show_dimensions:
            return ""
        return "no dimension was found; any that were exploded into lines and letters were not checked"

    def permit_rewriting(self, allow_losses: bool) -> list[Remark]:
        return []

    def rewrite(self, edits: Sequence[Edit]) -> Rewritten:
        from iso286cad.dxf.placing.placer import Placer
        from iso286cad.dxf.placing.scene import Scene

        changes, by_source = Changes(self.reader.index), defaultdict[Dimension | Text, list[Edit]](list)
        for edit in edits:
            by_source[self._found.sources[edit.site]].append(edit)
        for source, own in by_source.items():
            source.collect(own, changes)
        keys = {own[0].site: source.text_keys() for source, own in by_source.items()}
        placer = Placer(Scene(self.reader), changes, keys)
        remarks, looks = placer.place(), dict[Key, Look]()
        for source, own in by_source.items():
            look, is_off_its_line = placer.choice_for(own[0].site)
            looks |= dict.fromkeys(keys[own[0].site], look)
            if isinstance(source, Dimension):
                source.write(own, changes.editor, look, is_off_its_line)
                remarks += [(edit.site, left) for edit in own for left in copies_left(source.record, edit)]
        remarks += definitions_left(self.reader.index, by_source)
        changes.write_texts(looks)
        self._inks = placer.inks
        return Rewritten(changes.editor.result(), remarks)

    def read_back(self, data: bytes, anchors: Set[Hashable]) -> Sequence[Site]:
        return Search(Reader(Index(data), "unweighed"), anchors).sites

    def fit_table(self) -> list[Row] | None:
        return rows_in(texts) if (texts := self.reader.index.fit_table) else None

    def with_fit_table(self, data: bytes, rows: Sequence[Row], point: complex | None) -> tuple[bytes, str]:
        if not rows and FIT_TABLE_LAYER.encode() not in data:
            return data, ""
        from iso286cad.dxf.additions.fit_table import with_table

        return with_table(data, rows, point)

    def pictures(self, sites: Sequence[Site | None], after: bytes | None) -> Pictures:
        from iso286cad.dxf.pictures.absence import reasons
        from iso286cad.dxf.pictures.svg import pictures
        from iso286cad.dxf.placing.ink import spots
        from iso286cad.dxf.placing.scene import Scene

        keys = [self._found.displayers([site] if site in self._found.sources else []) for site in sites]
        found = spots(Scene(self.reader), keys, self._inks)
        absent = {at: keys[at] for at, site in enumerate(sites) if site and not found[at]}
        blanks = reasons(self.reader, absent)
        for at, site in enumerate(sites):
            if site and site.facts.read_only:
                blanks[at] = "close-ups are not made of proxy graphics"
        return pictures(self.data, after, found, blanks)

    def markings(self) -> list[Marking]:
        from iso286cad.dxf.markings import markings

        return list(markings(self.reader, self.sites, self._found.sources))

    def with_balloons(self, wanted: Sequence[tuple[str, Spot]]) -> tuple[bytes, list[Spot], list[int]]:
        from iso286cad.dxf.additions.balloons import with_balloons

        return with_balloons(self.data, wanted)

    def sheets(self, data: bytes, spots: Sequence[Spot | None]) -> Pictures:
        from iso286cad.dxf.pictures.svg import sheets

        return sheets(data, spots)
