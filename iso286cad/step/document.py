"""A STEP file as a drawing."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence, Set
from functools import cached_property

from iso286cad.drawing import (
    Edit,
    Facts,
    Marking,
    Pictures,
    Place,
    Remark,
    Rewritten,
    Scope,
    Site,
    Spot,
    callouts_in,
    may_matter,
)
from iso286cad.notation.evidence import label_doubt
from iso286cad.notation.fit_rows import Row
from iso286cad.notation.mention import Mention
from iso286cad.notation.notes import Notes, read_notes
from iso286cad.notation.vocabulary import Vocabulary
from iso286cad.notation.writing import Splice
from iso286cad.standard.numbers import MM_PER_INCH, Unit
from iso286cad.step import callouts, faces, pmi, strings, tolerances
from iso286cad.step.callouts import Callout
from iso286cad.step.editor import Editor
from iso286cad.step.index import Index
from iso286cad.step.markings import markings
from iso286cad.step.measures import millimetres
from iso286cad.step.texts import Passage, Piece, Texts

End = tuple[Piece, int]
_UNSIGNED = Remark(
    "signature-removed",
    "the file's signature does not hold after this edit, and was removed; sign the new file",
)


def _spot(passage: Passage, mention: Mention) -> End | None:
    """Where a mention ends in its string, whichever passage it was read in."""
    parts = passage.within(mention.start, mention.end)
    return (parts[-1].piece, mention.end - parts[-1].start) if parts else None


class StepDrawing:
    def __init__(
        self,
        data: bytes,
        scope: Scope = "classes",
        vocabulary: Vocabulary = Vocabulary(),
        anchors: Set[Hashable] | None = None,
    ) -> None:
        self.data, self.index, self._scope, self._vocabulary = data, Index(data), scope, vocabulary
        self._texts = Texts(self.index)
        dimensions = [*pmi.find_dimensions(self.index), *pmi.hole_parameters(self.index)]
        self._has_dimensions = bool(dimensions)
        self._listed: list[Callout] = []
        self._passages: dict[Site, Passage] = {}
        self._taken: set[Piece] = set()
        self._shown: list[Passage] = []  # the texts of dimensions
        self._twins: set[End] = set()  # the mentions that count as their dimension
        self._doubts: dict[End, Remark] = {}
        self._has_text = any(may_matter(piece.plain, "classes") for piece in self._texts.pieces.values())
        self._units = {dimension.nominal.unit for dimension in dimensions if dimension.nominal}
        # Our own output is only read back, so it needs nothing that a rewrite would.
        self._referrers = {} if scope == "unweighed" else self._find_referrers(dimensions)
        dimensions = [d for d in dimensions if anchors is None or callouts.anchor(d) in anchors]
        # All the texts are found before any is read, so that a file with too much sharing is refused quickly.
        texts = {d: self._texts.belonging_to(d) for d in filter(self._may_have_text, dimensions)}
        for dimension in dimensions:
            self._read_dimension(dimension, texts.get(dimension, ()))
        for passage in self._shown:
            self._read_text(passage, only_classes=True)
        for pieces in self._texts.free(self._taken):
            self._read_text(Passage(pieces))
        if scope == "all":
            self._find_faces()
        self.callouts = {callout.site(self.index): callout for callout in self._listed}
        starts = {site: callout.dimension.holder.start for site, callout in self.callouts.items()}
        starts |= {site: passage.parts[0].piece.record.start for site, passage in self._passages.items()}
        self.sites = sorted(starts, key=lambda site: (site.place.line, site.mention.start, starts[site]))

    def _find_referrers(self, dimensions: list[pmi.Dimension]) -> dict[int, list[int]]:
        """Of what a rewrite may replace. A class that something unknown uses joins the dimensions."""
        wanted = {
            number for found in dimensions if found.has_class for number in tolerances.replaceable(found)
        }
        unclaimed = [fits for fits in self.index.named("LIMITS_AND_FITS") if fits.number not in wanted]
        wanted.update(fits.number for fits in unclaimed)
        referrers = self.index.referrers(wanted)
        # It has no size to go by, and is listed rather than passed over.
        dimensions += (pmi.Dimension(fits, ranges=[fits]) for fits in unclaimed if referrers[fits.number])
        return referrers

    def _find_faces(self) -> None:
        """For the checks: whether a class is on a hole, and in an assembly where each size is."""
        own = {
            callout.dimension: callout
            for callout in self._listed
            if callout.mention.sign != "R"
            and (self.index.is_assembly or callout.mention.classes)
            and not callout.dimension.parameter
        }
        for dimension, numbers in faces.faces_by_dimension(self.index, list(own)).items() if own else ():
            callout = own[dimension]
            is_size = dimension.kind != "location" or bool(callout.mention.classes)
            callout.facts = callout.facts._replace(
                is_hole=faces.make_a_hole(self.index, numbers) if callout.mention.sign == "Ø" else None,
                faces=numbers if self.index.is_assembly and is_size else (),
            )
            if self.index.is_assembly and not numbers and (callout.mention.classes or callout.mention.sign):
                message = (
                    "it is attached to no face, so its mate was not checked; attach it in the CAD program"
                )
                callout.facts = callout.facts.remarking("not-read", message)

    def _may_have_text(self, dimension: pmi.Dimension) -> bool:
        return bool(self._texts.pieces) and (
            self._has_text or self._scope != "classes" or dimension.has_class
        )

    def _read_dimension(self, dimension: pmi.Dimension, texts: Sequence[Sequence[Piece]]) -> None:
        # A class in a text is held against its dimension's values, even if those are not listed.
        callout = callouts.read(self.index, dimension, "all" if self._has_text else self._scope)
        if callout is None:
            return
        if dimension.has_class or self._scope != "classes":
            self._listed.append(callout)
        if any(self._referrers.get(tolerance.number) for tolerance in dimension.tolerances):
            # Limits of size take the tolerance away, which would leave a reference dangling.
            callout.facts = callout.facts._replace(
                stand_ins={**callout.facts.stand_ins, "limits": "deviations"}
            )
        for pieces in texts:
            passage, twin = callouts.hold_against_text(callout, pieces, self._scope)
            if twin and (spot := _spot(passage, twin)):
                if dimension.has_class:
                    self._twins.add(spot)
                elif callout.facts.doubt:
                    self._doubts[spot] = callout.facts.doubt
            if self._taken.isdisjoint(pieces):
                self._shown.append(passage)
            self._taken.update(pieces)

    def _read_text(self, passage: Passage, only_classes: bool = False) -> None:
        if not may_matter(passage.text, self._scope):
            return
        for mention in callouts_in(passage.text, self._scope, vocabulary=self._vocabulary):
            parts = passage.within(mention.start, mention.end)
            spot = _spot(passage, mention)
            if (
                not spot
                or spot in self._twins
                or (only_classes and self._scope == "all" and not mention.classes)
            ):
                continue
            holder = passage.within(*mention.sides[0].span)[0] if mention.classes else parts[0]
            record = holder.piece.record
            entity = record.entity("TEXT_LITERAL") or pmi.DESCRIPTIVE
            doubt = mention.doubt or (
                label_doubt(record.label, mention, self._vocabulary) if entity == pmi.DESCRIPTIVE else ""
            )
            facts = Facts().doubting(doubt) if doubt else Facts(self._doubts.get(spot))
            anchors = tuple(part.piece.record.number for part in parts)
            place = Place(line=self.index.line(record.start))
            self._passages[Site(record.id, entity, passage.text, mention, place, anchors, facts)] = passage

    @cached_property
    def notes(self) -> Notes:
        return read_notes(self.texts(), self._unit())

    def texts(self) -> Iterator[str]:
        return (piece.plain for piece in self._texts.pieces.values())

    def markings(self) -> list[Marking]:
        return list(markings(self.index, self.sites, self.callouts))

    def with_balloons(self, wanted: Sequence[tuple[str, Spot]]) -> tuple[bytes, list[Spot], list[int]]:
        return self.data, [], []  # it has no sheet, and so none of its markings has a spot

    def sheets(self, data: bytes, spots: Sequence[Spot | None]) -> Pictures:
        return Pictures()

    def _unit(self) -> Unit | None:
        """That of the dimensions, which need not be the geometry's."""
        units = set(self._units)
        for context in self.index.named("GLOBAL_UNIT_ASSIGNED_CONTEXT") if not units else ():
            listed = context.parameter("GLOBAL_UNIT_ASSIGNED_CONTEXT", 0, 2).references()
            factors = {millimetres(self.index, number) for number in listed}
            units.update("mm" if factor % MM_PER_INCH else "in" for factor in factors if factor)
        return units.pop() if len(units) == 1 else None

    @property
    def remarks(self) -> list[Remark]:
        return []

    @property
    def lack_of_dimensions(self) -> str:
        message = (
            "it has no semantic dimension, and any drawn as strokes were not checked; export AP242 with PMI"
        )
        return "" if self._has_dimensions else message

    def permit_rewriting(self, allow_losses: bool) -> list[Remark]:
        return []

    def rewrite(self, edits: Sequence[Edit]) -> Rewritten:
        editor = Editor(self.index)
        texts: dict[Piece, set[Splice]] = defaultdict(set)
        for edit in edits:
            site = edit.site
            if callout := self.callouts.get(site):
                tolerances.rewrite(editor, callout.dimension, edit, self._referrers)
                splices = callout.text_edits(edit)
            else:
                splices = self._passages[site].deal(edit.wording.splices(site.mention, site.text))
            for piece, splice in splices:
                texts[piece].add(splice)
        for piece, own in texts.items():
            editor.set(piece.value, b"'" + strings.edit(piece.value.raw, list(own)) + b"'")
        editor.remove_orphans(self._referrers)
        remarks = [(edit.site, remark) for edit in edits for remark in self._remarks(edit)]
        if edits and self.index.signatures():
            remarks.append((edits[0].site, _UNSIGNED))
        return Rewritten(editor.result(), remarks)

    def read_back(self, data: bytes, anchors: Set[Hashable]) -> Sequence[Site]:
        return StepDrawing(data, "unweighed", anchors=anchors).sites

    def fit_table(self) -> None:
        return None

    def with_fit_table(self, data: bytes, rows: Sequence[Row], point: complex | None) -> tuple[bytes, str]:
        return data, ""

    def pictures(self, sites: Sequence[Site | None], after: bytes | None) -> Pictures:
        return Pictures()

    def _remarks(self, edit: Edit) -> Iterator[Remark]:
        callout, limits = self.callouts.get(edit.site), edit.sides[0]
        if callout:
            is_strokes = self._texts.is_shown_as_strokes(callout.dimension)
        else:
            is_strokes = self._passages[edit.site].is_equivalent
        if is_strokes:
            message = "the visible annotation is drawn as strokes, and still shows the class"
            yield Remark(
                "strokes-unchanged", message + (", without the envelope mark" if edit.wording.mark else "")
            )
        if callout and "deviations" in edit.style and edit.wording.sides and limits.upper * limits.lower > 0:
            yield Remark(
                "same-sign",
                "both deviations have one sign, which Open CASCADE programs such as FreeCAD and CadQuery "
                "misread; for those, use --style limits",
            )
