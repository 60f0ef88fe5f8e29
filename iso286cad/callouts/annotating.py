"""One drawing's way from its sites to its new bytes."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from iso286cad.callouts import fit_table
from iso286cad.callouts.reading import Reading
from iso286cad.callouts.rewrite import planned, verify, with_one_separator
from iso286cad.drawing import Drawing, Remark, Rewritten, Site
from iso286cad.settings.options import Options

_MOST_PLACINGS = 4  # a class that stays may take the room that a neighbour had counted on


def annotated(drawing: Drawing, path: Path, options: Options) -> tuple[bytes, Reading]:
    """A file's bytes with its callouts rewritten and read back."""
    cautions = drawing.permit_rewriting(options.allow_losses)
    reading = Reading.of(drawing, path, options)
    notes = with_one_separator(reading.notes, reading.verdicts)
    reading = replace(reading, notes=notes, remarks=(*cautions, *reading.remarks))
    may_table = options.when_crowded == "table" and options.style != "class"
    tabled = fit_table.sites_in(drawing, reading) if may_table else set()
    as_class = replace(options, style="class")
    for attempt in range(_MOST_PLACINGS):
        verdicts = [
            planned(own, notes, as_class if own.site in tabled else options) for own in reading.verdicts
        ]
        edits = [verdict.edit for verdict in verdicts if verdict.edit]
        data, remarks = drawing.rewrite(edits) if edits else Rewritten(drawing.data, [])
        crowded = {site for site, remark in remarks if remark.rule == "crowded"}
        if not may_table or crowded <= tabled or attempt == _MOST_PLACINGS - 1:
            break
        tabled |= crowded
    if edits:
        verify(edits, drawing.read_back(data, {anchor for edit in edits for anchor in edit.site.anchors}))
    by_site: dict[Site, list[Remark]] = defaultdict(list)
    for site, remark in remarks:
        advice = _how_to_shorten(options) if remark.rule == "crowded" else ""
        by_site[site].append(remark._replace(message=remark.message + advice))
    reading = replace(reading, verdicts=[verdict.remarking(*by_site[verdict.site]) for verdict in verdicts])
    if options.fit_table or tabled:
        data, reading = fit_table.added(drawing, data, reading, None if options.fit_table else tabled)
    return data, reading.pictured(drawing, None if data == drawing.data else data)


def _how_to_shorten(options: Options) -> str:
    if options.when_crowded == "table" or options.style == "class":
        return ""
    return ", or use --when-crowded table" + (" or --style deviations" if "class" in options.style else "")
