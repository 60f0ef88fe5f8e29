"""What the converter answers."""

from typing import NamedTuple


class Loss(NamedTuple):
    """An entity of the DWG that is not in the DXF."""

    kind: str
    block: str
    is_hidden: bool


class Conversion(NamedTuple):
    dxf: bytes = b""
    losses: tuple[Loss, ...] = ()
    is_from_inventor: bool = False
    skipped: str = ""  # why the reader had to skip objects, which cannot be counted
    error: str = ""  # the class of the reader's exception, if there is no DXF
