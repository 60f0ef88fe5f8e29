"""Work out each mate's fit, and what is wrong with it."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path

from iso286cad.callouts.ledger import Ledger
from iso286cad.callouts.results import Examined, Mate
from iso286cad.checks import assemblies, inference, sides
from iso286cad.checks.expectation import failures_in_service, needs_envelope, shortfalls
from iso286cad.checks.lint import company_remarks
from iso286cad.checks.sides import Found, Missing
from iso286cad.drawing import Remark
from iso286cad.engineering import guidance
from iso286cad.errors import DesignationError
from iso286cad.notation import designation
from iso286cad.settings.mates import Declared, Designated, InDrawing
from iso286cad.settings.options import Options
from iso286cad.settings.selectors import FilePattern
from iso286cad.settings.source import Origin
from iso286cad.standard.values import Fit, fit_range


class Mating:
    """Collects the table of mates, and enters their findings in a ledger."""

    def __init__(
        self, ledger: Ledger, options: Options, open_file: Callable[[FilePattern], Examined]
    ) -> None:
        self._ledger, self._options, self._open = ledger, options, open_file
        self.mates: list[Mate] = []
        self._paired: set[tuple[int, int]] = set()
        self._warned: set[int] = set()

    def declared(self, mate: Declared) -> None:
        if isinstance(mate.hole, Designated) and mate.hole.shares_unit:
            shaft = self._side(mate, mate.shaft, False)
            hole = self._side(mate, mate.hole, True, shaft)
        else:
            hole = self._side(mate, mate.hole, True)
            shaft = self._side(mate, mate.shaft, False, hole)
        expected, is_ok = str(mate.expected) or None, False
        if hole and shaft and hole.callout and hole.callout is shaft.callout and not hole.callout.fit:
            message = f"{mate.name}: {hole} is both the hole and the shaft; name another file or id"
            self._ledger.enter(
                Remark("missing-mate", message), mate.origin, mate.name, [*filter(None, [hole.path])]
            )
            shaft = None
        if hole and shaft:
            readings = _readings(mate, hole, shaft)
            verdicts = [
                list(shortfalls(Fit(inner.limits, outer.limits), mate.expected, self._options.standard))
                for inner, outer in readings
            ]
            problems = min(verdicts, key=len)
            hole, shaft = readings[verdicts.index(problems)]
            fit = Fit(hole.limits, shaft.limits)
            if problems:
                message = (
                    f"{hole} with {shaft} gives {fit_range(fit)}, but {' and '.join(problems)} is expected"
                )
                self._enter(
                    Remark("fit-mismatch", f"{message}; correct a drawing or the mate"),
                    mate.name,
                    mate.origin,
                    hole,
                    shaft,
                )
            failures = [] if problems else list(failures_in_service(fit, mate))
            for failure in failures:
                remark = Remark("fit-mismatch", f"{hole} with {shaft}: {failure}")
                self._enter(remark, mate.name, mate.origin, hole, shaft)
            self._review(mate.name, hole, shaft, mate.origin)
            is_ok = not (problems or failures)
        self.mates.append(
            Mate(mate.name, hole.side() if hole else None, shaft.side() if shaft else None, expected, is_ok)
        )

    def _side(
        self, mate: Declared, wanted: InDrawing | Designated, is_hole: bool, other: Found | None = None
    ) -> Found | None:
        if isinstance(wanted, Designated):
            unit = other.limits.unit if other and wanted.shares_unit else self._options.unit
            try:
                return Found(designation.read_side(wanted.text, is_hole, self._options.standard, unit))
            except DesignationError as error:
                raise mate.origin.error(str(error)) from None
        file = self._open(wanted.file)
        try:
            if file.report.error:
                raise Missing(file.report.error)
            return sides.find(wanted, file, is_hole)
        except Missing as reason:
            self._ledger.enter(
                Remark("missing-mate", f"{mate.name}: {reason}"), mate.origin, mate.name, [file.report.path]
            )
            return None

    def by_size(self, holes: Examined, shafts: Examined) -> None:
        pairs = list(inference.by_size(holes, shafts))
        if not (pairs or holes.report.error or shafts.report.error):
            advice = "name the file with the holes first"
            message = (
                f"no hole in {holes.report.path} has the size of a shaft in {shafts.report.path}; {advice}"
            )
            self._ledger.enter(
                Remark("missing-mate", message), Origin(), None, [holes.report.path, shafts.report.path]
            )
        for hole, shaft in pairs:
            self.inferred(f"{holes.report.path.stem} with {shafts.report.path.stem}", hole, shaft)

    def inferred(self, name: str, hole: Found, shaft: Found) -> None:
        if self._is_new(hole, shaft):
            self._review(name, hole, shaft, Origin(), is_inferred=True)
            self.mates.append(Mate(name, hole.side(), shaft.side(), None, True, inferred=True))

    def assemblies(self, files: Sequence[Examined]) -> None:
        for file, callout, hole, shaft in assemblies.joints(files):
            fit = callout.fit or callout.hole or callout.shaft
            pairs = ((hole, callout.hole), (shaft, callout.shaft))
            wrong = [
                str(part) for part, own in pairs if part and own and not sides.same_zone(part.limits, own)
            ]
            if wrong:
                message = (
                    f"the assembly says {fit}, but the parts have {' and '.join(wrong)}; correct one of them"
                )
                self._ledger.enter_at(
                    Remark("assembly-mismatch", message), file.report.path, callout, is_inferred=True
                )
            if isinstance(fit, Fit) and hole and shaft and self._is_new(hole, shaft):
                name = f"{file.report.path.stem} {callout.id}"
                self.mates.append(
                    Mate(name, hole.side(), shaft.side(), guidance.symbol(fit), not wrong, inferred=True)
                )
                if callout.envelope:
                    self._check_envelopes(name, hole, shaft, is_inferred=True)

    def _is_new(self, hole: Found, shaft: Found) -> bool:
        key = (id(hole.callout), id(shaft.callout))
        is_new = key not in self._paired
        self._paired.add(key)
        return is_new

    def _review(
        self, name: str, hole: Found, shaft: Found, origin: Origin, is_inferred: bool = False
    ) -> None:
        self._is_new(hole, shaft)
        self._check_envelopes(name, hole, shaft, is_inferred)
        if hole.limits.tolerance_class and shaft.limits.tolerance_class and hole.callout is not shaft.callout:
            for remark in company_remarks(Fit(hole.limits, shaft.limits), self._options):
                self._enter(remark, name, origin, hole, shaft, is_inferred)

    def _check_envelopes(self, name: str, hole: Found, shaft: Found, is_inferred: bool) -> None:
        for side in (hole, shaft) if needs_envelope(Fit(hole.limits, shaft.limits)) else ():
            callout = side.callout
            if callout and side.path and not side.traits.controls_form and id(callout) not in self._warned:
                advice = "add it, or form errors may close the fit"
                message = f"{callout.text} is a side of {name!r}, but has no (E); {advice}"
                remark = Remark("missing-envelope", message)
                if self._ledger.enter_at(remark, side.path, callout, name, is_inferred):
                    self._warned.add(id(callout))

    def _enter(
        self, remark: Remark, name: str, origin: Origin, hole: Found, shaft: Found, is_inferred: bool = False
    ) -> None:
        paths: list[Path] = [side.path for side in (hole, shaft) if side.path]
        self._ledger.enter(
            remark._replace(message=f"{name}: {remark.message}"), origin, name, paths, is_inferred
        )


def _readings(mate: Declared, hole: Found, shaft: Found) -> list[tuple[Found, Found]]:
    """The pair at each nominal size that it may have. Only limits of size leave a choice."""
    pair = (hole, shaft)
    is_stated = [
        side.has_nominal or _states_size(given) for side, given in ((hole, mate.hole), (shaft, mate.shaft))
    ]
    stated = [side.size for side, known in zip(pair, is_stated, strict=True) if known]
    if len(stated) == 2:
        return [pair]

    def at(side: Found, size: Decimal, known: bool) -> Found:
        is_possible = side.has_size(size) or side.is_near(size)
        return sides.at_size(side, size, "mm") if is_possible and not known else side

    sizes = stated or sides.common_sizes(hole, shaft)
    return [(at(hole, size, is_stated[0]), at(shaft, size, is_stated[1])) for size in sizes] or [pair]


def _states_size(side: InDrawing | Designated) -> bool:
    return isinstance(side, Designated) or side.size is not None
