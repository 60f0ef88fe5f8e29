"""Input that is made to take long or to fill the memory. Each case runs in a process with 2 GB."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from step.parts import INCH, Part, annotated, bore, bounds, literals, records, save

import iso286cad

MILLION = 1_000_000
WHOLE = bore().text()
# Generous beside the second or so that a case takes, and far below what work that grows as a square takes.
CAPPED = """
import json, resource, iso286cad
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
try:
    print(json.dumps(len(iso286cad.{0}("in.stp").files[0].callouts)))
except iso286cad.Error as error:
    print(json.dumps(str(error)))
"""
needs_a_cap = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")


def capped(job):
    """The number of callouts, or the error's message."""
    done = subprocess.run(
        [sys.executable, "-c", CAPPED.format(job)], capture_output=True, timeout=120, check=False
    )
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def beside_a_bore(record):
    part = bore()
    part.add(record)
    return part


def note(text):
    part = Part()
    part.note(text)
    return part


def exploded(count):
    part = Part()
    part.composite(*[r"\X\D832", "H7"] * count)
    return part


def doubling(levels, dimensions=0):
    part = Part()
    text = part.literal(r"\X\D832 H7")
    for _ in range(levels):
        text = part.add(f"COMPOSITE_TEXT('',({text},{text}))")
    for _ in range(dimensions):
        part.show(part.dimension(part.fits()), text)
    return part


def sharing_a_representation(count):
    part = Part()
    shared = part.representation(items=[part.note("a") for _ in range(count)])
    for _ in range(count):
        part.dimension(part.fits(), shared=shared)
    return part


def ring_of_aspects(count):
    part, aspects = Part(), []
    for _ in range(count):
        part.dimension(part.fits())
        aspects.append(part.aspect)
    for whole, inner in zip(aspects, [*aspects[1:], aspects[0]], strict=True):
        part.add(f"SHAPE_ASPECT_RELATIONSHIP('','',{whole},{inner})")
    return part


READ = {
    "a unit that is defined by itself": (
        lambda: bore(unit=INCH).text().replace("(25.4),#9001", "(1.),#9005"),
        1,
    ),
    "a representation that holds itself": (lambda: bore(items=["#9104"]), 1),
    "a text that holds itself": (lambda: beside_a_bore("COMPOSITE_TEXT('',(#9108))"), 1),
    "texts that double at every level": (lambda: doubling(5000), 1),
    "a ring of aspects": (lambda: ring_of_aspects(20), 20),
    "a huge exponent": (lambda: bore(size="1.E999999999"), 1),
    "a size of a million digits": (lambda: bore(size="9" * MILLION), 1),
    "a text of digits": (lambda: note("9" * 900_000 + r", \X\D832 H7"), 1),
    "our own stack mark": (lambda: note("\ufdd0" + " " * 100_000 + r"\X\D832 H7"), 1),
    "many callouts in one text": (lambda: note(r"\X\D832 H7, " * 2000), 2000),
    "many callouts in one composite text": (lambda: exploded(1000), 1000),
    "angle brackets that never close": (lambda: beside_a_bore(f"A({'<' * MILLION})"), 1),
}
REFUSED = {
    "deep brackets": (lambda: beside_a_bore("TEXT_LITERAL" + "(" * MILLION + ")" * MILLION), "over 100 deep"),
    "a long text": (lambda: note("a" * (MILLION + 1)), "over 1,000,000 bytes; split it"),
    "a long list": (lambda: beside_a_bore(f"TEXT_LITERAL({'$,' * MILLION}$)"), "over 500,000 values"),
    "many entities": (lambda: beside_a_bore(f"({'TEXT_LITERAL() ' * 101})"), "over 100 entities"),
    "open comments": (lambda: WHOLE.replace("#9101=", "/*;" * MILLION + "#9101="), "damaged"),
    "an open string": (lambda: WHOLE.replace("#9101=", "'" + "a;" * MILLION + "#9101="), "damaged"),
    "a long instance number": (lambda: WHOLE.replace("#9101", "#" + "9" * MILLION), "damaged"),
    "a shared representation": (lambda: sharing_a_representation(2000), "share records"),
    "a shared tree of texts": (lambda: doubling(2000, dimensions=2000), "share records"),
}


@needs_a_cap
@pytest.mark.parametrize("case", READ)
def test_odd_but_finite_input_is_read(case):
    make, callouts = READ[case]
    save(make())
    assert capped("check" if "aspects" in case else "annotate") == callouts


@needs_a_cap
@pytest.mark.parametrize("case", REFUSED)
def test_input_beyond_a_limit_is_refused_with_its_cause(case):
    make, cause = REFUSED[case]
    save(make())
    message = capped("annotate")
    assert message.startswith("in.stp: ")
    assert cause in message
    assert not Path("annotated", "in.stp").exists()


@needs_a_cap
def test_a_ring_of_aspects_that_every_dimension_walks_is_refused():
    save(ring_of_aspects(1000))
    assert "share records" in capped("check")


def test_dimensions_may_all_share_one_class_and_one_size():
    part = Part()
    fits, shared = part.fits(), part.representation()
    for _ in range(300):
        part.dimension(fits, shared=shared)
    out, _ = annotated(part)
    assert bounds(out) == [(0, 0.025)] * 300
    assert "LIMITS_AND_FITS" not in out


@pytest.mark.parametrize("highest", [2**31 - 1, 10**18 - 1])
def test_new_records_fill_gaps_where_the_numbers_run_out(highest):
    out, _ = annotated(WHOLE.replace("#9008", f"#{highest}"))
    assert bounds(out) == [(0, 0.025)]
    assert max(int(name[1:]) for name in records(out)) == highest


def test_characters_that_look_like_our_stack_marks_stay_as_they_are():
    out, _ = annotated(note("\ufdd0a\ufdd1b\ufdd3, Ø32 H7"))
    assert literals(out) == ["\ufdd0a\ufdd1b\ufdd3, Ø32 +0.025/0"]


def mate(**keys):
    given = {"hole": '"in.stp"', "shaft": '"32 h6"', **keys}
    return "[[mate]]\n" + "".join(f"{key} = {value}\n" for key, value in given.items())


SETTINGS = {
    "a huge file": ("#" * 5_000_001, "over 5,000,000 bytes"),
    "deep lists": ("style = " + "[" * MILLION, "over 100 deep"),
    "deep tables": ("style = " + "{a.a.a.a.a = " * 30 + "1" + "}" * 30, "over 100 deep"),
    "a long dotted key": ("a." * 100_000 + "a = 1", "over 100 parts"),
    "a long heading": ("[style." + "'a'." * 100_000 + "a]", "over 100 parts"),
    "a long unknown key": ("a" * MILLION + " = 1", "unknown key"),
    "a long number": (mate(size="0x" + "f" * 50_000), "over 18 digits"),
    "a long text": (mate(expect=f'"1{" " * MILLION}x"'), "over 10,000 characters"),
    "a deep glob": (mate(hole=f'"{"*/" * 1500}x.stp"'), "over 100 folders"),
    "many carriage returns": ("\r" * 300_000 + "stile = 1", "did you mean style?"),
    "a long line in a code page": ("#é" + "a" * 300_000 + "\nstile = 1", "did you mean style?"),
}


@needs_a_cap
@pytest.mark.parametrize("case", SETTINGS)
def test_hostile_settings_are_refused_with_their_cause(case):
    text, cause = SETTINGS[case]
    save(WHOLE)
    Path("iso286cad.toml").write_bytes(text.encode("cp1252"))
    message = capped("check")
    assert message.startswith("iso286cad.toml: ")
    assert cause in message
    assert len(message) < 400


@needs_a_cap
def test_a_project_file_of_blank_lines_is_passed_over():
    save(WHOLE)
    Path("pyproject.toml").write_text("\n" * MILLION)
    assert capped("check") == 1


@needs_a_cap
def test_a_glob_of_many_double_stars_searches_once():
    save(WHOLE)
    Path(*"a" * 25).mkdir(parents=True)
    Path("iso286cad.toml").write_text(mate(hole=f'"{"**/" * 40}x.stp"'))
    assert capped("check") == 1


@pytest.mark.parametrize("size", ["1 " * MILLION, 16**50_000], ids=["text", "number"])
def test_a_huge_designation_is_refused_in_a_short_message(size):
    with pytest.raises(iso286cad.DesignationError, match=r"^.{20,200}$"):
        iso286cad.limits(size, "H7")
