import pytest
from dxf.bench import new


@pytest.fixture
def doc():
    return new()


@pytest.fixture
def model(doc):
    return doc.modelspace()
