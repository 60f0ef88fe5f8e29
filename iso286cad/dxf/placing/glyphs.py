"""The widths of characters, from ezdxf's font metrics.

Loading ezdxf and a font takes longer than annotating a hundred drawings, so the widths are remembered in
the user's cache folder, for as long as ezdxf and its list of the installed fonts stay as they are.
"""

import atexit
import contextlib
import json
import logging
import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path

Widths = dict[str, dict[str, float]]  # by font and character, at a cap height of 1
_USUAL = "".join(map(chr, range(32, 127))) + "Øø±°"

# ezdxf logs each font and entity that it replaces. With no handler, Python would print that.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def width(font: str, text: str) -> float:
    """`font` is a file's name or a family, as a drawing has it."""
    known = _remembered().setdefault(font, {})
    if not known.keys() >= set(text):
        known |= _measure(font, set(text + _USUAL) - known.keys())
        _remember_at_exit()
    return sum(map(known.__getitem__, text))


def _measure(name: str, characters: set[str]) -> dict[str, float]:
    from ezdxf.fonts import fonts
    from ezdxf.fonts.font_face import FontFace

    try:
        is_file = "." in name or name.upper() in fonts.SHX_FONTS
        face = fonts.resolve_font_face(name) if is_file else name and fonts.find_best_match(family=name)
        font = fonts.make_font(fonts.find_font_file_name(face or FontFace()), 1.0)
        return {c: float(font.space_width() if c.isspace() else font.text_width(c)) for c in characters}
    except Exception:  # a font that is missing or broken in any way only makes the measure rougher
        return dict.fromkeys(characters, 0.85)


def _folder() -> Path:
    if chosen := os.environ.get("XDG_CACHE_HOME"):  # on any system, as for ezdxf
        return Path(chosen, "iso286cad")
    from platformdirs import user_cache_path

    return user_cache_path("iso286cad", appauthor=False)


def _stamp() -> list[int]:
    ezdxf = find_spec("ezdxf")
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")  # ezdxf's, on every system
    sources = (Path(ezdxf.origin or "") if ezdxf else Path(), caches / "ezdxf" / "font_manager_cache.json")
    return [source.stat().st_mtime_ns for source in sources]


@cache
def _remembered() -> Widths:
    try:
        saved = json.loads((_folder() / "glyph_widths.json").read_bytes())
        if saved["stamp"] == _stamp():
            return {
                font: {c: float(w) for c, w in own.items() if 0 <= w < 100}
                for font, own in saved["widths"].items()
            }
    except (OSError, RuntimeError, ValueError, LookupError, TypeError, AttributeError):
        pass
    return {}


@cache
def _remember_at_exit() -> None:
    """Also now, since a worker process may end without running its exit handlers."""
    _remember()
    atexit.register(_remember)


def _remember() -> None:
    with contextlib.suppress(OSError, RuntimeError):
        text = json.dumps({"stamp": _stamp(), "widths": _remembered()})
        staged = _folder() / f"{os.urandom(6).hex()}.tmp"
        staged.parent.mkdir(parents=True, exist_ok=True)
        staged.write_text(text, encoding="ascii")
        staged.replace(staged.with_name("glyph_widths.json"))
