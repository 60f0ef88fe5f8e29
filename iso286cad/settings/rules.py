"""The rules that findings are reported under."""

from typing import Literal, NamedTuple

Level = Literal["error", "warning", "note", "off"]
LEVELS = ("error", "warning", "note", "off")


class Rule(NamedTuple):
    default: Level
    summary: str


RULES = {
    "invalid-class": Rule("error", "A class that the standard does not define at that size"),
    "malformed-fit": Rule("error", "Two holes, two shafts, the wrong order or a missing stroke"),
    "deviation-mismatch": Rule("error", "Printed deviations that contradict the class"),
    "bad-deviations": Rule("error", "An upper deviation that is not above the lower"),
    "fit-mismatch": Rule("error", "A mate that does not give the expected fit"),
    "missing-mate": Rule("error", "A declared side that is missing or ambiguous"),
    "stale-fit-table": Rule("error", "A fit table that does not match the callouts"),
    "crowded": Rule("warning", "New text that runs into other text, its line or the frame"),
    "size-mismatch": Rule("warning", "A typed size that is not drawn to scale"),
    "stale-text": Rule("warning", "A dimension that displays something other than its text"),
    "text-may-return": Rule("warning", "Rewritten text of which a CAD program keeps an old copy"),
    "signature-removed": Rule("warning", "A signed STEP file that was edited, and so lost its signature"),
    "wrong-feature": Rule("warning", "A hole class on a shaft, or the reverse"),
    "assembly-mismatch": Rule("warning", "A fit on the assembly that the parts contradict"),
    "likely-slip": Rule("warning", "Printed deviations that are one slip of the pen away from a class"),
    "not-read": Rule("warning", "Entities that may show text, and that could not be read"),
    "hidden-callout": Rule("note", "A callout on a layer that is off or frozen"),
    "no-dimensions": Rule("note", "A drawing that has no dimension at all"),
    "missing-envelope": Rule("warning", "A mate's side with no envelope mark"),
    "doubtful-callout": Rule("warning", "Text that may be a callout and was left alone"),
    "edition-mismatch": Rule("warning", "A drawing that cites another edition than the one in use"),
    "untoleranced-partner": Rule(
        "warning", "A toleranced feature of a STEP assembly whose partner has no tolerance"
    ),
    "conversion-loss": Rule("warning", "Entities of a DWG that its conversion lost, and that were not read"),
    "converted": Rule("note", "An output that is a DWG converted to DXF"),
    "dwg-not-read": Rule("note", "A DWG in a folder that could not be done, or that has a DXF beside it"),
    "geometry-not-checked": Rule("note", "A STEP assembly whose solids could not be checked"),
    "unused-waiver": Rule(
        "warning", "A waiver that matches no finding, or an accept or ignore that matches no file"
    ),
    "non-preferred": Rule("off", "A class or fit outside the preferred ones, or the company's own list"),
    "fit-basis": Rule("off", "A fit that is not on the company's basis"),
    "not-annotated": Rule("off", "A callout that is not in the configured style"),
    "standard-assumed": Rule("note", "Inch sizes that were read under BS 1916 because no standard was named"),
    "envelope-added": Rule("note", "Envelope marks that were added to keep the meaning of the 1988 edition"),
    "envelope-not-added": Rule("note", "A callout that takes no envelope mark"),
    "style-not-available": Rule("note", "A STEP tolerance that cannot hold the style asked for"),
    "same-sign": Rule("note", "STEP deviations of one sign, which Open CASCADE programs misread"),
    "strokes-unchanged": Rule(
        "note", "A STEP annotation that is drawn as strokes, and still shows the class"
    ),
    "fit-table": Rule("note", "A fit table that was added, updated or removed"),
    "out-of-limits": Rule("error", "A measured value outside its limits"),
    "not-measured": Rule("error", "A characteristic with limits, and no measured value"),
    "characteristic-removed": Rule("note", "A characteristic of the previous revision that is gone"),
    "refreshed": Rule("note", "Printed deviations that were corrected"),
}
