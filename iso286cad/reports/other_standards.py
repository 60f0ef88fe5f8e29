"""What `limits` says of a bearing's ring or a fit of ANSI B4.1."""

from collections.abc import Sequence

from iso286cad.engineering.guidance import class_of
from iso286cad.standard import iso492
from iso286cad.standard.systems import ISO_492
from iso286cad.standard.values import Limits

_OF_OTHER_SYSTEMS = ("Preferred", "Newall")


def rows(sides: Sequence[Limits], general: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """The general rows without the advice of ISO 286 and BS 1916, and what each ring is."""
    found = [row for row in general if not row[0].startswith(_OF_OTHER_SYSTEMS)]
    for ring in (class_of(side) for side in sides if side.standard == ISO_492):
        names = f"class {iso492.class_name(ring)} (P{ring.grade}, ABEC {iso492.ABEC[ring.grade]})"
        diameter = "bore" if ring.is_hole else "outside diameter"
        found.append(
            (f"Ring {ring}", f"mean {diameter} of a radial bearing, {names}; not for tapered rollers")
        )
    return found
