"""A DXF file as a drawing."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property, lru_cache, partial
from itertools import groupby
from typing import cast

from iso286cad.drawing import Edit, Remark, Rewritten, Scope, Site, Spot, callouts_in, may_matter
from iso286cad.dxf import markup, texts
from iso286cad.dxf.cells import is_plainly_a_deviation
from iso286cad.dxf.changes import Changes
from iso286cad.dxf.dimensions import Dimension, dimensions_that_matter
from iso286cad.dxf.editor import Editor
from iso286cad.dxf.index import DIMENSIONS, TEXTS, TOP, Index, Record
from iso286cad.dxf.passage import Passage
from iso286cad.dxf.pieces import Chain, Piece, Vicinity, as_it_was, join
from iso286cad.dxf.rows import Rows
from iso286cad.dxf.sheet import Sheet
from iso286cad.dxf.slots import Key, slots_of
from iso286cad.notation.characters import latin
from iso286cad.notation.grammar import mentions
from iso286cad.notation.joining import may_be_piece, may_continue, may_vouch, stands_alone
from iso286cad.notation.notes import Notes, read_notes
from iso286cad.notation.vocabulary import Vocabulary
from iso286cad.standard.numbers import Unit

_Plane = tuple[bool, bool]  # in paper space, and hidden: only texts in one plane read on from one another
_NONE, _NEEDS_EVIDENCE, _SEED = range(3)  # what a text may be to a callout
_NOT_ONE_TEXT = DIMENSIONS | {"ACAD_TABLE"}
_HEADER_UNITS: dict[str, Unit] = {"1": "in", "4": "mm"}


class DxfDrawing:
    def __init__(
        self,
        data: bytes,
        scope: Scope = "classes",
        anchors: Set[Hashable] | None = None,
        vocabulary: Vocabulary = Vocabulary(),
    ) -> None:
        self.sheet = Sheet(Index(data), scope, vocabulary)
        self.sites: list[Site] = []
        self._sources: dict[Site, Dimension | texts.Text] = {}
        self._role = lru_cache(4096)(partial(_role, scope=scope, vocabulary=vocabulary))
        self._may_be_piece, self._may_vouch = lru_cache(4096)(may_be_piece), lru_cache(4096)(may_vouch)
        self._rewritten: dict[Site, tuple[Key, ...]] = {}
        self._shown: dict[Key, str] = {}
        self._shifts: dict[Key, complex] = {}
        contents = self.sheet.index.contents
        for container, records in list(contents.items()) if anchors is None else _anchored(contents, anchors):
            self._read(container, records, anchors is not None)
        self.sites.sort(key=lambda site: (*_rank(site.anchors[0]), site.mention.start))

    def close(self) -> None:
        self.sheet.index.close()
        vars(self.sheet).clear()
        for held in (self._sources, self._rewritten, self._shown, self._shifts):
            held.clear()

    def _read(self, container: str, records: Sequence[Record], are_chosen: bool) -> None:
        sheet = self.sheet
        candidates = records if are_chosen else sheet.texts_that_matter(records)
        others = [record for record in records if record.name in _NOT_ONE_TEXT]
        if not (candidates or others) or sheet.structure.is_dimension_block(container):
            return
        dimensions = dimensions_that_matter(sheet, (r for r in others if r.name in DIMENSIONS))
        tables = [record for record in others if record.name == "ACAD_TABLE"]
        seeds = self._seeds(container, candidates)
        if (tables or seeds) and not sheet.structure.is_shown(container):
            return
        pieces: dict[_Plane, list[Piece]] = defaultdict(list)
        stand_ins: dict[Piece, Site] = {}
        for dimension in dimensions:
            if not sheet.structure.is_shown(container):
                return
            for site in dimension.sites():
                self._keep([(site, dimension)])
                if site.mention.classes and not any(side.printed for side in site.mention.sides):
                    piece = dimension.as_piece(site)
                    stand_ins[piece] = site
                    pieces[self._plane(dimension.record)].append(piece)
        for table in (texts.Table(sheet, record) for record in tables):
            rows = table.rows()
            for chain in table.chains():
                self._keep(texts.read(sheet, chain, rows, table))
        for record in seeds:
            pieces[self._plane(record)] += map(sheet.piece, slots_of(record))
        self._add_neighbours(pieces, container, set(seeds))
        for plane, own in pieces.items():
            rows = self._rows(container, plane)
            own = list(map(as_it_was, own)) if are_chosen else own
            for chain in join(own, is_settled=sheet.scope != "unweighed"):
                site_of_chain = stand_ins.get(chain.columns[0][0])
                for free in _beside_dimension(site_of_chain, chain) if site_of_chain else [chain]:
                    self._keep(texts.read(sheet, free, rows))

    def _rows(self, container: str, plane: _Plane) -> Rows:
        sheet = self.sheet
        records = sheet.index.contents[container]

        def words() -> Iterator[str]:
            return map(
                latin, {text for record in records if record.name in TEXTS for text in sheet.words(record)}
            )

        def outlines() -> Iterator[Piece]:
            for record in records:
                if record.name in TEXTS and self._plane(record) == plane and not record.is_in_fit_table:
                    yield from map(sheet.outline, slots_of(record))

        return Rows(words, outlines, sheet.vocabulary)

    def _keep(self, found: Iterable[tuple[Site, Dimension | texts.Text]]) -> None:
        for site, source in found:
            self.sites.append(site)
            if self.sheet.scope != "unweighed":  # our own output is only read back
                self._sources[site] = source

    def _plane(self, record: Record) -> _Plane:
        return record.container == TOP and bool(record.integer(67)), self.sheet.is_hidden(record)

    def _seeds(self, container: str, candidates: Sequence[Record]) -> list[Record]:
        """The texts that hold a callout, or could end one that starts in another text."""
        sheet = self.sheet

        kinds = {record: max(map(self._role, sheet.words(record)), default=_NONE) for record in candidates}
        seeds = [record for record, kind in kinds.items() if kind == _SEED]
        weak = [record for record, kind in kinds.items() if kind == _NEEDS_EVIDENCE]
        others = sheet.index.contents[container] if weak else ()
        evidence = [record for record in others if any(map(self._may_vouch, sheet.words(record)))]
        vicinity = Vicinity([sheet.piece(slot) for record in evidence for slot in slots_of(record)])
        return seeds + [record for record in weak if vicinity and vicinity.may_hold(record)]

    def _add_neighbours(self, pieces: dict[_Plane, list[Piece]], container: str, seeds: set[Record]) -> None:
        """The other texts that could be pieces of the same callouts."""
        sheet = self.sheet
        vicinity = Vicinity([piece for own in pieces.values() for piece in own])
        for record in sheet.index.contents[container] if vicinity else ():
            is_candidate = record not in seeds and any(map(self._may_be_piece, sheet.words(record)))
            if is_candidate and vicinity.may_hold(record) and not record.is_in_fit_table:
                pieces[self._plane(record)] += map(sheet.piece, slots_of(record))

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
        if record.name in _NOT_ONE_TEXT:
            yield markup.plain_text(record.string(1), True)
            for shown, _ in sheet.structure.displayed(record.string(2).upper()):
                yield from sheet.words(shown)

    def rewrite(self, edits: Sequence[Edit]) -> Rewritten:
        editor = self._splice(edits)
        crowded = self._make_room(editor, edits)
        return Rewritten(editor.result(), crowded)

    def _make_room(self, editor: Editor, edits: Sequence[Edit]) -> list[tuple[Site, Remark]]:
        from iso286cad.dxf.appearance.legibility import Legibility
        from iso286cad.dxf.appearance.scene import Scene

        sites = self.displayers(edit.site for edit in edits)
        legibility = Legibility(Scene(self.sheet), editor, sites, self._shown)
        crowded, self._shifts = legibility.mend(), legibility.shifts
        return crowded

    def _splice(self, edits: Sequence[Edit]) -> Editor:
        """Each source is let go when it is written, since a drawing may have very many."""
        changes = Changes(self.sheet.index)
        in_order = sorted(edits, key=lambda edit: _rank(edit.site.anchors[0])[0])  # a dimension's together
        for source, group in groupby(in_order, lambda edit: self._sources.pop(edit.site)):
            own = list(group)
            self._rewritten |= dict.fromkeys((edit.site for edit in own), tuple(source.keys()))
            source.rewrite(own, changes)
            if isinstance(source, Dimension):
                source.style.override(changes.editor, source.overrides)
        changes.write_texts()
        self._shown = changes.shown
        return changes.editor

    def displayers(self, sites: Iterable[Site]) -> dict[Key, Site]:
        """The texts that display some callouts, each with the first of them."""
        found: dict[Key, Site] = {}
        for site in sites:
            keys = self._rewritten[site] if site in self._rewritten else self._sources[site].keys()
            for key in keys:
                found.setdefault(key, site)
        return found

    def spots(self, sites: Sequence[Site]) -> list[Spot | None]:
        from iso286cad.dxf.appearance.ink import spots
        from iso286cad.dxf.appearance.scene import Scene

        return spots(
            Scene(self.sheet), [self.displayers([site]) for site in sites], self._shown, self._shifts
        )


def _role(text: str, scope: Scope, vocabulary: Vocabulary) -> int:
    plain = latin(text).strip()
    if may_continue(plain):
        if scope != "classes" or stands_alone(plain):
            return _SEED
        if re.fullmatch(r"[A-Z]{1,2}[0-9]{1,2}", plain):
            return _NEEDS_EVIDENCE  # the commonest label, which need not be weighed
        return _SEED if callouts_in(text, scope, vocabulary=vocabulary) else _NEEDS_EVIDENCE
    is_long = len(text) > 2000  # and so is not weighed twice
    return (
        _SEED
        if may_matter(text, scope) and (is_long or callouts_in(text, scope, vocabulary=vocabulary))
        else _NONE
    )


def _anchored(contents: Mapping[str, list[Record]], anchors: Set[Hashable]) -> list[tuple[str, list[Record]]]:
    """The records that the anchors name, by container."""
    wanted = {_rank(anchor)[0] for anchor in anchors}
    return [
        (container, chosen)
        for container, records in contents.items()
        if (chosen := [record for record in records if record.number in wanted])
    ]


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
        site.evidence += ("its values stand beside it",)
        return []
    rest = [piece for column in chain.columns[1:] for piece in column]
    if any(is_plainly_a_deviation(piece.text) for piece in rest):
        message = "a value stands beside it in a text of its own, and may be part of its tolerance"
        site.doubt = site.doubt or Remark("doubtful-callout", message)
    return [Chain([[piece]]) for piece in rest]
