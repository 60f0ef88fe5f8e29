"""General tolerances: the limits of the sizes that have none of their own."""

from decimal import Decimal
from typing import Literal, NamedTuple

from iso286cad.errors import DesignationError
from iso286cad.standard.lookup import grade_tolerance
from iso286cad.standard.numbers import spell, tidy
from iso286cad.standard.systems import system_for
from iso286cad.standard.table import rows

Feature = Literal["length", "diameter", "radius", "edge"]


class NoLimits(Exception):
    """Why a size gets no general tolerance, as a short clause for a table cell."""


class Tabled(NamedTuple):
    """A class of a standard that has a table for lengths and one for edges."""

    name: str
    tables: str
    column: str
    has_edges: bool = True

    def deviation(self, size: Decimal, feature: Feature) -> Decimal:
        if feature == "edge" and not self.has_edges:
            raise NoLimits(f"the table of {self.name} for edges is not confirmed")
        table = rows(f"{self.tables}_{'edges' if feature == 'edge' else 'linear'}")
        row = next((row for row in table if table[0].over <= size <= row.upto), None)
        value = row.value(self.column) if row else None
        if value is None:
            raise NoLimits(f"{spell(size)} mm is outside the table of {self.name}")
        return tidy(value / 1000)


class Graded(NamedTuple):
    """Half a standard tolerance each way. If `is_sided`, holes and shafts have all of it on one side."""

    name: str
    grade: int
    is_sided: bool

    def deviation(self, size: Decimal, feature: Feature) -> Decimal:
        # A length may be the width of a slot or of a tongue, which count as a hole and a shaft.
        if self.is_sided and feature in ("length", "diameter"):
            raise NoLimits(f"{self.name} needs to know hole from shaft")
        try:
            return tidy(grade_tolerance(size, self.grade, system_for(None, "mm")).value / 2)
        except DesignationError:
            raise NoLimits(f"{spell(size)} mm is outside the table of IT{self.grade}") from None


class Unsettled(NamedTuple):
    """A note that settles no size."""

    name: str
    reason: str

    def deviation(self, size: Decimal, feature: Feature) -> Decimal:
        raise NoLimits(self.reason)


Rule = Tabled | Graded | Unsettled


class General(NamedTuple):
    """What a drawing's notes say. A size has limits only where all of them give the same."""

    name: str = ""
    rules: tuple[Rule, ...] = ()

    def deviation(self, size: Decimal, feature: Feature) -> Decimal:
        """The deviation each way, in millimetres like the size. A chamfer or a broken edge is an `edge`."""
        if not self.rules:
            raise NoLimits("no general tolerance on the drawing: give --general")
        first, *others = self.rules
        value = first.deviation(size, feature)
        for other in others:
            if other.deviation(size, feature) != value:
                raise NoLimits(f"the notes {first.name} and {other.name} disagree: give --general")
        return value
