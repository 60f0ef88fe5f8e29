"""Keep a drawing's fit table in step with its callouts."""

from iso286cad.drawing import Remark
from iso286cad.dxf.document import DxfDrawing
from iso286cad.dxf.fit_table import content
from iso286cad.dxf.fit_table.content import Row
from iso286cad.jobs.reading import Reading
from iso286cad.jobs.rewrite import manner_of
from iso286cad.notation.writing import Manner


def _rows(reading: Reading) -> list[Row]:
    """In one manner for each unit, that of its first callout."""
    verdicts = [verdict for verdict in reading.verdicts if verdict.system and verdict.sides]
    first = {verdict.unit: verdict for verdict in reversed(verdicts)}
    manners = {unit: manner_of(verdict, reading.notes, reading.options) for unit, verdict in first.items()}
    return content.rows_for((side, manners[verdict.unit]) for verdict in verdicts for side in verdict.sides)


def add(data: bytes, reading: Reading) -> bytes:
    rows = _rows(reading)
    if not rows and content.LAYER.encode() not in data:
        return data
    from iso286cad.dxf.fit_table.drawing import with_table

    new, problem = with_table(data, rows, reading.options.fit_table_at)
    if new != data:
        done = (
            f"drawn with {len(rows)} {'row' if len(rows) == 1 else 'rows'}"
            if rows
            else "removed: no class is left"
        )
        reading.remarks.append(Remark("fit-table", f"the fit table was {done}"))
    reading.remarks += [Remark("crowded", problem)] if problem else []
    return new


def check(drawing: DxfDrawing, reading: Reading) -> list[Remark]:
    """A row is also in use where a size has its values without the class."""
    if not drawing.sheet.index.fit_table:
        return []
    printed = {content.meaning(row): row for row in content.rows_in(drawing.sheet.index.fit_table)}
    needed = {content.meaning(row): row for row in _rows(reading)}
    plain = {
        content.meaning(content.row_for(side, Manner()))[4:]
        for verdict in reading.verdicts
        for side in verdict.sides
        if not side.tolerance_class
    }
    problems = [f"lacks {' '.join(row[:4])}" for key, row in needed.items() if key not in printed]
    problems += [
        f"has {' '.join(row[:4])}, which no callout gives"
        for key, row in printed.items()
        if key not in needed and key[4:] not in plain
    ]
    more = f" and {len(problems) - 3} more" if len(problems) > 3 else ""
    message = f"the fit table is out of date: it {' and '.join(problems[:3])}{more}; run annotate --fit-table"
    return [Remark("stale-fit-table", message)] if problems else []
