"""The formulae from which the tables were rounded. They explain a value and never supply one.

ISO 286-1:2010 prints none.
"""

from collections.abc import Iterator
from decimal import Decimal
from math import inf, sqrt
from typing import NamedTuple

from iso286cad.standard import table
from iso286cad.standard.derivation import Derivation
from iso286cad.standard.numbers import spell, thousandths

Step = tuple[str, str, str]


class Formula(NamedTuple):
    """IT(grade) + constant + factor x D^power, for sizes with `over < size <= upto`."""

    factor: float
    power: float = 1
    constant: float = 0
    grade: int = 0
    over: float = 0
    upto: float = inf

    def __str__(self) -> str:
        power = {1: "", 1 / 3: "^(1/3)"}.get(self.power, f"^{self.power}")
        terms = (self.grade and f"IT{self.grade}", self.constant, f"{self.factor} D{power}")
        return " + ".join(str(term) for term in terms if term)


_MULTIPLES = dict(enumerate((2, 2.7, 3.7, 5, 7, 10, 16, 25, 40, 64, 100, 160, 250, 400, 640), 1))
_MULTIPLES |= {16: 1000, 17: 1600, 18: 2500}
_FINEST = {
    "mm": {-1: Formula(0.008, 1, 0.3), 0: Formula(0.012, 1, 0.5), 1: Formula(0.02, 1, 0.8)},
    "in": {-1: Formula(0.008, 1, 0.012), 0: Formula(0.012, 1, 0.02), 1: Formula(0.02, 1, 0.03)},
}
# ISO 286-1:1988, Table 9. Letters that were set by experience or from their neighbours are left out.
_METRIC = {
    "a": (Formula(1.3, 1, 265, upto=120), Formula(3.5)),
    "b": (Formula(0.85, 1, 140, upto=160), Formula(1.8)),
    "c": (Formula(52, 0.2, upto=40), Formula(0.8, 1, 95)),
    "d": (Formula(16, 0.44),),
    "e": (Formula(11, 0.41),),
    "f": (Formula(5.5, 0.41),),
    "g": (Formula(2.5, 0.34),),
    "k": (Formula(0.6, 1 / 3, over=3, upto=500),),
    "m": (Formula(0.024, 1, 12.6, over=500),),
    "n": (Formula(5, 0.34, upto=500), Formula(0.04, 1, 21)),
    "p": (Formula(0.072, 1, 37.8, over=500),),
    "s": (Formula(0.4, grade=7, over=50),),
    **{
        letter: (Formula(factor, grade=7),)
        for letter, factor in zip("tuvxyz", (0.63, 1, 1.25, 1.6, 2, 2.5), strict=True)
    },
    "za": (Formula(3.15, grade=8),),
    "zb": (Formula(4, grade=9),),
    "zc": (Formula(5, grade=10),),
}
# BS 1916-1:2009, Table B.1.
_BRITISH = {
    "a": (Formula(1.3, 1, 10.5, upto=4.73), Formula(3.5)),
    "b": (Formula(0.85, 1, 5.5, upto=6.3), Formula(1.8)),
    "c": (Formula(3.9, 0.2, upto=1.58), Formula(0.8, 1, 3.75)),
    "d": (Formula(2.62, 0.44),),
    "e": (Formula(1.63, 0.41),),
    "f": (Formula(0.82, 0.41),),
    "g": (Formula(0.3, 0.34),),
    "k": (Formula(0.07, 1 / 3),),
    "m": (Formula(0.32, 1 / 3),),
    "n": (Formula(0.59, 0.34),),
    "s": (Formula(0.4, grade=7, over=1.97),),
    "t": (Formula(0.63, grade=7, over=1.97),),
    "u": (Formula(1, grade=7, over=0.71),),
    "v": (Formula(1.25, grade=7, over=0.71),),
}
# Where each edition gives those of tolerances and of deviations.
_SOURCES = {
    1988: ("Annex A", "Table 9"),
    1962: ("2.1.2 and 3.1.2", "Tables 4 and 12"),
    2009: ("6.1", "Table B.1"),
}


def of_tolerance(work: Derivation) -> Iterator[Step]:
    system, (_, grade), name = work.system, work.wanted, work.wanted.grade_name
    if system.year not in _SOURCES:
        return
    step, source = work.row(system.tolerances), _SOURCES[system.year][0]
    mean, said = _mean(work, step.over, step.upto)
    is_metric, is_large = system.unit == "mm", work.size > system.large
    if grade in _MULTIPLES and (is_large or grade >= 5):
        if is_large:
            symbol, formula = "I", Formula(0.004, 1, 2.1 if is_metric else 0.083)
        else:
            symbol, formula = "i", Formula(0.45 if is_metric else 0.052, 1 / 3)
        factor = _value(work, formula, mean) + (0 if is_large else 0.001 * mean)
        written = f"{symbol} = {formula}{'' if is_large else ' + 0.001 D'}"
        yield "Tolerance factor", f"{written} = {_amount(work, factor)}, {said}", source
        multiple = _MULTIPLES[grade]
        yield "Formula", f"{name} = {multiple} {symbol} = {_unrounded(work, multiple * factor)}", source
    elif system.standard != "bs1916" and (finest := _FINEST[system.unit].get(grade)):
        yield "Formula", f"{name} = {finest} = {_unrounded(work, _value(work, finest, mean))}, {said}", source


def of_deviation(work: Derivation) -> Iterator[Step]:
    system, letter = work.system, work.wanted.letter.lower()
    size = float(work.size)
    formula = next((own for own in _formulae(work) if own.over < size <= own.upto), None)
    if formula:
        mean, said = _mean(work, *_deviation_step(work, letter))
        value = _unrounded(work, _value(work, formula, mean))
        yield "Formula", f"|{letter}| = {formula} = {value}, {said}", _SOURCES[system.year][1]


def _formulae(work: Derivation) -> tuple[Formula, ...]:
    system, (letter, grade) = work.system, work.wanted
    is_zero = (letter in ("k", "K") and not 4 <= grade <= 7) or (letter == "N" and grade > 8)
    if is_zero or system.year not in _SOURCES:
        return ()
    if system.standard == "bs1916":  # its holes from J on come from the shafts' other limit
        return () if "J" <= letter <= "Z" else _BRITISH.get(letter.lower(), ())
    return _METRIC.get(letter.lower(), ()) if system.unit == "mm" else ()


def _deviation_step(work: Derivation, letter: str) -> tuple[Decimal, Decimal]:
    """The main step, or the part of it in which the letter has one value."""
    main, value = work.row(work.system.tolerances), work.row(work.system.deviations).cells.get(letter)
    rows = [
        row
        for row in table.rows(work.system.deviations)
        if main.over <= row.over < main.upto and row.cells.get(letter) == value
    ]
    return rows[0].over, rows[-1].upto


def _mean(work: Derivation, over: Decimal, upto: Decimal) -> tuple[float, str]:
    start = over or work.system.tiny
    mean = sqrt(start * upto)
    return mean, f"D = √({spell(start)} x {spell(upto)}) = {mean:.4g}"


def _value(work: Derivation, formula: Formula, mean: float) -> float:
    tolerance = work.cell(work.system.tolerances, f"IT{formula.grade}", "IT") if formula.grade else 0
    return float(tolerance) + formula.constant + formula.factor * float(mean**formula.power)


def _amount(work: Derivation, value: float) -> str:
    return f"{spell(Decimal(f'{value:.4g}'))} {thousandths(work.system.unit)}"


def _unrounded(work: Derivation, value: float) -> str:
    return f"{_amount(work, value)} before rounding"
