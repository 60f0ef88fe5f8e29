"""One drawing's way from its sites to its new bytes."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from iso286cad.callouts import fit_table
from iso286cad.callouts.reading import Reading
from iso286cad.callouts.rewrite import planned, verify
from iso286cad.drawing import Drawing, Remark, Rewritten, Site
from iso286cad.settings.options import Options


def annotated(drawing: Drawing, path: Path, options: Options) -> tuple[bytes, Reading]:
    """A file's bytes with its callouts rewritten and read back."""
    cautions = drawing.permit_rewriting(options.allow_losses)
    reading = Reading.of(drawing, path, options)
    reading = replace(reading, remarks=(*cautions, *reading.remarks))
    verdicts = [planned(verdict, reading.notes, options) for verdict in reading.verdicts]
    edits = [verdict.edit for verdict in verdicts if verdict.edit]
    data, remarks = drawing.rewrite(edits) if edits else Rewritten(drawing.data, [])
    if edits:
        verify(edits, drawing.read_back(data, {anchor for edit in edits for anchor in edit.site.anchors}))
    by_site: dict[Site, list[Remark]] = defaultdict(list)
    for site, remark in remarks:
        advice = _how_to_shorten(options) if remark.rule == "crowded" else ""
        by_site[site].append(remark._replace(message=remark.message + advice))
    reading = replace(reading, verdicts=[verdict.remarking(*by_site[verdict.site]) for verdict in verdicts])
    if options.fit_table:
        data, reading = fit_table.added(drawing, data, reading)
    return data, reading.pictured(drawing, None if data == drawing.data else data)


def _how_to_shorten(options: Options) -> str:
    if options.fit_table or options.style == "class":
        return ""
    return ", or use --fit-table" + (" or --style deviations" if "class" in options.style else "")
