"""The add-on in freecadcmd. The values are from the tables of ISO 286-2."""

import sys

import FreeCAD
from plate import make, resize, run, same, state, states


def rules(rows):
    return {row.name: row.finding.rule for row in rows}


def trial():
    from freecad.iso286.documents import Drawing

    from iso286cad.for_plugins import texts

    assert "Mod" in texts.__file__, texts.__file__
    document = make()
    before, left = states(document), {"Undefined": "invalid-class", "Rounded": "size-mismatch"}
    same(before["Tool"], ("⌀%.2w n6", 0.06, 0.035))
    same(rules(Drawing(document).check()), {**left, "Tool": "deviation-mismatch"})

    steps = document.UndoCount
    same(Drawing(document).annotate(texts.Options())[0], 5)
    after = states(document)
    same(after["Bore"], ("⌀%.2w", 0.025, 0))
    same(after["Four"], ("4x ⌀%.2w +0.021/0 THRU", 0, 0))
    same(after["Pair"], ("⌀%.2w H7 (+0.03/0) / g6 (-0.010/-0.029)", 0, 0))
    same(after["Even"], ("⌀%.2w ±0.0055", 0, 0))
    for name in (*left, "Bare", "Tool"):
        same(after[name], before[name])
    same(Drawing(document).annotate(texts.Options())[0], 0)
    same(document.UndoCount, steps + 1)
    document.undo()
    document.recompute()
    same(states(document), before)
    document.redo()
    same(states(document), after)

    Drawing(document).annotate(texts.Options(refresh=True))
    same(state(document.Tool), ("⌀%.2w", 0.052, 0.027))
    resize(document, Bore=55, Tight=22)
    same(state(document.Bore), ("⌀%.2w", 0.03, 0))
    same(state(document.Tight), ("⌀%.2w t6", 0, 0))
    same(rules(Drawing(document).check()), {**left, "Tight": "invalid-class"})
    resize(document)
    same(state(document.Tight), ("⌀%.2w", 0.054, 0.041))

    Drawing(document).annotate(texts.Options(style="limits"))
    resize(document, Bore=55)
    same((state(document.Bore), document.Bore.Arbitrary), (("⌀55.03/55.00", 0, 0), True))
    Drawing(document).annotate(texts.Options(style="class"))
    same((state(document.Bore), document.Bore.Arbitrary), (before["Bore"], False))

    resize(document, Bare=25.4)
    FreeCAD.Units.setSchema(3)
    Drawing(document).fit([document.Bare], "H7", texts.Options())
    same(state(document.Bare), ("⌀%.2w", 0.02032, 0))  # 0.0008 in, from BS 1916
    same([name for name in ("ezdxf", "shapely", "openpyxl") if name in sys.modules], [])


run(trial)
