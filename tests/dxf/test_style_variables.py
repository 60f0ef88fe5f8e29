"""What a dimension's style and its XDATA add to its text."""

from decimal import Decimal
from pathlib import Path

import ezdxf_iso286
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
    redrawn,
    shows,
    tight,
    to_bytes,
)

import iso286cad


def circular(doc, kind, dimpost, block, text="<>"):
    """A diameter or a radius of 32. Its block is set by hand, since ezdxf draws a sign beside any prefix."""
    model = doc.modelspace()
    add, radius = (model.add_diameter_dim, 16) if kind == "diameter" else (model.add_radius_dim, 32)
    style = add((0, 0), radius=radius, angle=0, text=text, dimstyle="ISO")
    style.render()
    style["dimpost"] = dimpost
    style.commit()
    block_text(style.dimension).dxf.text = block
    return style.dimension


def checked(doc):
    Path("checked.dxf").write_bytes(to_bytes(doc))
    return iso286cad.check("checked.dxf").files[0].findings


def toleranced(model, text, block, **override):
    dimension = linear(model, 32, text, **({"dimtp": 0.025, "dimtm": 0, "dimtdec": 2} | override))
    if block:
        block_text(dimension).text = block
    else:
        model.doc.blocks.delete_block(dimension.dxf.geometry, safe=False)
        dimension.dxf.discard("geometry")
    return dimension


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("dimpost", [" H7", "<> H7", "%%c<> H7"])
def test_a_suffix_is_switched_off_with_the_empty_string(version, fmt, dimpost):
    doc = new(version)
    bore = circular(doc, "diameter", dimpost, "%%c32 H7")
    now = annotate(to_bytes(doc, fmt))[bore]
    assert now.override().dimstyle_attribs["dimpost"] == ""
    assert inline(shows(now)) == inline(redrawn(now)) == "Ø32 +0.025/0"


@pytest.mark.parametrize("sign", ["Ø", "φ", "%%C ", r"\U+2205", r"{\fAIGDT;n}"])
def test_a_sign_in_the_prefix_comes_out_once_however_it_is_spelt(doc, sign):
    bore = circular(doc, "diameter", f"{sign}<> H7", f"{sign}32 H7")
    assert redrawn(annotate(doc)[bore]) == "Ø32 [+0.025|0]"


def test_a_prefix_that_stands_in_place_of_the_sign_stays_in_the_style(doc):
    bore = circular(doc, "diameter", "DIA <> H7", "DIA 32 H7")
    now = annotate(doc)[bore]
    assert (now.override()["dimpost"], flat(now.dxf.text)) == ("DIA <>", "<> [+0.025|0]")


@pytest.mark.parametrize("dimpost", ["<> H7", "R<> H7"])
def test_an_accepted_radius_keeps_one_sign(doc, dimpost):
    arc = circular(doc, "radius", dimpost, "R32 H7")
    Path("iso286cad.toml").write_text(
        "".join(f'[[accept]]\nfile = "{name}.dxf"\nid = "{arc.dxf.handle}"\n' for name in ("in", "out"))
    )
    assert redrawn(annotate(doc)[arc]) == "R32 [+0.025|0]"


def test_a_suffix_that_was_switched_off_with_the_measurement_alone_is_still_read(doc):
    values = r" H7 ({\H0.7x;\S+0.025^  0;})"
    bore = circular(doc, "diameter", "<>", f"%%c32{values}", f"<>{values}")
    result = annotate(doc)
    assert not result.rules
    assert shows(result[bore]) == redrawn(result[bore]) == "Ø32 [+0.025|0]"


@pytest.mark.parametrize(
    ("switch", "block"),
    [
        ("dimtol", r"32{\H0.7x;\S+0.03^ -0.00;} H7"),
        ("dimtol", r"32 H7{\S+0.02^ 0;}"),
        ("dimtol", None),
        ("dimlim", r"{\H0.7x;\S32.03^ 32.00;} H7"),
        ("dimlim", None),
    ],
)
def test_values_that_are_displayed_rounded_are_an_error_until_refreshed(doc, model, switch, block):
    bore = toleranced(model, "<> H7", block, **{switch: 1})
    (finding,) = checked(doc)
    assert finding.rule == "deviation-mismatch" and "DIMTDEC" in finding.message
    assert annotate(doc).is_untouched
    now = annotate(doc, refresh=True)[bore]
    assert not block or tight(shows(now)) == "32[+0.025|0]"
    assert tight(redrawn(now)) == "32[+0.025|0]"


@pytest.mark.parametrize(("block", "places"), [(r"32{\S+0.025^ 0;} H7", 2), (None, 3)])
def test_values_that_are_displayed_whole_pass(doc, model, block, places):
    toleranced(model, "<> H7", block, dimtol=1, dimtdec=places)
    assert not checked(doc)


def test_a_wrong_value_that_is_not_rounded_is_not_put_down_to_the_decimals(doc, model):
    toleranced(model, "<> H7", None, dimtol=1, dimtp=0.03)
    (finding,) = checked(doc)
    assert finding.rule == "deviation-mismatch" and "DIMTDEC" not in finding.message


@pytest.mark.parametrize(
    ("switch", "block"), [("dimtol", r"32{\S+0.03^ 0;}"), ("dimtol", None), ("dimlim", r"\S32.03^ 32.00;")]
)
def test_a_size_without_a_class_has_the_displayed_values_and_a_warning(doc, model, switch, block):
    toleranced(model, "<>", block, **{switch: 1})
    (callout,) = listed(doc, all=True)
    assert (callout.deviations.upper, callout.deviations.lower) == (Decimal("0.03"), 0)
    (finding,) = checked(doc)
    assert finding.rule == "stale-text" and "DIMTDEC" in finding.message
    assert annotate(doc, refresh=True).is_untouched


@pytest.mark.parametrize("block", [" %%p0.00", r"{\S+0.00^ -0.00;}", None])
@pytest.mark.parametrize(("text", "rule"), [("<>", "bad-deviations"), ("<> js3", "deviation-mismatch")])
def test_a_tolerance_that_is_rounded_away_is_an_error(doc, model, text, rule, block):
    toleranced(model, text, block and text.replace("<>", "32") + block, dimtol=1, dimtp=0.002, dimtm=0.002)
    (finding,) = checked(doc)
    assert finding.rule == rule and "DIMTDEC" in finding.message


@pytest.mark.parametrize("version", ["R2004", "R2007", "R2018"])
def test_the_plugin_reads_the_suffix_of_a_style_in_every_version(version):
    doc = new(version)
    doc.dimstyles.get("ISO").dxf.dimpost = "Ø<> H7"
    bore = linear(doc.modelspace(), 32)
    report = ezdxf_iso286.annotate(doc).files[0]
    assert [callout.status for callout in report.callouts] == ["valid"]
    assert doc.dimstyles.get("ISO").dxf.dimpost == "Ø<> H7"
    assert shows(bore) == redrawn(bore) == "Ø32 [+0.025|0]"


@pytest.mark.parametrize("version", ["R2004", "R2018"])
def test_the_plugin_switches_a_suffix_off_with_the_empty_string(version):
    doc = new(version)
    doc.dimstyles.get("ISO").dxf.dimpost = "<> THRU"
    bore = doc.modelspace().add_diameter_dim((0, 0), radius=16, angle=0, dimstyle="ISO")
    ezdxf_iso286.tolerance(bore, "H7").render()
    assert bore.dimension.override()["dimpost"] == ""
    assert shows(bore.dimension) == "Ø32 H7 ([+0.025|0]) THRU"


def with_private_copy(doc, application, *strings):
    doc.appids.add(application)
    bore = linear(doc.modelspace(), 32, "%%c<> H7")
    bore.set_xdata(application, [(1070, 1), (1040, 32.0), *((1000, text) for text in strings)])
    return bore


@pytest.mark.parametrize("style", STYLES)
def test_mechanicals_copy_of_a_class_is_kept_and_warned_of_where_the_class_goes(doc, style):
    bore = with_private_copy(doc, "GENIUS_GENDTOL_13", "H7", "")
    result = annotate(doc, style=style)
    assert result[bore].get_xdata("GENIUS_GENDTOL_13") == bore.get_xdata("GENIUS_GENDTOL_13")
    assert result.rules == (["text-may-return"] if style in ("deviations", "limits") else [])
    assert all("AutoCAD Mechanical" in finding.message for finding in result.report.findings)
    assert not checked(doc)


@pytest.mark.parametrize(("text", "rules"), [("fit=H7", ["text-may-return"]), ("H70", []), ("3H7F", [])])
def test_any_programs_copy_counts_if_it_is_the_class(doc, text, rules):
    with_private_copy(doc, "OFFICE", text)
    assert annotate(doc).rules == rules
