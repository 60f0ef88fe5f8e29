"""A size with a general tolerance, such as `45 2768-m`."""

import re
from decimal import Decimal
from typing import NamedTuple

from iso286cad.engineering.general import General, NoLimits
from iso286cad.errors import DesignationError, UsageError
from iso286cad.notation.designation import read_size
from iso286cad.notation.general import named_general
from iso286cad.standard.numbers import Unit, tidy
from iso286cad.standard.values import Limits


class GeneralSize(NamedTuple):
    general: General
    limits: Limits

    @property
    def edge(self) -> Decimal | None:
        """The deviation if the size is that of a chamfer or a broken edge."""
        try:
            return self.general.deviation(self.limits.nominal, "edge")
        except NoLimits:
            return None


def read(found: re.Match[str], unit: Unit | None) -> GeneralSize:
    """`found` holds the size and the designation."""
    size, system = read_size(found["size"], None, unit)
    if system.unit != "mm":
        raise DesignationError(
            f"{found[0]!r}: general tolerances have no tables in inches; give the size in mm"
        )
    try:
        general = named_general(found["name"])
        value = general.deviation(size, "length")
    except UsageError as error:
        raise DesignationError(f"{found[0]!r}: {error}") from None
    except NoLimits as reason:
        raise DesignationError(f"{reason}; give the size its own deviations") from None
    return GeneralSize(general, Limits(tidy(size), value, -value))
