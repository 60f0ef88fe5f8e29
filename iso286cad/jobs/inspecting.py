"""Number a drawing's characteristics, write their workbook and balloons, and judge measured values."""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from iso286cad.batch import files
from iso286cad.batch.paths import Task
from iso286cad.callouts.characteristic import Characteristic
from iso286cad.callouts.reading import Reading
from iso286cad.callouts.results import Examined, Report
from iso286cad.drawing import Drawing, Remark, Spot
from iso286cad.engineering.general import General
from iso286cad.errors import Unreadable, UsageError
from iso286cad.inspection import judging, numbering, reading, workbook
from iso286cad.inspection.rows import Rows
from iso286cad.jobs.formats import STEP_SUFFIXES, SUFFIXES, open_drawing
from iso286cad.jobs.run import SLOWER_WITH_PICTURES, Name, Outcome, Run, Source
from iso286cad.notation.general import named_general, read_general
from iso286cad.settings.options import Options
from iso286cad.standard.numbers import Unit


def inspect(
    source: Source,
    output: Name | None = None,
    *,
    general: str | None = None,
    measured: Name | None = None,
    previous: Name | None = None,
    allow_losses: bool = False,
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
    config: Name | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Report:
    """Write each drawing's workbook and ballooned copy into a folder, by default `inspection`.

    `general`, such as "2768-m", overrules the drawing's note. For one drawing, `measured` is its workbook
    filled in or a CSV file, and `previous` is an earlier revision's workbook or drawing.
    """
    run = Run.of(config, exclude, jobs, executor).with_options(
        standard=standard, unit=unit, allow_losses=allow_losses
    )
    return inspect_files(source, output, run, general, measured, previous).report


def inspect_files(
    source: Source,
    output: Name | None,
    run: Run,
    general: str | None,
    measured: Name | None,
    previous: Name | None,
) -> Outcome:
    folder = Path("inspection" if output is None else output)
    if folder.suffix.lower() in (*SUFFIXES, ".xlsx") and not os.path.isdir(folder):
        raise UsageError(f"{folder} names a file, but a workbook and a drawing are written; name a folder")
    if measured or previous:
        paths = [source] if isinstance(source, str | os.PathLike) else list(source)
        if len(paths) != 1 or os.path.isdir(paths[0]) or set(str(paths[0])) & set("*?"):
            raise UsageError("measured values and an earlier revision belong to one drawing; name only that")
        source = paths[0]
    measured, previous = (Path(own) if own else None for own in (measured, previous))
    options = run.settings.options.overridden(refresh=False)
    job = Inspecting(options, named_general(general) if general else None, measured, previous)
    return run.outcome(*run.examine(job, source, folder))


class _Read(NamedTuple):
    drawing: Drawing
    reading: Reading
    general: General
    rows: list[Characteristic]
    spots: list[Spot | None]  # of each row


@dataclass(frozen=True, slots=True)
class Inspecting:
    options: Options
    general: General | None = None
    measured: Path | None = None
    previous: Path | None = None
    writes = True

    @property
    def slowness(self) -> int:
        return SLOWER_WITH_PICTURES

    def __call__(self, task: Task) -> Examined:
        read = self._read(task.folder / task.source)
        try:
            rows, removed = self._numbered(read.rows, task.folder)
            parts, values = (
                reading.read_measured(task.folder / self.measured, rows) if self.measured else ([], {})
            )
        except UsageError as error:
            raise Unreadable(str(error)) from None
        rows = [replace(row, measured=values.get(row.number, (None,) * len(parts))) for row in rows]
        remarks = [*judging.shortfalls(rows, parts), *_gaps(read, rows, removed)]
        book = _workbook_of(task)
        is_kept = reading.holds_measurements(task.folder / book)
        if is_kept and not self.measured:
            raise Unreadable(
                f"{book} holds measured values, so nothing was written; move it, or use another -o"
            )
        data, spots, said = self._ballooned(read, rows)
        order = sorted(range(len(rows)), key=lambda at: rows[at].number)
        rows = [rows[at] for at in order]
        if not is_kept:
            sheet = workbook.workbook_bytes(task.source.name, read.general.name, rows, parts, removed)
            said += _store(task, book, sheet, data)
        pictures = (
            read.drawing.sheets(data, [spots[at] for at in order]) if data and self.options.pictures else None
        )
        done = replace(read.reading, remarks=(*read.reading.remarks, *said, *remarks), pictures=pictures)
        result = done.examined(task.source, task.target if data and not is_kept else None)
        more = {"characteristics": tuple(rows), "parts": tuple(parts), "workbook": None if is_kept else book}
        return result._replace(report=replace(result.report, **more))  # type: ignore[arg-type]

    def _read(self, path: Path) -> _Read:
        drawing = open_drawing(files.read(path).data, path.suffix, "all", self.options.vocabulary)
        judged = Reading.of(drawing, path, self.options)
        general, markings = self.general or read_general(drawing.texts()), drawing.markings()
        rows = Rows(markings, judged.verdicts, drawing.notes, self.options, general)
        pairs = [(row, own.spot) for own in numbering.in_reading_order(markings) for row in rows.of(own)]
        return _Read(drawing, judged, general, [row for row, _ in pairs], [spot for _, spot in pairs])

    def _numbered(
        self, rows: list[Characteristic], folder: Path
    ) -> tuple[list[Characteristic], list[Characteristic]]:
        """A workbook that was filled in brings its own numbers."""
        if self.measured and self.measured.suffix.lower() in (".xlsx", ".xlsm"):
            earlier, retired = reading.read_rows(folder / self.measured)
            own, _ = numbering.numbered(rows, earlier, retired)
            if moved := [
                row for row in own if row.change == "changed" and row.source in ("class", "printed")
            ]:
                raise UsageError(
                    f"{self.measured} has other limits for number {moved[0].number}, {moved[0].text}, so "
                    "it is for another revision; give that drawing, or make a new workbook with --previous"
                )
            return [replace(row, change=None) for row in own], retired
        if self.previous is None:
            return numbering.numbered(rows)
        if self.previous.suffix.lower() in SUFFIXES:
            try:
                return numbering.numbered(
                    rows, numbering.numbered(self._read(folder / self.previous).rows)[0]
                )
            except Unreadable as reason:
                raise UsageError(f"{self.previous}: {reason}") from None
        earlier, retired = reading.read_rows(folder / self.previous)
        own, gone = numbering.numbered(rows, earlier, retired)
        return own, [*retired, *gone]

    def _ballooned(
        self, read: _Read, rows: Sequence[Characteristic]
    ) -> tuple[bytes, list[Spot | None], list[Remark]]:
        """No bytes where there is no sheet. Rows of one text share a balloon."""
        labels: dict[Spot, list[str]] = {}
        for row, spot in zip(rows, read.spots, strict=True):
            labels.setdefault(spot, []).append(str(row.number)) if spot else None
        if not labels:
            return b"", read.spots, []
        remarks = list(read.drawing.permit_rewriting(self.options.allow_losses))
        wanted = [(",".join(own), spot) for spot, own in labels.items()]
        data, placed, touching = read.drawing.with_balloons(wanted)
        if touching:
            numbers = ", ".join(wanted[at][0] for at in touching[:20])
            remarks.append(
                Remark("crowded", f"no clear place was found for balloon {numbers}; move it by hand")
            )
        balloons = dict(zip(labels, placed, strict=True))
        return data, [spot and balloons[spot] for spot in read.spots], remarks


def _gaps(read: _Read, rows: Sequence[Characteristic], removed: Sequence[Characteristic]) -> Iterable[Remark]:
    if lack := read.drawing.lack_of_dimensions:
        yield Remark("no-dimensions", lack)
    if removed:
        listed = ", ".join(f"{row.number} ({row.text})" for row in removed[:20])
        yield Remark("characteristic-removed", f"no longer on the drawing: number {listed}")


def _workbook_of(task: Task) -> Path:
    """A model beside its drawing keeps its suffix, so that each has a workbook."""
    assert task.target
    source = task.folder / task.source
    has_drawing = source.suffix.lower() in STEP_SUFFIXES and any(
        source.with_suffix(spelt).exists()
        for suffix in SUFFIXES
        for spelt in (suffix, suffix.upper())
        if suffix != source.suffix.lower()
    )
    return task.target.with_name(f"{task.target.name if has_drawing else task.target.stem}.xlsx")


def _store(task: Task, book: Path, sheet: bytes, copy: bytes) -> list[Remark]:
    """The numbers of a workbook and of the balloons beside it have to agree."""
    assert task.target
    files.write_together({book: sheet} | ({task.target: copy} if copy else {}), task.target, task.folder)
    if copy or task.target.suffix.lower() in STEP_SUFFIXES or not os.path.exists(task.folder / task.target):
        return []
    stale = f"nothing is left to balloon, so {task.target} is not of this revision; remove it"
    return [Remark("characteristic-removed", stale)]
