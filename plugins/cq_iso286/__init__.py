"""ISO 286 tolerances in CadQuery models. Importing this adds three calls to `Workplane`.

>>> import cadquery as cq
>>> housing = cq.Workplane().box(80, 80, 20).faces(">Z").workplane().fitHole("52 H7")
>>> shaft = cq.Workplane().fitShaft("52 g6", 60)
>>> print(*mates(cq.Assembly().add(housing, name="housing").add(shaft, name="shaft")))
shaft (Ø52 g6) in housing (Ø52 H7): clearance fit, 10 to 59 µm clearance
"""

from iso286cad import solids

solids.require_cadquery()

import cadquery as cq  # noqa: E402

from cq_iso286._assemblies import assert_fits, export_step, mates  # noqa: E402
from iso286cad.solids import making, marks  # noqa: E402
from iso286cad.solids.condition import at, size  # noqa: E402
from iso286cad.solids.features import Feature, features  # noqa: E402
from iso286cad.solids.pairing import Mate  # noqa: E402

__all__ = ["Feature", "Mate", "assert_fits", "at", "export_step", "features", "mates", "size"]

marks.follow_operations()
# pyparsing learns how to call each action at its first use, and goes wrong if two threads are the first.
cq.selectors.StringSyntaxSelector("not %PLANE and >Z or <Z exc |X")
for _name, _call in {
    "fitHole": making.fit_hole,
    "fitShaft": making.fit_shaft,
    "tolerance": making.tolerance,
}.items():
    setattr(cq.Workplane, _name, _call)
