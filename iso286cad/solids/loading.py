"""A STEP file as a CadQuery part or assembly, with its tolerances on its faces."""

from collections import Counter
from dataclasses import replace

import cadquery as cq

from iso286cad.solids import marks
from iso286cad.solids.condition import limit_in_force
from iso286cad.solids.limiting import at_limit
from iso286cad.solids.toleranced import Model


def loaded(data: bytes, name: str) -> tuple[cq.Workplane | cq.Assembly, list[str]]:
    """At the limit in force; and a sentence for each diameter or width that is not as it should be."""
    model, limit, problems = Model(data), limit_in_force(), dict[str, str]()
    if limit != "nominal":
        model, rows = at_limit(model, limit)
        problems = {row.dimension.id: f"is not at {limit}: {row.problem}" for row in rows if row.is_failure}
    for dimension in model.dimensions:
        found = model.measure(dimension)
        faces = [face.wrapped for _, feature in found.features for face in feature.faces]
        if found.is_failure or any(map(marks.mark_of, faces)):
            problems[dimension.id] = f"was left out: {found.problem or 'its faces have another tolerance'}"
            continue
        for _, feature in found.features:
            assert feature.limits
            mark = marks.Mark(replace(feature.limits), feature.size)
            for face in feature.faces:
                marks.put(face.wrapped, mark)
    said = [f"{own.text} ({own.id}) {problems[own.id]}" for own in model.dimensions if own.id in problems]
    parts = [own for own in model.solids.instances if own.shape.Solids()]
    if len(parts) == 1:
        solids = parts[0].shape.moved(parts[0].place).Solids()
        return cq.Workplane(obj=solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)), said
    assembly, seen = cq.Assembly(name=name), Counter([name])
    for part in parts:
        seen[part.name] += 1
        own = part.name if seen[part.name] == 1 else f"{part.name}_{seen[part.name]}"
        assembly.add(part.shape, name=own, loc=part.place)
    return assembly, said
