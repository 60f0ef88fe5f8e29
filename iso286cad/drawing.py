"""What formats and jobs share: a located callout, an edit, a drawing."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from iso286cad.notation.characters import latin
from iso286cad.notation.clause import Setting
from iso286cad.notation.evidence import callouts
from iso286cad.notation.fit_rows import Row
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention, Span
from iso286cad.notation.notes import Notes
from iso286cad.notation.shortcut import MAY_HOLD_CLASS, MAY_HOLD_VALUES
from iso286cad.notation.vocabulary import Vocabulary
from iso286cad.notation.writing import Style, Wording
from iso286cad.standard.numbers import Unit
from iso286cad.standard.values import Limits

# What to read: callouts with a class; also sizes with only deviations or limits; or, to read
# our own output back, every toleranced size, whatever the evidence.
Scope = Literal["classes", "all", "unweighed"]
_NO_STAND_INS: Mapping[Style, Style] = {}


def may_matter(text: str, scope: Scope) -> bool:
    """A quick test that no text with a callout fails."""
    text = latin(text)
    return bool(MAY_HOLD_CLASS.search(text) or (scope != "classes" and MAY_HOLD_VALUES.search(text)))


def callouts_in(
    text: str,
    scope: Scope,
    setting: Setting = "text",
    measured: Span | None = None,
    vocabulary: Vocabulary = Vocabulary(),
) -> list[Mention]:
    if scope == "unweighed":
        return [mention for mention in mentions(latin(text)) if mention.has_tolerance]
    found = callouts(text, setting, measured, vocabulary)
    return [mention for mention in found if scope == "all" or mention.classes or mention.doubt]


@dataclass(frozen=True, slots=True)
class Place:
    """Where to look for a callout."""

    layout: str | None = None
    layer: str | None = None
    position: tuple[float, float] | None = None
    line: int | None = None


class Remark(NamedTuple):
    """Something about a callout that only its format can see."""

    rule: str
    message: str


class Numbers(NamedTuple):
    """How the format says that a callout's numbers are meant and spelt, where it does."""

    unit: Unit | None = None
    converted_to: Unit | None = None  # where a dimension scales by 25.4
    separator: str | None = None
    leading_zero: bool | None = None


class Facts(NamedTuple):
    """What the format knows of a callout, beyond its words."""

    doubt: Remark | None = None  # a reading that the user may overrule
    fault: Remark | None = None  # what makes it invalid, whatever its size
    cause: str = ""  # why its printed values may be wrong
    obstacle: str = ""  # why it cannot be rewritten safely
    is_tabulated: bool = False  # its values stand beside it: it is checked, never rewritten
    read_only: str = ""  # why it is left as it is, though it can be judged
    needs_restating: bool = False  # a copy of it shows less than it says
    bars_envelope: str = ""  # what kind of dimension it is, if that takes no envelope mark
    stand_ins: Mapping[Style, Style] = _NO_STAND_INS  # for styles that it cannot hold
    is_hole: bool | None = None
    faces: tuple[int, ...] = ()  # those that it hangs on, in an assembly of solids
    numbers: Numbers = Numbers()
    remarks: tuple[Remark, ...] = ()
    evidence: tuple[str, ...] = ()

    def doubting(self, message: str, rule: str = "doubtful-callout") -> "Facts":
        """The first doubt stands."""
        return self._replace(doubt=Remark(rule, message)) if message and not self.doubt else self

    def barring(self, obstacle: str) -> "Facts":
        """The first obstacle stands."""
        return self._replace(obstacle=self.obstacle or obstacle)

    def remarking(self, rule: str, message: str) -> "Facts":
        return self._replace(remarks=(*self.remarks, Remark(rule, message)))


@dataclass(frozen=True, slots=True, eq=False)
class Site:
    """A mention of a tolerance, where it stands in a drawing."""

    id: str
    entity: str
    text: str  # the plain text that the mention's offsets refer to
    mention: Mention
    place: Place
    anchors: tuple[Hashable, ...]  # they find the site again in the rewritten file
    facts: Facts


class Edit(NamedTuple):
    """What a callout is to become."""

    site: Site
    sides: Sequence[Limits]
    style: Style
    wording: Wording


class Rewritten(NamedTuple):
    data: bytes
    remarks: list[tuple[Site, Remark]]


class Spot(NamedTuple):
    """The box around a callout's old and new text on a layout. `turn` is the text's direction."""

    layout: str
    centre: complex
    turn: complex
    width: float
    height: float
    text_height: float


class Marking(NamedTuple):
    """A dimension, a tolerance frame or a text that an inspector may have to look at, with its callouts."""

    id: str
    text: str
    kind: str  # dimension, angle, frame, leader or text
    place: Place
    spot: Spot | None = None
    sites: Sequence[Site] = ()
    numbers: Numbers = Numbers()
    role: Literal["reference", "basic"] | None = None


class SheetPicture(NamedTuple):
    """A layout as SVG paths, with the corners of a box around each callout, by the callout's position."""

    layout: str
    width: int
    height: int
    svg: str
    places: Mapping[int, Sequence[complex]]


class Pictures(NamedTuple):
    sheets: Sequence[SheetPicture] = ()
    close_ups: Mapping[int, tuple[str, ...]] | None = None  # before and, if the file changed, after
    problem: str = ""
    blanks: Mapping[int, str] | None = None  # why a callout has no close-up, or an empty one
    missing_letters: str = ""  # that no font on this machine has

    def of(self, positions: Sequence[int]) -> "Pictures":
        """Of these callouts alone, numbered anew."""
        new = {old: at for at, old in enumerate(positions)}
        sheets = [
            sheet._replace(places={new[at]: box for at, box in sheet.places.items() if at in new})
            for sheet in self.sheets
        ]
        close_ups = {new[at]: own for at, own in (self.close_ups or {}).items() if at in new}
        blanks = {new[at]: why for at, why in (self.blanks or {}).items() if at in new}
        return self._replace(sheets=sheets, close_ups=close_ups, blanks=blanks)


class Drawing(Protocol):
    """A file of any format, read into sites."""

    data: bytes

    @property
    def sites(self) -> Sequence[Site]: ...

    @property
    def notes(self) -> Notes: ...

    @property
    def remarks(self) -> Sequence[Remark]:
        """On the file as a whole, such as what was not read."""

    @property
    def lack_of_dimensions(self) -> str:
        """What to say of a file that has no dimension at all; else nothing."""

    def permit_rewriting(self, allow_losses: bool) -> Sequence[Remark]:
        """What is to be said of any rewritten copy. Raises `Unreadable` if there should be none."""

    def rewrite(self, edits: Sequence[Edit]) -> Rewritten:
        """The whole file with these edits spliced in."""

    def read_back(self, data: bytes, anchors: Set[Hashable]) -> Sequence[Site]:
        """Every toleranced size at these anchors of the rewritten file, whatever the evidence."""

    def fit_table(self) -> list[Row] | None:
        """The rows of the fit table, if the drawing has one."""

    def with_fit_table(self, data: bytes, rows: Sequence[Row], point: complex | None) -> tuple[bytes, str]:
        """`data` with a table of these rows, if the format has a sheet for it; and what is amiss with it."""

    def pictures(self, sites: Sequence[Site | None], after: bytes | None) -> Pictures:
        """Of these sites, by their positions, as they were and as they are in the rewritten file."""

    def texts(self) -> Iterable[str]:
        """All that it says, as plain text."""

    def markings(self) -> list[Marking]: ...

    def with_balloons(self, wanted: Sequence[tuple[str, Spot]]) -> tuple[bytes, list[Spot], list[int]]:
        """A copy with each label beside its spot; where each stands; and which of them touch something."""

    def sheets(self, data: bytes, spots: Sequence[Spot | None]) -> Pictures:
        """Of a copy's layouts, with these places."""
