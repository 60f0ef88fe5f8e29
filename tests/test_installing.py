"""The package as a user gets it: in a clean environment, outside the checkout. These need a package index."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

from support import EXAMPLES, ROOT

EZDXF_PLUGIN = """
import ezdxf, ezdxf_iso286
doc = ezdxf.new(units=4)
note = doc.modelspace().add_mtext("%%c32 H7")
ezdxf_iso286.annotate(doc)
print(note.text)
"""
CADQUERY_PLUGIN = """
import cadquery as cq, cq_iso286
with cq_iso286.at("lml"):
    print(round(cq.Workplane().fitShaft("52 g6", 60).val().BoundingBox().xlen, 4))
"""


def call(*command):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.run(
        command, env=environment | {"PYTHONUTF8": "1"}, capture_output=True, encoding="utf-8"
    )


def installed(requirement):
    """The folder with the new environment's programs."""
    venv.create("clean")
    programs = Path("clean", "Scripts" if os.name == "nt" else "bin").absolute()
    done = call(
        sys.executable, "-m", "pip", "--python", "clean", "install", "-q", "--no-compile", requirement
    )
    assert done.returncode == 0, done.stderr
    return programs


def does_the_main_job(programs):
    shutil.copytree(EXAMPLES, "drawings")
    done = call(programs / "iso286cad", "annotate", "drawings", "--html", "review.html")
    assert done.returncode == 0, done.stderr
    assert "+0.025/0" in done.stdout
    assert "<path" in Path("review.html").read_text(encoding="utf-8")
    assert "+0.025^ " in call(programs / "python", "-c", EZDXF_PLUGIN).stdout


def test_the_wheel_works_without_the_extra():
    built = call(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", "dist", ROOT)
    assert built.returncode == 0, built.stderr
    (wheel,) = Path("dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.partition("/")[0] for name in archive.namelist() if ".dist-info" not in name}
    assert tops == {"iso286cad", "cq_iso286", "ezdxf_iso286"}
    programs = installed(wheel)
    does_the_main_job(programs)
    assert "[cadquery]" in call(programs / "python", "-c", "import cq_iso286").stderr


def test_a_git_url_works_with_the_extra(repository):
    url = repository.as_uri().replace("file://", "file://localhost")  # older pips insist on a host
    programs = installed(f"iso286cad[cadquery] @ git+{url}")
    does_the_main_job(programs)
    assert call(programs / "python", "-c", CADQUERY_PLUGIN).stdout.strip() == "51.971"
    shutil.rmtree("clean")  # it takes a gigabyte
