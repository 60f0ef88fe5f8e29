"""STEP files for tests, written as text, and a plain reader that shares no code with the package."""

import re
from decimal import Decimal
from pathlib import Path

import iso286cad

STYLES = ("deviations", "class-deviations", "deviations-class", "limits", "class")
AP242 = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }"
MM, METRE, INCH, CONVERTED_MM = "#9001", "#9002", "#9005", "#9007"
UNITS = """#9001=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
#9002=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.));
#9003=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#9004=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9001);
#9005=(CONVERSION_BASED_UNIT('INCH',#9004) LENGTH_UNIT() NAMED_UNIT(#9003));
#9006=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-03),#9002);
#9007=(CONVERSION_BASED_UNIT('MILLIMETRE',#9006) LENGTH_UNIT() NAMED_UNIT(#9003));
#9008=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#9001)) \
REPRESENTATION_CONTEXT('',''));
"""


class Part:
    def __init__(self, schema=AP242, system="A CAD program", solid=""):
        self.schema, self.system, self.solid = schema, system, solid
        self.records, self.number = [], 9100
        found = re.search(r"(#\d+) = PRODUCT_DEFINITION_SHAPE", solid)
        self.shape = found[1] if found else "$"

    def add(self, text):
        self.number += 1
        self.records.append(f"#{self.number}={text};\n")
        return f"#{self.number}"

    def length(self, value, name="nominal value", unit=MM):
        return self.add(
            "(LENGTH_MEASURE_WITH_UNIT() MEASURE_REPRESENTATION_ITEM() "
            f"MEASURE_WITH_UNIT(POSITIVE_LENGTH_MEASURE({value}),{unit}) REPRESENTATION_ITEM('{name}'))"
        )

    def fits(self, spelt="'H','hole','7'"):
        return self.add(f"LIMITS_AND_FITS({spelt},'')")

    def bounds(self, lower, upper, unit=MM):
        pair = (self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({v}),{unit})") for v in (lower, upper))
        return self.add(f"TOLERANCE_VALUE({','.join(pair)})")

    def representation(self, size="32.", unit=MM, name="", items=()):
        listed = ",".join([self.length(size, unit=unit), *items])
        return self.add(f"SHAPE_DIMENSION_REPRESENTATION('{name}',({listed}),#9008)")

    def dimension(self, *ranges, shared=None, entity="DIMENSIONAL_SIZE({0},'diameter')", **how):
        self.aspect = self.add(f"SHAPE_ASPECT('','',{self.shape},.T.)")
        dimension = self.add(entity.format(self.aspect))
        shown = shared or self.representation(**how)
        self.add(f"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({dimension},{shown})")
        for found in ranges:
            self.add(f"PLUS_MINUS_TOLERANCE({found},{dimension})")
        return dimension

    def literal(self, text):
        return self.add(f"TEXT_LITERAL('','{text}',$,'baseline left',.RIGHT.,$)")

    def composite(self, *texts):
        return self.add(f"COMPOSITE_TEXT('',({','.join(map(self.literal, texts))}))")

    def note(self, text, name="semantic text"):
        return self.add(f"DESCRIPTIVE_REPRESENTATION_ITEM('{name}','{text}')")

    def show(self, dimension, text=None):
        """Present a dimension by a text, or else by strokes."""
        kind = "ANNOTATION_TEXT_OCCURRENCE" if text else "TESSELLATED_ANNOTATION_OCCURRENCE"
        occurrence = self.add(f"{kind}('',(),{text or '$'})")
        callout = self.add(f"DRAUGHTING_CALLOUT('',({occurrence}))")
        self.add(f"DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',{dimension},$,{callout})")
        return callout

    def equivalent(self, subject, text):
        shown = self.add(f"REPRESENTATION('',({self.note(text, 'equivalent unicode string')}),#9008)")
        definition = self.add(f"PROPERTY_DEFINITION('pmi validation property','',{subject})")
        self.add(f"PROPERTY_DEFINITION_REPRESENTATION({definition},{shown})")

    def text(self):
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
            f"FILE_NAME('part','2020-01-01T00:00:00',(''),(''),'{self.system}','','');\n"
            f"FILE_SCHEMA(('{self.schema}'));\nENDSEC;\nDATA;\n"
            f"{self.solid}{UNITS}{''.join(self.records)}ENDSEC;\nEND-ISO-10303-21;\n"
        )


def bore(**how):
    """Ø32 H7, which is +0.025/0."""
    part = Part()
    part.dimension(part.fits(), **how)
    return part


def save(source):
    source = source.text() if isinstance(source, Part) else source
    Path("in.stp").write_bytes(source.encode() if isinstance(source, str) else source)
    return "in.stp"


def listed(source, **options):
    return iso286cad.list_callouts(save(source), **options).files[0].callouts


def annotated(source, **options):
    """The output's text, and the file's report."""
    Path("out.stp").unlink(missing_ok=True)
    report = iso286cad.annotate(save(source), "out.stp", **options).files[0]
    return Path("out.stp").read_bytes().decode("utf-8", "replace"), report


def rules(report):
    return {finding.rule for finding in report.findings}


def records(text):
    found = re.findall(r"(?m)^(#\d+)=(.*);\r?$", text)
    assert len(found) == len(dict(found))
    return dict(found)


def _value(body):
    return Decimal(re.search(r"LENGTH_MEASURE\((-?\d+\.\d*(?:E[-+]?\d+)?)\)", body)[1])


def bounds(text):
    """Each TOLERANCE_VALUE as (lower, upper)."""
    by_id = records(text)
    pairs = re.findall(r"TOLERANCE_VALUE\((#\d+),(#\d+)\)", text)
    return [tuple(float(_value(by_id[one])) for one in pair) for pair in pairs]


def literals(text):
    return re.findall(r"(?:TEXT_LITERAL\w*|DESCRIPTIVE_REPRESENTATION_ITEM)\('[^']*','((?:[^']|'')*)'", text)


def meaning(text):
    """The records that nothing refers to, with references spelt out: blind to numbers, but not to orphans."""
    by_id = records(text)
    used = {found for body in by_id.values() for found in re.findall(r"#\d+", body)}

    def spelt(name):
        return re.sub(r"#\d+", lambda found: spelt(found[0]), by_id[name])

    return sorted(spelt(name) for name in by_id.keys() - used)
