"""The shared designs. At its limits each is right, or says what is lost."""

import runpy
import warnings
from collections import Counter

import cadquery as cq
import cq_iso286

import iso286cad


def outcome(build, limit):
    """The tolerances of the features that are at their limit, and what was said."""
    with warnings.catch_warnings(record=True) as caught, cq_iso286.at(limit):
        warnings.simplefilter("always")
        try:
            model = build()
            cq_iso286.export_step(model, "out.step")
        except iso286cad.Error as error:
            return None, str(error)
    parts = (
        [node.obj for node in model.objects.values() if node.obj]
        if isinstance(model, cq.Assembly)
        else [model]
    )
    found = [own for part in {id(part): part for part in parts}.values() for own in cq_iso286.features(part)]
    right = [str(own.limits) for own in found if abs(own.size - float(getattr(own.limits, limit))) < 1e-6]
    return right, " ".join(str(own.message) for own in caught if issubclass(own.category, UserWarning))


def test_each_published_design_is_right_or_loud(shared):
    designs = runpy.run_path(str(shared / "cases" / "solids" / "designs.py"))["DESIGNS"]
    silent = []
    for name, design in designs.items():
        for limit in ("mml", "lml"):
            wanted = []

            def build(design=design, wanted=wanted):
                model, tolerances, _ = design()
                wanted += (str(iso286cad.limits(text)) for text in tolerances)
                return model

            right, said = outcome(build, limit)
            silent += [] if said or Counter(right) == Counter(wanted) else [(name, limit)]
    assert designs and not silent
