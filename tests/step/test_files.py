import re
from pathlib import Path

import pytest
from step.parts import annotated, bore, listed, records, save

import iso286cad

LAYOUTS = {
    "comments": lambda text: text.replace("=", " /* it's; #77 */ = ").replace(",#", ",/*)*/#"),
    "lines": lambda text: re.sub(r"([=,])(?=[#'A-Z])", "\\1\n  ", text).replace("'hole'", "'ho\nle'"),
    "one line": lambda text: text.replace("\n", ""),
    "lower case": lambda text: text.lower().replace("'h'", "'H'"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "bom": lambda text: "\ufeff" + text,
    "sections": lambda text: text.replace("\n#9104=", "\nENDSEC;\nDATA('more',('AP242'));\n#9104="),
    "high numbers": lambda text: text.replace("#9101", "#4000000000000"),
    "record in a comment": lambda text: text.replace(
        "DATA;", "DATA;/* #1=LIMITS_AND_FITS('g6','','',''); */"
    ),
}


@pytest.mark.parametrize("style", ["deviations", "class-deviations", "limits"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_is_ordinary(layout, style):
    text = LAYOUTS[layout](bore().text())
    out, _ = annotated(text, style=style, envelope=True)
    (found,) = listed(out, all=True)
    limits = found.hole or found.deviations
    assert (float(limits.minimum), float(limits.maximum), found.envelope) == (32, 32.025, True)
    assert ("H7" in found.text) == ("class" in style)
    assert out.startswith(text[: text.index("#9008")])
    assert annotated(out, style=style, envelope=True)[0] == out


def test_new_lines_end_as_the_others_do():
    out, _ = annotated(LAYOUTS["crlf"](bore().text()), style="class-deviations")
    assert out.count("\n") == out.count("\r\n") == out.count("\r")


def test_only_the_tolerance_changes():
    before, after = records(bore().text()), records(annotated(bore())[0])
    changed = [body.split("(")[0] for name, body in before.items() if after.get(name) != body]
    assert changed == ["LIMITS_AND_FITS", "PLUS_MINUS_TOLERANCE"]
    assert len(after.keys() - before.keys()) == 3


WHOLE = bore().text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WHOLE[: WHOLE.index("hole")], "cut short"),
        (WHOLE[: WHOLE.rindex("ENDSEC")], "cut short"),
        (WHOLE.replace("#9102=", "#77="), "#9102, which is missing"),
        (WHOLE.replace("#9007=", "#9006="), "#9006 is defined twice"),
        (WHOLE.replace("'hole'", "'hole"), "damaged"),
        (WHOLE.replace(",'7','')", ")"), "damaged"),
        (WHOLE.replace("'7','');", "'7','')"), "damaged|missing"),
        (WHOLE.replace("'7','')", "'7',''"), "damaged"),
        ("solid cube\nendsolid\n", "not a STEP file"),
        ("", "not a STEP file|empty"),
    ],
    ids=range(10),
)
def test_a_bad_file_gets_a_clear_error_and_is_left_alone(text, message):
    with pytest.raises(iso286cad.Error, match=message):
        iso286cad.annotate(save(text), in_place=True)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"in.stp": text}


def test_of_the_real_files_only_the_one_with_classes_changes(shared):
    report = iso286cad.annotate(shared / "corpus" / "step", "out")
    assert report.exit_code == 0
    (changed,) = (file for file in report.files if file.path.read_bytes() != file.output.read_bytes())
    assert [c.new_text for c in changed.callouts] == ["Ø3.5 +0.012/+0.004"] * 3
    assert b"LIMITS_AND_FITS" not in changed.output.read_bytes()
    others = [c.status for file in report.files if file is not changed for c in file.callouts]
    assert others == ["doubtful"]


@pytest.mark.parametrize(
    ("name", "cause"), [("LIMITS_AND_\nFITS", "broken over two lines"), ("LMANFT", "short names")]
)
def test_a_class_under_a_name_that_cannot_be_read_is_not_passed_over(name, cause):
    with pytest.raises(iso286cad.FileError, match=cause):
        listed(bore().text().replace("LIMITS_AND_FITS", name))


SIGNATURE = "SIGNATURE;\nMIIG+gYJ/oZI\nhvcNAQ==\nENDSEC;\n"


@pytest.mark.parametrize(
    "text",
    [
        WHOLE.rstrip() + "\n" + SIGNATURE,
        WHOLE.rstrip() + "\n" + SIGNATURE.replace(";", "", 1) * 2,
        WHOLE.replace("END-ISO", "SIGNATURE; MIIG+gYJ/oZI ENDSEC;\nEND-ISO"),
    ],
    ids=["after the end", "two", "before the end"],
)
def test_a_signature_goes_with_an_edit_and_only_then(text):
    Path("signed.step").write_text(text)
    report = iso286cad.annotate("signed.step", output="new.step")
    assert [finding.rule for finding in report.all_findings].count("signature-removed") == 1
    assert Path("new.step").read_text().rstrip() == annotated(WHOLE)[0].rstrip()
    assert annotated(text, style="class")[0] == text
