import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest
from ezdxf.addons.drawing import Frontend, RenderContext
from ezdxf.addons.drawing.recorder import Recorder
from support import EXAMPLES, ROOT, add_dimension, drawing, new_document

from iso286cad.dxf.pictures import lettering, rendering

HOSTILE = '<img src=x onerror="document.title=1"> </script> &amp;'


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not shutil.which("chromium"):
        pytest.skip("needs Chromium")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def review(run, browser):
    """Run a command with --html and open its page. It may raise no error, and fetch nothing."""
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))

    def review(*arguments):
        run(*arguments, "--html", "review.html")
        page.goto(Path("review.html").absolute().as_uri())
        return page

    yield review
    page.close()
    assert trouble == []


def totals(page):
    return dict(
        zip(*(page.locator(f".totals {part}").all_inner_texts() for part in ("dt", "dd")), strict=True)
    )


def test_it_opens_with_totals_and_what_needs_a_person(review):
    drawing("a.dxf", "Ø32 H7", "Ø20 t6", "Ø40 x6"), drawing("plain.dxf", "no callout")
    Path("empty.dxf").touch()
    page = review("annotate", ".")
    assert totals(page) == {
        "files": "3",
        "callouts": "3",
        "rewritten": "1",
        "invalid": "1",
        "doubtful": "1",
        "crowded": "0",
        "files not done": "1",
    }
    assert page.locator(".attention .badge").all_inner_texts() == [
        "not done",
        "invalid-class",
        "doubtful-callout",
    ]
    assert page.locator(".sheet").count() == 1
    page.get_by_role("link", name="a.dxf: Ø40 x6").click()
    assert "Ø40 x6" in page.locator("tr:focus").inner_text()


@pytest.mark.parametrize("how", [(), ("--in-place", "--no-backup"), ("--dry-run",)])
def test_close_ups_show_the_text_before_and_after(review, how):
    drawing("a.dxf", "Ø32 H7")
    page = review("annotate", "a.dxf", *how)
    before, after = (
        picture.locator(".f").evaluate("ink => ink.getBBox().height")
        for picture in page.locator(".state svg").all()
    )
    assert before > 100 and after > 1.3 * before  # a stack is taller than a line
    assert "32.025/32.000 mm" in page.locator(".limits").inner_text()


def test_a_click_or_a_key_goes_to_the_place_on_the_sheet(review):
    page = review("annotate", EXAMPLES / "shaft.dxf")
    sheet, marks = page.locator(".sheet"), page.locator(".mark polygon")
    whole = sheet.get_attribute("viewBox")

    def is_centred(mark):
        inner, outer = mark.bounding_box(), sheet.bounding_box()
        return all(
            abs(inner[at] + inner[by] / 2 - outer[at] - outer[by] / 2) < 3
            for at, by in (("x", "width"), ("y", "height"))
        )

    page.locator("tbody tr").nth(2).click()
    assert is_centred(marks.nth(2)) and 0 <= sheet.bounding_box()["y"] < 200
    page.keyboard.press("Escape")
    assert sheet.get_attribute("viewBox") == whole
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert is_centred(marks.nth(3))


def test_it_filters_by_file_and_status(review):
    drawing("a.dxf", "Ø32 H7", "Ø20 t6"), drawing("b.dxf", "Ø10 H7")
    page = review("annotate", ".")
    page.get_by_label("Status").select_option("rewritten")
    assert page.locator("tbody tr:visible").count() == 2
    page.get_by_label("File").select_option(label="b.dxf")
    assert page.locator("tbody tr:visible").count() == page.locator("section:visible").count() == 1


def test_drawing_text_and_file_names_stay_text(review):
    drawing("a&lt;b 'c'.dxf", f"{HOSTILE[:39]} Ø20 t6")
    page = review("check", ".")
    assert page.title() == "Release check" and page.locator("img").count() == 0
    assert "a&lt;b 'c'.dxf" in page.locator("section h2").inner_text()
    assert HOSTILE[:38] in page.locator(".state").inner_text()


def test_a_check_shows_mates_with_their_zones_and_step_without_pictures(review):
    shutil.copytree(ROOT / "examples" / "release-check" / "planted", ".", dirs_exist_ok=True)
    page = review("check", ".")
    assert totals(page)["failed mates"] == "1" and page.locator("article svg").count() == 3
    assert "plain bearing" in page.locator("article").first.inner_text()
    hub = page.locator("section", has=page.get_by_role("heading", name="hub.step"))
    assert (hub.locator("tbody tr").count(), hub.locator("svg").count()) == (1, 0)


def test_a_drawing_that_cannot_be_rendered_keeps_its_table(review, monkeypatch):
    monkeypatch.setattr(rendering, "_MOST_RECORDS", 0)
    page = review("annotate", drawing("a.dxf", "Ø32 H7"))
    assert "Pictures are missing: it has more than 0 " in page.locator("section").inner_text()
    assert "Ø32 +0.025/0" in page.locator("tbody").inner_text()


def test_in_print_nothing_is_wider_than_the_paper(review):
    page = review("annotate", EXAMPLES)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 1000})
    assert not page.locator("#filters").is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 700


def test_the_page_for_the_corpus_can_be_mailed(run, shared):
    run("annotate", shared / "corpus" / "dxf", "--html", "review.html")
    page = Path("review.html").read_text(encoding="utf-8")
    assert len(page) < 10_000_000 and "Pictures are missing" not in page
    assert (page.count('class="sheet"'), len(re.findall(r'class="state"><svg', page))) == (4, 2 * 16)


def test_the_page_never_replaces_a_drawing(run):
    source = drawing("a.dxf", "Ø32 H7")
    assert run("annotate", ".", "--html", "a.dxf").code == 2
    assert source.read_bytes().startswith(b"  0")


def test_down_chooses_the_first_row_of_a_fresh_page(review):
    page = review("annotate", drawing("a.dxf", "Ø32 H7", "Ø10 H7"))
    for number in "12":
        page.keyboard.press("ArrowDown")
        assert page.locator("tr:focus th").inner_text() == number


def shifted(space):
    space.add_mtext("Ø32 H7", {"insert": (0, 2.8), "char_height": 2.5, "attachment_point": 1})
    space.add_line((-5, 0), (40, 0))


def blockless(space):
    dimension = add_dimension(space, "Ø<> H7", 32, dimtsz=1)
    space.doc.blocks.delete_block(dimension.dxf.geometry, safe=False)
    dimension.dxf.discard("geometry")
    dimension.dxf.text_midpoint = (50, 5)


@pytest.mark.parametrize("add", [shifted, blockless])
def test_a_mark_holds_the_whole_of_its_text(review, add):
    document = new_document()
    add(document.modelspace())
    document.saveas("a.dxf")
    page = review("annotate", "a.dxf")
    box = "shape => { const b = shape.getBBox(); return [b.x, b.y, -b.x - b.width, -b.y - b.height] }"
    mark, text = (page.locator(f".sheet {part}").evaluate(box) for part in ("polygon", ".f"))
    assert all(outer < inner for outer, inner in zip(mark, text, strict=True))


def test_text_keeps_clear_of_a_line_that_prolongs_its_dimension_line(run):
    run("annotate", EXAMPLES / "shaft.dxf")
    space = ezdxf.readfile("annotated/shaft.dxf").modelspace()
    dimensions = [d for d in space.query("DIMENSION") if "\\S" in d.dxf.text]
    assert len(dimensions) == 4
    for dimension in dimensions:  # each is upright, with its text on the left
        recorder = Recorder()
        texts = dimension.get_geometry_block().query("MTEXT")
        Frontend(RenderContext(space.doc), recorder).draw_entities(texts)
        assert dimension.dxf.defpoint.x - recorder.player().bbox().extmax.x > 0.7


def test_what_still_collides_comes_first_with_its_close_ups(review):
    document = ezdxf.readfile(drawing("a.dxf", "Ø20 t6", "Ø32 H7"))
    document.modelspace().add_text("NOTE", height=6).set_placement((14.5, 96))
    document.save()
    page = review("annotate", "a.dxf", "--style", "class-deviations", "--envelope")
    first = page.locator(".collisions article, .attention li").first
    assert "a.dxf: Ø32 H7" in first.inner_text() and first.locator("svg").count() == 2
    assert page.locator(".attention .badge").all_inner_texts() == ["invalid-class"]
    first.get_by_role("link").click()
    assert "crowded" in page.locator("tr:focus").inner_text()


@pytest.mark.parametrize(("hide", "word"), [("off", "off"), ("freeze", "frozen")])
def test_it_says_why_a_picture_is_empty(review, hide, word):
    document = new_document()
    getattr(document.layers.add("Fits"), hide)()
    space = document.modelspace()
    space.add_mtext("Ø32 H7", {"layer": "Fits"})
    add_dimension(space, "Ø<> H7", 20, y=100).dxf.layer = "Fits"
    document.blocks.new("PART").add_mtext("Ø12 H7")
    space.add_blockref("PART", (0, 200), {"layer": "Fits"})
    space.add_mtext("Ø10 H7", {"insert": (0, 300)})
    document.saveas("a.dxf")
    page = review("annotate", "a.dxf")
    assert page.locator(".blank").all_inner_texts() == [f"No picture: its layer Fits is {word}."] * 3
    assert page.locator(".state svg").count() == 2


@pytest.mark.parametrize(("kind", "rewritten"), [("accept", "1"), ("ignore", "0")])
@pytest.mark.parametrize("settings", ["iso286cad.toml", "rules/iso286cad.toml"])
def test_a_pasted_entry_settles_the_doubt(review, kind, rewritten, settings):
    source, config = drawing("parts [a]/вал & 1.dxf", "Ø40 x6"), Path(settings)
    config.parent.mkdir(exist_ok=True)
    config.touch()
    page = review("annotate", source, "--dry-run", "--config", config)
    page.get_by_label(f"Copy the {kind} entry").click()
    entry = page.evaluate("String(getSelection())")
    assert f'file = "{"../" * settings.count("/")}parts [a]/' in entry
    config.write_text(entry, encoding="utf-8")
    after = totals(review("annotate", source, "--dry-run", "--config", config))
    assert (after["doubtful"], after["rewritten"]) == ("0", rewritten)


def test_what_cannot_be_accepted_can_be_ignored(review):
    document = ezdxf.readfile(drawing("a.dxf", ("Ø<> H7", 32)))
    document.modelspace().query("DIMENSION")[0].dxf.text = "Ø<> H8"  # its block still shows H7
    document.save()
    (entry,) = review("annotate", "a.dxf").locator(".entry pre").all_inner_texts()
    assert entry.startswith("[[ignore]]")
    Path("iso286cad.toml").write_text(entry, encoding="utf-8")
    assert totals(review("annotate", "a.dxf"))["doubtful"] == "0"


def drawn(text, entity="add_mtext"):
    document = new_document()
    getattr(document.modelspace(), entity)(text)
    document.saveas("a.dxf")
    result = rendering.draw(Path("a.dxf").read_bytes(), ["Model"])["Model"]
    return [point for mark in result.marks for point in mark.points.tolist()], result.missing


@pytest.mark.parametrize(
    ("entity", "form"), [("add_text", "%s"), ("add_mtext", "%s"), ("add_mtext", r"\H2;%s")]
)
@pytest.mark.parametrize("pair", ["技术", "はめ", "ЖЯ", (r"\U+6280", r"\M+5CAF5")])
def test_letters_of_other_scripts_are_not_all_the_same_box(entity, form, pair):
    if not lettering._lender("技"):
        pytest.skip("needs a Chinese font")
    (first, missing), (second, _) = (drawn(form % letter, entity) for letter in pair)
    assert first and first != second and not missing
    assert drawn(form % r"\U+6280\M+5CAF5", entity) == drawn(form % "技术", entity)


@pytest.mark.parametrize("text", ["Ø32 H7 ±0,1 größer", r"Ø32 {\H0.7x;\S+0.025^ 0;} deep"])
def test_latin_text_is_drawn_as_ezdxf_draws_it(text):
    points, _ = drawn(text)
    document, recorder = ezdxf.readfile("a.dxf"), Recorder()
    Frontend(RenderContext(document), recorder).draw_layout(document.modelspace())
    assert points == [point for mark in rendering._marks(recorder) for point in mark.points.tolist()]


def test_it_says_where_there_is_no_font(review, monkeypatch):
    monkeypatch.setattr(lettering, "_SPARE_FONTS", ())
    page = review("annotate", drawing("a.dxf", "Ø32 H7", "技"))
    assert "has no font for 技" in page.locator("section").inner_text()


def test_the_same_input_gives_the_same_page():
    document = ezdxf.readfile(drawing("a.dxf", "Ø32 H7"))
    hatch = document.modelspace().add_hatch()
    hatch.set_pattern_fill("ANSI31")
    hatch.paths.add_polyline_path([(0, 10), (30, 10), (30, 40)])
    document.save()
    for seed in "12":
        command = [
            sys.executable,
            "-m",
            "iso286cad",
            "annotate",
            "a.dxf",
            "--dry-run",
            "--html",
            f"{seed}.html",
        ]
        subprocess.run(command, env={**os.environ, "PYTHONHASHSEED": seed}, check=True, capture_output=True)
    assert Path("1.html").read_bytes() == Path("2.html").read_bytes()
