"""Make the example DWG from the example shaft: `python examples/make_dwg.py`."""

from pathlib import Path

from acadsharp import native

HERE = Path(__file__).parent

runtime = native.load()
runtime.write(runtime.read(HERE / "drawings" / "shaft.dxf"), HERE / "dwg" / "shaft.dwg")
