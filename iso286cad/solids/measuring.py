"""What a script's models measure, to hold one limit against another."""

from collections import Counter
from collections.abc import Mapping

import cadquery as cq

from iso286cad.solids import features, losses
from iso286cad.solids.features import Part
from iso286cad.solids.surfaces import EXACT, faces_of
from iso286cad.standard.values import Limits


class Measured:
    def __init__(self, models: Mapping[str, Part | cq.Assembly]) -> None:
        shapes = [
            (name, features.shape_of(part))
            for name, model in models.items()
            for part in losses.parts_of(model)
        ]
        found = [(name, feature) for name, shape in shapes for feature in features.features(shape)]
        self.counts = Counter(f"{feature} of {name}" if name else str(feature) for name, feature in found)
        self.toleranced: dict[Limits, set[float]] = {}
        for _, feature in found:
            if feature.limits:
                self.toleranced.setdefault(feature.limits, set()).add(round(feature.size, 6))
        self._sizes = {size for _, shape in shapes for size in losses.sizes_on(faces_of(shape.wrapped))}

    def sizes(self, limits: Limits, value: float) -> list[float]:
        """Of the features with these limits; or else of plain faces, if any have the value."""
        if limits in self.toleranced:
            return sorted(self.toleranced[limits])
        own = (size for size, is_hole in self._sizes if limits.is_hole in (None, is_hole))
        return sorted({round(size, 6) for size in own if abs(size - value) < EXACT})[:1]
