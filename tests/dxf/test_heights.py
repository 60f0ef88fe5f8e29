"""New text has the size's height and its stacks 0.7 of that, by ezdxf's reading, whatever it replaces."""

import pytest
from dxf.bench import STYLES, annotate, block_text, flat, linear
from ezdxf.tools.text import MTextContext, MTextParser, TokenType

# Ways to make a stack smaller, in a text of height 2.5.
SHRUNK = [
    r"{\H0.7x;#}",
    r"\H0.7x;#\H1.42857x;",
    r"{\H1.75;#}",
    r"\H1.75;#\H2.5;",
    r"{\C1;\H0.5x;\A1;#}",
    r"{\H.5x;{\C1;#}}",
    "#",
]
LIMITS, VALUES = r"\S30.021^ 30.000;", r"\S+0.021^ 0;"


def assert_heights(raw, full=2.5):
    context = MTextContext()
    context.cap_height = 2.5
    tokens = [token for token in MTextParser(raw, context) if token.type in (TokenType.WORD, TokenType.STACK)]
    wanted = [full * (0.7 if token.type == TokenType.STACK else 1) for token in tokens]
    assert [token.ctx.cap_height for token in tokens] == pytest.approx(wanted, rel=1e-3), raw


@pytest.mark.parametrize("style", STYLES)
def test_a_size_restored_from_the_styles_limits_has_full_height(doc, model, style):
    bores = []
    for row, (shrunk, sign) in enumerate((shrunk, sign) for shrunk in SHRUNK for sign in ("%%c", "")):
        bore = linear(model, 30, f"{sign}<> H7", y=30 * row, dimlim=1, dimtp=0.021, dimtm=0, dimtdec=3)
        block_text(bore).text = rf"\A1;{sign}{shrunk.replace('#', LIMITS)} H7"
        bores.append(bore)
    result = annotate(doc, style=style)
    assert result.statuses == ["valid"] * len(bores)
    for bore in bores:
        assert_heights(block_text(result[bore]).text)
        assert_heights(result[bore].dxf.text)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("layout", "stack"),
    [("%%c30# H7 THRU", VALUES), ("%%c# H7 THRU", LIMITS), ("%%c30#", r"\SH7^ ;"), ("%%c30 #", r"\SH7/g6;")],
)
def test_new_text_does_not_take_the_height_of_a_typed_stack(doc, model, layout, stack, style):
    old = [layout.replace("#", shrunk.replace("#", stack)) for shrunk in SHRUNK]
    notes = [model.add_mtext(text, {"insert": (0, 30 * row)}) for row, text in enumerate(old)]
    result = annotate(doc, style=style)
    assert result.statuses == ["valid"] * len(notes)
    for note, callout in zip(notes, result.callouts, strict=True):
        if callout.new_text:
            assert_heights(result[note].text)


@pytest.mark.parametrize("then", STYLES)
@pytest.mark.parametrize("first", ["class-deviations", "deviations-class", "limits"])
def test_a_second_style_keeps_the_height_that_the_text_was_given(doc, model, first, then):
    texts = [r"{\H5;%%c30 H7/g6}", r"\H2x;%%c30 H7", r"{\H5;%%c30}{\H2;H7}", r"{\H2x;%%c}{\H2x;30} H7"]
    notes = [model.add_mtext(text, {"insert": (0, 30 * row)}) for row, text in enumerate(texts)]
    result = annotate(annotate(doc, style=first).after, style=then)
    for note in notes:
        assert_heights(result[note].text, 5)


def test_a_space_inside_the_stacks_group_stays_before_the_size(doc, model):
    note = model.add_mtext(rf"BORE %%c{{\H0.7x; {LIMITS}}} H7")
    text = annotate(doc)[note].text
    assert flat(text) == "BORE Ø 30 [+0.021|0]"
    assert_heights(text)


@pytest.mark.parametrize("shrunk", SHRUNK[:2])
def test_an_envelope_mark_after_a_stack_has_full_height(doc, model, shrunk):
    note = model.add_mtext("%%c30 H7 " + shrunk.replace("#", VALUES))
    text = annotate(doc, style="class-deviations", envelope=True)[note].text
    assert flat(text).endswith("(E)")
    assert_heights(text)
