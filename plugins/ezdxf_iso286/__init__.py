"""ISO 286 callouts for programs that hold an ezdxf document.

Both calls write the document to memory and run the code that annotates files, so they give the same text.

>>> import ezdxf
>>> doc = ezdxf.new(units=ezdxf.units.MM)
>>> note = doc.modelspace().add_text("%%c32 H7")
>>> annotate(doc).exit_code, note.dxf.text
(0, '%%c32 +0.025/0')
"""

import os
import re
from pathlib import Path
from typing import Literal, TypeVar

from ezdxf.document import Drawing
from ezdxf.entities.dimstyleoverride import DimStyleOverride

from ezdxf_iso286 import _transfer
from iso286cad import DesignationError, Report, UsageError
from iso286cad.for_plugins.drawings import Options, Style, Unit, annotate_dxf

__all__ = ["annotate", "tolerance"]

_D = TypeVar("_D", bound=DimStyleOverride)
_SIZE = re.compile(
    r"""<>(?:\s*(?:["'″]+|(?:[mcdµμu]?m|in|inch|inches|ft|mils?|thou)\b\.?))?""", re.IGNORECASE
)
_SETTINGS_ADVICE = re.compile(r"; (?:correct it, or )?add \[\[.*")


def annotate(
    doc: Drawing,
    *,
    style: Style | None = None,
    envelope: bool = False,
    circled_e: bool = False,
    refresh: bool = False,
    fit_table: bool | tuple[float, float] = False,
    when_crowded: Literal["warn", "table"] | None = None,
    standard: str | None = None,
    unit: Unit | None = None,
) -> Report:
    """Rewrite the document's callouts. Its entities stay the same objects. No settings file is read."""
    if not isinstance(doc, Drawing):
        advice = (
            "for a file, use iso286cad.annotate()"
            if isinstance(doc, str | os.PathLike)
            else "for a layout, its .doc"
        )
        raise UsageError(f"give an ezdxf document, not a {type(doc).__name__}; {advice}")
    options = Options(envelope=envelope, circled_e=circled_e, refresh=refresh, standard=standard, unit=unit)
    options = options.overridden(style=style, when_crowded=when_crowded).with_fit_table(fit_table, style)
    path = Path(doc.filename or "document").with_suffix(".dxf")
    before = _transfer.saved(doc)
    after, report = annotate_dxf(before, path, options)
    for callout in report.callouts:
        if _transfer.unfinished(doc, callout.id):
            raise UsageError(
                f"DIMENSION {callout.id}: it is unfinished, so nothing was changed; call render() first"
            )
    if after != before:
        _transfer.apply(doc, before, after)
    return Report(files=(report,))


def tolerance(
    dimension: _D,
    classes: str,
    *,
    style: Style = "class-deviations",
    envelope: bool = False,
    standard: str | None = None,
    unit: Unit | None = None,
) -> _D:
    """Put a class or a fit on a dimension that is being built, for the size that it will display.

    >>> import ezdxf
    >>> space = ezdxf.new().modelspace()
    >>> bore = space.add_linear_dim((0, 9), (0, 0), (80, 0), text="%%c<>", override={"dimlfac": 1})
    >>> tolerance(bore, "js15").dimension.dxf.text  # ezdxf's standard style has a decimal comma
    '%%c<> js15 (%%p0,6)'
    """
    if not isinstance(dimension, DimStyleOverride) or dimension.dimension.get_geometry_block() is not None:
        raise UsageError(
            "give what add_linear_dim() or its like returns, before render(); or use annotate(doc)"
        )
    if not isinstance(classes, str) or re.match(r"\s*(?:[Øø⌀∅]|%%[cC]|<>|[.,]?[0-9])", classes):
        raise DesignationError(
            f"{classes}: give the class alone, such as H7 or H7/g6; the dimension has the size"
        )
    text = dimension.dimension.dxf.text or "<>"
    template = dimension.get("dimpost") or ""
    prefix, _, suffix = template.partition("<>")
    if suffix and "<>" in text and _SIZE.findall(f"<>{suffix}")[0] == "<>":
        # The style would print its suffix between the size and the class.
        text, template = text.replace("<>", f"<>{suffix}", 1), f"{prefix}<>" if prefix else ""
    scratch, twin = _transfer.rendered_alone(dimension, _with_classes(text, classes), template)
    report = annotate(scratch, style=style, envelope=envelope, standard=standard, unit=unit)
    callouts = report.files[0].callouts
    if len(callouts) != 1 or callouts[0].status != "valid":
        reasons = [_SETTINGS_ADVICE.sub("", callout.reason) for callout in callouts if callout.reason]
        raise DesignationError(
            f"{twin.dxf.text}: {reasons[0] if reasons else 'give one class or fit, such as H7 or H7/g6'}"
        )
    dimension.dimension.dxf.text = twin.dxf.text
    if template != (dimension.get("dimpost") or ""):
        dimension["dimpost"] = template
    overrides = twin.override().dimstyle_attribs
    overrides.pop("dimtmove", None)  # it goes with a move of the twin's text, which is not taken over
    dimension.update(overrides)
    return dimension


def _with_classes(text: str, classes: str) -> str:
    """Right after the measurement and its unit, and so before a depth."""
    return (
        _SIZE.sub(lambda size: f"{size[0]} {classes}", text, count=1) if "<>" in text else f"{text} {classes}"
    )
