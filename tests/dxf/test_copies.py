"""Attributes, leaders, tables and fields: text that the file keeps more than once."""

import pytest
from dxf.bench import (
    STYLES,
    annotate,
    flat,
    inline,
    leader,
    linear,
    new,
    shows,
    table,
    tags,
    to_bytes,
    with_records,
)
from ezdxf.entities import MText
from ezdxf.math import Vec2

import iso286cad

STACKED = "Ø32 [+0.025|0]"


def attribute(doc, text, **attributes):
    doc.blocks.new("LABEL").add_attdef("SIZE", text="%%c10 H7")
    return doc.modelspace().add_blockref("LABEL", (0, 0)).add_attrib("SIZE", text, dxfattribs=attributes)


def read_attribute(result):
    return result.doc.modelspace().query("INSERT")[0].attribs[0]


def values(data, code):
    lines = data.decode().splitlines()
    return [value for key, value in zip(lines[::2], lines[1::2], strict=True) if int(key) == code]


def test_an_attribute_is_written_inline_and_its_definition_is_left(doc):
    attribute(doc, "%%c32 H7")
    result = annotate(doc)
    assert [callout.entity for callout in result.callouts] == ["ATTRIB"]
    assert shows(read_attribute(result)) == "Ø32 +0.025/0"
    assert result.doc.blocks["LABEL"][0].dxf.text == "%%c10 H7"


def test_a_constant_attribute_shows_its_definition(doc, model):
    definition = doc.blocks.new("LABEL").add_attdef("SIZE", text="%%c32 H7", dxfattribs={"flags": 2})
    model.add_blockref("LABEL", (0, 0))
    assert shows(annotate(doc)[definition]) == "Ø32 +0.025/0"


def test_an_invisible_attribute_is_doubtful(doc):
    attribute(doc, "%%c32 H7", flags=1)
    result = annotate(doc)
    assert result.statuses == ["doubtful"] and result.is_untouched


@pytest.mark.parametrize("style", STYLES[:4])
@pytest.mark.parametrize("text", ["%%c32 H7", r"%%c32 H7\Preamed", r"{\C1;%%c32 H7}\P%%c20 H7"])
def test_both_texts_of_a_multi_line_attribute_are_rewritten(doc, text, style):
    content = MText.new()
    content.text = text
    attribute(doc, "").set_mtext(content)
    now = read_attribute(annotate(doc, style=style))
    embedded = shows(now.virtual_mtext_entity())
    assert ("[32.025|32.000]" if style == "limits" else "[+0.025|0]") in embedded
    assert inline(flat(now.dxf.text)).split("\n")[0] == inline(embedded).split("\n")[0]


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R2007", "R2018"])
def test_a_leader_is_rewritten_and_only_its_own_proxy_graphics_go(doc, version, fmt):
    doc = new(version)
    bore, thread = leader(doc, "%%c32 H7"), leader(doc, "M8")
    bore.proxy_graphic = thread.proxy_graphic = bytes(range(200))
    result = annotate(to_bytes(doc, fmt))
    assert flat(result[bore].context.mtext.default_content) == STACKED
    assert len(result[bore].context.leaders) == 1
    assert not result[bore].proxy_graphic
    assert result[thread].proxy_graphic == bytes(range(200))


def test_the_attribute_of_a_leaders_block_is_rewritten(doc, model):
    doc.blocks.new("LABEL").add_attdef("SIZE")
    doc.blocks["LABEL"].add_circle((0, 0), 3)
    builder = model.add_multileader_block("Standard")
    builder.set_content("LABEL")
    builder.set_attribute("SIZE", "%%c32 H7")
    builder.build(insert=Vec2(5, 5))
    assert annotate(doc)[builder.multileader].block_attribs[0].text == "%%c32 +0.025/0"


def test_every_copy_of_a_table_cell_is_rewritten(doc):
    result = annotate(table(doc, [["Bore", "%%c32 H7"], ["Spare", "%%c32 H7"], ["Thread", "M8"]]))
    assert [(callout.entity, callout.status) for callout in result.callouts] == [("ACAD_TABLE", "valid")] * 2
    texts = [flat(text) for code in (1, 302) for text in values(result.after, code) if "%%c" in text]
    assert texts == [STACKED] * 10
    assert b"DEADBEEF" not in result.after


def test_a_fit_table_of_cells_is_checked_and_never_rewritten(doc):
    rows = [["%%c32", "H7", "+0.025", "0"], ["%%c20", "H7", "+0.025", "0"]]
    result = annotate(table(doc, rows), refresh=True)
    assert result.statuses == ["valid", "invalid"] and result.is_untouched


def test_a_cell_that_reads_like_a_tabulated_one_is_rewritten_alone(doc):
    result = annotate(table(doc, [["%%c32 H7", "+0.025/0"], ["%%c32 H7", "reamed"]]))
    assert [shows(text) for text in result.doc.blocks["*T1"]] == ["Ø32 H7", "+0.025/0", STACKED, "reamed"]


def test_a_table_whose_block_reads_otherwise_is_doubtful(doc):
    result = annotate(table(doc, [["Bore", "%%c32 H7"]], shown=["Bore", "%%c32 H8"]))
    assert result.statuses == ["doubtful"] and result.is_untouched


@pytest.mark.parametrize("kind", ["mtext", "attribute", "leader", "dimension"])
def test_text_from_a_field_is_doubtful(doc, model, kind):
    entity = {
        "mtext": lambda: model.add_mtext("%%c32 H7"),
        "attribute": lambda: attribute(doc, "%%c32 H7"),
        "leader": lambda: leader(doc, "%%c32 H7"),
        "dimension": lambda: linear(model, 32, "<> H7"),
    }[kind]()
    entity.new_extension_dict().add_dictionary("ACAD_FIELD")
    result = annotate(doc)
    assert result.statuses == ["doubtful"] and "field" in result.callouts[0].reason
    assert result.is_untouched


def test_a_field_in_a_dimensions_block_is_doubtful(doc, model):
    bore = linear(model, 32, "32 H7")
    bore.get_geometry_block().query("MTEXT")[0].new_extension_dict().add_dictionary("ACAD_FIELD")
    result = annotate(doc)
    assert result.statuses == ["doubtful"] and result.is_untouched


def test_each_scale_of_an_annotative_dimension_is_rewritten(doc, model):
    bore = linear(model, 32, "%%c<> H7")
    other = doc.blocks.new("*D99").add_mtext("%%c32 H7")
    scales = bore.new_extension_dict().add_dictionary("AcDbContextDataManager").add_new_dict("SCALES")
    context = tags(
        *((0, "ACDB_ALDIMOBJECTCONTEXTDATA_CLASS"), (5, "F00"), (330, scales.dxf.handle)),
        *((100, "AcDbObjectContextData"), (100, "AcDbDimensionObjectContextData"), (2, "*D99")),
    )
    result = annotate(with_records(to_bytes(doc), objects=context))
    assert result.statuses == ["valid"]
    assert shows(result[bore]) == shows(result[other]) == STACKED


@pytest.mark.parametrize("kind", ["text", "dimension"])
@pytest.mark.parametrize("is_definition_shown", [False, True])
def test_a_dynamic_block_s_definition_may_bring_the_text_back(doc, model, kind, is_definition_shown):
    definition, copy = doc.blocks.new("Bush"), doc.blocks.new("*U7")
    kept, shown = (
        block.add_mtext("%%c32 H7") if kind == "text" else linear(block, 32, "%%c<> H7")
        for block in (definition, copy)
    )
    doc.appids.add("AcDbBlockRepBTag")
    copy.block_record.set_xdata("AcDbBlockRepBTag", [(1070, 1), (1005, definition.block_record_handle)])
    model.add_blockref("*U7", (0, 0))
    if is_definition_shown:
        model.add_blockref("Bush", (200, 0))
    result = annotate(doc)
    assert shows(result[shown]) == STACKED
    assert (shows(result[kept]) == STACKED) == is_definition_shown
    doc.saveas("a.dxf")
    findings = iso286cad.annotate("a.dxf", output="b.dxf").all_findings
    warnings = [finding.message for finding in findings if finding.rule == "text-may-return"]
    assert ["dynamic block Bush" in message for message in warnings] == [True] * (not is_definition_shown)


def test_the_cells_records_and_checksums_of_an_old_table_are_kept_in_step(doc):
    def checksum(text):
        return float(sum(at * ord(letter) for at, letter in enumerate(text.replace("^ ", "^"), 1)))

    cells = {"F05": "Bore", "F06": "%%c32 H7"}
    objects = tags(
        *((0, "TABLECONTENT"), (5, "F07"), (330, "F02"), (100, "AcDbLinkedData")),
        *(
            tag
            for cell in cells.values()
            for tag in ((300, "ACAD_ROUNDTRIP_2008_CELL_CHECKSUM"), (140, checksum(cell)), (1, cell))
        ),
        *((0, "DATATABLE"), (5, "F04"), (330, "F02"), (100, "AcDbDataTable")),
        *((40, checksum(cell)) for cell in cells.values()),
        *((360, handle) for handle in cells),
        *(
            tag
            for handle, cell in cells.items()
            for tag in (
                (0, "XRECORD"),
                (5, handle),
                (330, "F04"),
                (100, "AcDbXrecord"),
                (1, cell),
                (302, cell),
            )
        ),
    )
    after = annotate(with_records(table(doc, [list(cells.values())]), objects=objects)).after
    (text,) = {text for code in (1, 302) for text in values(after, code) if "%%c" in text}
    assert flat(text) == STACKED
    for code in (40, 140):
        assert {checksum("Bore"), checksum(text)} <= set(map(float, values(after, code)))
