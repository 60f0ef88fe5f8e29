import json

import pytest


@pytest.fixture
def report(run):
    return lambda *arguments: json.loads(run(*arguments, "--format", "json").out)
