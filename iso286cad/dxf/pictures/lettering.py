"""Letters that a drawing's font lacks, borrowed from another font of this machine."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import Any
from unicodedata import category, east_asian_width

from ezdxf.addons.drawing.mtext_complex import ComplexMTextRenderer
from ezdxf.addons.drawing.unified_text_renderer import UnifiedTextRenderer
from ezdxf.fonts import fonts
from ezdxf.fonts.font_face import FontFace
from ezdxf.math import Matrix44
from ezdxf.npshapes import NumpyPath2d

_AFTER_LATIN = "\u0370"
_SPARE_FONTS = (
    *("DejaVuSans.ttf", "LiberationSans-Regular.ttf", "NotoSans-Regular.ttf", "arial.ttf"),
    *("NotoSansCJK-Regular.ttc", "NotoSansCJKsc-Regular.otf", "NotoSansCJKjp-Regular.otf"),
    *("NotoSansSC-Regular.otf", "NotoSansJP-Regular.otf", "SourceHanSans-Regular.ttc"),
    *("NotoSerifCJK-Regular.ttc", "wqy-microhei.ttc", "wqy-zenhei.ttc", "DroidSansFallbackFull.ttf"),
    *("ipag.ttf", "ipaexg.ttf", "msyh.ttc", "simsun.ttc", "msjh.ttc", "YuGothR.ttc", "msgothic.ttc"),
    *("malgun.ttf", "PingFang.ttc", "Hiragino Sans GB.ttc", "Arial Unicode.ttf"),
)


def _has(font: fonts.AbstractFont, letter: str) -> bool:
    glyphs: Any = getattr(font, "glyph_cache", None)
    if isinstance(font, fonts.TrueTypeFont):
        return ord(letter) in glyphs.cmap
    if isinstance(font, fonts.ShapeFileFont):
        return ord(letter) in glyphs.font.shapes
    return isinstance(font, fonts.LibreCadFont) and glyphs.font.get(ord(letter)) is not None


@cache
def _loaded(name: str) -> fonts.AbstractFont | None:
    try:
        return fonts.make_font(name, 1.0) if fonts.font_manager.has_font(name) else None
    except Exception:  # a font can be broken in any way
        return None


def _lender(letter: str) -> fonts.AbstractFont | None:
    return next((font for name in _SPARE_FONTS if (font := _loaded(name)) and _has(font, letter)), None)


class _Borrowing(fonts.AbstractFont):
    """A font that draws what it has as before. Letters that no font has are added to `missing`."""

    def __init__(self, own: fonts.AbstractFont, height: float, factor: float, missing: set[str]) -> None:
        super().__init__(own.measurements)
        self.font_render_type, self.name = own.font_render_type, own.name
        self._own, self._height, self._factor, self._missing = own, height, factor, missing

    def _source(self, letter: str) -> tuple[fonts.AbstractFont, float]:
        """The font for a letter, and its scale."""
        if letter < _AFTER_LATIN or _has(self._own, letter):
            return self._own, 1
        if (font := _lender(letter)) is None:
            if category(letter)[0] not in "CZ":
                self._missing.add(letter)
            return self._own, 1
        # As in a CAD program's big fonts, an ideograph is as high and as wide as the text is high.
        is_wide = east_asian_width(letter) in "WF"
        return font, 1 / (font.text_width_ex(letter, 1) or 1) if is_wide else 1

    def _runs(self, text: str) -> Iterator[tuple[fonts.AbstractFont, float, str]]:
        for (font, scale), letters in groupby(text, self._source):
            yield font, scale, "".join(letters)

    def text_width_ex(self, text: str, cap_height: float, width_factor: float = 1.0) -> float:
        runs = list(self._runs(text))
        if all(font is self._own for font, _, _ in runs):
            return self._own.text_width_ex(text, cap_height, width_factor)
        return sum(_advance(font, run, cap_height * scale, width_factor) for font, scale, run in runs)

    def text_glyph_paths(self, text: str, cap_height: float, width_factor: float = 1.0) -> list[NumpyPath2d]:
        paths, x = [], 0.0
        for font, scale, run in self._runs(text):
            for path in font.text_glyph_paths(run, cap_height * scale, width_factor):
                if x:
                    path.transform_inplace(Matrix44.translate(x, 0, 0))
                paths.append(path)
            x += _advance(font, run, cap_height * scale, width_factor)
        return paths

    def text_path_ex(self, text: str, cap_height: float, width_factor: float = 1.0) -> NumpyPath2d:
        return NumpyPath2d.concatenate(self.text_glyph_paths(text, cap_height, width_factor))

    def text_width(self, text: str) -> float:
        return self.text_width_ex(text, self._height, self._factor)

    def text_path(self, text: str) -> NumpyPath2d:
        return self.text_path_ex(text, self._height, self._factor)

    def space_width(self) -> float:
        return self._own.space_width()


def _advance(font: fonts.AbstractFont, run: str, height: float, factor: float) -> float:
    """ezdxf gives no width to a text of spaces alone."""
    if run.strip():
        return font.text_width_ex(run, height, factor)
    return font.text_width_ex(f"x{run}", height, factor) - font.text_width_ex("x", height, factor)


class Lettering(UnifiedTextRenderer):
    """Measures and draws text for ezdxf's frontend."""

    def __init__(self) -> None:
        super().__init__()
        self.missing: set[str] = set()

    def get_font(self, font_face: FontFace) -> fonts.AbstractFont:
        return _Borrowing(super().get_font(font_face), 1, 1, self.missing)


class FormattedText(ComplexMTextRenderer):
    """ezdxf measures an MTEXT with formatting codes apart from all other text."""

    def get_font(self, ctx: Any) -> fonts.AbstractFont:
        return _Borrowing(super().get_font(ctx), ctx.cap_height, ctx.width_factor, set())
