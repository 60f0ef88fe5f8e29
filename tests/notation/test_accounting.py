"""A callout is certain only if all that stands with it has a role."""

import csv
import re
from decimal import Decimal
from importlib.resources import files

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from iso286cad.notation.characters import inline, latin, stack
from iso286cad.notation.evidence import callouts
from iso286cad.notation.vocabulary import Role, Vocabulary, built_in, folded


def reading(text, setting="text", vocabulary=Vocabulary()):
    found = [m for m in callouts(text, setting, None, vocabulary) if m.classes or m.doubt]
    return "; ".join("doubtful" if m.doubt else f"{m.size} {'/'.join(map(str, m.classes))}" for m in found)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("REAM 12H7", "12 H7"),
        ("reiben 16 H7", "16 H7"),
        ("铰孔 8H7", "8 H7"),
        ("развернуть 14 H8", "14 H8"),
        ("KEYWAY 10 P9", "10 P9"),
        ("3 HOLES 12 H7", "12 H7"),
        ("2 PLACES 12 H7", "12 H7"),
        ("D=55 H7", "55 H7"),
        ("Ø22 H7 läpi", "22 H7"),
        ("Ø35" + stack("", "g6"), "35 g6"),
        ("Ø35 j" + stack("", "s") + "6", "35 js6"),
        ("Ø35 H7 0/+0.025", "35 H7"),
        ("Ø35 H7 (0.025/0)", "35 H7"),
        ("6x23 H7/f7x26 H10/a11x6 H11/d10", "23 H7/f7; 26 H10/a11; 6 H11/d10"),
    ],
)
def test_what_is_accounted_for_is_certain(text, expected):
    assert reading(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("POS 14 H7/f7", "QTY 4 H7", "Anzahl 6 H7", "件 3 H7/g6", "PCD Ø80 M6", "Ø90 h8 PCD"),
        *("Ø60 H11 TOOL STEEL", "Ø45 H7-x6", "Ø45 f7 -25/-50 mikronia", "Ø45 f7 -25/-50 my"),
        *("Ø35 k6 (0.018) (0.002)", "Ø35 H7 25 microns", "Ø35 N7 karheus", "Ø55 KB/m6"),
    ],
)
def test_what_is_not_accounted_for_is_never_certain(text):
    assert reading(text) in ("", "doubtful")


@pytest.mark.parametrize(
    "text", ["ALL BORES H8", "Tous les alésages en H7", "指示なき穴はH7", "HOLES H12", "未注孔公差按H12"]
)
def test_a_blanket_note_is_doubtful(text):
    assert reading(text) == "doubtful"


@pytest.mark.parametrize(
    "text", ["отверстий H14, валов h14, остальных ±IT14/2", "GB/T6172-2000 M6", "ISO 4032:2012 M6"]
)
def test_a_general_tolerance_or_a_standard_part_is_no_callout(text):
    assert reading(text) == ""


@pytest.mark.parametrize("values", ["+25/0 µm", "+25 µm/0 µm", "(+25/0 um)", "+25/0 (µm)"])
def test_micrometres_belong_to_their_values(values):
    text = f"Ø35 H7 {values}"
    (found,) = callouts(text)
    assert not found.doubt and found.end == len(text)
    assert found.sides[0].printed[:2] == (Decimal("0.025"), 0)


def test_the_evidence_names_each_term():
    (found,) = callouts("4x Ø8 H7 THRU")
    assert found.evidence == ("a diameter sign", "4: a count", "THRU: a known word (plain)")


def test_own_words_extend_the_vocabulary():
    assert reading("RUIMEN 12 H7") == "doubtful"
    assert reading("RUIMEN 12 H7", vocabulary=Vocabulary((("ruimen", Role.SIZE),))) == "12 H7"


def test_no_word_has_two_roles_and_each_language_has_words():
    roles = {}
    assert [word for word, role in built_in() if roles.setdefault(folded(word), role) != role] == []
    rows = csv.DictReader(files("iso286cad.notation").joinpath("words.csv").read_text("utf-8").splitlines())
    assert {row["language"] for row in rows} >= {"en", "de", "fr", "it", "es", "pl", "ru", "zh", "ja"}


HARMLESS = ["THRU", "REAM", "tief", "TYP", "сквозное", "通孔", "xyzzy", "(E)", "↧ 12", "2 PLACES", "Ra 1.6"]
TOLERANCES = [
    "+0.017",
    "-0.017/-0.042",
    "+17/0",
    "±0.017",
    "(0.017)",
    "0.017",
    "µm",
    "g6",
    "/f7",
    "E9",
    "IT7",
]


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from([*HARMLESS, "4x", "ITEM", "7", "M8"]), max_size=2),
    st.sampled_from(["Ø35 H7", "Ø35H7", "Ø35 k6", "Ø35 H7/n6", "35 H7"]),
    st.lists(st.sampled_from([*HARMLESS, *TOLERANCES, "7"]), max_size=3),
)
@example([], "Ø35 H7", ["0.017", "+0.017"])
@example([], "Ø35 H7", ["THRU", "0.017", "tief"])
@example([], "Ø35 H7", ["THRU", "0.017", "↧ 12"])
def test_no_piece_of_a_tolerance_is_left_beside_a_certain_callout(before, callout, after):
    text = " ".join([*before, callout, *after])
    start = text.index(callout)
    for found in callouts(text):
        if found.classes and not found.doubt and found.start <= start + 1 < found.end:
            assert found.size == 35
            # What follows a depth, a roughness or another size may be theirs, as may what leads to `tief`.
            left = re.split(r"↧|Ra|(?<=\S )\(?0\.017\)? tief|tief| 7 ", inline(latin(text))[found.end :])[0]
            assert not re.search(r"17|µm|g6|f7|E9|IT7", left), left
