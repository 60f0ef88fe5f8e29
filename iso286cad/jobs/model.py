"""Build a CadQuery script at its limits."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from iso286cad import solids
from iso286cad.batch import files
from iso286cad.errors import FileError, Unreadable
from iso286cad.solids.condition import Limit, at, logging_sizes
from iso286cad.standard.numbers import spell


class Build(NamedTuple):
    limit: Limit
    values: dict[str, str]  # each parameter that was set, and each toleranced size that the script used
    paths: list[Path]


def build(
    path: Path, settings: Mapping[str, str], limits: Sequence[Limit], folder: Path, form: str
) -> list[Build]:
    """Nothing is written unless the script succeeds at every limit."""
    try:
        source = files.read(path).data
        solids.require_cadquery()
        from iso286cad.solids import exchange, marks, script

        marks.follow_operations()
        model = script.Script(path, source, settings)
        builds, outputs = [], {}
        for limit in limits:
            with at(limit):
                values = model.values()
                with logging_sizes() as used:
                    made = model.build(values)
            table = {
                f"{name} = {settings[name]}": str(value)
                for name, value in values.items()
                if not isinstance(value, str)
            }
            builds.append(Build(limit, table | {str(size): spell(value) for size, value in used.items()}, []))
            for name, shape in made.items():
                target = folder / f"{'_'.join(filter(None, (path.stem, name, limit)))}.{form}"
                outputs[target] = (
                    exchange.stl_bytes(shape)
                    if form == "stl"
                    else exchange.step_bytes(shape, target.stem, "class")
                )
                builds[-1].paths.append(target)
    except Unreadable as reason:
        raise FileError(f"{path}: {reason}") from None
    for target, data in outputs.items():
        files.save(target, data)
    return builds
