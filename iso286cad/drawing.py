"""What formats and jobs share: a located callout, an edit, a drawing."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from iso286cad.notation.mention import Mention
from iso286cad.notation.notes import Notes
from iso286cad.notation.writing import Style, Wording
from iso286cad.standard.numbers import Unit
from iso286cad.standard.values import Limits

# What to read: callouts with a class; also sizes with only deviations or limits; or, to read
# our own output back, every toleranced size, whatever the evidence.
Scope = Literal["classes", "all", "unweighed"]


class Unreadable(Exception):
    """Why a file cannot be read, and the way out. The caller adds the file's name."""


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


@dataclass(slots=True, eq=False)
class Site:
    """A mention of a tolerance, where it stands in a drawing."""

    id: str
    entity: str
    text: str  # the plain text that the mention's offsets refer to
    mention: Mention
    place: Place
    anchors: tuple[Hashable, ...]  # they find the site again in the rewritten file
    doubt: Remark | None = None  # a reading that the user may overrule
    obstacle: str = ""  # why it cannot be rewritten safely
    is_tabulated: bool = False  # its values stand beside it: it is checked, never rewritten
    needs_restating: bool = False  # a copy of it shows less than it says
    bars_envelope: str = ""  # what kind of dimension it is, if that takes no envelope mark
    unit: Unit | None = None  # where the format states it
    separator: str | None = None
    leading_zero: bool | None = None
    remarks: list[Remark] = field(default_factory=list)


class Edit(NamedTuple):
    """What a callout is to become."""

    site: Site
    sides: Sequence[Limits]
    style: Style
    wording: Wording


class Rewritten(NamedTuple):
    data: bytes
    remarks: list[tuple[Site, Remark]]


class Drawing(Protocol):
    """A file of any format, read into sites."""

    @property
    def sites(self) -> Sequence[Site]: ...

    @property
    def notes(self) -> Notes: ...

    def rewrite(self, edits: Sequence[Edit]) -> Rewritten:
        """The whole file with these edits spliced in."""
