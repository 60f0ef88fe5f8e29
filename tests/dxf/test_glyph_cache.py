"""The cache of glyph widths saves time, and changes no result."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import ezdxf
from support import new_document

from iso286cad.dxf.placing import glyphs

SCRIPT = "import sys, iso286cad; iso286cad.annotate('a.dxf', 'b.dxf'); print('ezdxf' in sys.modules)"


def test_the_output_is_the_same_cold_warm_corrupt_and_unwritable(own_cache):
    document = new_document()
    document.modelspace().add_mtext("Ø32 H7", {"char_height": 2.5, "width": 16})  # its new width is measured
    document.saveas("a.dxf")
    shutil.copytree(own_cache, "cache", ignore=shutil.ignore_patterns("iso286cad"))
    saved = Path("cache/iso286cad/glyph_widths.json")

    def annotate():
        environment = os.environ | {"XDG_CACHE_HOME": str(Path("cache").absolute())}
        done = subprocess.run([sys.executable, "-c", SCRIPT], env=environment, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        return Path("b.dxf").read_bytes(), "measured" if "True" in done.stdout else "remembered"

    cold, how = annotate()
    assert how == "measured" and ezdxf.readfile("b.dxf").modelspace()[0].dxf.width > 16
    assert annotate() == (cold, "remembered")
    for corrupt in (saved.read_bytes()[:-40], b"[]"):
        saved.write_bytes(corrupt)
        assert annotate() == (cold, "measured")
    shutil.rmtree(saved.parent)
    saved.parent.touch()  # a file in the folder's place stops even root
    assert annotate() == (cold, "measured")


def test_the_cache_is_where_the_system_keeps_caches(monkeypatch):
    monkeypatch.delenv("XDG_CACHE_HOME")
    usual = {"win32": "AppData/Local/iso286cad/Cache", "darwin": "Library/Caches/iso286cad"}
    assert glyphs._folder() == Path.home() / usual.get(sys.platform, ".cache/iso286cad")
