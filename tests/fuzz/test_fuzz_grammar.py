"""Damaged callouts, designations and ranges."""

from contextlib import suppress
from pathlib import Path
from typing import get_args

import pytest
from fuzz.mutations import mutated
from hypothesis import example, given
from hypothesis import strategies as st

import iso286cad
from iso286cad.drawing import callouts_in, may_matter
from iso286cad.for_plugins.drawings import annotate_dxf
from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER, inline, stack
from iso286cad.notation.clause import Setting
from iso286cad.notation.meaning import Fault, check_pairing, class_sides, plain_limits
from iso286cad.notation.notes import read_notes
from iso286cad.notation.writing import STYLES
from iso286cad.settings.options import Options
from iso286cad.standard.systems import STANDARDS, SYSTEMS

CALLOUTS = (
    *("Ø32 H7", "32h6", "Ø52 H7/g6 (E)", "2x Ø8 H7 x 12 DEEP", "Ø20-H7", "(Ø40 js7)", "Ф20Н7", "DIA 12,5 f7"),
    *("Ø32 H7 (+0.025/0)", "32 +0.025/0 (H7)", "Ø100 g6 -0,012 -0,034", "40 ±0.1", "25 +0.1", "80 JS9 +/-37"),
    *("Ø32.025/32.000", "32.025-32.000 H7", "Ø32 H7 (32.025/32.000)", "52 H7/g6 (+0.03/0) (-0.010/-0.029)"),
    *('1 3/8" H7', ".750 h6", "1½ in H8/f7", "H52H7/S52G6", "M10x1.5-6H", "Ø3150 h18 Ⓔ", "0.5 H01", "R5 H7"),
    *(f"Ø32{stack('+0.025', ' 0')}", f"Ø52{stack('H7', 'g6', BAR)}", f"Ø{stack('32.025', '32.000')} H7"),
    *("ISO 286-1:1988, DIMENSIONS IN mm\nØ12 k6\n+0.012\n+0.001", f"1{stack('3', '8', BAR)} H7 REF"),
    *("4-8H7", "4x8 h6", "30 DIA H7 REAM", "SW24 h11", "8 WIDE P9", "Ø30 js 6", "Ø20п6", "Ø30 H₇"),
    *("Ø9 L0/k6", "Ø20-,7"),
)  # fmt: skip
RANGES = ("24..92", "-10 to 15 µm", "0.02..0.09mm", "0,5..2 thou", ".001 to .003 in")
SIZES = ("40", "0.5", "3150", "1 3/8 in", "Ø12,5 mm", ".750")
WORDS = [
    *(word.encode() for word in (OPEN, OVER, BAR, CLOSE, " ", "\n")),
    *'Ø ± + - / ( ) , . .. H h zc JS x 0 7 01 ¾ in mm " (E) Н ７ −'.encode().split(),
]


def texts(*seeds):
    found = st.one_of(*(mutated(seed.encode(), WORDS) for seed in seeds))
    return found.map(lambda data: data.decode(errors="surrogateescape"))


DRAWN = st.lists(texts(*CALLOUTS), min_size=1, max_size=2).map(" ".join)
STANDARD, UNIT = st.sampled_from([None, *STANDARDS]), st.sampled_from([None, "mm", "in"])


@given(DRAWN, st.sampled_from(SYSTEMS))
@example("Ø0 js 6 Ø- H7", next(iter(SYSTEMS)))
def test_each_callout_in_a_text_has_its_own_place_and_limits_or_a_fault(text, system):
    read_notes([text])
    inline(text)
    end = 0
    for mention in callouts_in(text, "all"):
        assert end <= mention.size_span[0] <= mention.size_span[1] <= mention.end <= len(text)
        end = mention.end
        with suppress(Fault):
            check_pairing(mention)
            if mention.size is None and mention.limits is None:
                assert mention.doubt
            elif mention.classes:
                assert all(side.upper > side.lower for side in class_sides(mention, system))
            elif mention.has_tolerance:
                plain_limits(mention, system.unit)


@given(DRAWN, st.sampled_from(get_args(Setting)))
@example("Ø20-,7", "size")
@example('1 3±8" H', "text")
def test_the_shortcut_passes_over_no_callout(text, setting):
    assert may_matter(text, "all") or not callouts_in(text, "all", setting)
    for mention in () if may_matter(text, "classes") else callouts_in(text, "classes", setting):
        # A doubt about printed values alone may be passed over where classes are sought.
        assert mention.has_tolerance and not mention.classes
        assert not any("another class" in line for line in mention.evidence)


@given(texts(*CALLOUTS), st.sampled_from(["TEXT", "MTEXT"]), st.sampled_from(STYLES), st.booleans())
@example("x48 h6x48 h6", "TEXT", "class-deviations", True)
def test_no_text_holds_up_its_drawing_or_changes_twice(text, entity, style, envelope):
    for mark, code in ((OPEN, "\\S"), (OVER, "^ "), (BAR, "/"), (CLOSE, ";"), ("\n", "\\P"), ("\r", "")):
        text = text.replace(mark, code)
    record = f"0\n{entity}\n10\n0\n20\n0\n40\n2.5\n1\n{text}\n".encode(errors="surrogateescape")
    data = b"0\nSECTION\n2\nENTITIES\n%s0\nENDSEC\n0\nEOF\n" % record
    options = Options(style=style, envelope=envelope, unit="mm")
    new, _ = annotate_dxf(data, Path("in.dxf"), options)
    assert annotate_dxf(new, Path("in.dxf"), options)[0] == new


@pytest.mark.parametrize("text", ["Ø32 H0.5", "Ø32x7"])
def test_a_height_or_a_product_that_the_shortcut_rejects_is_no_callout(text):
    assert not may_matter(text, "all")
    assert not callouts_in(text, "all", "size")


@given(texts(*CALLOUTS), STANDARD, UNIT)
def test_a_designation_gives_rising_limits_or_an_error_of_ours(text, standard, unit):
    with suppress(iso286cad.Error):
        found = iso286cad.limits(text, standard=standard, unit=unit)
        assert found.maximum > found.minimum, str(found)
    with suppress(iso286cad.Error):
        pair = iso286cad.fit(text, standard=standard, unit=unit)
        assert pair.max_clearance > pair.min_clearance, str(pair)


@given(st.sampled_from(SIZES) | texts(*SIZES), texts(*RANGES), STANDARD)
def test_a_range_gives_fits_or_an_error_of_ours(size, wanted, standard):
    with suppress(iso286cad.Error):
        choices = iso286cad.select(size, clearance=wanted, standard=standard)
        assert choices
        assert all(choice.fit.max_clearance > choice.fit.min_clearance for choice in choices)
