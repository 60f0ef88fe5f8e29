"""Why a callout has no place on any sheet."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from iso286cad.dxf.storage.index import TOP, Record
from iso286cad.dxf.text.reader import Reader
from iso286cad.dxf.text.slots import Key


def reasons(reader: Reader, callouts: Mapping[int, Collection[Key]]) -> dict[int, str]:
    """For each callout, given the keys of its texts."""
    if not callouts:
        return {}
    starts = {start for keys in callouts.values() for start, _ in keys}
    texts: dict[int, Record] = {}
    users: dict[str, list[Record]] = defaultdict(list)
    for records in reader.index.contents.values():
        for record in records:
            if record.start in starts:
                texts[record.start] = record
            if (block := reader.structure.reference(record)[0]) != TOP:
                users[block].append(record)
    layers, found = reader.index.table("LAYER"), {}
    for at, keys in callouts.items():
        own = [texts[start] for start, _ in keys if start in texts]
        causes = (_cause(record, layers) for record in _with_users(own, users))
        found[at] = next(
            filter(None, causes), "its text has no size or place on a sheet that can be measured"
        )
    return found


def _with_users(records: list[Record], users: Mapping[str, list[Record]]) -> Iterator[Record]:
    """These records, then the insertions and dimensions that show them."""
    waiting, seen = list(records), set()
    for record in waiting:
        yield record
        if record.container not in seen:
            seen.add(record.container)
            waiting += users.get(record.container, ())


def _cause(record: Record, layers: Mapping[str, Record]) -> str:
    name = record.string(8)
    if layer := layers.get(name.upper()):
        if layer.integer(70) & 1:
            return f"its layer {name} is frozen"
        if layer.integer(62) < 0:
            return f"its layer {name} is off"
    if record.integer(60) or (record.name in ("ATTRIB", "ATTDEF") and record.integer(70) & 1):
        return f"its {record.name} is set to be invisible"
    return "close-ups are not made of tolerance frames" if record.name == "TOLERANCE" else ""
