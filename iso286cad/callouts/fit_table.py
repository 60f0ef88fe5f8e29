"""Keep a drawing's fit table in step with its callouts."""

from collections.abc import Set
from dataclasses import replace

from iso286cad.callouts.reading import Reading
from iso286cad.callouts.rewrite import manner_of
from iso286cad.drawing import Drawing, Remark, Site
from iso286cad.notation.fit_rows import Row, meaning, row_for, rows_for
from iso286cad.notation.writing import Manner


def _rows(reading: Reading, sites: Set[Site] | None = None) -> list[Row]:
    """In one manner for each unit, that of its first callout."""
    verdicts = [verdict for verdict in reading.verdicts if verdict.system and verdict.sides]
    verdicts = [verdict for verdict in verdicts if sites is None or verdict.site in sites]
    first = {verdict.unit: verdict for verdict in reversed(verdicts)}
    manners = {unit: manner_of(verdict, reading.notes, reading.options) for unit, verdict in first.items()}
    return rows_for((side, manners[verdict.unit]) for verdict in verdicts for side in verdict.sides)


def _without_values(reading: Reading) -> set[Site]:
    sites = (verdict.site for verdict in reading.verdicts if verdict.system)
    return {site for site in sites if not any(side.printed for side in site.mention.sides)}


def sites_in(drawing: Drawing, reading: Reading) -> set[Site]:
    """The classes whose values the drawing's table gives already."""
    rows, bare = set(map(meaning, drawing.fit_table() or ())), _without_values(reading)
    return {
        verdict.site
        for verdict in reading.verdicts
        if verdict.site in bare and {meaning(row_for(side, Manner())) for side in verdict.sides} <= rows
    }


def added(drawing: Drawing, data: bytes, reading: Reading, sites: Set[Site] | None) -> tuple[bytes, Reading]:
    """With the rows of these sites, or of all."""
    rows = _rows(reading, sites)
    new, problem = drawing.with_fit_table(data, rows, reading.options.fit_table_at)
    done = (
        f"drawn with {len(rows)} {'row' if len(rows) == 1 else 'rows'}"
        if rows
        else "removed: no class is left"
    )
    remarks = [Remark("fit-table", f"the fit table was {done}")] if new != data else []
    remarks += [Remark("crowded", problem)] if problem else []
    return new, replace(reading, remarks=(*reading.remarks, *remarks))


def check(drawing: Drawing, reading: Reading) -> list[Remark]:
    """A row is also in use where a size has its values without the class."""
    if (rows := drawing.fit_table()) is None:
        return []
    printed = {meaning(row): row for row in rows}
    needed = set(map(meaning, _rows(reading)))
    plain = {
        meaning(row_for(side, Manner()))[4:]
        for verdict in reading.verdicts
        for side in verdict.sides
        if not side.tolerance_class
    }
    lacking = (row for row in _rows(reading, _without_values(reading)) if meaning(row) not in printed)
    problems = [f"lacks {' '.join(row[:4])}" for row in lacking]
    problems += [
        f"has {' '.join(row[:4])}, which no callout gives"
        for key, row in printed.items()
        if key not in needed and key[4:] not in plain
    ]
    more = f" and {len(problems) - 3} more" if len(problems) > 3 else ""
    message = f"the fit table is out of date: it {' and '.join(problems[:3])}{more}; run annotate --fit-table"
    return [Remark("stale-fit-table", message)] if problems else []
