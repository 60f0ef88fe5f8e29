"""For the CadQuery plugin. Without CadQuery, importing this raises an error that says how to get it."""

from pathlib import Path

from iso286cad import solids
from iso286cad.batch import files
from iso286cad.checks.expectation import shortfalls
from iso286cad.errors import FileError, Unreadable
from iso286cad.notation.writing import Style
from iso286cad.settings.mates import Expectation, read_expectation
from iso286cad.settings.options import Options
from iso286cad.settings.source import Origin, Table

solids.require_cadquery()

from cadquery import Assembly, Workplane  # noqa: E402

from iso286cad.solids import exchange, making, pairing  # noqa: E402
from iso286cad.solids.condition import at, size  # noqa: E402
from iso286cad.solids.features import Feature, Part, features  # noqa: E402
from iso286cad.solids.loading import loaded  # noqa: E402
from iso286cad.solids.marks import follow_operations  # noqa: E402
from iso286cad.solids.pairing import Mate  # noqa: E402

__all__ = [
    "Expectation", "Feature", "Mate", "Part", "Style", "at", "expectation", "features", "follow_operations",
    "load_step", "making", "pairing", "save_step", "shortfalls", "size",
]  # fmt: skip


def expectation(name: str, fit: str | tuple[float, float]) -> Expectation:
    key = "expect" if isinstance(fit, str) else "clearance_um"
    return read_expectation(Table({key: fit}, [key], Origin(section=name)))


def save_step(model: Part | Assembly, path: Path, style: Style) -> None:
    try:
        files.save(path, exchange.step_bytes(model, path.stem, Options(style=style).style))
    except Unreadable as reason:
        raise FileError(f"{path}: {reason}") from None


def load_step(path: Path) -> tuple[Workplane | Assembly, list[str]]:
    try:
        return loaded(files.read(path).data, path.stem)
    except Unreadable as reason:
        raise FileError(f"{path}: {reason}") from None
