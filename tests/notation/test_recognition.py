from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import iso286cad
from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER, inline, stack
from iso286cad.notation.evidence import callouts
from iso286cad.notation.grammar import mentions
from iso286cad.notation.writing import STYLES, Manner, deviations, word


def reading(text, setting="text"):
    found = [mention for mention in callouts(text, setting) if mention.classes or mention.doubt]
    return "; ".join(
        "doubtful" if m.doubt else f"{m.size} {'/'.join(map(str, m.classes))}" + " E" * m.envelope
        for m in found
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("⌀18F8", "18 F8"),
        ("Φ 45 js6", "45 js6"),
        ("Ø６３Ｈ８", "63 H8"),
        ("Ø16 К7", "16 K7"),
        ("Ø25Js9", "25 JS9"),
        ("Ø7,5 e8", "7.5 e8"),
        ("Ø70 H8–f7", "70 H8/f7"),
        ("Ø70" + stack("H8", "f7", BAR) + " Ⓔ", "70 H8/f7 E"),
        ("3x Ø14 H8 ↧ 22", "14 H8"),
        ("DIA 14 H8 THRU", "14 H8"),
        ("Ø14 H8 (E) x 30", "14 H8 E"),
        ("18 N9", "18 N9"),
        ("Ø80 M7", "80 M7"),
        ("Ø63 R7", "63 R7"),
        ("HONE Ø50 H6, GRIND Ø72 k5", "50 H6; 72 k5"),
        ("Ø20 H7 +0,021 0", "20 H7"),
        ("Ø20 -0.007/-0.020 (g6)", "20 g6"),
        (".750 DIA H7 REAM", "0.750 H7"),
        ("30φH7", "30 H7"),
        ("SW36 h11", "36 h11"),
        ("Ø30H7/Ø30g6", "30 H7; 30 g6"),
        ("Ø10 H7, M6 x 12", "10 H7"),
        ("Ø10 H7 ↧ 12 ±0.05", "10 H7"),
        ("Ø.500 H7 x .500 DEEP", "0.500 H7"),
        ("Ø20 А11", "20 A11"),
    ],
)
def test_spellings(text, expected):
    assert reading(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("M12x1.5-6g", "6x M5", "M16 - 6H", "Tr32x6", "G3/4", "3x8", "120x60x5", "Ø12x8", "R8", "N7", "C1"),
        *("1.2379 D2", "S355J2", "6308 C4", "SHEET 2 A4", "ISO 2768-fH", "Rz 16", "X5CrNi18-10", "IP65"),
        *('#10x1 3/4" PAN HEAD', '3 1/2"x7 1/4', "20x10 ±0.1", "20x10 +0.2/0", "40x8 (E)", "REV 1.5. DONE"),
    ],
)
def test_look_alikes_are_not_callouts(text):
    assert reading(text) == ""


@pytest.mark.parametrize(
    "text",
    ["R12 H7", "Ø6.8 M8", "Ø30 C1", "Ø50 t4", "Ø25 x6", "was Ø28 H7", "Dowel Ø8 m6 x 30", "Ø30 H 7", "H7/g6"],
)
def test_what_has_another_reading_is_doubtful(text):
    assert reading(text) == "doubtful"


@pytest.mark.parametrize(
    "sequel",
    [
        *(
            "/п6",
            "/js 6",
            "/ g 6",
            ":g6",
            "|g6",
            "//g6",
            ", g6",
            " oder H8",
            "...H9",
            "/\ng6",
            "\n  g6",
            " (g6)",
        ),
        *(" (0~+0.033)", " = +0.033/0", " tol +0.033/0", " (ES=+0.033; EI=0)", " ⁺⁰·⁰³³"),
        *(" (30.000 to 30.033)", " Ø30.033/30.000"),
    ],
)
def test_a_tolerance_that_goes_on_is_never_taken_by_its_start(sequel):
    assert set(reading(f"Ø30 H7{sequel}").split("; ")) == {"doubtful"}


@pytest.mark.parametrize(
    "text",
    [
        *("Ø20 А5", "Ø20 В7", "Ø30 А3/С3"),  # in Cyrillic: fits of the OST system
        *("Ø57 s4", "Ø8 e15", "2. h14", "1.6 N7", "6.3 N9", "4K7", "123-456 H7", "alt: Ø30 H7"),
        *("Ø30x2 H7", "6x6 h9", "d-8x36H7/e8", "8 WIDE P9", "17 A/F h11", "Ø30 L1/k6"),
        *("Ø30 JS 7", "Ø20 Is7", "Ø20п6", "Ø30 H₇", "Ø30 H" + stack("", "7")),
    ],
)
def test_what_may_be_a_callout_is_neither_rewritten_nor_passed_over(text):
    assert reading(text) == "doubtful"


@pytest.mark.parametrize(
    ("text", "expected"), [("4x8H7", "8 H7"), ("4x12.5 h6", "12.5 h6"), ("S24h11", "doubtful")]
)
def test_a_dimension_vouches_for_the_size_after_a_count(text, expected):
    assert reading(text, "size") == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Ø40 H7/K6", "two holes"),
        ("Ø40 h7/g6", "two shafts"),
        ("Ø40 g6/H7", "write H7/g6"),
        ("Ø40 H7g6", "no stroke"),
        ("Ø40 H7 (+0.021/0)", r"is \+0.025/0, but \+0.021/0 is printed"),
        ("Ø100 H7 (32.025/32.000)", "is 100.035/100.000"),
        ("Ø40" + stack("-0.1", "+0.1"), "not above the lower"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(iso286cad.DesignationError, match=cause):
        iso286cad.limits(text)


@pytest.mark.parametrize(
    ("upper", "lower", "manner", "text"),
    [
        ("0.025", "0", Manner(), "+0.025/0"),
        ("0", "-0.22", Manner(","), "0/-0,22"),
        ("0.05", "0.034", Manner(), "+0.050/+0.034"),
        ("0.0105", "-0.0105", Manner(), "±0.0105"),
        ("0.0006", "0", Manner(leading_zero=False), "+.0006/0"),
    ],
)
def test_writing_rules(upper, lower, manner, text):
    assert inline(deviations(Decimal(upper), Decimal(lower), manner)) == text


@given(
    st.decimals("3", "500", places=2),
    st.sampled_from(
        [["H7"], ["js6"], ["a11"], ["P9"], ["h13"], ["zc8"], ["H7", "g6"], ["JS7", "h6"], ["K7", "js5"]]
    ),
    st.sampled_from(STYLES),
    st.sampled_from(".,"),
    st.booleans(),
)
def test_every_style_reads_back(size, classes, style, separator, is_stacked):
    sides = [iso286cad.limits(size, name) for name in classes]
    wording = word(sides, style, Manner(separator))
    text = f"Ø{wording.size or str(size).replace('.', separator)} {wording.tolerance()}"
    (mention,) = callouts(text if is_stacked else inline(text))
    assert not mention.doubt
    printed = [found[:2] for found in (mention.limits, *(side.printed for side in mention.sides)) if found]
    if style == "limits":
        assert printed == [(side.maximum, side.minimum) for side in sides]
    else:
        assert mention.size == size
        assert printed == [(side.upper, side.lower) for side in sides if style != "class"]


PARTS = [
    *'0123456789.,/+-±() ØRMxX"\n',
    "H7",
    "g6",
    "js",
    "(E)",
    "32",
    "0.025",
    "½",
    "in",
    OPEN,
    OVER,
    BAR,
    CLOSE,
]


@given(
    st.lists(st.sampled_from(PARTS), max_size=14).map("".join), st.sampled_from(["text", "size", "radius"])
)
def test_any_text_gives_ordered_mentions_within_it(text, setting):
    for found in (mentions(text), callouts(text, setting)):
        assert all(0 <= m.start <= m.size_span[0] <= m.size_span[1] <= m.end <= len(text) for m in found)
        assert [m.start for m in found] == sorted(m.start for m in found)
