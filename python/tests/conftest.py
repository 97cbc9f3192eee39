import pathlib

import pytest


@pytest.fixture(scope="module")
def root():
    return pathlib.Path(__file__).parents[2]


@pytest.fixture
def footing():
    """Prandtl's problem, whose load factor is 2 + pi."""
    return {
        "materials": {"clay": {"model": "tresca", "cohesion": 1}},
        "regions": [{"material": "clay", "polygon": [[0, 0], [0, -3], [5, -3], [5, 0]]}],
        "supports": [{"kind": "roller", "side": "left"}, {"kind": "fixed", "line": [[0, -3], [5, -3], [5, 0]]}],
        "bodies": [{"name": "footing", "line": [[0, 0], [1, 0]], "free": ["y"]}],
        "loads": [{"body": "footing", "force": [0, -1], "factored": True}],
    }
