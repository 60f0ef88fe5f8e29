import re
import shutil
from pathlib import Path

import ezdxf
import pytest
from ezdxf.addons.drawing import Frontend, RenderContext
from ezdxf.addons.drawing.recorder import Recorder
from support import EXAMPLES, ROOT, add_dimension, drawing, new_document

from iso286cad.dxf.pictures import rendering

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
