"""Build the FreeCAD add-on, with the package inside it, and install it in FreeCAD's Mod folder."""

import argparse
import os
import runpy
import shutil
import sys
import tempfile
from pathlib import Path

_HERE = Path(__file__).resolve().parent
_ROOT = _HERE.parent.parent
_NAME = "iso286cad"


def mod_folder(platform: str = sys.platform) -> Path:
    """Where FreeCAD 1.0 looks for a user's add-ons."""
    if own := os.environ.get("FREECAD_USER_HOME"):
        return Path(own, "Mod")
    if platform == "win32":
        data = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
    elif platform == "darwin":
        data = Path.home() / "Library/Application Support"
    else:
        data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share"
    return Path(data, "FreeCAD", "Mod")


def _build(folder: Path) -> None:
    litter = shutil.ignore_patterns("__pycache__")
    shutil.copytree(_HERE / "iso286", folder / "freecad/iso286", ignore=litter)
    shutil.copytree(_ROOT / _NAME, folder / _NAME, ignore=litter)
    shutil.copy(_ROOT / "LICENSE", folder)
    version = runpy.run_path(str(_ROOT / _NAME / "_version.py"))["__version__"]
    manifest = (_HERE / "package.xml").read_text(encoding="utf-8")
    (folder / "package.xml").write_text(manifest.format(version=version), encoding="utf-8")


def install(mod: Path) -> Path:
    """An earlier add-on stays until the new one is whole."""
    target = mod / _NAME
    if os.path.lexists(target) and not os.path.isfile(target / "freecad/iso286/init_gui.py"):
        raise FileExistsError(f"{target} is there already, and is not this add-on")
    mod.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=mod) as work:
        _build(new := Path(work, "new"))
        if os.path.lexists(target):
            target.rename(Path(work, "old"))
        new.rename(target)
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mod", type=Path, default=mod_folder(), help="the Mod folder (%(default)s)")
    mod = parser.parse_args().mod
    try:
        print(f"Installed in {install(mod)}; restart FreeCAD")
    except OSError as reason:
        parser.exit(2, f"Cannot install in {mod}: {reason}; mend that, or give another folder with --mod\n")


if __name__ == "__main__":
    main()
