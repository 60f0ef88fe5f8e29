"""However a callout is formatted, a rewrite changes the callout and nothing around it."""

from dxf.bench import STYLES, flat
from ezdxf.tools.text import MTextParser, TokenType
from hypothesis import given
from hypothesis import strategies as st

import iso286cad
from iso286cad.drawing import Edit
from iso286cad.dxf.document import DxfDrawing
from iso286cad.notation.writing import Manner, word

TOLERANCES = {
    "deviations": "32 [+0.025|0]",
    "class-deviations": "32 H7 ([+0.025|0])",
    "deviations-class": "32 [+0.025|0] (H7)",
    "limits": "[32.025|32.000]",
    "class": "32 H7",
}
CODES = ["", r"\C1;", r"\C3;", r"\H0.5x;", r"\H3;", r"\fArial|b1|i0;", r"\L", r"\l", r"\W0.8;", r"\A1;"]
CHARACTERS = ["a", "b", r"\P", "%%c", "3", "2", " ", "H", "7", r"\P", "y", "z"]


@st.composite
def formatted(draw):
    raw, depth = "", 0
    for character in CHARACTERS:
        brace = draw(st.sampled_from(["", "{", "}"] if depth else ["", "{"]))
        depth += {"": 0, "{": 1, "}": -1}[brace]
        raw += brace + draw(st.sampled_from(CODES)) + character
    return raw + "}" * depth


def looks(raw):
    """The formatting of each letter around the callout, by ezdxf's reading."""
    return {
        letter: (token.ctx.aci, token.ctx.cap_height, token.ctx.font_face, token.ctx.width_factor)
        for token in MTextParser(raw)
        if token.type == TokenType.WORD
        for letter in token.data
        if letter in "abyz"
    }


@given(formatted(), st.sampled_from(STYLES))
def test_a_rewrite_keeps_the_text_and_the_formatting_around_it(raw, style):
    data = f"0\nSECTION\n2\nENTITIES\n0\nMTEXT\n1\n{raw}\n0\nENDSEC\n0\nEOF\n".encode()
    drawing, sides = DxfDrawing(data), [iso286cad.limits("32 H7")]
    (site,) = drawing.sites
    after = drawing.rewrite([Edit(site, sides, style, word(sides, style, Manner()))]).data
    new = "".join(after.decode().splitlines()[7:-4:2])
    assert flat(new) == f"ab\nØ{TOLERANCES[style]}\nyz"
    assert new.count("{") == new.count("}")
    assert looks(new) == looks(raw)
