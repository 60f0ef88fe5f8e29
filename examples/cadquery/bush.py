"""A plain CadQuery script: `iso286cad model examples/cadquery/bush.py --set "bore=32 H7"`."""

import cadquery as cq

bore = 32
outside = 40
length = 36
result = cq.Workplane().circle(outside / 2).circle(bore / 2).extrude(length)
