"""A dimension's text lives in its override, its style and its block."""

from decimal import Decimal

import pytest
from dxf.bench import (
    STYLES,
    annotate,
    block_text,
    flat,
    inline,
    linear,
    listed,
    new,
    put,
    redrawn,
    set_suffix,
    shows,
    tight,
)

SINGLE = {
    "deviations": "Ø32 [+0.025|0]",
    "class-deviations": "Ø32 H7 ([+0.025|0])",
    "deviations-class": "Ø32 [+0.025|0] (H7)",
    "limits": "Ø[32.025|32.000]",
    "class": "Ø32 H7",
}
FIT = dict.fromkeys(STYLES, "Ø52 H7 ([+0.03|0]) / g6 ([-0.010|-0.029])") | {
    "limits": "Ø52 H7 ([52.03|52.00]) / g6 ([51.990|51.971])",
    "class": "Ø52 H7/g6",
}


def diameter(model, size, text, **override):
    style = model.add_diameter_dim(
        (0, 0), radius=size / 2, angle=30, text=text, dimstyle="ISO", override=override
    )
    style.render()
    return style.dimension


def without_block(dimension):
    name = dimension.dxf.geometry
    dimension.dxf.discard("geometry")
    dimension.doc.blocks.delete_block(name, safe=False)
    return dimension


def set_block(dimension, text):
    block_text(dimension).text = text
    return dimension


@pytest.mark.parametrize("envelope", [False, True])
@pytest.mark.parametrize("style", STYLES)
def test_each_style_shows_in_the_block_and_when_redrawn(doc, model, style, envelope):
    dimensions = {
        linear(model, 32, "%%c<> H7"): SINGLE,
        linear(model, 32, "%%c32 H7", y=20): SINGLE,
        linear(model, 32, y=40, dimpost="%%c<> H7"): SINGLE,
        linear(model, 52, "%%c<> H7/g6", y=60): FIT,
        diameter(model, 32, "<> H7"): SINGLE,
    }
    result = annotate(doc, style=style, envelope=envelope)
    for dimension, texts in dimensions.items():
        expected = texts[style] + (" (E)" if envelope else "")
        assert tight(shows(result[dimension])) == tight(expected)
        assert redrawn(result[dimension]) == shows(result[dimension])
    read_back = listed(result.after, all=True)
    assert [callout.status for callout in read_back] == ["valid"] * 5
    assert {callout.envelope for callout in read_back} == {envelope}
    limits = [callout.hole or callout.deviations for callout in read_back]
    assert [(side.minimum, side.maximum) for side in limits[:3]] == [(32, Decimal("32.025"))] * 3


@pytest.mark.parametrize("first", ["class-deviations", "deviations-class"])
@pytest.mark.parametrize("then", STYLES)
def test_a_style_that_keeps_the_class_turns_into_any_other(doc, model, first, then):
    bore, seat = linear(model, 32, "%%c<> H7"), linear(model, 52, "%%c<> H7/g6", y=30)
    result = annotate(annotate(doc, style=first).after, style=then)
    assert [tight(shows(result[own])) for own in (bore, seat)] == [tight(SINGLE[then]), tight(FIT[then])]
    assert all(redrawn(result[own]) == shows(result[own]) for own in (bore, seat))


@pytest.mark.parametrize("style", STYLES)
def test_a_dimension_keeps_its_points_and_goes_on_measuring(doc, model, style):
    bore = linear(model, 32, r"2x {\C1;%%c<>H7} THRU")
    before, now = (
        annotate(doc, style="class")[bore].dxfattribs(),
        annotate(doc, style=style)[bore].dxfattribs(),
    )
    text = now.pop("text")
    assert now == {name: value for name, value in before.items() if name != "text"}
    assert now["defpoint3"] == (32, 0, 0)
    assert ("<>" in text) == (style != "limits")
    assert text.startswith(r"2x {\C1;%%c") and text.endswith(" THRU")


@pytest.mark.parametrize("has_block", [True, False])
@pytest.mark.parametrize(
    ("length", "override", "expected"),
    [
        (80.004, {}, "80 [+0.03|0]"),
        (79.996, {}, "80 [+0.03|0]"),
        (80.004, {"dimdec": 3}, "80.004 [+0.035|0]"),
        (80.2, {"dimrnd": 0.5}, "80 [+0.03|0]"),
        (320, {"dimlfac": 0.1}, "32 [+0.025|0]"),
        (4, {"dimlfac": 30}, "120 [+0.035|0]"),
        (32.5, {"dimdsep": 44}, "32,5 [+0,025|0]"),
        (32, {"dimdsep": 44}, "32 [+0,025|0]"),
        (32, {"dimzin": 0}, "32.00 [+0.025|0]"),
    ],
)
def test_the_size_is_the_one_displayed(doc, model, length, override, expected, has_block):
    bore = linear(model, length, "<> H7", **override)
    if not has_block:
        without_block(bore)
    result = annotate(doc)
    assert not result.rules
    assert not has_block or shows(result[bore]) == expected
    assert redrawn(result[bore]) == expected


def test_a_typed_size_wins_over_the_points_and_the_difference_is_reported(doc, model):
    bore = linear(model, 20, "%%c32 H7")
    result = annotate(doc)
    assert shows(result[bore]) == SINGLE["deviations"]
    assert result.rules == ["size-mismatch"]


@pytest.mark.parametrize("version", ["R12", "R2004"])
@pytest.mark.parametrize("suffix", ["<> k5", "k5"])
def test_a_suffix_in_a_shared_style_is_overridden_for_each_dimension(doc, version, suffix):
    doc = new(version)
    set_suffix(doc, "<> k5")
    small, large = linear(doc.modelspace(), 25), linear(doc.modelspace(), 40, y=30, dimtxt=3.5)
    set_suffix(doc, suffix)
    result = annotate(doc)
    assert result.doc.dimstyles.get("ISO").dxf.dimpost == suffix
    assert result[large].override()["dimtxt"] == 3.5
    for read in (shows, redrawn):
        assert [inline(read(result[each])) for each in (small, large)] == [
            "25 +0.011/+0.002",
            "40 +0.013/+0.002",
        ]


def test_other_xdata_is_kept_beside_a_new_override(doc):
    doc = new("R2004")
    set_suffix(doc, "<> H7")
    doc.appids.add("OFFICE")
    bore = linear(doc.modelspace(), 32)
    bore.set_xdata("OFFICE", [(1000, "DSTYLE"), (1070, 7)])
    now = annotate(doc)[bore]
    assert list(now.get_xdata("OFFICE")) == [(1000, "DSTYLE"), (1070, 7)]
    assert redrawn(now) == "32 [+0.025|0]"


def test_a_prefix_in_the_style_is_not_doubled(doc, model):
    bore = linear(model, 32, "<> H7", dimpost="%%c<>")
    now = annotate(doc)[bore]
    assert shows(now) == redrawn(now) == SINGLE["deviations"]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("switch", "block"),
    [("dimtol", r"%%c32{\H0.7x;\S+0.025^ 0;} H7"), ("dimlim", r"%%c{\S32.025^ 32.000;} H7")],
)
def test_the_styles_own_tolerance_is_never_doubled(doc, model, switch, block, style):
    bore = set_block(linear(model, 32, "%%c<> H7", dimtp=0.025, dimtm=0, **{switch: 1}), block)
    now = annotate(doc, style=style)[bore]
    assert now.override()[switch] == 0
    assert tight(shows(now)) == tight(SINGLE[style])
    assert redrawn(now) == shows(now)


@pytest.mark.parametrize("switch", ["dimtol", "dimlim"])
def test_a_tolerance_as_ezdxf_draws_it_is_not_doubled(doc, model, switch):
    shaft = linear(model, 100, "<> g6", dimtp=-0.012, dimtm=0.034, dimtdec=3, **{switch: 1})
    result = annotate(doc)
    assert result.statuses == ["valid"]
    assert shows(result[shaft]) == redrawn(result[shaft]) == "100 [-0.012|-0.034]"


def test_a_styles_tolerance_that_contradicts_the_class_is_invalid_until_refreshed(doc, model):
    bore = linear(model, 32, "<> H7", dimtol=1, dimtp=0.021, dimtm=0, dimtdec=3)
    result = annotate(doc)
    assert result.statuses == ["invalid"] and result.is_untouched
    now = annotate(doc, refresh=True)[bore]
    assert shows(now) == redrawn(now) == "32 [+0.025|0]"


def test_a_block_whose_values_contradict_the_styles_is_doubtful(doc, model):
    set_block(linear(model, 32, "<> H7", dimtol=1, dimtp=0.025, dimtm=0), r"32 H7{\S+0.1^ -0.1;}")
    result = annotate(doc)
    assert result.statuses == ["doubtful"] and result.is_untouched


def test_a_styles_tolerance_without_a_class_is_listed_and_left(doc, model):
    linear(model, 32, dimtol=1, dimtp=0.1, dimtm=0.2, dimtdec=1)
    (callout,) = listed(doc, all=True)
    assert (callout.deviations.upper, callout.deviations.lower) == (Decimal("0.1"), Decimal("-0.2"))
    assert annotate(doc).is_untouched


@pytest.mark.parametrize(
    "draw",
    [
        lambda model: linear(model, 32, "<> H7", dimalt=1),
        lambda model: linear(model, 52, "<> H7/g6", dimtol=1, dimtp=0.03, dimtm=0),
        lambda model: model.add_radius_dim((0, 0), radius=16, angle=0, text="<> H7", dimstyle="ISO").render(),
        lambda model: linear(model, 32, r"\S<> H7^ bore;"),
    ],
    ids=["alternate-units", "fit-with-dimtol", "radius", "inside-a-stack"],
)
def test_what_cannot_be_rewritten_safely_is_doubtful(doc, model, draw):
    draw(model)
    result = annotate(doc)
    assert result.statuses == ["doubtful"] and result.callouts[0].reason
    assert result.is_untouched


@pytest.mark.parametrize(
    ("override", "block"), [("<> H7", "32 H8"), ("32 H7", "30 H7"), ("<>", "32 H7"), ("<> H7", "SEE NOTE")]
)
def test_a_block_that_contradicts_its_override_is_doubtful(doc, model, override, block):
    set_block(linear(model, 32, override), block)
    result = annotate(doc)
    assert (result.statuses, result.rules) == (["doubtful"], ["stale-text"])
    assert result.is_untouched


def test_a_stale_size_never_gets_the_values_of_another_step(doc, model):
    """A program that redraws would show 60 beside the deviations of 32."""
    set_block(linear(model, 60, "<> H7"), "32 H7")
    result = annotate(doc)
    assert (result.statuses, result.rules) == (["doubtful"], ["stale-text"])
    assert result.is_untouched


@pytest.mark.parametrize("text", ["<> H7", "%%c<> H7"])
def test_a_diameter_keeps_exactly_one_sign(doc, model, text):
    bore = set_block(diameter(model, 32, text), "%%c32 H7")
    now = annotate(doc)[bore]
    assert shows(now) == SINGLE["deviations"]
    assert flat(now.dxf.text).endswith("<> [+0.025|0]")
    assert now.dxf.text.count("%%c") <= text.count("%%c")


@pytest.mark.parametrize("style", STYLES)
def test_a_block_text_in_pieces_is_one_callout(doc, model, style):
    bore = linear(model, 32, "%%c<> H7")
    block = bore.get_geometry_block()
    block.delete_entity(block_text(bore))
    for x, text in ((10, "%%c"), (12.5, "32"), (18, "H7")):
        block.add_mtext(text, {"insert": (x, 12), "char_height": 2.5})
    result = annotate(doc, style=style)
    assert [callout.id for callout in result.callouts] == [bore.dxf.handle]
    assert shows(result[bore]).replace(" ", "") == SINGLE[style].replace(" ", "")


def test_a_caxa_stack_is_rewritten_in_the_override_and_its_nested_block(doc, model):
    seat = linear(model, 130, "φ130%&H7%/f9")
    block, inner = seat.get_geometry_block(), doc.blocks.new("STACK")
    block.delete_entity(block_text(seat))
    block.add_blockref("STACK", (60, 12))
    pieces = [
        inner.add_mtext(text, {"insert": at, "char_height": 2.5, "attachment_point": 4})
        for text, at in (("φ130", (0, 0)), ("H7", (9, 1.7)), ("f9", (9, -1.7)))
    ]
    result = annotate(doc)
    assert flat(result[seat].dxf.text) == "φ130[H7|f9][(+0.04  0)|(-0.043 -0.143)]"
    assert [shows(result[piece]) for piece in pieces] == ["φ130", "H7 (+0.04/0)", "f9 (-0.043/-0.143)"]


@pytest.mark.parametrize("style", ["deviations", "limits"])
def test_two_callouts_in_one_dimension_are_both_rewritten(doc, model, style):
    bore = linear(model, 32, r"%%c<> H7\P%%c100 g6")
    now = annotate(doc, style=style)[bore]
    second = "Ø100 [-0.012|-0.034]" if style == "deviations" else "Ø[99.988|99.966]"
    assert shows(now) == redrawn(now) == f"{SINGLE[style]}\n{second}"


@pytest.mark.parametrize(("length", "status"), [(32, "valid"), (60, "doubtful")])
def test_dimensions_may_share_a_block_only_if_they_read_alike(doc, model, length, status):
    first, second = linear(model, 32, "<> H7"), without_block(linear(model, length, "<> H7", y=30))
    second.dxf.geometry = first.dxf.geometry
    result = annotate(doc)
    assert result.statuses == [status] * 2
    assert tight(shows(result[second])) == ("32[+0.025|0]" if status == "valid" else "32H7")


def test_aligned_rotated_and_ordinate_dimensions_are_measured(doc, model):
    for style in (
        model.add_aligned_dim((0, 0), (30, 40), 5, text="<> H7", dimstyle="ISO"),
        model.add_linear_dim((50, 0), (0, 0), (30, 40), angle=90, text="<> H7", dimstyle="ISO"),
        model.add_ordinate_x_dim((30, 40), (0, 10), text="<> H7", dimstyle="ISO"),
    ):
        style.render()
        without_block(style.dimension)
    assert [callout.size for callout in listed(doc)] == [50, 40, 30]


def test_a_basic_dimension_gets_no_envelope_mark(doc, model):
    bore = linear(model, 32, "<> H7", dimgap=-1)
    result = annotate(doc, envelope=True)
    assert shows(result[bore]) == "32 [+0.025|0]"
    assert result.rules == ["envelope-not-added"]


@pytest.mark.parametrize(("upper", "status"), [("+0.025", "valid"), ("+0.030", "invalid")])
def test_deviations_typed_beside_a_dimension_are_checked_and_not_doubled(doc, model, upper, status):
    x, y, _ = block_text(linear(model, 32, "%%c<> H7")).dxf.insert
    put(model, upper, x + 7, y + 0.2, 1.75)
    put(model, "0", x + 7, y - 2, 1.75)
    result = annotate(doc)
    assert result.statuses == [status] and result.is_untouched


def test_a_class_typed_beside_a_plain_dimension_is_not_passed_over(doc, model):
    x, y, _ = block_text(linear(model, 32, "%%c<>")).dxf.insert
    put(model, "H7", x + 4, y - 1.25)
    result = annotate(doc)
    assert result.statuses == ["doubtful"]
    assert result.is_untouched
