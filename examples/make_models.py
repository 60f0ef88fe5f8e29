"""Make the example STEP parts: `python examples/make_models.py`."""

from pathlib import Path

import cadquery as cq
import cq_iso286

HERE = Path(__file__).parent

bush = cq.Workplane().fitShaft("40 s6", 30).faces(">Z").workplane().fitHole("32 H7 (E)")
cq_iso286.export_step(bush, HERE / "models" / "bush.step")

hub = cq.Workplane().circle(30).extrude(40).faces(">Z").workplane().fitHole("25 H7 (E)")
for folder in ("planted", "corrected"):
    cq_iso286.export_step(hub, HERE / "release-check" / folder / "hub.step")
