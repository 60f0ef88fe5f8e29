"""A bearing's class as a user types it. P6 is also a hole of ISO 286, so the word `bearing` has to lead."""

import re

from iso286cad.errors import DesignationError
from iso286cad.standard.iso492 import ABEC

_NAMED = re.compile(
    r"(?i)bearing *(?P<before>bore|outside)? *(?P<name>[^/(]*?) *(?P<after>bore|outside)? *(?=[/(]|$)"
)
_GRADES = {
    **dict.fromkeys(("", "NORMAL", "PN"), 0),
    **{f"{prefix}{grade}": grade for grade in ABEC for prefix in ("P", "CLASS")},
    **{f"{prefix}{number}": grade for grade, number in ABEC.items() for prefix in ("ABEC", "RBEC")},
}


def as_rings(text: str, is_hole: bool | None = None) -> str:
    """The ring is the one that is named, or that its place in a fit or its role calls for; else the bore.

    >>> as_rings("45 bearing P6"), as_rings("90 J7/bearing ABEC 1")
    ('45 L6', '90 J7/l0')
    """

    def ring(found: re.Match[str]) -> str:
        grade = _GRADES.get(re.sub("[ -]", "", found["name"]).upper())
        if grade is None:
            raise DesignationError(
                f"{found['name']!r} is not a bearing's tolerance class; "
                "use P0, P6, P5, P4 or P2, or ABEC 1, 3, 5, 7 or 9"
            )
        named = (found["before"] or found["after"] or "").lower()
        is_bore = named == "bore" if named else is_hole is not False and "/" not in text[: found.start()]
        return f"{'L' if is_bore else 'l'}{grade}"

    return _NAMED.sub(ring, text)
