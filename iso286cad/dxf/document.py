"""A DXF file as a drawing."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from functools import cached_property
from typing import cast

from iso286cad.drawing import Edit, Rewritten, Scope, Site, Spot
from iso286cad.dxf import markup, texts
from iso286cad.dxf.changes import Changes
from iso286cad.dxf.dimensions import Dimension, dimensions_that_matter
from iso286cad.dxf.index import DIMENSIONS, Index, Record
from iso286cad.dxf.passage import Passage
from iso286cad.dxf.pieces import Chain, Piece, Vicinity, join
from iso286cad.dxf.sheet import Sheet
from iso286cad.dxf.slots import slots_of
from iso286cad.notation.characters import latin
from iso286cad.notation.grammar import mentions
from iso286cad.notation.joining import may_be_piece, may_continue
from iso286cad.notation.notes import Notes, read_notes
from iso286cad.standard.numbers import Unit

_HEADER_UNITS: dict[str, Unit] = {"1": "in", "4": "mm"}


class DxfDrawing:
    def __init__(self, data: bytes, scope: Scope = "classes", anchors: Set[Hashable] | None = None) -> None:
        self.sheet = Sheet(Index(data), scope)
        self._sources: dict[Site, Dimension | texts.Text] = {}
        self._shown: dict[tuple[int, int], str] = {}
        wanted = None if anchors is None else {_rank(anchor)[0] for anchor in anchors}
        for container, records in list(self.sheet.index.contents.items()):
            if chosen := [record for record in records if wanted is None or record.number in wanted]:
                self._read(container, chosen, wanted is not None)
        self.sites = sorted(self._sources, key=lambda site: (*_rank(site.anchors[0]), site.mention.start))

    def close(self) -> None:
        self.sheet.index.close()
        vars(self.sheet).clear()
        self._sources.clear()

    def _read(self, container: str, records: Sequence[Record], are_chosen: bool) -> None:
        sheet = self.sheet
        dimensions = list(
            dimensions_that_matter(sheet, (record for record in records if record.name in DIMENSIONS))
        )
        tables = [record for record in records if record.name == "ACAD_TABLE"]
        candidates = records if are_chosen else sheet.texts_that_matter(container)
        seeds = [record for record in candidates if any(map(self._is_seed, sheet.words(record)))]
        if not (dimensions or tables or seeds) or container not in sheet.structure.shown:
            return
        pieces: dict[str, list[Piece]] = defaultdict(list)
        stand_ins: dict[Piece, Site] = {}
        for dimension in dimensions:
            for site in dimension.sites():
                self._sources[site] = dimension
                if site.mention.classes and not any(side.printed for side in site.mention.sides):
                    piece = dimension.as_piece(site)
                    stand_ins[piece] = site
                    pieces[site.place.layout or ""].append(piece)
        for table in (texts.Table(sheet, record) for record in tables):
            for chain in table.chains():
                self._sources.update(texts.read(sheet, chain, table))
        for record in seeds:
            pieces[sheet.structure.placement(record).layout] += map(sheet.piece, sheet.slots(record))
        self._add_neighbours(pieces, container, set(seeds))
        for own in pieces.values():
            for chain in join(own):
                site_of_chain = stand_ins.get(chain.columns[0][0])
                for free in _beside_dimension(site_of_chain, chain) if site_of_chain else [chain]:
                    self._sources.update(texts.read(sheet, free))

    def _is_seed(self, text: str) -> bool:
        """Whether it holds a callout, or may be the end of one that starts in another text."""
        return bool(
            may_continue(latin(text).strip()) or (self.sheet.may_matter(text) and self.sheet.callouts(text))
        )

    def _add_neighbours(self, pieces: dict[str, list[Piece]], container: str, seeds: set[Record]) -> None:
        """The other texts that could be pieces of the same callouts."""
        sheet = self.sheet
        vicinities = {layout: Vicinity(own) for layout, own in pieces.items()}
        for record in sheet.index.contents[container] if any(vicinities.values()) else ():
            if (
                record not in seeds
                and any(map(may_be_piece, sheet.words(record)))
                and not record.is_in_fit_table
            ):
                layout = sheet.structure.placement(record).layout
                for piece in map(sheet.piece, slots_of(record)) if layout in vicinities else ():
                    if vicinities[layout].holds(piece):
                        pieces[layout].append(piece)

    @cached_property
    def notes(self) -> Notes:
        sheet = self.sheet
        shown = (
            record
            for container in sheet.structure.shown
            for record in sheet.index.contents.get(container, ())
        )
        words = (text for record in shown for text in self._words(record))
        return read_notes(words, _HEADER_UNITS.get(sheet.index.variable("$INSUNITS")))

    def _words(self, record: Record) -> Iterator[str]:
        sheet = self.sheet
        yield from sheet.words(record)
        if record.name in DIMENSIONS or record.name == "ACAD_TABLE":
            yield markup.plain_text(record.string(1), True)
            for shown, _ in sheet.structure.displayed(record.string(2).upper()):
                yield from sheet.words(shown)

    def rewrite(self, edits: Sequence[Edit]) -> Rewritten:
        from iso286cad.dxf.appearance.legibility import Legibility
        from iso286cad.dxf.appearance.scene import Scene

        changes = self._changes(edit.site for edit in edits)
        sources: dict[int, tuple[Dimension | texts.Text, list[Edit]]] = {}
        for edit in edits:
            source = self._sources[edit.site]
            sources.setdefault(id(source), (source, []))[1].append(edit)
        for source, own in sources.values():
            source.rewrite(own, changes)
            if isinstance(source, Dimension):
                source.style.override(changes.editor, source.overrides)
        changes.write_texts()
        self._shown = changes.shown
        crowded = Legibility(Scene(self.sheet), changes).mend()
        return Rewritten(changes.editor.result(), crowded)

    def _changes(self, sites: Iterable[Site]) -> Changes:
        changes = Changes(self.sheet.index)
        for site in sites:
            self._sources[site].enter(site, changes)
        return changes

    def displayers(self) -> dict[tuple[int, int], Site]:
        """The keys of the texts that display the callouts."""
        return self._changes(self.sites).sites

    def spots(self, sites: Sequence[Site]) -> list[Spot | None]:
        from iso286cad.dxf.appearance.legibility import spots
        from iso286cad.dxf.appearance.scene import Scene

        return spots(Scene(self.sheet), [self._changes([site]).sites for site in sites], self._shown)


def _rank(anchor: Hashable) -> tuple[int, int]:
    """Of the record, and of the cell within it."""
    return cast("tuple[int, int]", anchor if isinstance(anchor, tuple) else (anchor, 0))


def _beside_dimension(site: Site, chain: Chain) -> list[Chain]:
    """Take free text beside a dimension as its deviations. Return what is left to read on its own."""
    found = mentions(latin(Passage([chain]).text))[:1]
    if found and found[0].classes == site.mention.classes and any(side.printed for side in found[0].sides):
        for own, beside in zip(site.mention.sides, found[0].sides, strict=True):
            own.printed = beside.printed
        site.is_tabulated = True
        return []
    return [Chain([[piece]]) for column in chain.columns[1:] for piece in column]
