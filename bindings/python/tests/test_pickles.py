import pickle
from pathlib import Path

import locule
import pytest
from locule import Feature, Model, Product, Shape
from pytest import approx

SAMPLE = Path(__file__).with_name("objects-1.pickle")


def objects(root):
    """`pickle.dumps` of these is the sample of each version."""
    model = Model(
        [Feature.add("block", Shape.cuboid(80, 50, 30)), Feature.remove("hole", Shape.cylinder(5, 30), at=(40, 25, 0))]
    )
    product, found = Product.read(root / "examples/connector.locule"), locule.recognize(model)
    found.resize("through_hole 1", "diameter", 20)
    step = Model.read(root / "tests/data/pinned-plate.step")
    return {
        "model": model, "cell": model.face("hole", "wall")[0], "step": step, "assembly": locule.assembly(step),
        "product": product, "cells": product.cells(), "found": found, "plan": locule.plan(product),
        "graph": locule.ProductGraph(product), "part": locule.generate(1, features=1), "table": model.table(),
        "error": locule.PlanningError("no", ["cutters"]),
    }  # fmt: skip


@pytest.mark.parametrize("source", ["fresh", "sample"])
def test_objects_come_back_whole(root, source):
    old = objects(root)
    new = pickle.loads(pickle.dumps(old) if source == "fresh" else SAMPLE.read_bytes())
    assert new["model"].features == old["model"].features and new["cell"] == new["model"].face("hole", "wall")[0]
    assert [new["step"].face_names(name) for name in new["step"]] == [
        old["step"].face_names(name) for name in old["step"]
    ]
    assert new["assembly"].joints[0].contact.area == approx(old["assembly"].joints[0].area)
    assert new["product"].to_text() == old["product"].to_text() and new["cells"] == new["product"].cells()
    assert new["found"].model.material.volume == approx(old["found"].model.material.volume)
    assert [one.method for one in new["plan"].operations] == [one.method for one in old["plan"].operations]
    assert new["graph"].links == old["graph"].links and new["part"].faces == old["part"].faces
    assert new["table"].measures == approx(old["table"].measures) and new["error"].rules == ("cutters",)


def test_a_later_version_is_refused(model):
    rebuild, (version, *rest) = model.__reduce__()
    with pytest.raises(locule.FormatError, match="version"):
        rebuild(version + 1, *rest)
