"""Find the callouts of a file, in its dimensions, notes and tables."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import lru_cache, partial
from typing import cast

from iso286cad.drawing import Facts, Scope, Site, callouts_in, may_matter
from iso286cad.dxf.dimension.sites import Dimension, dimensions_that_matter
from iso286cad.dxf.notes.cells import is_plainly_a_deviation
from iso286cad.dxf.notes.rows import Rows
from iso286cad.dxf.notes.sites import Table, Text, read_sites
from iso286cad.dxf.storage.index import DIMENSIONS, TEXTS, TOP, Record
from iso286cad.dxf.text.passage import Passage
from iso286cad.dxf.text.pieces import Chain, Piece, Vicinity, as_it_was, join
from iso286cad.dxf.text.reader import Reader
from iso286cad.dxf.text.slots import Key, slots_of
from iso286cad.notation.characters import latin
from iso286cad.notation.grammar import mentions
from iso286cad.notation.joining import may_be_piece, may_continue, may_vouch, stands_alone
from iso286cad.notation.vocabulary import Vocabulary

_Plane = tuple[bool, bool]  # in paper space, and hidden: only texts in one plane read on from one another
_NONE, _NEEDS_EVIDENCE, _SEED = range(3)  # what a text may be to a callout
NOT_ONE_TEXT = DIMENSIONS | {"ACAD_TABLE"}


class Search:
    """With `anchors`, only those records are read."""

    def __init__(self, reader: Reader, anchors: Set[Hashable] | None = None) -> None:
        self.reader = reader
        self.sources: dict[Site, Dimension | Text] = {}
        self._role = lru_cache(4096)(partial(_role, scope=reader.scope, vocabulary=reader.vocabulary))
        self._may_be_piece, self._may_vouch = lru_cache(4096)(may_be_piece), lru_cache(4096)(may_vouch)
        contents = reader.index.contents
        for container, records in list(contents.items()) if anchors is None else _anchored(contents, anchors):
            self._read(container, records, anchors is not None)
        self.sites = sorted(self.sources, key=lambda site: (*rank(site.anchors[0]), site.mention.start))

    def _read(self, container: str, records: Sequence[Record], are_chosen: bool) -> None:
        reader = self.reader
        candidates = records if are_chosen else reader.texts_that_matter(records)
        others = [record for record in records if record.name in NOT_ONE_TEXT]
        if not (candidates or others) or reader.structure.is_dimension_block(container):
            return
        dimensions = dimensions_that_matter(reader, container, (r for r in others if r.name in DIMENSIONS))
        tables = [record for record in others if record.name == "ACAD_TABLE"]
        seeds = self._seeds(container, candidates)
        if (tables or seeds) and not reader.structure.is_shown(container):
            return
        pieces: dict[_Plane, list[Piece]] = defaultdict(list)
        stand_ins: dict[Piece, Site] = {}
        for dimension in dimensions:
            if not reader.structure.is_shown(container):
                return
            for site in dimension.sites():
                self.sources[site] = dimension
                if site.mention.classes and not any(side.printed for side in site.mention.sides):
                    piece = dimension.as_piece(site)
                    stand_ins[piece] = site
                    pieces[self._plane(dimension.record)].append(piece)
        for table in (Table(reader, record) for record in tables):
            rows = table.rows()
            for chain in table.chains():
                self.sources.update(read_sites(reader, chain, rows, table))
        for record in seeds:
            pieces[self._plane(record)] += map(reader.piece, slots_of(record))
        self._add_neighbours(pieces, container, set(seeds))
        for plane, own in pieces.items():
            rows = self._rows(container, plane)
            own = list(map(as_it_was, own)) if are_chosen else own
            for chain in join(own, is_settled=reader.scope != "unweighed"):
                rest = [chain]
                if owner := stand_ins.get(chain.columns[0][0]):
                    facts, rest = _beside_dimension(owner, chain)
                    self.sources[replace(owner, facts=facts)] = self.sources.pop(owner)
                for free in rest:
                    self.sources.update(read_sites(reader, free, rows))

    def _rows(self, container: str, plane: _Plane) -> Rows:
        reader = self.reader
        records = reader.index.contents[container]

        def words() -> Iterator[str]:
            return map(
                latin, {text for record in records if record.name in TEXTS for text in reader.words(record)}
            )

        def outlines() -> Iterator[Piece]:
            for record in records:
                if record.name in TEXTS and self._plane(record) == plane and not record.is_in_fit_table:
                    yield from map(reader.outline, slots_of(record))

        return Rows(words, outlines, reader.vocabulary)

    def _plane(self, record: Record) -> _Plane:
        return record.container == TOP and bool(record.integer(67)), self.reader.is_hidden(record)

    def _seeds(self, container: str, candidates: Sequence[Record]) -> list[Record]:
        """The texts that hold a callout, or could end one that starts in another text."""
        reader = self.reader

        kinds = {record: max(map(self._role, reader.words(record)), default=_NONE) for record in candidates}
        seeds = [record for record, kind in kinds.items() if kind == _SEED]
        weak = [record for record, kind in kinds.items() if kind == _NEEDS_EVIDENCE]
        others = reader.index.contents[container] if weak else ()
        evidence = [record for record in others if any(map(self._may_vouch, reader.words(record)))]
        vicinity = Vicinity([reader.piece(slot) for record in evidence for slot in slots_of(record)])
        return seeds + [record for record in weak if vicinity and vicinity.may_hold(record)]

    def _add_neighbours(self, pieces: dict[_Plane, list[Piece]], container: str, seeds: set[Record]) -> None:
        """The other texts that could be pieces of the same callouts."""
        reader = self.reader
        vicinity = Vicinity([piece for own in pieces.values() for piece in own])
        for record in reader.index.contents[container] if vicinity else ():
            is_candidate = record not in seeds and any(map(self._may_be_piece, reader.words(record)))
            if is_candidate and vicinity.may_hold(record) and not record.is_in_fit_table:
                pieces[self._plane(record)] += map(reader.piece, slots_of(record))

    def displayers(self, sites: Iterable[Site]) -> dict[Key, Site]:
        """The texts that display some callouts, each with the first of them."""
        found: dict[Key, Site] = {}
        for site in sites:
            for key in self.sources[site].text_keys():
                found.setdefault(key, site)
        return found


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
    wanted = {rank(anchor)[0] for anchor in anchors}
    return [
        (container, chosen)
        for container, records in contents.items()
        if (chosen := [record for record in records if record.number in wanted])
    ]


def rank(anchor: Hashable) -> tuple[int, int]:
    """Of the record, and of the cell within it."""
    return cast("tuple[int, int]", anchor if isinstance(anchor, tuple) else (anchor, 0))


def _beside_dimension(site: Site, chain: Chain) -> tuple[Facts, list[Chain]]:
    """Take free text beside a dimension as its deviations. Return also what is left to read on its own."""
    found = mentions(latin(Passage([chain]).text))[:1]
    if found and found[0].classes == site.mention.classes and any(side.printed for side in found[0].sides):
        for own, beside in zip(site.mention.sides, found[0].sides, strict=True):
            own.printed = beside.printed
        evidence = (*site.facts.evidence, "its values stand beside it")
        return site.facts._replace(is_tabulated=True, evidence=evidence), []
    rest = [piece for column in chain.columns[1:] for piece in column]
    message = "a value stands beside it in a text of its own, and may be part of its tolerance"
    has_value = any(is_plainly_a_deviation(piece.text) for piece in rest)
    return site.facts.doubting(message if has_value else ""), [Chain([[piece]]) for piece in rest]
