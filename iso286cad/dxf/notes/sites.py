"""Callouts in free text, attributes, leaders and table cells."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from iso286cad.drawing import Edit, Facts, Site
from iso286cad.dxf.notes.accounting import Account, is_a_class_at_stake
from iso286cad.dxf.notes.rows import Rows
from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.text.changes import Changes
from iso286cad.dxf.text.checksums import cell_handles
from iso286cad.dxf.text.passage import Passage
from iso286cad.dxf.text.pieces import Chain, Piece, extend, settle
from iso286cad.dxf.text.reader import Reader
from iso286cad.dxf.text.slots import Key, Slot, slot_at, slots_of
from iso286cad.notation.characters import latin
from iso286cad.notation.evidence import label_doubt
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention
from iso286cad.notation.writing import Splice

_CELL, _LONG_TEXT = 171, {1: 2, 302: 303}
_OTHER_COPY = "the file holds a copy of its text that reads otherwise; save it again in a CAD program"


@dataclass(slots=True, eq=False)
class Text:
    """A passage, and the other places where the file keeps the same words."""

    passage: Passage
    copies: dict[Slot, list[Slot]]

    def text_keys(self) -> list[Key]:
        """Of the texts that display it."""
        slots = [part.piece.slot for part in self.passage.parts]
        return [slot.key for slot in itertools.chain(slots, *self.copies.values()) if slot]

    def collect(self, edits: Sequence[Edit], changes: Changes) -> None:
        for edit in edits:
            for slot, splice in self.passage.splices(edit.site.mention, edit.wording):
                changes.add([(slot, splice)])
                for copy in self.copies.get(slot, ()):
                    changes.add(_for_copy(slot, copy, splice))


def _for_copy(slot: Slot, copy: Slot, splice: Splice) -> list[tuple[Slot, Splice]]:
    """An attribute's one-line copy may lack line breaks and stacks, so offsets go by the sizes' rank."""
    if copy.plain == slot.plain:
        return [(copy, splice)]
    pairs = zip(mentions(latin(slot.plain)), mentions(latin(copy.plain)), strict=False)
    for own, twin in pairs:
        if own.start <= splice.start <= own.end:
            marks = dict(zip(_marks(own), _marks(twin), strict=True))
            return [(copy, Splice(marks[splice.start], marks[splice.end], splice.text))]
    return []


def _marks(mention: Mention) -> tuple[int, ...]:
    lead = mention.lead or (mention.start, mention.start)
    return (*lead, *mention.size_span, mention.size_span[0] + len(mention.size_text), mention.end)


def _starts_the_same(whole: Slot, copy: Slot) -> bool:
    """The copy may end early, as after the first line."""

    def sizes(slot: Slot) -> list[object]:
        return [(mention.size, mention.classes) for mention in mentions(latin(slot.plain))]

    copied = sizes(copy)
    return whole.plain == copy.plain or sizes(whole)[: len(copied)] == copied


def read_sites(
    reader: Reader, chain: Chain, rows: Rows, table: "Table | None" = None
) -> Iterator[tuple[Site, Text]]:
    passage = Passage([chain])
    if not reader.may_matter(passage.text):
        return
    found = reader.callouts(passage.text)
    needs_row = reader.scope != "unweighed" and is_a_class_at_stake(chain, found, rows)
    row = rows.around(chain) if needs_row else None
    account = Account(chain, row, reader.vocabulary) if row else None
    if account:
        if (whole := Passage([account.chain])).text != passage.text:
            passage, found = whole, reader.callouts(whole.text)
        found = [*found, *account.classes_passed_over(passage, found)]
    text = Text(passage, {})
    for mention in found:
        slots, holder = passage.slots(mention), passage.holder(mention).slot
        assert holder is not None
        record = holder.record
        if not reader.structure.is_shown(record.container):
            return
        anchors = tuple((slot.record.number, table.rank(slot) if table else 0) for slot in slots)
        point = record.point(12 if "LEADER" in record.name and record.find(12) else 10)
        objection, evidence = account.weigh(passage, mention) if account and mention.classes else ("", ())
        facts = Facts(is_tabulated=passage.has_values_apart(mention), evidence=evidence)
        facts = facts.doubting(objection or mention.doubt or _doubt(reader, record, mention, len(slots) > 1))
        if passage.is_cut(mention):
            facts = facts.doubting(
                "the digits of another text touch it, and may belong to it; join the two texts"
            )
        if record.name == "TOLERANCE":
            facts = facts.barring(
                "it stands in a tolerance frame, which cannot stack; edit it in a CAD program"
            )
        for slot in slots:
            copies = table.copies(slot) if table else _copies(reader, slot)
            if copies:
                text.copies[slot] = copies
            elif copies is None:
                facts = facts.barring(_OTHER_COPY)
        facts = facts.barring(passage.obstacle(mention))
        for slot in slots:
            facts = facts.barring(reader.obstacle(slot.record, slot.raw))
        place = reader.place(record, point)
        yield Site(record.id, record.name, passage.text, mention, place, anchors, facts), text


def _doubt(reader: Reader, record: Record, mention: Mention, is_in_pieces: bool) -> str:
    if not mention.classes:
        values = mention.sides[0].printed if is_in_pieces and mention.sides else None
        largest = max(abs(values.upper), abs(values.lower)) if values else 1
        is_odd = values and (largest > 2 or (values.upper <= values.lower and not 0 < largest < 1))
        return "the values are texts of their own, and may be level marks" if is_odd else ""
    if record.integer(60) or (record.name in ("ATTRIB", "ATTDEF") and record.integer(70) & 1):
        return "it is invisible"
    if record.name == "ATTRIB" and (doubt := label_doubt(record.string(2), mention, reader.vocabulary)):
        return doubt
    if is_in_pieces and mention.is_ansi and not mention.has_sure_values:
        return f"{mention.classes[0]} is a text of its own, and may be a label"
    letter, grade = mention.classes[0]
    is_bare = not (mention.sign or mention.envelope or len(mention.sides) > 1 or mention.sides[0].printed)
    if is_in_pieces and is_bare and letter.isupper() and (letter not in ("H", "JS") or grade > 10):
        return "the number and the class are separate texts, with no diameter sign"
    return ""


def _copies(reader: Reader, slot: Slot) -> list[Slot] | None:
    """None where a copy cannot be kept in step."""
    record = slot.record
    copies = []
    if record.name in ("ATTRIB", "ATTDEF") and (position := record.codes.index(1)) < slot.first:
        one_line = slot_at(record, position, is_mtext=False)
        if one_line.raw == slot.raw and slot.raw != slot.plain and "\\" in slot.raw:
            one_line = slot_at(record, position)
        if _starts_the_same(slot, one_line):
            copies.append(one_line)
        elif any(mention.has_tolerance for mention in mentions(latin(one_line.plain))):
            return None
    for context in reader.structure.belongings(record):
        for position, code in enumerate(context.codes if "CONTEXTDATA" in context.name else ()):
            if code in (1, 304) and (copy := slot_at(context, position)).plain == slot.plain:
                copies.append(copy)
    return copies


class Table:
    """A table keeps each cell's text in the entity, in its content object and in its block."""

    def __init__(self, reader: Reader, record: Record) -> None:
        self._reader, self._record = reader, record
        self.cells: list[Slot | None] = []
        self._twins: dict[Slot, list[Slot]] = defaultdict(list)
        self._alike: dict[str, list[Slot]] = defaultdict(list)
        self._ranks: dict[Slot, tuple[int, int]] = {}
        self._stores: list[dict[str, list[Slot]]] | None = None
        for position, code in enumerate(record.codes):
            if code == _CELL:
                self.cells.append(None)
            elif self.cells and code in _LONG_TEXT:
                self._add(slot_at(record, position, True, _LONG_TEXT[code]))

    def _add(self, slot: Slot) -> None:
        first = self.cells[-1]
        if first is None and slot.plain:
            self.cells[-1] = slot
            self._ranks[slot] = (len(self.cells), len(self._alike[slot.plain]))
            self._alike[slot.plain].append(slot)
        elif first is not None and slot.plain == first.plain:
            self._twins[first].append(slot)

    def rank(self, slot: Slot) -> int:
        return self._ranks[slot][0]

    def _columns(self) -> int:
        start = next((at for at, code in enumerate(self._record.codes) if code == 91), 0)
        position = self._record.find(92, start)
        return max(int(self._record.number_at(position)), 1) if position else 1

    def rows(self) -> Rows:
        texts = [latin(slot.plain).strip() if slot else "" for slot in self.cells]
        return Rows(lambda: texts, lambda: self._grid(texts), self._reader.vocabulary, is_table=True)

    def _grid(self, texts: Sequence[str]) -> Iterator[Piece]:
        """The cells as texts of one size, evenly set out."""
        columns = self._columns()
        for at, (slot, text) in enumerate(zip(self.cells, texts, strict=True)):
            row, column = divmod(at, columns)
            yield Piece(slot, text, left=4 * column, width=1, middle=-2 * row, height=1)

    def chains(self) -> Iterator[Chain]:
        """A row reads from left to right, like pieces far apart."""
        columns = self._columns()
        for row in range(0, len(self.cells), columns):
            chains: list[Chain] = []
            for slot in filter(None, self.cells[row : row + columns]):
                piece = Piece(slot, latin(slot.plain).strip())
                if not (chains and extend(chains[-1], piece, is_far=True)):
                    chains.append(Chain([[piece]]))
            for chain in chains:
                yield from [chain] if self._reader.scope == "unweighed" else settle(chain)

    def _other_stores(self) -> list[dict[str, list[Slot]]]:
        """The texts of the block, and then of each group code in the objects that cache the cells."""
        reader = self._reader
        shown = reader.structure.displayed(self._record.string(2).upper())
        lists = [[slot for record, _ in shown for slot in slots_of(record)]]
        belongings = reader.structure.belongings(self._record)
        by_handle = {record.handle: record for record in belongings}
        holders = [[record] for record in belongings if record.name == "TABLECONTENT"]
        holders += (
            [by_handle[handle] for handle in cell_handles(record) if handle in by_handle]
            for record in belongings
            if record.name == "DATATABLE"
        )
        for records, (wanted, chunk_code) in itertools.product(holders, _LONG_TEXT.items()):
            places = ((own, at) for own in records for at, code in enumerate(own.codes) if code == wanted)
            lists.append([slot_at(own, at, True, chunk_code) for own, at in places])
        stores: list[dict[str, list[Slot]]] = [defaultdict(list) for _ in lists]
        for store, slots in zip(stores, lists, strict=True):
            for slot in slots:
                store[slot.plain].append(slot)
        return stores

    def copies(self, slot: Slot) -> list[Slot] | None:
        """Cells that read alike are told apart by their order."""
        if self._stores is None:
            self._stores = self._other_stores()
        found, count = list(self._twins[slot]), len(self._alike[slot.plain])
        for store in self._stores:
            matches = store.get(slot.plain, [])
            if len(matches) % count or (store and not matches and store is self._stores[0]):
                return None
            each = len(matches) // count
            found += matches[self._ranks[slot][1] * each :][:each]
        return found
