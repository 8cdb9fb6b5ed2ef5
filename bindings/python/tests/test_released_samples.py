"""Opens the files that each release wrote with `.ci/release/write-samples`."""

import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import locule
import pytest
from pytest import approx

RELEASES = sorted((Path(__file__).parents[3] / "tests/data").glob("release-*"))
#: The material of `examples/pocketed-block.locule`, in cubic millimetres.
BLOCK_VOLUME = 105229.5577302


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def samples(request, tmp_path):
    """A copy, because opening a database or a batch can write to it."""
    return shutil.copytree(request.param, tmp_path / "samples")


def test_there_is_a_release():
    assert RELEASES


def test_the_scene_builds(samples):
    assert locule.Model.read(samples / "scene.json").material.volume == approx(BLOCK_VOLUME, rel=1e-10)


def test_the_product_text_is_read_whole(samples):
    product = locule.Product.read(samples / "product.locule")
    assert product["stack.count"] == 2 and product.to_text() == (samples / "product.locule").read_text()


def test_the_database_keeps_its_log_and_versions_and_takes_a_change(samples):
    database = locule.Database(samples / "product.db")
    assert database.product()["stack.count"] == 3
    assert {(record.author, record.status) for record in database.history()} == {("sample", "committed")}
    database.select(database.versions("spindle")[0])
    assert database.product()["stack.count"] == 2


def test_the_shop_plans_a_part(samples):
    plan = locule.plan(locule.Model.read(samples / "scene.json"), shop=samples / "shop.toml")
    assert "drilling" in {operation.method for operation in plan.operations}


def test_the_graph_is_traced_and_gives_its_product(samples):
    graph = locule.ProductGraph.from_json((samples / "graph.json").read_text())
    assert "housing" in graph.impact("barrel").parts
    assert graph.to_product()["stack.count"] == 2


def test_the_labels_name_the_faces_of_their_part(samples):
    labels = json.loads((samples / "generated/part-000001.json").read_text())
    found = locule.recognize(samples / "generated/part-000001.step")
    made = {frozenset(instance["faces"]) for instance in labels["instances"]}
    assert {frozenset(feature.faces) for feature in found.features} == made


def test_the_generator_adds_to_its_folder_in_the_same_layout(samples):
    folder = samples / "generated"
    before = json.loads((folder / "labels.json").read_text())
    subprocess.run([sys.executable, "-m", "locule", "generate", folder, "--count", "1", "--seed", "2"], check=True)
    after = json.loads((folder / "labels.json").read_text())
    old, new = (json.loads((folder / f"part-00000{seed}.json").read_text()) for seed in (1, 2))
    assert after == {**before, "part-000002.step": new["faces"]}
    assert old.keys() <= new.keys() and old["instances"][0].keys() <= new["instances"][0].keys()


def test_the_batch_goes_on(samples):
    done = locule.batch(float, ["1", "x", "3"], samples / "batch")
    assert sorted(done.table()["result"].to_pylist()) == [1, 3]
    assert list(done.errors) == ["x"] and len(done.shards) == 2


def test_the_pickled_objects_come_back(samples):
    objects = pickle.loads((samples / "objects.pickle").read_bytes())
    for cells in (objects["model"].material, objects["material"], objects["found"].model.material):
        assert cells.volume == approx(BLOCK_VOLUME)
    assert objects["table"].measures == approx(objects["model"].table().measures)
    assert "drilling" in {operation.method for operation in objects["plan"].operations}
    assert objects["product"]["stack.count"] == 2 and "housing" in objects["graph"].impact("barrel").parts
