"""Limits and fits of ISO 286, and their callouts in CAD drawings.

>>> import iso286cad
>>> iso286cad.limits("32 H7").upper
Decimal('0.025')
"""

from importlib import import_module
from typing import TYPE_CHECKING

from iso286cad._version import __version__
from iso286cad.errors import DesignationError, Error, FileError, UsageError

if TYPE_CHECKING:
    from iso286cad.callouts.characteristic import Characteristic
    from iso286cad.callouts.results import Callout, FileReport, Finding, Mate, MateSide, Report
    from iso286cad.checks.revisions import Change, Comparison
    from iso286cad.engineering.selection import Choice
    from iso286cad.engineering.service import Service
    from iso286cad.jobs.annotate import annotate
    from iso286cad.jobs.checking import check
    from iso286cad.jobs.comparing import diff
    from iso286cad.jobs.inspecting import inspect
    from iso286cad.jobs.listing import list_callouts
    from iso286cad.jobs.serving import in_service
    from iso286cad.notation.designation import fit, limits
    from iso286cad.notation.grades import standard_tolerance
    from iso286cad.notation.requirement import select
    from iso286cad.standard.values import Fit, Limits

__all__ = [
    "Callout",
    "Change",
    "Characteristic",
    "Choice",
    "Comparison",
    "DesignationError",
    "Error",
    "FileError",
    "FileReport",
    "Finding",
    "Fit",
    "Limits",
    "Mate",
    "MateSide",
    "Report",
    "Service",
    "UsageError",
    "__version__",
    "annotate",
    "check",
    "diff",
    "fit",
    "in_service",
    "inspect",
    "limits",
    "list_callouts",
    "select",
    "standard_tolerance",
]

# Loaded on first use, lightest first, so that looking up a class does not load the file formats.
_HOMES = (
    "standard.values",
    "notation.designation",
    "notation.grades",
    "notation.requirement",
    "jobs.serving",
    "callouts.results",
    "jobs.listing",
    "jobs.annotate",
    "jobs.checking",
    "jobs.comparing",
    "jobs.inspecting",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home in _HOMES if name in __all__ else ():
            if found := getattr(import_module(f"iso286cad.{home}"), name, None):
                globals()[name] = found
                return found
        raise AttributeError(f"module 'iso286cad' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
