"""What `limits` prints for a size with a general tolerance."""

from collections.abc import Iterator

from iso286cad.notation.general_size import GeneralSize
from iso286cad.reports.data import Json
from iso286cad.reports.reference import limits_json, side_rows
from iso286cad.reports.words import columns
from iso286cad.standard.numbers import spell
from iso286cad.standard.systems import system_for


def general_text(found: GeneralSize) -> Iterator[str]:
    yield from (f"{spell(found.limits.nominal)}, in millimetres, to {found.general.name}", "")
    yield from columns(side_rows([found.limits]), "  ")
    if found.edge:
        yield from ("", f"  As a chamfer or a broken edge: ±{spell(found.edge)}")


def general_json(found: GeneralSize) -> Json:
    report = limits_json([found.limits], system_for(None, "mm"), explain=False)
    del report["matches"]
    return report | {"standard": None, "general": {"name": found.general.name, "edge": found.edge}}
