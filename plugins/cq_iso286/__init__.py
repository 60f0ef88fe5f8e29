"""ISO 286 tolerances in CadQuery models. Importing this adds three calls to `Workplane`.

>>> import cadquery as cq
>>> housing = cq.Workplane().box(80, 80, 20).faces(">Z").workplane().fitHole("52 H7")
>>> shaft = cq.Workplane().fitShaft("52 g6", 60)
>>> print(*mates(cq.Assembly().add(housing, name="housing").add(shaft, name="shaft")))
shaft (Ø52 g6) in housing (Ø52 H7): clearance fit, 10 to 59 µm clearance
"""

# First, since it says how to get CadQuery if that is missing.
from iso286cad.for_plugins.models import Feature, Mate, at, features, follow_operations, making, size

# isort: split
import cadquery as cq

from cq_iso286._assemblies import assert_fits, export_step, import_step, mates

__all__ = ["Feature", "Mate", "assert_fits", "at", "export_step", "features", "import_step", "mates", "size"]

follow_operations()
# pyparsing learns how to call each action at its first use, and goes wrong if two threads are the first.
cq.selectors.StringSyntaxSelector("not %PLANE and >Z or <Z exc |X")
for _name, _call in {
    "fitHole": making.fit_hole,
    "fitShaft": making.fit_shaft,
    "tolerance": making.tolerance,
}.items():
    setattr(cq.Workplane, _name, _call)
