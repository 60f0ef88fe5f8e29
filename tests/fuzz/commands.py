"""What `inspect` and `diff` have to do with any damaged file."""

import shutil
from pathlib import Path

import iso286cad


def assert_inspected_and_compared_or_refused(source, seed):
    """The caller sets ISO286CAD_DEBUG, so that a fault of ours is raised."""
    shutil.rmtree("inspection", ignore_errors=True)
    (report,) = iso286cad.inspect([source], general="2768-m").files
    assert not report.error or report.error.startswith(f"{source}: ")
    assert any(Path("inspection").glob("*")) == (not report.error)
    (sound := source.with_stem("sound")).write_bytes(seed)
    problem = f"{source}: "
    try:
        iso286cad.diff(sound, source)
    except iso286cad.FileError as error:
        problem = str(error)
    assert problem.startswith(f"{source}: ")
