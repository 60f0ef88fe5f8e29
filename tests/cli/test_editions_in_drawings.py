import ezdxf
import pytest
from support import drawing, raw_texts


def test_an_inch_drawing_is_annotated_in_its_own_manner(run):
    texts = ("%%c.500 h7", r"%%c1{\H0.7x;\S3/8;} H7", "Ø1.375 H7–p6", "CHAMFER .03")
    result = run("annotate", drawing("a.dxf", *texts, units=ezdxf.units.IN))
    assert result.code == 0 and "inch sizes follow BS 1916" in result.out
    for text in ("Ø.500 0/-.0007", "Ø1 3/8 +.001/0", "Ø1.375 H7 (+.001/0) / p6 (+.0016/+.0010)"):
        assert text in result.out
    assert raw_texts("annotated/a.dxf")[1] == r"%%c1{\H0.7x;\S3/8;} {\H0.7x;\S+.001^  0;}"


def test_an_inch_drawing_that_writes_the_leading_zero_keeps_it(run):
    result = run("annotate", drawing("a.dxf", 'Ø0.750" H7'), "--standard", "r286:1962")
    assert 'Ø0.750" +0.0008/0' in result.out and "BS 1916" not in result.out


@pytest.mark.parametrize(
    ("note", "has_mark"), [("ISO 2768-m", True), ("Tolerancing ISO 8015", False), ("ISO 14405-1", False)]
)
def test_the_1988_edition_keeps_the_envelope_that_it_implied(run, note, has_mark):
    result = run("annotate", drawing("a.dxf", "Ø30 H6", note), "--standard", "iso286:1988")
    assert raw_texts("annotated/a.dxf")[0].endswith("(E)") == has_mark
    assert ("envelope-added" in result.out) == has_mark


@pytest.mark.parametrize(
    ("note", "advice"),
    [
        ("Fits to ISO 286-1:1988", "iso286:1988"),
        ("ISO/R 286", "r286:1962"),
        ("DIN EN ISO 286-1:2019", None),
        ("ISO 286", None),
    ],
)
def test_a_note_that_cites_another_edition_is_a_warning(run, note, advice):
    result = run("annotate", drawing("a.dxf", "Ø30 H6", note))
    assert f"give --standard {advice}" in result.out if advice else "edition-mismatch" not in result.out


def test_a_grade_above_18_stays_doubtful_in_a_drawing(run):
    assert "above IT18" in run("annotate", drawing("a.dxf", "Ø150 H20")).out
    assert raw_texts("annotated/a.dxf") == ["Ø150 H20"]
