"""Damaged STEP files: each is either refused by name or rewritten soundly."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from fuzz.commands import assert_inspected_and_compared_or_refused
from fuzz.mutations import mutated
from hypothesis import event, given, settings
from hypothesis import strategies as st
from step.parts import INCH, STYLES, Part
from support import ROOT

import iso286cad

p21 = pytest.importorskip("steputils.p21", reason="steputils is the second reader")

WORDS = (
    b"$ * () '' .T. (#9001) #9001 #9005 #9008 #9101 #9102 #9103 #9104 #9105 #9107 #9110 <a> /* */ "
    b"ENDSEC; DATA; H g js 7 01 hole shaft diameter radius \\X2\\ \\X0\\ \\X\\D8 \\S\\ \\PE\\ \\u \\n (E) "
    b"LIMITS_AND_FITS TOLERANCE_VALUE PLUS_MINUS_TOLERANCE TEXT_LITERAL COMPOSITE_TEXT DIMENSIONAL_LOCATION "
    b"DESCRIPTIVE_REPRESENTATION_ITEM COMPOUND_REPRESENTATION_ITEM ROUND_HOLE_DEFINITION SI_UNIT"
).split()


def semantic():
    part = Part()
    part.dimension(part.fits(), part.bounds("0.", "0.025"))
    shared = part.representation("1.5", INCH)
    part.dimension(part.fits("'g','shaft','6'"), shared=shared)
    part.dimension(part.bounds("-0.002", "0.", INCH), shared=shared)
    return part


def restated():
    part = Part()
    limits = [part.length("32.", "lower limit"), part.length("32.025", "upper limit")]
    part.dimension(items=[*limits, part.note("H7", "tolerance class")], name="envelope requirement")
    part.add(f"ROUND_HOLE_DEFINITION('','',{part.length('8.')},{part.fits()})")
    return part


def presented():
    part = Part()
    dimension = part.dimension(part.fits())
    part.equivalent(part.show(dimension, part.composite("\\X2\\2300\\X0\\", "32", "H7")), r"DIM\\w\X\D832 H7")
    part.composite(r"\X\D850", "g6", "-0.009", "-0.025")
    part.note(r"BORE \X\D820 H7/g6 (E), it''s 12 h9")
    return part


def from_cad(path):
    return (ROOT / "examples" / path).read_bytes()


SEEDS = [part().text().encode() for part in (semantic, restated, presented)]
SEEDS += [from_cad("models/bush.step"), from_cad("release-check/planted/hub.step")]


def damaged(seed):
    """Mostly in the last records, where the tolerances are."""
    at = max(seed.find(b"#9101="), len(seed) - 1500 if len(seed) > 5000 else 0)
    end = seed.rindex(b"ENDSEC;")
    tail = mutated(seed[at:end], WORDS).map(lambda new: seed[:at] + new + seed[end:])
    return st.one_of(tail, relinked(seed, at), mutated(seed, WORDS))


def relinked(seed, at):
    """Sound syntax, but with references that lead to the wrong records, or in circles."""
    places = [found.span() for found in re.finditer(rb"#\d+(?![\d=])", seed) if found.start() > at]
    targets = sorted({seed[start:end] for start, end in places} | set(re.findall(rb"#\d+", seed[at:])))

    def apply(links):
        data = seed
        for (start, end), target in sorted(links.items(), reverse=True):
            data = data[:start] + target + data[end:]
        return data

    new = st.sampled_from([*targets, b"$", b"()", b"''"])
    return st.dictionaries(st.sampled_from(places), new, min_size=1, max_size=3).map(apply)


def is_accepted(data):
    """By steputils, and with nothing that refers to a missing instance."""
    try:
        instances = {
            ref: one for part in p21.loads(data.decode("latin-1")).data for ref, one in part.instances.items()
        }
    except Exception:
        return False
    entities = (e for one in instances.values() for e in getattr(one, "entities", None) or [one.entity])
    return all(reference in instances for entity in entities for reference in references(entity.params))


def references(value):
    if isinstance(value, p21.Reference):
        yield value
    elif isinstance(value, tuple | list):
        for item in value:
            yield from references(item)


@pytest.fixture(autouse=True)
def faults_are_raised(monkeypatch):
    monkeypatch.setenv("ISO286CAD_DEBUG", "1")


def test_the_seeds_are_sound_and_have_work_in_them():
    for seed in SEEDS:
        Path("in.stp").write_bytes(seed)
        report = iso286cad.annotate("in.stp", "out.stp", style="limits")
        assert is_accepted(seed)
        assert report.exit_code == 0
        assert Path("out.stp").read_bytes() != seed


@given(st.one_of(*map(damaged, SEEDS)), st.sampled_from(STYLES), st.booleans())
def test_a_damaged_file_is_refused_by_name_or_rewritten_soundly(data, style, envelope):
    source, output = Path("in.stp"), Path("out.stp")
    output.unlink(missing_ok=True)
    source.write_bytes(data)
    with suppress(iso286cad.FileError):
        iso286cad.check(source)
    try:
        iso286cad.annotate(source, output, style=style, envelope=envelope)
    except iso286cad.FileError as error:
        problem = str(error)
    else:
        problem = None
    assert source.read_bytes() == data
    if problem is not None:
        event("refused")
        assert problem.startswith("in.stp: ")
        assert not output.exists()
    elif (new := output.read_bytes()) != data:
        event("rewritten")
        assert is_accepted(new) or not is_accepted(data)
        iso286cad.annotate(output, in_place=True, backup=False, style=style, envelope=envelope)
        assert output.read_bytes() == new


@settings(max_examples=settings().max_examples // 10)
@given(st.sampled_from(SEEDS).flatmap(lambda seed: st.tuples(st.just(seed), damaged(seed))))
def test_a_damaged_file_is_refused_by_name_or_inspected_and_compared(pair):
    seed, data = pair
    (source := Path("in.stp")).write_bytes(data)
    assert_inspected_and_compared_or_refused(source, seed)
