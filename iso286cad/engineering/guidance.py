"""What the standards advise: purposes of fits, preferred classes and fits, equivalents, processes."""

from decimal import Decimal
from functools import cache
from typing import Literal, NamedTuple

from iso286cad.standard import table
from iso286cad.standard.classes import ANSI_FITS, ToleranceClass, fit_symbol, named_class, parse_class
from iso286cad.standard.lookup import defined_limits
from iso286cad.standard.numbers import Unit, in_mm
from iso286cad.standard.systems import system_for
from iso286cad.standard.values import Fit, FitKind, Limits

Basis = Literal["hole", "shaft"]
Preference = Literal["first choice", "second choice"]


class Purpose(NamedTuple):
    name: str
    kind: FitKind
    fits: str  # on the hole basis; the grade for ordinary good work comes first
    use: str

    @property
    def letter(self) -> str:
        return self.fits.partition("/")[2][0]

    def covers(self, hole: int, shaft: int) -> bool:
        """Whether a hole-basis fit's grades lie among those of the listed fits."""
        pairs = [[parse_class(name).grade for name in fit.split("/")] for fit in self.fits.split()]
        holes, shafts = zip(*pairs, strict=True)
        return (
            min(holes) <= hole <= max(holes)
            and min(shafts) <= shaft <= max(shafts)
            and abs(hole - shaft) <= 2
        )


# BS 1916-2:2009, Table 1, clause 6, and Tables 6 to 20.
PURPOSES = (
    Purpose("extra-loose", "clearance", "H8/c9 H7/c8 H11/c11", "much play, for dirt, heat or quick assembly"),
    Purpose(
        "loose-running",
        "clearance",
        "H8/d8 H7/d8 H8/d10 H11/d11",
        "idler pulleys, glands, very large plain bearings",
    ),
    Purpose(
        "easy-running",
        "clearance",
        "H8/e8 H6/e7 H7/e8 H8/e9",
        "oiled bearings that are far apart or several in line",
    ),
    Purpose(
        "running", "clearance", "H7/f7 H6/f6 H8/f8", "everyday plain bearings, as in gearboxes and pumps"
    ),
    Purpose("close-running", "clearance", "H7/g6 H6/g5 H8/g7", "precise, lightly loaded pivots and slides"),
    Purpose(
        "slide",
        "clearance",
        "H7/h6 H6/h5 H8/h7 H8/h8 H11/h11",
        "locates parts that do not turn; goes in by hand",
    ),
    Purpose("push", "transition", "H7/j6 H6/j5 H8/j7", "locates closely and still comes apart easily"),
    Purpose(
        "easy-keying", "transition", "H7/k6 H6/k5 H8/k7", "next to no play, so that a keyed hub cannot rattle"
    ),
    Purpose("tight-keying", "transition", "H7/m6 H6/m5 H8/m7", "keyed hubs with no play; may need a press"),
    Purpose("drive", "transition", "H7/n6 H8/n7", "nearly always tight; tapped or pressed home"),
    Purpose("light-press", "interference", "H7/p6 H6/p5", "the lightest sure grip; can be pressed out again"),
    Purpose(
        "medium-drive", "interference", "H7/r6 H6/r5", "a firm grip in steel, a light one in softer metals"
    ),
    Purpose("press", "interference", "H7/s6 H6/s5 H8/s7", "bushes, collars and seats that are meant to stay"),
    Purpose("force", "interference", "H7/t6 H6/t5 H8/t7", "permanent joints in steel and cast iron"),
    Purpose("shrink", "interference", "H7/u6 H6/u5 H8/u7", "by heat or a heavy press; check the stresses"),
)
_BRITISH_FITS = {fit for purpose in PURPOSES for fit in purpose.fits.split()}
# BS 1916-1:2009, 9 a).
_BRITISH_SHAFTS = {"H8": "d10 e9 f8 h7 j7 k7 m7", "H7": "e8 f7 g6 h6 k6 p6 s6", "H6": "f6 g5 k5"}
_BRITISH_FIRST = {f"{hole}/{shaft}" for hole, shafts in _BRITISH_SHAFTS.items() for shaft in shafts.split()}
# BS 1916-1:2009, 11.
NEWALL = {
    "H7": "A",
    "H8": "B",
    "f7": "Y",
    "e8": "X",
    "H7/e8": "A.X",
    "H7/f7": "A.Y",
    "H8/g7": "A.Z",
    "H7/h6": "A.P",
    "H8/h7": "A.P",
    "H7/s6": "A.D",
    "H8/s7": "B.D",
    "H7/x6": "A.F",
}
# BS 1916-2:2009: clause 5 for holes, and Figure 3 for shafts and coarse grades.
_HOLE_PROCESSES = {
    5: ("precision boring", "fine internal grinding", "honing"),
    6: ("fine grinding", "honing", "hand reaming at best"),
    7: ("grinding", "broaching", "careful reaming"),
    8: ("boring", "machine reaming"),
    9: ("good milling or slotting",),
    10: ("drilling", "milling"),
    11: ("coarse drilling", "punching", "pressing"),
}
_SHAFT_PROCESSES = {6: ("grinding",), 7: ("fine turning",), 8: ("turning",)}
_FORMING = {14: ("die casting", "moulding"), 15: ("stamping",), 16: ("sand casting", "flame cutting")}
# Sizes in mm. These are workshop practice: the standard ties a process to a grade alone.
_SMALLEST = {"boring": 3, "internal grinding": 3, "sand casting": 10, "flame cutting": 10}
_LARGEST = dict.fromkeys(("reaming", "broaching", "drilling"), 100)


def class_of(side: Limits) -> ToleranceClass:
    return named_class(side.tolerance_class or "", bool(side.is_hole))


def is_large(size: Decimal, unit: Unit) -> bool:
    """Above the sizes of BS 1916-2 and of the main tables of ISO 286."""
    return size > system_for(None, unit).large


def symbol(fit: Fit) -> str:
    return fit_symbol(fit.hole.tolerance_class, fit.shaft.tolerance_class)


def bases(fit: Fit) -> list[Basis]:
    """H/h is on both."""
    sides: dict[Basis, Limits] = {"hole": fit.hole, "shaft": fit.shaft}
    if given := [basis for basis, side in sides.items() if side.has_own_table]:
        return given[:1]
    return [basis for basis, side in sides.items() if class_of(side).letter in ("H", "h")]


def twin_symbol(hole: ToleranceClass, shaft: ToleranceClass) -> tuple[ToleranceClass, ToleranceClass]:
    """The letters change places, and the hole takes the coarser grade (BS 1916-2, Table 2)."""
    finer, coarser = sorted((hole.grade, shaft.grade))
    twin = ToleranceClass(shaft.letter.upper(), coarser), ToleranceClass(hole.letter.lower(), finer)
    if f"{twin[0].letter}{finer}/{twin[1].letter}{coarser}" in _BRITISH_FITS:
        return twin[0]._replace(grade=finer), twin[1]._replace(grade=coarser)
    return twin


def twin(fit: Fit) -> Fit | None:
    """The equivalent on the other basis, if it is defined and of the same kind. Its range may differ."""
    if fit.hole.has_own_table or fit.shaft.has_own_table or len(bases(fit)) != 1:
        return None
    system = system_for(fit.hole.standard, fit.unit)
    hole, shaft = (
        defined_limits(fit.hole.nominal, name, system)
        for name in twin_symbol(class_of(fit.hole), class_of(fit.shaft))
    )
    other = Fit(hole, shaft) if hole and shaft else None
    return other if other and other.kind == fit.kind else None


def purpose_of(fit: Fit) -> Purpose | None:
    """Names go by the letter, at the sizes, in the grades and of the kind that BS 1916-2 describes."""
    if fit.hole.has_own_table or fit.shaft.has_own_table:
        return _ansi_purpose(fit)
    size, unit = fit.hole.nominal, fit.unit
    if not bases(fit) or is_large(size, unit) or in_mm(size, unit) < 1:
        return None
    hole, shaft = class_of(fit.hole), class_of(fit.shaft)
    letter = (shaft if hole.letter == "H" else hole).letter.lower().replace("js", "j")
    grades = [(hole.grade, shaft.grade)]
    if hole.letter != "H" and fit.kind == "clearance":  # Table 2: C8/h7 stands for H7/c8
        grades.append((shaft.grade, hole.grade))
    named = (purpose for purpose in PURPOSES if (purpose.letter, purpose.kind) == (letter, fit.kind))
    return next((purpose for purpose in named if any(purpose.covers(*pair) for pair in grades)), None)


def _ansi_purpose(fit: Fit) -> Purpose | None:
    if symbol(fit) not in ANSI_FITS:
        return None
    from iso286cad.standard.ansi import group_of

    name, use = group_of(symbol(fit))
    return Purpose(name, fit.kind, symbol(fit), use)


@cache
def _preferences(is_british: bool) -> dict[str, Preference]:
    if not is_british:
        rows = table.records("preferred")
        return {
            row["designation"]: "first choice" if row["first_choice"] == "yes" else "second choice"
            for row in rows
        }
    found: dict[str, Preference] = {}
    for fit in (*_BRITISH_FITS, *_BRITISH_FIRST):
        other = twin_symbol(*map(parse_class, fit.split("/")))
        found.setdefault(f"{other[0]}/{other[1]}", "second choice")
        found.setdefault(str(other[0]), "second choice")
        found |= dict.fromkeys((fit, *fit.split("/")), "second choice")
    for fit in _BRITISH_FIRST:
        found |= dict.fromkeys((fit, *fit.split("/")), "first choice")
    return {name: level for name, level in found.items() if "g7" not in name}  # BS 1916-1, 11 b)


def preference(subject: Limits | Fit) -> Preference | None:
    """From Figures 10 to 13 of ISO 286-1:2010, or from the recommendations of BS 1916."""
    side, name = (
        (subject.hole, symbol(subject)) if isinstance(subject, Fit) else (subject, subject.tolerance_class)
    )
    return _preferences(side.standard == "bs1916").get(name or "")


def preference_rank(subject: Limits | Fit) -> int:
    return ("first choice", "second choice", None).index(preference(subject))


def processes(side: Limits) -> tuple[str, ...]:
    """What can be expected to hold the grade on such a feature. Empty where we have no advice."""
    if side.has_own_table or is_large(side.nominal, side.unit):
        return ()
    grade, size = class_of(side).grade, in_mm(side.nominal, side.unit)
    known = (_HOLE_PROCESSES if side.is_hole else _SHAFT_PROCESSES).get(grade) or _FORMING.get(grade, ())
    return tuple(process for process in known if _suits(process, size))


def _suits(process: str, size: Decimal) -> bool:
    is_small = any(word in process and size < least for word, least in _SMALLEST.items())
    return not is_small and not any(word in process and size > most for word, most in _LARGEST.items())


def first_choices(is_british: bool) -> list[str]:
    """The fits, then the classes."""
    names = [name for name, level in _preferences(is_british).items() if level == "first choice"]
    return sorted(names, key=lambda name: ("/" not in name, name))
