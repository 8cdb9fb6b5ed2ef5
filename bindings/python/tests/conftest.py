from pathlib import Path

import pytest
from locule import Feature, Model, Shape


@pytest.fixture
def root():
    return Path(__file__).parents[3]


@pytest.fixture
def model():
    block = Feature.add("block", Shape.cuboid(80, 50, 30))
    return Model([block, Feature.remove("hole", Shape.cylinder(5, 30), at=(40, 25, 0))])
