"""Draw the pictures of the README from the example drawings: python examples/pictures.py"""

import tempfile
from pathlib import Path

import ezdxf
from ezdxf.addons.drawing import Frontend, RenderContext, config, layout, svg
from ezdxf.math import BoundingBox2d

import iso286cad

HERE = Path(__file__).parent
SHAFT = BoundingBox2d([(26, 140), (198, 262)])


def view(path: Path, x: int) -> str:
    document, backend = ezdxf.readfile(path), svg.SVGBackend()
    style = config.Configuration(
        background_policy=config.BackgroundPolicy.WHITE, color_policy=config.ColorPolicy.BLACK
    )
    Frontend(RenderContext(document), backend, style).draw_layout(document.modelspace())
    settings = layout.Settings(crop_at_margins=True, output_coordinate_space=20_000)
    picture = backend.get_string(
        layout.Page(*SHAFT.size), settings=settings, render_box=SHAFT, xml_declaration=False
    )
    return f'<svg x="{x}" y="30" width="516" height="366" ' + picture[picture.index("viewBox") :]


with tempfile.TemporaryDirectory() as folder:
    before, after = HERE / "drawings" / "shaft.dxf", Path(folder, "shaft.dxf")
    iso286cad.annotate(before, after)
    (HERE.parent / "docs" / "before-after.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1052 396" '
        'font-family="sans-serif" font-size="20">'
        '<rect width="1052" height="396" fill="#fff"/><path d="M526 10v376" stroke="#bbb"/>'
        f'<text x="12" y="26">Before</text>{view(before, 0)}'
        f'<text x="548" y="26">After</text>{view(after, 536)}</svg>',
        encoding="utf-8",
    )
