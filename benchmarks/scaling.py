"""Ten times the files, the file size and the callouts, on generated DXF and STEP files."""

import io
import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

import ezdxf

import iso286cad
from benchmarks.measure import COMMAND, EXAMPLES, Figure, memory_figure, seconds


def big_dxf(path: Path, size: int) -> None:
    """The example shaft, in a field of lines with a text for every ten."""
    head, tail = (EXAMPLES / "drawings" / "shaft.dxf").read_bytes().split(b"\nENTITIES\n")
    start = "  0\n{}\n  5\n{:X}\n100\nAcDbEntity\n  8\n0\n100\nAcDb{}\n 10\n{}\n 20\n{}\n 30\n0.0\n"
    with path.open("wb") as file:
        file.write(head + b"\nENTITIES\n")
        number = 0
        while file.tell() < size:
            number += 1
            x, y = 300 + number % 1000 * 30.123456789, number // 1000 * 10.123456789
            if number % 11:
                record = (
                    start.format("LINE", 0x10000 + number, "Line", x, y)
                    + f" 11\n{x + 5}\n 21\n{y + 2}\n 31\n0.0\n"
                )
            else:
                record = (
                    start.format("TEXT", 0x10000 + number, "Text", x, y) + f" 40\n2.5\n  1\nPOS {number}\n"
                )
            file.write(record.encode())
        file.write(tail)


def busy_dxf(path: Path, callouts: int) -> None:
    """Half of them on dimensions, half in notes."""
    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()
    for number in range(callouts // 2):
        x, y, size = number % 100 * 200, number // 100 * 50, 20 + number % 97
        space.add_linear_dim((x, y + 9), (x, y), (x + size, y), text="%%c<> H7", dimstyle="Standard").render()
        space.add_mtext(f"%%c{size} g6", dxfattribs={"insert": (x, y + 30), "char_height": 2.5})
    stream = io.StringIO()
    document.write(stream)
    path.write_text(stream.getvalue(), encoding="utf-8")


def _more_step(path: Path, records: Iterator[str]) -> None:
    head, _, tail = (EXAMPLES / "models" / "bush.step").read_text(encoding="ascii").rpartition("ENDSEC;")
    with path.open("w", encoding="ascii") as file:
        file.write(head)
        file.writelines(records)
        file.write(f"ENDSEC;{tail}")


def big_step(path: Path, size: int) -> None:
    pair = "#{0}=CARTESIAN_POINT('',({0}.123456789,12.3456789012,-0.5));\n#{1}=VERTEX_POINT('',#{0});\n"
    _more_step(path, (pair.format(n, n + 1) for n in range(1000, 1000 + size // 53, 2)))


def busy_step(path: Path, callouts: int) -> None:
    """Copies of the example's last dimension, which is its last eight records."""
    lines = re.findall(r"(?m)^#\d+=.*;$", (EXAMPLES / "models" / "bush.step").read_text(encoding="ascii"))[
        -8:
    ]
    first, block = int(lines[0][1:].partition("=")[0]), "\n".join(lines) + "\n"

    def copy(offset: int) -> str:
        return re.sub(r"#(\d+)", lambda n: f"#{int(n[1]) + offset * (int(n[1]) >= first)}", block)

    _more_step(path, map(copy, range(8, 8 * callouts, 8)))


def many(example: str) -> Callable[[Path, int], None]:
    def make(folder: Path, count: int) -> None:
        folder.mkdir()
        for number in range(count):
            shutil.copyfile(EXAMPLES / example, folder / f"{number}{Path(example).suffix}")

    return make


CASES = (
    ("DXF, 500 files against 50", many("drawings/shaft.dxf"), "", 500),
    ("DXF, 200 MB against 20", big_dxf, ".dxf", 200_000_000),
    ("DXF, 20,000 callouts against 2,000", busy_dxf, ".dxf", 20_000),
    ("STEP, 500 files against 50", many("models/bush.step"), "", 500),
    ("STEP, 200 MB against 20", big_step, ".step", 200_000_000),
    ("STEP, 20,000 callouts against 2,000", busy_step, ".step", 20_000),
)


def figures(scratch: Path) -> Iterator[Figure]:
    """In one process that has already started, since a start would flatter the ratio."""
    output = scratch / "out"
    iso286cad.annotate(EXAMPLES / "drawings", output)
    for number, (what, make, suffix, most) in enumerate(CASES):
        small, large = (scratch / f"{name}{number}{suffix}" for name in ("small", "large"))
        make(small, most // 10)
        make(large, most)

        def work(source: Path) -> Callable[[], None]:
            def annotate() -> None:
                report = iso286cad.annotate(source, output)
                assert report.exit_code == 0 and all(file.callouts[-1].new_text for file in report.files)

            return annotate

        short, long = seconds(work(small), work(large), repeats=3, clear=output)
        yield Figure(f"Time: {what}", long / short, f"{long:.2f} s, {short:.2f} s", at_most=12)
        name, command = what.partition(" against")[0], [*COMMAND, "annotate", large, "-o", output]
        if suffix:
            yield memory_figure(name, command, large)
