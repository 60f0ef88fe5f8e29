"""The child process that converts DWG to DXF with ACadSharp. No other process may load that and then fork."""

import math
import os
import pickle
import queue
import re
import shutil
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from acadsharp import native

from iso286cad.dwg.conversion import Conversion, Loss
from iso286cad.scratch import read_back

_CODE_PAGES = {"gb2312": "ANSI_936", "big5": "ANSI_950"}  # other programs do not know ACadSharp's names
_OWNER = re.compile(  # of each entity; a block's own two records are none
    rb"""\n\ *0\r?\n (?!BLOCK\r?\n|ENDBLK\r?\n) \w+\r?\n \ *5\r?\n\w+\r?\n
    (?: 102\r?\n\{.*\n (?:3[36]0\r?\n.*\n)* 102\r?\n\}\r?\n )*
    330\r?\n(\w+)\r?\n 100\r?\nAcDbEntity""",
    re.VERBOSE,
)
_HANDLE = re.compile(rb"\n *0\r?\n\w+\r?\n *5\r?\n(\w+)\r?(?=\n)")
_TIME_OF_WRITING = re.compile(rb"(\n\$TD(?:UCREATE|U?UPDATE)\r?\n *40\r?\n)[^\r\n]*")
_TIME_OF_MAKING = re.compile(rb"\n\$TDCREATE\r?\n *40\r?\n([0-9.]+)")
_INVENTOR_REFERENCE = "ACIDBLOCKREFERENCE"


def convert(runtime: Any, data: bytes, folder: Path) -> Conversion:
    (source := folder / "in.dwg").write_bytes(data)
    try:
        document, skipped = _read(runtime, source, skips_faults=False), ""
    except native.NativeError as fault:
        document, skipped = _read(runtime, source, skips_faults=True), str(fault).partition("\n")[0]
    page = document.Header.CodePage or ""
    document.Header.CodePage = _CODE_PAGES.get(page.lower(), page)
    dxf = _write(runtime, document, folder)
    losses, is_mended = [], False
    for block, entity in list(_missing(document, dxf)):
        kind, layer = entity.ObjectName or "unknown", entity.Layer
        if kind == "ACAD_TABLE" and entity.Block is not None:
            block.Entities.Add(_insert_for(runtime, entity))
            is_mended = True
        else:
            is_hidden = entity.IsInvisible or not layer.IsOn or int(layer.Flags) & 1
            losses.append(Loss(kind, block.Name, bool(is_hidden)))
    is_from_inventor = any(loss.kind == _INVENTOR_REFERENCE for loss in losses)
    for block in list(document.BlockRecords) if is_from_inventor else ():
        if re.fullmatch(r"\*I[0-9]+", block.Name):  # these hold its dimensions
            document.PaperSpace.Entities.Add(runtime.ACadSharp.Entities.Insert(block))
    if is_mended or is_from_inventor:
        dxf = _write(runtime, document, folder)
    return Conversion(dxf, tuple(losses), is_from_inventor, skipped)


def _read(runtime: Any, source: Path, skips_faults: bool) -> Any:
    signature = ["System.String", "ACadSharp.IO.NotificationEventHandler"]
    reader = runtime.ACadSharp.IO.DwgReader(str(source), None, signature=signature)
    try:
        reader.Configuration.KeepUnknownEntities = True
        reader.Configuration.Failsafe = skips_faults
        return reader.Read()
    finally:
        reader.Dispose()


def _write(runtime: Any, document: Any, folder: Path) -> bytes:
    """One DWG always gives the same bytes."""
    target = folder / "out.dxf"
    target.unlink(missing_ok=True)
    try:
        runtime.write(document, target, format="dxf")
    finally:
        dxf = read_back(target)
    header, end, rest = dxf.partition(b"ENDSEC")
    if made := _TIME_OF_MAKING.search(header):
        header = _TIME_OF_WRITING.sub(rb"\g<1>" + made[1], header)
    return header.replace(b"kcs5601", b"ANSI_949") + end + rest


def _missing(document: Any, dxf: bytes) -> Iterator[tuple[Any, Any]]:
    """The writer drops what it does not know, without a word. Only a block that came out short is walked."""
    written = Counter(int(owner, 16) for owner in _OWNER.findall(dxf))
    handles: set[int] = set()
    for block in document.BlockRecords:
        entities = block.Entities
        if len(entities) != written[block.Handle]:
            handles = handles or {int(handle, 16) for handle in _HANDLE.findall(dxf)}
            yield from ((block, entity) for entity in entities if entity.Handle not in handles)


def _insert_for(runtime: Any, table: Any) -> Any:
    """The writer drops a table, but its block shows the same."""
    insert, along = runtime.ACadSharp.Entities.Insert(table.Block), table.HorizontalDirection
    insert.InsertPoint, insert.Normal = table.InsertPoint, table.Normal
    insert.Layer, insert.Rotation = table.Layer, math.atan2(along.Y, along.X)
    return insert


def serve(folder: Path) -> None:
    """Answer each DWG on the standard input. When that closes, as it does if the parent dies, clean up."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # the library may print
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    may_make_folder = threading.Lock()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            may_make_folder.acquire()
            for _ in range(2):  # the conversion may put its file there meanwhile
                shutil.rmtree(folder, ignore_errors=True)
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    runtime = native.load()
    while True:
        data = requests.get()
        try:
            with may_make_folder:
                folder.mkdir(mode=0o700)
            answer = convert(runtime, data, folder)
        except native.NativeError as fault:
            answer = Conversion(error=fault.managed_type.rpartition(".")[2])
        except OSError as error:
            answer = Conversion(error=f"OSError: {error.strerror or error}")
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
