"""Draw the manual's pictures from the examples: `python examples/pictures.py`."""

import contextlib
import re
import runpy
import shutil
import tempfile
from pathlib import Path

import cadquery as cq
import cq_iso286
import ezdxf
from ezdxf.addons.drawing import Frontend, RenderContext, config, layout, svg
from ezdxf.math import BoundingBox2d
from playwright.sync_api import sync_playwright

import iso286cad
from iso286cad.cli import main

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"
SHAFT = BoundingBox2d([(26, 140), (198, 262)])
FITS = BoundingBox2d([(26, 106), (198, 190)])


def picture(width: int, height: int, *parts: str) -> str:
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif">'
    )
    return f'{start}<rect width="{width}" height="{height}" fill="#fff"/>{"".join(parts)}</svg>\n'


def view(path: Path, box: BoundingBox2d, x: int, y: int) -> str:
    document, backend = ezdxf.readfile(path), svg.SVGBackend()
    style = config.Configuration(
        background_policy=config.BackgroundPolicy.WHITE, color_policy=config.ColorPolicy.BLACK
    )
    Frontend(RenderContext(document), backend, style).draw_layout(document.modelspace())
    settings = layout.Settings(crop_at_margins=True, output_coordinate_space=20_000)
    drawn = backend.get_string(
        layout.Page(*box.size), settings=settings, render_box=box, xml_declaration=False
    )
    # Each view numbers its classes from one, and they would all share a style sheet.
    drawn = re.sub(r'(class="|\.)(C[0-9A-F]+)(?=[" {])', rf"\1\2-{x}-{y}", drawn[drawn.index("viewBox") :])
    return f'<svg x="{x}" y="{y}" width="{3 * box.size.x:g}" height="{3 * box.size.y:g}" {drawn}'


def before_and_after(scratch: Path) -> str:
    iso286cad.annotate(HERE / "drawings", scratch / "after")
    parts = ['<path d="M526 10v638" stroke="#bbb"/>']
    for title, folder, x in (("Before", HERE / "drawings", 0), ("After", scratch / "after", 536)):
        parts.append(f'<text x="{x + 12}" y="26" font-size="20">{title}</text>')
        parts += (view(folder / "shaft.dxf", SHAFT, x, 30), view(folder / "assembly.dxf", FITS, x, 400))
    return picture(1052, 658, *parts)


def bearing() -> str:
    assembly = runpy.run_path(str(HERE / "cadquery" / "bearing.py"))["bearing"]()
    apart = {"housing": (0, 0, 0), "bush": (85, 0, 0), "shaft": (165, 0, 0), "key": (165, 0, 32)}
    parts = cq.Compound.makeCompound(
        assembly.objects[name].obj.val().translate(by) for name, by in apart.items()
    )
    turned = parts.rotate((0, 0, 0), (0, 0, 1), -32).rotate((0, 0, 0), (1, 0, 0), -72)
    options = {"projectionDir": (0, 0, 1), "showAxes": False, "showHidden": False, "strokeWidth": 0.4}
    drawn = cq.exporters.svg.getSVG(turned, options | {"width": 1000, "height": 460, "marginLeft": 40})
    lines = re.sub(r"(\.[0-9]{2})[0-9]+(?=[ ,\"])", r"\1", drawn[drawn.index("<g") : drawn.rindex("</svg>")])
    fits = (
        f'<text x="40" y="{400 + 24 * at}" font-size="17">{mate}</text>'
        for at, mate in enumerate(cq_iso286.mates(assembly))
    )
    return picture(860, 466, " ".join(lines.split()), *fits)


def page_picture(scratch: Path, name: str, *command: str) -> None:
    """Down to the second drawing, if there is one. It needs Chromium."""
    shutil.copytree(HERE / "drawings", scratch / "examples" / "drawings", dirs_exist_ok=True)
    with contextlib.chdir(scratch):
        main([*command, "--html", "page.html"])
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_viewport_size({"width": 1200, "height": 640})
        page.goto((scratch / "page.html").as_uri())
        sections = page.locator("section")
        height = sections.nth(1).bounding_box()["y"] - 20 if sections.count() > 1 else 10_000
        page.screenshot(
            path=DOCS / name, full_page=True, clip={"x": 0, "y": 0, "width": 1200, "height": height}
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (DOCS / "before-after.svg").write_text(before_and_after(Path(folder)), encoding="utf-8")
        page_picture(Path(folder), "review.png", "annotate", "examples/drawings")
        page_picture(Path(folder), "inspection.png", "inspect", "examples/drawings/shaft.dxf")
    (DOCS / "bearing.svg").write_text(bearing(), encoding="utf-8")
