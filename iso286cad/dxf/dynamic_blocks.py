"""A dynamic block that was stretched or flipped shows an anonymous copy of its definition."""

from collections.abc import Iterator, Mapping, Sequence

from iso286cad.drawing import Edit, Remark, Site
from iso286cad.dxf.dimension.sites import Dimension
from iso286cad.dxf.notes.sites import Text
from iso286cad.dxf.storage.index import Index

_APPLICATION = "ACDBBLOCKREPBTAG"  # its XDATA points from the copy to the definition


def definitions_left(
    index: Index, edits: Mapping[Dimension | Text, Sequence[Edit]]
) -> Iterator[tuple[Site, Remark]]:
    """A warning for each edit in such a copy, unless the definition is shown too and gets the same."""
    sites = [(_container(source, edit.site), edit.site) for source, own in edits.items() for edit in own]
    if not any(container.startswith("*U") for container, _ in sites):
        return
    definitions, edited = _definitions(index), {(container, site.text) for container, site in sites}
    for container, site in sites:
        if (name := definitions.get(container)) and (name.upper(), site.text) not in edited:
            message = (
                f"the definition of the dynamic block {name} is unchanged, and can bring the old text back "
                "when the block is next changed or reset; edit it there too"
            )
            yield site, Remark("text-may-return", message)


def _container(source: Dimension | Text, site: Site) -> str:
    if isinstance(source, Dimension):
        return source.record.container
    return source.passage.slots(site.mention)[0].record.container


def _definitions(index: Index) -> dict[str, str]:
    """The name of each copy's definition."""
    names = {record.handle: record.string(2) for record in index.block_records}
    found = {}
    for record in index.block_records:
        for at, code in enumerate(record.codes):
            is_ours = code == 1001 and record.text_at(at).strip().upper() == _APPLICATION
            if is_ours and (pointer := record.find(1005, at)):
                found[record.string(2).upper()] = names.get(record.text_at(pointer).strip().upper(), "")
    return found
