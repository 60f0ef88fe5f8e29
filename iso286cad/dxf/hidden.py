"""Which callouts no sheet shows, because a layer is off or frozen."""

from collections import deque
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from iso286cad.drawing import Site
from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.text.reader import Reader

_ON, _OFF, _FROZEN = range(3)


class _State(NamedTuple):
    level: int = _ON
    layer: str = ""


class Layers:
    """A frozen insertion hides its whole block. One that is off hides only what stands on layer 0."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader

    def noted(self, site: Site, record: Record) -> Site:
        """With a remark, if the record that holds it is hidden wherever it is inserted."""
        if not site.mention.classes:
            return site
        outer = self._insertions.get(record.container)
        if record.name == "ATTRIB" and (insert := self._owners.get(record)):
            outer = self._state(insert, outer)
        level, layer = self._state(record, outer)
        if level == _ON:
            return site
        whose = "its layer" if layer.upper() == record.string(8, "0").upper() else "its block's layer"
        message = f"{whose} {layer} is {'off' if level == _OFF else 'frozen'}, so it is not shown or plotted"
        return replace(site, facts=site.facts.remarking("hidden-callout", message))

    def _state(self, record: Record, outer: _State | None) -> _State:
        name = record.string(8, "0").upper()
        if outer is not None and (outer.level == _FROZEN or name == "0"):
            return outer
        return self.hidden.get(name, _State())

    @cached_property
    def hidden(self) -> dict[str, _State]:
        return {
            name: _State(_FROZEN if layer.integer(70) & 1 else _OFF, layer.string(2))
            for name, layer in self._reader.index.table("LAYER").items()
            if layer.integer(70) & 1 or layer.integer(62) < 0
        }

    @cached_property
    def _insertions(self) -> dict[str, _State]:
        """For each block, the state of the insertion that shows most of it."""
        index, structure = self._reader.index, self._reader.structure
        best: dict[str, _State] = {}
        waiting = deque(structure.layouts)
        while waiting:
            container = waiting.popleft()
            for record in index.contents.get(container, ()):
                if record.name == "INSERT" or "LEADER" in record.name:
                    block, state = structure.reference(record)[0], self._state(record, best.get(container))
                    if block not in structure.layouts and (
                        block not in best or state.level < best[block].level
                    ):
                        best[block] = state
                        waiting.append(block)
        return best

    @cached_property
    def _owners(self) -> dict[Record, Record]:
        """Attributes follow their insertion."""
        owners = {}
        for records in self._reader.index.contents.values():
            insert = None
            for record in records:
                if record.name != "ATTRIB":
                    insert = record if record.name == "INSERT" else None
                elif insert:
                    owners[record] = insert
        return owners
