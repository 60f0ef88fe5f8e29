"""Small drawings for tests, made and read back with ezdxf."""

from pathlib import Path

import ezdxf

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples" / "drawings"


def new_document(version="R2013", units=ezdxf.units.MM):
    document = ezdxf.new(version)
    if version != "R12":
        document.units = units
    return document


def add_dimension(space, text, length, y=0, **overrides):
    style = {"dimlfac": 1, "dimdec": 3, "dimzin": 8, "dimtxt": 2.5, "dimdsep": ord("."), **overrides}
    builder = space.add_linear_dim((0, y + 9), (0, y), (length, y), text=text, override=style)
    builder.render()
    return builder.dimension


def drawing(path, *texts, units=ezdxf.units.MM):
    """Save a drawing with one MTEXT for each string, and one dimension for each (text, length)."""
    document = new_document(units=units)
    space = document.modelspace()
    for row, text in enumerate(texts):
        if isinstance(text, str):
            space.add_mtext(text, dxfattribs={"insert": (0, 100 * row), "char_height": 2.5})
        else:
            add_dimension(space, *text, y=100 * row)
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    document.saveas(path)
    return path


def raw_texts(path):
    """The stored text of each MTEXT and dimension in model space."""
    entities = ezdxf.readfile(path).modelspace().query("MTEXT DIMENSION")
    return [entity.text if entity.dxftype() == "MTEXT" else entity.dxf.text for entity in entities]
