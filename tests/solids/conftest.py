import pytest

pytest.importorskip("cadquery", reason="the extra `cadquery` is not installed")
